// Package maximize finds k seeds, or those within a budget, that reach the most in the
// true process, given a method that orders seeds for a planned trend time.
package maximize

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

// gridSteps lie between the trend times that are planned for.
const gridSteps = 6

// Search is one question: the best K seeds for a task.
type Search struct {
	Engine *engine.Engine
	Task   engine.Task // as returned by [Uncapped]
	K      int         // 0 if the task has a budget

	Order Order
	Runs  int // on which rival sets are compared
}

// Order returns exactly k seeds for thresholds, and the number of RR sets behind them.
// If k is 0, it returns the best seeds within the budget.
type Order func(ctx context.Context, triggers, goals []engine.Threshold, k int) (seeds []uint32, samples int, err error)

// Uncapped returns t without its goal, unless it has groups. Only then does a goal cap what counts.
func Uncapped(t engine.Task) engine.Task {
	if len(t.Groups()) == 0 {
		return t.WithGoal(0)
	}
	return t
}

// Objective is the paper's f, in which no goal's spread counts past that goal,
// or the plain spread where there is none.
func Objective(t engine.Task, spread func(goal int) float64) (f float64) {
	if !t.HasGoal() {
		return spread(0)
	}
	for i, g := range t.Goals {
		f += min(spread(i), g.Need)
	}
	return f
}

// Run plans for each of a few trend times, and keeps the seeds that do best in
// the true process. If the task is not monotone, they may be fewer than K.
func (s Search) Run(ctx context.Context) (engine.Choice, error) {
	rivals, err := s.rivals(ctx)
	if err != nil {
		return engine.Choice{}, err
	}
	if len(rivals) == 1 && s.Task.Monotone() {
		return rivals[0], nil
	}
	var best engine.Choice
	most := math.Inf(-1)
	for _, c := range rivals {
		value, err := s.valueOf(ctx, c.Seeds, s.Runs)
		if err != nil {
			return best, err
		}
		if value > most {
			best, most = c, value
		}
	}
	if s.Task.Monotone() {
		return best, nil
	}
	return s.withoutHarmfulSeeds(ctx, best, most)
}

// rivals returns the different sets of seeds that the trend times lead to.
func (s Search) rivals(ctx context.Context) (rivals []engine.Choice, err error) {
	var sets [][]uint32
	for _, schedule := range schedulesToTry(s.Task) {
		c, err := s.planFor(ctx, schedule, s.K)
		if err != nil {
			return nil, err
		}
		set := slices.Sorted(slices.Values(c.Seeds))
		if !slices.ContainsFunc(sets, func(earlier []uint32) bool { return slices.Equal(earlier, set) }) {
			rivals, sets = append(rivals, c), append(sets, set)
		}
	}
	return rivals, nil
}

// schedulesToTry lists trend times from the deadline down to 0, for all stages at once.
func schedulesToTry(t engine.Task) []engine.Schedule {
	all := []engine.Schedule{t.Never()}
	for i := gridSteps - 1; i >= 0 && t.SpeedsUp(); i-- {
		times := t.Never()
		for stage := range times {
			times[stage] *= float64(i) / gridSteps
		}
		all = append(all, times)
	}
	return slices.CompactFunc(all, slices.Equal) // they are all one if the active nodes bring the trend
}

func (s Search) planFor(ctx context.Context, schedule engine.Schedule, k int) (engine.Choice, error) {
	triggers, goals := s.Task.Thresholds(schedule)
	if len(schedule) > 0 && slices.Max(schedule) == 0 {
		triggers = nil // plan as if the trend came for free
	}
	seeds, samples, err := s.Order(ctx, triggers, goals, k)
	return engine.Choice{Seeds: seeds, Schedule: schedule, Samples: samples}, err
}

// valueOf simulates seeds, on the same realisations as their rivals.
func (s Search) valueOf(ctx context.Context, seeds []uint32, runs int) (float64, error) {
	o, err := s.Engine.Simulate(ctx, s.Task, engine.ForComparing, seeds, runs)
	if err != nil {
		return 0, err
	}
	return Objective(s.Task, o.Mean), nil
}
