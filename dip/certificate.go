package dip

import (
	"context"
	"math"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/cover"
)

// The spread certificate may be wrong with a chance of 1%, spent as follows.
//
// Two orders are tried, the plan's and the one for r = 1, on realisations that
// played no part in making them. Each may wrongly claim 99% of a goal with
// claimShare. One share covers all prefixes, all goals and all looks at the
// runs: a run never does worse with more seeds, so if any prefix that is truly
// short passes, the longest such prefix passes too, on a goal that it misses;
// and that is one fixed test, which confidence.Evidence lets us repeat.
//
// The rest, boundShare, buys bounds above 99% of the goal. It is divided over
// the prefixes, because the reported one was picked by looking.
const (
	errorRate      = 0.01
	claimShare     = 0.0045
	boundShare     = errorRate - 2*claimShare
	certifiedShare = 0.99
)

// overPrefixes returns prefix k's part of an error rate. The parts sum to it.
func overPrefixes(rate float64, k int) float64 { return rate / (float64(k) * float64(k+1)) }

func (t task) claimError(k int) float64 {
	if t.process.Keep && t.fastest() > 1 {
		return overPrefixes(claimShare, k) // here a run can do worse with more seeds
	}
	return claimShare
}

// chanceRuns is the number of runs behind a certificate for Problem.Chance.
func (t task) chanceRuns() int {
	return int(max(min(2e8/t.work(), 8192), 1024, 40/(1-t.chance)))
}

// answer is a set of seeds with the runs that certify it.
type answer struct {
	seeds []uint32
	runs  *outcomes
}

// certify trims or extends a greedy order to its shortest prefix that provably
// meets the goals.
func (e *engine) certify(ctx context.Context, t task, g *cover.Greedy, stage string) (answer, error) {
	o, guess, err := e.refine(ctx, t, g)
	if err != nil {
		return answer{}, err
	}
	tr := e.newTrial(t, forCertificate, o)
	tr.stage = stage
	k, err := tr.trim(ctx, guess, proof)
	if err != nil {
		return answer{}, err
	}
	seeds, err := o(ctx, k)
	return answer{seeds, tr.seen[k]}, err
}

// certifiedLow returns the bound on goal i that goes with a certificate for k seeds.
func (t task) certifiedLow(o *outcomes, i, k int) float64 {
	low := confidence.LowerMean(o.counts[i], overPrefixes(boundShare/float64(2*len(t.goals)), k))
	if t.chance > 0 {
		return low
	}
	return max(low, certifiedShare*float64(t.goals[i].need))
}

// unreachable describes the goal that all candidates, with outcomes o, miss by most.
func (t task) unreachable(o *outcomes) error {
	err := &UnreachableError{Chance: confidence.Mean(o.successes(t.goals)), Wanted: t.chance, Runs: o.runs()}
	worst := math.Inf(1)
	for i, g := range t.goals {
		if mean := confidence.Mean(o.counts[i]); g.need > 0 && mean/float64(g.need) < worst {
			worst, err.Group, err.Goal, err.Most = mean/float64(g.need), g.name, g.need, mean
		}
	}
	return err
}

// checkReachable saves the search for a goal that the candidates plainly miss.
func (e *engine) checkReachable(ctx context.Context, t task) error {
	all := t.market.Candidates
	if all == nil {
		return nil
	}
	check := trimmer{trial: e.newTrial(t, forComparing, fixedOrder(all))}
	for _, check.runs = range []int{16, 1024} {
		if err := check.observe(ctx, []int{len(all)}, check.runs); err != nil || check.margin(len(all)) > -2*sureBy {
			return err
		}
	}
	return t.unreachable(check.seen[len(all)])
}
