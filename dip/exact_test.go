package dip

import (
	"fmt"
	"math"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// probabilityRules rewrite a model's probabilities, and say how the engine gets them.
var probabilityRules = map[string]func(*oracle.Model) Probability{
	"column": func(*oracle.Model) Probability { return ColumnProbability() },
	"wc": func(m *oracle.Model) Probability {
		m.WeightedCascade()
		return Probability{}
	},
	"degree": func(m *oracle.Model) Probability {
		m.DegreeRule(1.2, 1.1, -0.1)
		return DegreeProbability(1.2, 1.1, -0.1)
	},
	"constant": func(m *oracle.Model) Probability {
		for i := range m.Arcs {
			m.Arcs[i].Prob = 0.4
		}
		return ConstantProbability(0.4)
	},
}

// under reads m for a rule. Only the column rule keeps the probabilities in the graph.
func under(t *testing.T, rule string, m *oracle.Model) (*Graph, Problem) {
	prob := probabilityRules[rule](m)
	g, p := fromModel(t, m)
	if p.Prob = prob; rule != "column" {
		g = textGraph(t, m.Text(), GraphOptions{DelayColumn: 4})
	}
	return g, p
}

func TestScoresMatchEnumeration(t *testing.T) {
	stages := [][]oracle.Stage{nil, one(3, 3), one(2, 2), append(one(3, 1.5), one(5, 4)...)}
	seeds, members := []int{0, 1}, []int{2, 3, 4}
	for rule := range probabilityRules {
		for i := range 2 * len(stages) {
			m := oracle.Small(uint64(i), 8, 14, 0)
			m.Stages, m.Keep = stages[i/2], i%2 == 1
			g, p := under(t, rule, m)
			p.Goal, p.Groups = 4, []Group{{Name: "early", Members: names(members...), Goal: 1, Deadline: 1.5}}
			got := check(Simulate(t.Context(), g, p, names(seeds...), Options{Runs: 20_000, Seed: 1}))(t)

			var chance, trended float64
			m.Enumerate(seeds, func(r oracle.Run, p float64) {
				if r.Count(nil, m.End) >= 4 && r.Count(members, 1.5) >= 1 {
					chance += p
				}
				if m.Stages != nil && r.Count(nil, m.End) >= m.Stages[0].Active {
					trended += p
				}
			})
			name := fmt.Sprintf("%s, case %d: ", rule, i)
			approx.WithinNoise(t, name+"mean", got.Spread.Mean, m.Mean(seeds, nil, m.End), standardError(got.Spread))
			group := got.Groups[0].Spread
			approx.WithinNoise(t, name+"group", group.Mean, m.Mean(seeds, members, 1.5), standardError(group))
			approx.WithinNoise(t, name+"chance", got.Spread.Chance, chance, 0.0036)
			approx.WithinNoise(t, name+"trended", got.Spread.Trended, trended, 0.0036)
		}
	}
}

func TestInFlightReadingsDiffer(t *testing.T) {
	// The topic trends at time 1, when the message to c has 3 units to go.
	g := textGraph(t, "a b 1\na c 4\nb d 3\n", GraphOptions{DelayColumn: 3})
	for keep, want := range map[bool]float64{false: 4, true: 3} {
		p := Problem{Delay: ConstantDelay(1), Stages: []Stage{{Active: 2, Rate: 3}}, Deadline: 2, KeepInFlight: keep}
		got := check(Simulate(t.Context(), g, p, []string{"a"}, Options{Runs: 2}))(t).Spread
		if got.Mean != want || got.TrendTime != 1 {
			t.Errorf("keep = %t: %g active and a trend at %g, want %g and 1", keep, got.Mean, got.TrendTime, want)
		}
	}
}

func TestDelayLaws(t *testing.T) {
	g := textGraph(t, "a b\n", GraphOptions{})
	for text, cdf := range map[string]func(x float64) float64{
		"weibull:shape=4,scale=1":  func(x float64) float64 { return 1 - math.Exp(-math.Pow(x, 4)) },
		"weibull:scale=4,shape=1":  func(x float64) float64 { return 1 - math.Exp(-x/4) },
		"exp:rate=2":               func(x float64) float64 { return 1 - math.Exp(-2*x) },
		"lognormal:mu=1,sigma=2.6": func(x float64) float64 { return math.Erfc(-(math.Log(x)-1)/2.6/math.Sqrt2) / 2 },
	} {
		for _, x := range []float64{0.3, 1, 1.4, 20} {
			p := Problem{Delay: check(ParseDelay(text))(t), Deadline: x}
			got := check(Simulate(t.Context(), g, p, []string{"a"}, Options{Runs: 20_000}))(t)
			noise := math.Sqrt(cdf(x) * (1 - cdf(x)) / 20_000)
			approx.WithinNoise(t, fmt.Sprintf("%s at %g", text, x), got.Spread.Mean-1, cdf(x), noise)
		}
	}
	if got := (Delay{}).String(); got != "weibull:shape=4,scale=1" {
		t.Errorf("the default law is %s", got)
	}
	for _, bad := range []string{
		"", "pareto:1", "weibull", "weibull:shape=1", "weibull:shape=1,shape=2",
		"constant:-1", "constant:nan", "exp:rate=0", "lognormal:median=-1,sigma=1",
	} {
		if d, err := ParseDelay(bad); err == nil {
			t.Errorf("ParseDelay(%q) = %v", bad, d)
		}
	}
}

func TestUncertainRate(t *testing.T) {
	// On a path of unit delays that trends at once, 1 + floor(2r) nodes are active by time 2.
	g := textGraph(t, "0 1\n1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n", GraphOptions{})
	p := Problem{Delay: ConstantDelay(1), Stages: []Stage{{Active: 1, Rate: 2}}, Deadline: 2, Goal: 5}
	quantile := func(p float64) float64 { return 3 * p } // a third of them slow it down
	got := check(Simulate(t.Context(), g, p, []string{"0"}, Options{RateQuantile: quantile}))(t)
	approx.WithinNoise(t, "mean", got.UncertainR.Mean, 3.5, standardError(*got.UncertainR))
	approx.WithinNoise(t, "chance", got.UncertainR.Chance, 1.0/3, 0.011)
	if got.Spread.Mean != 5 {
		t.Errorf("at the planned r the mean is %g, want 5", got.Spread.Mean)
	}
}
