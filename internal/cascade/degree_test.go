package cascade

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

// The other tests cover both ways of finding live arcs only if their rules take them.
func TestRulesNearWeightedCascadeArePicked(t *testing.T) {
	for name, want := range map[string]bool{"degree, picked": true, "degree, skipped": false} {
		if n := rules[name](t, oracle.WithHubs(1, 100, 700), unitDelay); (n.in.liveCounts != nil) != want {
			t.Errorf("%s: picking is %t", name, !want)
		}
	}
}

// An arc fires by x with its probability times F(x), whether or not the slow part
// of the law was cut off, and whatever the thinning did.
func TestArcsFireInTimeAsTheLawSays(t *testing.T) {
	const horizon, runs = 2, 20_000
	heavy := distuv.Weibull{K: 0.36, Lambda: 1e6}
	for name, c := range map[string]struct {
		rule DegreeRule
		law  distuv.Weibull
	}{
		"heavy tail":         {DegreeRule{C: 0.98, InExponent: 0.04, OutExponent: -0.02}, heavy},
		"heavy tail, capped": {DegreeRule{C: 30, InExponent: 0.5, OutExponent: 0.5}, heavy},
		"slow, picked":       {DegreeRule{C: 2, InExponent: 1, OutExponent: 0.4}, distuv.Weibull{K: 1, Lambda: 9}},
		"quick, picked":      {DegreeRule{C: 1.5, InExponent: 1, OutExponent: 0.4}, distuv.Weibull{K: 1, Lambda: 1}},
	} {
		m := oracle.WithHubs(1, 300, 6000)
		m.DegreeRule(c.rule.C, c.rule.InExponent, c.rule.OutExponent)
		n := NewDegreeNetwork(testgraph.Of(t, m, testgraph.Columns{Scale: true}), c.rule, c.law.Quantile, horizon)
		for _, s := range []*side{&n.out, &n.in} {
			for _, by := range []float64{horizon / 20.0, horizon} {
				var want float64
				for _, a := range m.Arcs {
					if s == &n.out && a.From == 0 || s == &n.in && a.To == 0 {
						want += a.Prob * c.law.CDF(by/a.Scale)
					}
				}
				var fired []float64
				liveNeighbours(n, s, 0, runs, func(arrivals []arrival) {
					count := 0
					for _, a := range arrivals {
						count += oneIf(float64(a.Dist) <= by)
					}
					fired = append(fired, float64(count))
				})
				checkMean(t, fmt.Sprintf("%s, forwards = %t, by %g", name, s == &n.out, by), fired, want, 0)
			}
		}
	}
}

func TestArcsThatAreTooSlowAreNotDrawn(t *testing.T) {
	m := &oracle.Model{Nodes: 1}
	m.AddStar(0, 10_000, 1)
	law := distuv.Weibull{K: 0.36, Lambda: 1e6}
	n := NewDegreeNetwork(testgraph.Of(t, m, testgraph.Columns{}), DegreeRule{C: 1}, law.Quantile, 1)
	if drawn := len(n.NewSimulator().LiveArcs(nil, keyOf(0), 0)); drawn < 35 || drawn > 110 {
		t.Errorf("%d arcs were drawn, where about 69 are in time", drawn)
	}
}

func TestExtremeDegreeRules(t *testing.T) {
	m := oracle.WithHubs(1, 100, 700)
	g := testgraph.Of(t, m, testgraph.Columns{})
	for rule, want := range map[DegreeRule]int{
		{C: 0, InExponent: -3}:                    0,
		{C: math.Copysign(0, -1)}:                 0,
		{C: 1e-300, InExponent: 3}:                0,
		{C: 1e9, InExponent: -3, OutExponent: -3}: len(m.Arcs),
	} {
		n := NewDegreeNetwork(g, rule, unitDelay, math.Inf(1))
		for _, s := range []*side{&n.out, &n.in} {
			live := 0
			for v := range uint32(m.Nodes) {
				liveNeighbours(n, s, v, 1, func(arrivals []arrival) { live += len(arrivals) })
			}
			if live != want {
				t.Errorf("%+v: %d arcs are live, want %d", rule, live, want)
			}
		}
	}
}
