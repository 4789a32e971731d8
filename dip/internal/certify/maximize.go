package certify

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/maximize"
)

// Best is k seeds, with bounds on the objective that hold together but for a
// chance of ErrorRate. Each has half of that.
type Best struct {
	engine.Choice
	Low        float64 // on that of these seeds, from runs that played no part in choosing them
	UpperBound float64 // on that of any k candidates
}

// Maximize returns the k seeds that it finds to reach the most nodes, scored by
// so many runs, or if that is 0 by as many as the cascades' size allows.
func Maximize(ctx context.Context, e *engine.Engine, t engine.Task, k, runs int) (best Best, err error) {
	t = maximize.Uncapped(t)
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

	// No seeds do better than to trend at time 0, whether or not messages under way speed up.
	main := drawn.mainViews()
	atBest := main.Demands(t.GoalsAt(engine.SteadyClock(t.FastestRate())))
	bytes := cover.RankingBytes(t.Nodes()) + cover.UpperBoundBytes(atBest)
	err = e.Holding(bytes, "choosing the seeds", func() (err error) {
		search := maximize.Search{Engine: e, Task: t, K: k, Order: orderOn(main, t), Runs: s.comparingRuns(reach)}
		if best.Choice, err = search.Run(ctx); err != nil {
			return err
		}
		score := func() (err error) {
			best.Runs, err = e.Simulate(ctx, t, engine.ForScore, best.Seeds, runs)
			return err
		}
		bound := func() (err error) {
			ranking := cover.NewRanking(t.Candidates, atBest)
			best.UpperBound, err = cover.UpperBound(ctx, ranking, atBest, k, best.Seeds, ErrorRate/2)
			return err
		}
		return e.Together(ctx, score, bound)
	})
	if err != nil {
		return best, err
	}
	best.Low = maximize.Objective(t, func(goal int) float64 {
		return confidence.LowerMean(best.Runs.Counts[goal], ErrorRate/2/float64(len(atBest)))
	})
	return best, nil
}

// sizeForBest sizes the pools for the best k seeds, and estimates their reach.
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
	p.mostSeeds = k
	p.demand = func(g *cover.Greedy, hasSentinels bool) float64 {
		marginal, _ := g.Marginal()
		shareOfLast := marginal / max(floats.Sum(g.Gains()), 1)
		demand := demandForAll
		if hasSentinels {
			demand = demandBesideHuge
		}
		return max(demand*math.Sqrt(float64(k)*shareOfLast), coveredForBound*shareOfLast/setsPerSeed)
	}
	drawn, g, err := p.size(ctx, s.shared)
	if err != nil {
		return drawn, 0, err
	}
	return drawn, max(floats.Sum(g.Gains()), float64(k)), nil
}

// orderOn returns greedy on the given RR sets.
func orderOn(views engine.Views, t engine.Task) maximize.Order {
	return func(ctx context.Context, triggers, goals []engine.Threshold, k int) (_ []uint32, samples int, _ error) {
		for _, view := range views {
			samples += view.Size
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
