package paper

import (
	"context"
	"math"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

const (
	gridSteps     = 6   // between the trend times that Maximize plans for
	comparingRuns = 512 // of each of those plans
)

// Maximize returns the k seeds that it finds to reach the most nodes. With a
// speed-up it plans for each of a few trend times, and keeps the seeds that do
// best in the true process. If the task is not monotone, they may be fewer than k.
func Maximize(ctx context.Context, e *engine.Engine, t engine.Task, k int, bestSeeds Maximizer) (engine.Choice, error) {
	if len(t.Goals) == 1 {
		t = t.WithGoal(0) // without groups, no goal caps the spread
	}
	s := NewSolver(e, t, t.FastestRate(), bestSeeds)
	defer s.release()

	var best engine.Choice
	most := math.Inf(-1)
	for _, schedule := range schedulesToTry(t) {
		c, err := s.exactly(ctx, t, schedule, k)
		if err != nil {
			return best, err
		}
		value, err := s.valueOf(ctx, t, c.Seeds, comparingRuns)
		if err != nil {
			return best, err
		}
		if value > most {
			best, most = c, value
		}
	}
	if t.Monotone() {
		return best, nil
	}
	return s.withoutHarmfulSeeds(ctx, t, best, most)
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
	return all
}

// exactly returns k seeds for a schedule, also where fewer would meet its thresholds.
func (s *Solver) exactly(ctx context.Context, t engine.Task, schedule engine.Schedule, k int) (engine.Choice, error) {
	triggers, goals := t.Thresholds(schedule)
	if len(schedule) > 0 && schedule[0] == 0 {
		triggers = nil // plan as if the trend came for free
	}
	m := s.newMTAP(t, triggers, goals)
	g, err := s.bestSeeds(ctx, m, k)
	if err == nil {
		err = g.Extend(ctx, k)
	}
	if err != nil {
		return engine.Choice{}, err
	}
	return engine.Choice{Seeds: g.Seeds, Schedule: schedule, Samples: m.sizes.Total()}, nil
}

// valueOf simulates seeds, on the same realisations as their rivals.
func (s *Solver) valueOf(ctx context.Context, t engine.Task, seeds []uint32, runs int) (float64, error) {
	o, err := s.engine.Simulate(ctx, t, engine.ForComparing, seeds, runs)
	if err != nil {
		return 0, err
	}
	return objective(t, o), nil
}

// objective is the paper's f, or the plain spread where there is no goal.
func objective(t engine.Task, o *engine.Outcomes) (f float64) {
	if !t.HasGoal() {
		return o.Mean(0)
	}
	for i, g := range t.Goals {
		f += min(o.Mean(i), float64(g.Need))
	}
	return f
}
