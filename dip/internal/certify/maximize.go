package certify

import (
	"context"
	"math"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/maximize"
	"github.com/tapdip/tapdip/internal/cascade"
)

// The ratio of Maximize may be wrong with a chance of ErrorRate, spent on these bounds.
const (
	reachError        = 0.005  // from below, on what the seeds reach
	lateUpperError    = 0.0005 // from above on the best seeds, given that they cannot trend early
	triggerUpperError = 0.0005 // from above on how many they have active by then
	earlyUpperError   = ErrorRate - reachError - lateUpperError - triggerUpperError
)

// Best is some seeds, with bounds on the objective that hold together.
type Best struct {
	engine.Choice
	Low        float64 // on that of these seeds, from runs that played no part in choosing them
	UpperBound float64 // on that of any candidates within the same limit
}

// Maximize returns the k seeds that it finds to reach the most, or if k is 0 those within
// t's budget. It scores them by so many runs, or if that is 0 by as many as the cascades' size allows.
func Maximize(ctx context.Context, e *engine.Engine, t engine.Task, k, runs int) (best Best, err error) {
	t = maximize.Uncapped(t)
	limit := float64(k)
	if k == 0 {
		isAffordable := func(v uint32) bool { return cover.Affords(t.Budget, t.Candidates.Cost(v)) }
		limit, t.Candidates = t.Budget, t.Candidates.Only(t.Nodes(), isAffordable)
	}
	s := NewSolver(e, t, t.FastestRate())
	drawn, reach, err := s.sizeForBest(ctx, t, k)
	defer drawn.release()
	if err == nil {
		err = drawMain(ctx, drawn)
	}
	if err != nil {
		return best, err
	}
	if runs == 0 {
		runs = s.scoringRuns(reach)
	}

	main := drawn.mainViews()
	err = e.Holding(cover.RankingBytes(t.Nodes()), "choosing the seeds", func() (err error) {
		search := maximize.Search{Engine: e, Task: t, K: k, Order: orderOn(main, t), Runs: s.comparingRuns(reach)}
		best.Choice, err = search.Run(ctx)
		return err
	})
	if err != nil {
		return best, err
	}

	// No seeds do better than to trend at time 0, whether or not messages under way speed up.
	bounder := upperBounder{engine: e, task: t, limit: limit, main: main, guide: best.Seeds}
	bound := func() (err error) {
		best.UpperBound, err = bounder.under(ctx, engine.SteadyClock(t.FastestRate()), earlyUpperError)
		return err
	}
	score := func() (err error) {
		best.Runs, err = e.Simulate(ctx, t, engine.ForScore, best.Seeds, runs)
		return err
	}
	if err := e.Together(ctx, score, bound); err != nil {
		return best, err
	}
	goals := float64(len(t.GoalsAt(nil)))
	best.Low = maximize.Objective(t, func(goal int) float64 {
		return confidence.LowerMean(best.Runs.Counts[goal], reachError/goals)
	})

	const closeEnough = 0.85 // the seeds' share of the bound
	if t.SpeedsUp() && maximize.Objective(t, best.Runs.Mean) < closeEnough*best.UpperBound {
		late, err := bounder.ofLateTrend(ctx, reach*t.MeanValue())
		best.UpperBound = min(best.UpperBound, late)
		return best, err
	}
	return best, nil
}

// upperBounder bounds the objective of any candidates within a limit.
type upperBounder struct {
	engine *engine.Engine
	task   engine.Task
	limit  float64 // on their cost, which without costs is their number
	main   engine.Views
	guide  []uint32
}

// under returns a bound for runs whose clock is never ahead of the given one.
func (b upperBounder) under(ctx context.Context, clock cascade.Clock, alpha float64) (float64, error) {
	bound, err := b.on(ctx, b.task.GoalsAt(clock), alpha)
	return bound * b.task.MeanValue(), err
}

// on returns a bound on how much of some thresholds they meet.
func (b upperBounder) on(ctx context.Context, thresholds []engine.Threshold, alpha float64) (bound float64, err error) {
	demands := b.main.Demands(thresholds)
	bytes := cover.RankingBytes(b.task.Nodes()) + cover.UpperBoundBytes(demands)
	err = b.engine.Holding(bytes, "the upper bound", func() (err error) {
		ranking := cover.NewRanking(b.task.Candidates.WithFreeActive(b.task.Nodes()), demands)
		bound, err = cover.UpperBound(ctx, ranking, demands, b.limit, b.guide, alpha)
		return err
	})
	return bound, err
}

// ofLateTrend finds the last time by which the best seeds hardly ever trend, and bounds them
// at that time's horizon. The rare runs that trend sooner may reach everyone. How rare
// depends on reach, an estimate that must not come from the main pools.
func (b upperBounder) ofLateTrend(ctx context.Context, reach float64) (float64, error) {
	t := b.task
	tails := newTails(b.engine.Network, t)
	if tails == nil {
		return math.Inf(1), nil
	}
	var everyone float64
	for _, g := range t.GoalsAt(nil) {
		everyone += t.Goals[g.Goal].Total
	}
	chance := (1 - lateShare) * min(reach/everyone, 1)
	early, err := tails.of(ctx, b.engine, t, chance)
	if err != nil {
		return 0, err
	}
	step, err := early.lastStep(func(step int) (bool, error) {
		trigger := early.trigger(step, b.limit)
		if isTooDear := early.price(step) > b.limit; isTooDear || trigger.Need == 0 {
			return isTooDear, nil
		}
		active, err := b.on(ctx, []engine.Threshold{trigger}, triggerUpperError)
		return active < min(trigger.Need, float64(t.Nodes())), err
	})
	if err != nil || step < 0 {
		return math.Inf(1), err
	}
	bound, err := b.under(ctx, early.clock(step), lateUpperError)
	return bound + chance*everyone, err
}

// sizeForBest sizes the pools for the best seeds, and estimates their reach in nodes of the mean value.
//
// A wrong choice among the last seeds costs Solve whole seeds, but here only a part
// of what they add. So the pools grow with the share of the reach that k seeds like
// the last would have; its root balances that loss against the work. And the upper
// bound needs enough sets in all.
func (s *Solver) sizeForBest(ctx context.Context, t engine.Task, k int) (_ samples, reach float64, _ error) {
	const (
		demandForAll     = 4.2    // if that share is 1
		demandBesideHuge = 1.3    // the same with sentinel seeds; see demandForFewest
		coveredForBound  = 40_000 // which leaves the bound 1.6% above what they show
	)
	p := s.newPilot(t)
	p.order = greedyUpTo(t, k)
	if k == 0 {
		p.order = func(ctx context.Context, views engine.Views, goals []engine.Threshold) (*cover.Greedy, error) {
			demands := views.Demands(goals)
			return cover.Spend(ctx, cover.NewRanking(t.Candidates, demands), demands, t.Budget)
		}
	}

	// With no goal to meet, a tiny pilot in which each seed covers one set would pass for enough.
	const leastPerSeed = 3 * pilotFraction
	asked := min(p.perSeed/leastPerSeed, 1)
	p.perSeed = max(p.perSeed, leastPerSeed)
	p.demand = func(g *cover.Greedy, hasSentinels bool) float64 {
		seeds, shareOfLast := float64(max(k, len(g.Seeds))), gainOfLast(g)/max(g.Total(), 1)
		demand := demandForAll
		if hasSentinels {
			demand = demandBesideHuge
		}
		return asked * max(demand*math.Sqrt(seeds*shareOfLast), coveredForBound*shareOfLast/setsPerSeed)
	}
	drawn, g, err := p.size(ctx, s.shared)
	if err != nil {
		return drawn, 0, err
	}
	return drawn, max(g.Total(), float64(k), 1), nil
}

// orderOn returns greedy on the given RR sets.
func orderOn(views engine.Views, t engine.Task) maximize.Order {
	return func(ctx context.Context, triggers, goals []engine.Threshold, k int) (_ []uint32, samples int, _ error) {
		for _, view := range views {
			samples += view.Size
		}
		if k == 0 {
			demands := views.Demands(triggers, goals)
			g, err := cover.BestWithin(ctx, cover.NewRanking(t.Candidates, demands), demands, t.Budget)
			if err != nil {
				return nil, 0, err
			}
			return g.Seeds, samples, nil
		}
		g := views.Greedy(t.Candidates, triggers, goals)
		err := g.Extend(ctx, k)
		return g.Seeds, samples, err
	}
}

// scoringRuns returns the number of runs for seeds that reach about so many nodes.
// Large cascades vary little, but however little, the test by betting leaves a gap
// of about 6/runs below the mean.
func (s *Solver) scoringRuns(reach float64) int {
	const (
		activations          = 4e6
		fewestRuns, mostRuns = 256, 10_000
		fewestAtAnyEpsilon   = 16
	)
	runs := max(activations/reach, fewestRuns) * s.precision()
	return int(min(max(runs, fewestAtAnyEpsilon), mostRuns))
}

// comparingRuns returns the number of runs for each of the sets that rival trend times lead to.
func (s *Solver) comparingRuns(reach float64) int {
	const fewestRuns, mostRuns = 16, 512
	return min(max(s.scoringRuns(reach)/4, fewestRuns), mostRuns)
}
