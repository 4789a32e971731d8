package certify

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// shortfallOf describes the runs of seeds that failed their test. It claims the given
// basis only if they surely miss the goals, and did not just run out of runs.
func shortfallOf(t engine.Task, o *engine.Outcomes, basis engine.Basis) *engine.Shortfall {
	if !surelyMisses(t, o) {
		basis = engine.TooClose
	}
	return engine.NewShortfall(t, o, basis)
}

func surelyMisses(t engine.Task, o *engine.Outcomes) bool {
	if t.Chance == 0 {
		// Standard errors know nothing of a node of great value that no run happened to reach.
		unseen := -math.Log(ErrorRate) / float64(o.Runs())
		t.Goals = slices.Clone(t.Goals)
		for i, g := range t.Goals {
			if g.Need < g.Total {
				t.Goals[i].Need -= unseen * g.TopValue
			}
		}
		return marginOf(requirementsOf(t, o, 0), o.Runs()) < -surely
	}
	misses := int(math.Round((1 - confidence.Mean(o.Successes(t.Goals))) * float64(o.Runs())))
	return confidence.LogEValueOfShare(misses, o.Runs(), 1-t.Chance) > -math.Log(ErrorRate)
}

// plainShortfall saves the search for a goal that every set of candidates plainly misses.
// It returns nil if one may meet it.
func (s *Solver) plainShortfall(ctx context.Context, t engine.Task) (*engine.Shortfall, error) {
	all := t.Candidates.Nodes
	if t.CandidateCount()+len(t.Process.Active) == t.Nodes() {
		return nil, nil // every node is active or can be a seed
	}
	ceiling, basis := t.Ceiling()
	trial := s.engine.NewTrial(ceiling, engine.ForComparing, engine.FixedOrder(all), "")
	check := trimmer{Trial: trial, standard: Estimate}
	for _, check.runs = range []int{16, 1024} {
		if err := check.Observe(ctx, []int{len(all)}, check.runs); err != nil {
			return nil, err
		}
		if check.margin(len(all)) > -plainly {
			return nil, nil
		}
	}
	return shortfallOf(t, check.Of(len(all)), basis), nil
}
