package certify

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
)

// The lower bounds may be wrong with a chance of 1% of their own. Each rests on
// the best set of seeds covering enough RR sets at one horizon.
const (
	lateBoundError     = 0.001  // at the horizon of the earliest time at which that set may trend
	triggerBoundError  = 0.001  // at that time itself
	deadlineBoundError = 0.0005 // at the deadline
	earlyBoundError    = ErrorRate - lateBoundError - triggerBoundError - deadlineBoundError
)

// lowerBounds uses that no seeds do better than to trend at time 0, which holds
// whether or not messages under way speed up.
func (s *Solver) lowerBounds(ctx context.Context, t engine.Task, main engine.Views) (b engine.Bounds, err error) {
	demands := demandsAt(t, main, engine.SteadyClock(t.FastestRate()), 1)
	alpha := earlyBoundError
	if t.Candidates.Costs != nil {
		alpha /= 2 // the two bounds rest on different best sets
		if b.Cost, err = s.coverBound(ctx, t.Candidates, demands, alpha, cover.Quick); err != nil {
			return b, err
		}
	}
	b.Seeds, err = s.coverBound(ctx, t.Candidates.WithoutCosts(), demands, alpha, cover.Quick)
	b.Seeds = max(b.Seeds, float64(t.FewestSeeds()))
	return b, err
}

// demandsAt returns a share of what the goals ask of the mean spread under a clock.
// Under a chance P, that is P times each goal.
func demandsAt(t engine.Task, main engine.Views, clock cascade.Clock, share float64) []cover.Demand {
	if t.Chance > 0 {
		share *= t.Chance
	}
	demands := main.Demands(t.GoalsAt(clock))
	for i := range demands {
		demands[i].Need *= share
	}
	return demands
}

func (s *Solver) coverBound(
	ctx context.Context, c cover.Candidates, demands []cover.Demand, alpha float64, effort cover.Effort,
) (bound float64, err error) {
	nodes := demands[0].View.Nodes()
	c = c.WithFreeActive(nodes)
	bytes := cover.BoundBytes(demands) + cover.RankingBytes(nodes)
	err = s.engine.Holding(bytes, "the lower bound", func() (err error) {
		bound, err = cover.LowerBound(ctx, cover.NewRanking(c, demands), demands, alpha, effort)
		return err
	})
	return bound, err
}

// tighten raises each solution's bounds as far as is worth the work.
func (s *Solver) tighten(
	ctx context.Context, tasks []engine.Task, main engine.Views, solutions []engine.Solution,
) error {
	var jobs []func() error
	for i, t := range tasks {
		job, err := s.raising(ctx, t, main, &solutions[i])
		if err != nil {
			return err
		}
		if job != nil {
			jobs = append(jobs, job)
		}
	}
	if err := s.engine.Together(ctx, jobs...); err != nil {
		return err
	}
	for i, t := range tasks {
		if b := &solutions[i].Bounds; t.Candidates.Costs != nil && solutions[i].Shortfall == nil {
			b.Cost = t.Candidates.LeastSpending(t.Nodes(), b.Cost, b.FewestSeeds())
		}
	}
	return nil
}

// raising returns the job that raises a solution's bound, or nil. It does at once the part
// that changes what the tasks share, so that their jobs can run side by side.
func (s *Solver) raising(
	ctx context.Context, t engine.Task, main engine.Views, found *engine.Solution,
) (job func() error, err error) {
	bound := &found.Bounds.Seeds // of the two, only the one that the plan is to be low in is raised
	if t.Candidates.Costs != nil {
		bound = &found.Bounds.Cost
	}
	cost := t.Candidates.TotalCost(found.Seeds)
	if found.Shortfall != nil || cost == 0 || !isWorthRaising(t, found.Schedule, *bound/cost) {
		return nil, nil
	}
	if saves, err := s.earlyTrendSaves(ctx, t, main, cost); err != nil || !saves {
		return nil, err
	}
	if main, err = s.viewsForLateTrend(ctx, t, main); err != nil {
		return nil, err
	}
	if s.tails == nil {
		s.tails = newTails(s.engine.Network, t)
	}
	var early earlyTrend
	if s.tails != nil {
		early, err = s.tails.of(ctx, s.engine, t, negligibleChance(t))
	}
	return func() (err error) {
		if early.tails != nil {
			if *bound, err = s.lateBound(ctx, early, main, *bound); err != nil {
				return err
			}
		}
		*bound, err = s.deadlineBound(ctx, t, main, *bound)
		return err
	}, err
}

// isWorthRaising reports whether a bound that is the given share of the plan has much
// to gain from knowing when the topic trends. The later that is, the more it has.
func isWorthRaising(t engine.Task, planned engine.Schedule, share float64) bool {
	const (
		lateTrend                 = 0.15 // as a share of the deadline
		closeAtOnce, closeIfNever = 0.8, 0.92
	)
	if !t.SpeedsUp() || len(planned) == 0 {
		return false
	}
	lateness := slices.Min(planned) / t.End
	return lateness >= lateTrend && share < closeAtOnce+lateness*(closeIfNever-closeAtOnce)
}

// earlyTrendSaves reports whether a trend at time 0 would meet the goals for clearly less than a plan's
// cost. If not, as where the deadline hardly binds, the bound is not loose for assuming one.
func (s *Solver) earlyTrendSaves(
	ctx context.Context, t engine.Task, main engine.Views, cost float64,
) (saves bool, err error) {
	const clearlyLess = 0.92
	err = s.engine.Holding(cover.RankingBytes(t.Nodes()), "the lower bound", func() error {
		g := main.Greedy(t.Candidates, t.GoalsAt(engine.SteadyClock(t.FastestRate())))
		err := g.Finish(ctx)
		saves = g.Cost() < clearlyLess*cost
		return err
	})
	return saves, err
}

// viewsForLateTrend returns as many RR sets as r = 1 calls for, if that is more than
// main has. Seeds gain less at a shorter horizon, and it takes more sets to see it.
func (s *Solver) viewsForLateTrend(ctx context.Context, t engine.Task, main engine.Views) (engine.Views, error) {
	drawn, err := s.size(ctx, t.Static())
	defer drawn.release()
	if err != nil || drawn.private || drawn.mainSizes[0] <= main[0].Size {
		return main, err
	}
	if err := drawMain(ctx, drawn); err != nil {
		return nil, err
	}
	larger := drawn.mainViews()
	if t.HasValues() {
		larger[t.Heads()] = main[t.Heads()] // r = 1 has no trigger, and so draws none of these
	}
	return larger, nil
}

// deadlineBound returns a bound on the cost that is at least known. It uses that a run
// either does not trend, or has the trend's nodes active by the deadline at rate 1.
// That helps only for a high threshold, but holds where cascades are too large for lateBound.
func (s *Solver) deadlineBound(ctx context.Context, t engine.Task, main engine.Views, known float64) (float64, error) {
	const leastShare = 0.5 // of the goal, for a try to be worth it
	goal, trend := t.Goals[0], float64(firstSpeedUp(t).Active)
	share := trend / float64(goal.Population) // no run ends with more than 1/share times what it has by then
	if t.Chance > 0 {
		share = min(trend/goal.Need, 1)
	}
	if goal.Need == 0 || share < leastShare || t.HasValues() { // the trend's nodes may be worth nothing
		return known, nil
	}
	demands := demandsAt(t, main, nil, share)[:1]
	bound, err := s.coverBound(ctx, t.Candidates, demands, deadlineBoundError, cover.Thorough)
	return max(known, bound), err
}

// boundsAlone draws the RR sets for the lower bounds of seeds that another method chose.
func (s *Solver) boundsAlone(ctx context.Context, tasks []engine.Task, solutions []engine.Solution) error {
	if !slices.ContainsFunc(solutions, func(found engine.Solution) bool { return found.Shortfall == nil }) {
		return nil
	}
	drawn, err := s.size(ctx, tasks[0])
	defer drawn.release()
	if err == nil {
		err = drawMain(ctx, drawn)
	}
	if err != nil {
		return err
	}
	main := drawn.mainViews()
	bounds, err := s.lowerBounds(ctx, tasks[0], main)
	if err != nil {
		return err
	}
	for i := range solutions {
		solutions[i].Bounds = bounds
	}
	return s.tighten(ctx, tasks, main, solutions)
}
