package dip

import (
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

func TestFASTAtTheEnds(t *testing.T) {
	g := textGraph(t, stars(5, 9), GraphOptions{})
	p := Problem{Delay: ConstantDelay(1), Deadline: 10, Goal: 20, Stages: []Stage{{Active: 45, Rate: 2}}}
	plan := check(Solve(t.Context(), g, p, Options{Method: Paper}))(t)
	// Two hubs meet the goal. At the deadline nothing need trend; at 0 that takes 45 seeds.
	want := []Probe{{Time: 10, Cost: 2}, {Time: 0, Cost: 47}}
	if !slices.Equal(plan.Search[:2], want) || plan.SpeedupTime != 10 || len(plan.Seeds) != 2 {
		t.Errorf("got %+v", plan)
	}
}

func TestPaperWarnsWhenItFallsShort(t *testing.T) {
	g := textGraph(t, stars(100, 1), GraphOptions{})
	for _, method := range []Method{Paper, IMM} {
		plan := check(Solve(t.Context(), g, Problem{Deadline: 10, Goal: 100}, Options{Method: method}))(t)
		if mean := plan.Spread.Mean; mean < 90 || mean >= 100 || plan.Certified || !warns(plan, "fall short") {
			t.Errorf("%s: got %+v", method, plan)
		}
	}
}

func TestMultiIMAgainstTheOptimum(t *testing.T) {
	for seed := range uint64(6) {
		s := kinds[[]string{"r = 1", "toss-up"}[seed%2]](t, seed)
		var best float64
		for _, set := range oracle.Subsets(core) {
			if len(set) == 2 {
				best = max(best, s.model.Mean(set, nil, s.model.End))
			}
		}
		plan := check(Maximize(t.Context(), s.graph, s.problem, 2, Options{Seed: seed, Method: Paper}))(t)
		if plan.Method != Paper || plan.UpperBound != 0 || plan.Ratio != 0 {
			t.Errorf("graph %d: Multi-IM claims a ratio: %+v", seed, plan)
		}
		if got := s.model.Mean(numbered(plan.Seeds), nil, s.model.End); len(plan.Seeds) != 2 || got < 0.9*best {
			t.Errorf("graph %d: %v reach %g, and the best two %g", seed, plan.Seeds, got, best)
		}
	}
}
