package dip

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tapdip/tapdip/internal/testkit/approx"
)

func TestProbabilityStrings(t *testing.T) {
	for p, want := range map[Probability]string{
		{}:                                 "wc",
		ConstantProbability(0.01):          "0.01",
		ColumnProbability():                "column",
		DegreeProbability(0.93, 1, -0.025): "degree:c=0.93,in=1,out=-0.025",
	} {
		if p.String() != want {
			t.Errorf("got %s, want %s", p, want)
		}
	}
}

// Arcs that are too slow for a call are never drawn. So each of its searches that
// goes past r times the deadline must still find all that are in time for it.
func TestAVeryHeavyTail(t *testing.T) {
	const hubs, leaves, c = 3, 2000, 0.95
	g, law := textGraph(t, stars(hubs, leaves), GraphOptions{}), distuv.Weibull{K: 0.36, Lambda: 1e6}
	p := Problem{
		Prob: DegreeProbability(c, 0.04, 0), Delay: WeibullDelay(law.K, law.Lambda),
		Stages: []Stage{{Active: 1, Rate: 2}}, Deadline: 1,
	}
	checkSpread := func(what string, got float64, runs, seeds int, horizon float64) {
		t.Helper()
		fired := float64(seeds) * leaves * c * law.CDF(horizon)
		approx.WithinNoise(t, what, got, float64(seeds)+fired, math.Sqrt(fired/float64(runs)))
	}

	all := []string{"h0", "h1", "h2"}
	score := check(Simulate(t.Context(), g, p, all, Options{Runs: 2000, Curves: true}))(t)
	checkSpread("the mean", score.Spread.Mean, 2000, hubs, 2)
	last := score.Timeline[len(score.Timeline)-1]
	checkSpread("the end of the timeline", last.Mean, 200, hubs, 2*last.Time)

	faster := func(float64) float64 { return 50 }
	score = check(Simulate(t.Context(), g, p, all, Options{Runs: 2000, RateQuantile: faster}))(t)
	checkSpread("under an uncertain r", score.UncertainR.Mean, 2000, hubs, 50)

	// A hub reaches about 14 nodes at r = 1, and 55 at r = 50.
	s := Sweep{Problem: p, Rates: []float64{1, 50}, Goals: []int{40}, Trends: []int{1}}
	err := s.Run(t.Context(), g, []int{0, 1}, Options{Epsilon: 0.3}, func(i int, plan *Plan, unreachable error) error {
		if want := []int{3, 1}[i]; unreachable != nil || len(plan.Seeds) != want {
			return fmt.Errorf("setting %d: got %+v, want %d seeds", i, plan, want)
		}
		checkSpread("in a sweep", plan.Spread.Mean, plan.Spread.Runs, len(plan.Seeds), plan.R)
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}
