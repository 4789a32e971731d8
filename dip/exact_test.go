package dip

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// probabilityRules rewrite a model's probabilities, and say how the engine gets them.
var probabilityRules = map[string]func(*oracle.Model) Probability{
	"column": func(*oracle.Model) Probability { return ColumnProbability() },
	"wc": func(m *oracle.Model) Probability {
		m.WeightedCascade()
		return Probability{}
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

func TestSimulatorMatchesEnumeration(t *testing.T) {
	stages := [][]oracle.Stage{nil, {{Active: 3, Rate: 3}}, {{Active: 2, Rate: 2}}, {{Active: 3, Rate: 1.5}, {Active: 5, Rate: 4}}}
	seeds, members := []int{0, 1}, []int{2, 3, 4}
	for rule := range probabilityRules {
		for i := range 2 * len(stages) {
			m := smallModel(uint64(i), 8, 14, 0)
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
			agree(t, name+"mean", got.Spread.Mean, m.Mean(seeds, nil, m.End), standardError(got.Spread))
			agree(t, name+"group", got.Groups[0].Spread.Mean, m.Mean(seeds, members, 1.5), standardError(got.Groups[0].Spread))
			agree(t, name+"chance", got.Spread.Chance, chance, 0.0036)
			agree(t, name+"trended", got.Spread.Trended, trended, 0.0036)
		}
	}
}

func TestSamplerMatchesEnumeration(t *testing.T) {
	horizons := []float64{0, 0.9, 1.5, 3, 30}
	for rule := range probabilityRules {
		for seed := range uint64(4) {
			m := smallModel(seed, 5, 13, 0) // dense, so that paths cross
			m.End = 30
			g, p := under(t, rule, m)
			means, errs := reverseSpread(t, g, p, names(0), 100_000, horizons)
			for i, horizon := range horizons {
				agree(t, fmt.Sprintf("%s, graph %d: spread by %g", rule, seed, horizon), means[i], m.Mean([]int{0}, nil, horizon), errs[i])
			}
		}
	}
}

// A node's time is that of its shortest path, not of the path found first, and
// the nodes beyond it gain too. A cut keeps a node on it, and none past it.
func TestShortestPathsAndCuts(t *testing.T) {
	g := textGraph(t, "s m 5\ns a 1\na b 1\nb m 1\nm t 1\n", GraphOptions{DelayColumn: 3})
	p := Problem{Prob: ConstantProbability(1), Delay: ConstantDelay(0.1)}
	horizons, want := []float64{0.2999, 0.3, 0.3999, 0.4, 0.6}, []float64{3, 4, 4, 5, 5}
	reverse, _ := reverseSpread(t, g, p, []string{"s"}, 5, horizons)
	for i := range horizons {
		p.Deadline = horizons[i]
		forward := check(Simulate(t.Context(), g, p, []string{"s"}, Options{Runs: 2}))(t).Spread.Mean
		if forward != want[i] || reverse[i] != want[i] {
			t.Errorf("by %g: forward %g, reverse %g, want %g", horizons[i], forward, reverse[i], want[i])
		}
	}
}

func TestInFlightReadingsDiffer(t *testing.T) {
	// The topic trends at time 1, when the message to c has 3 units to go.
	g := textGraph(t, "a b 1\na c 4\nb d 3\n", GraphOptions{DelayColumn: 3})
	for keep, want := range map[bool]float64{false: 4, true: 3} {
		p := Problem{Prob: ConstantProbability(1), Delay: ConstantDelay(1), Stages: []Stage{{2, 3}}, Deadline: 2, KeepInFlight: keep}
		got := check(Simulate(t.Context(), g, p, []string{"a"}, Options{Runs: 2}))(t).Spread
		if got.Mean != want || got.TrendTime != 1 {
			t.Errorf("keep = %t: %g active and a trend at %g, want %g and 1", keep, got.Mean, got.TrendTime, want)
		}
	}
}

func TestKeepCountsArrivalsWithoutDelayFirst(t *testing.T) {
	g := textGraph(t, "a b 0\na c 1\n", GraphOptions{DelayColumn: 3})
	p := Problem{Delay: ConstantDelay(1), Stages: []Stage{{2, 4}}, Deadline: 0.5, KeepInFlight: true}
	if got := check(Simulate(t.Context(), g, p, []string{"a"}, Options{Runs: 2}))(t).Spread.Mean; got != 3 {
		t.Errorf("%g are active, want 3", got)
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
			agree(t, fmt.Sprintf("%s at %g", text, x), got.Spread.Mean-1, cdf(x), math.Sqrt(cdf(x)*(1-cdf(x))/20_000))
		}
	}
	if got := (Delay{}).String(); got != "weibull:shape=4,scale=1" {
		t.Errorf("the default law is %s", got)
	}
	for _, bad := range []string{"", "pareto:1", "weibull", "weibull:shape=1", "weibull:shape=1,shape=2", "constant:-1", "constant:nan", "exp:rate=0", "lognormal:median=-1,sigma=1"} {
		if d, err := ParseDelay(bad); err == nil {
			t.Errorf("ParseDelay(%q) = %v", bad, d)
		}
	}
}

// Hubs, large batches and repeated expansions need a graph of some size.
func TestEngineMatchesPlainSimulator(t *testing.T) {
	for rule := range probabilityRules {
		for _, keep := range []bool{false, true} {
			m := &oracle.Model{Nodes: 400, End: 2, Keep: keep, Stages: []oracle.Stage{{Active: 25, Rate: 3}}}
			rng, seen := seeded(1), map[[2]int]bool{}
			for len(m.Arcs) < 1500 {
				u, v := int(400*math.Pow(rng.Float64(), 3)), int(400*math.Pow(rng.Float64(), 2))
				if u != v && !seen[[2]int{u, v}] {
					seen[[2]int{u, v}], m.Arcs = true, append(m.Arcs, oracle.Arc{From: u, To: v, Prob: math.Pow(rng.Float64(), 2), Scale: 0.5 + rng.Float64()})
				}
			}
			g, p := under(t, rule, m)
			p.Delay = ExponentialDelay(2)
			got := check(Simulate(t.Context(), g, p, names(0, 5), Options{Runs: 2000}))(t).Spread
			want, err := plainMean(m, []int{0, 5}, 600, 2)
			agree(t, fmt.Sprintf("%s, keep = %t", rule, keep), got.Mean, want, math.Hypot(err, standardError(got)))

			if m.Stages = nil; !keep {
				means, errs := reverseSpread(t, g, p, names(0, 5), 20_000, []float64{2})
				want, err = plainMean(m, []int{0, 5}, 600, 2)
				agree(t, rule+", in reverse", means[0], want, math.Hypot(err, errs[0]))
			}
		}
	}
}

// plainMean simulates m by the oracle, with exponential delays.
func plainMean(m *oracle.Model, seeds []int, runs int, meanDelay float64) (mean, standardError float64) {
	rng, squares := seeded(2), 0.0
	for range runs {
		x := float64(len(m.Simulate(rng, seeds, func(rng *rand.Rand) float64 { return meanDelay * rng.ExpFloat64() })))
		mean, squares = mean+x/float64(runs), squares+x*x/float64(runs)
	}
	return mean, math.Sqrt((squares - mean*mean) / float64(runs-1))
}

func TestPrefixesTogetherEqualPrefixesAlone(t *testing.T) {
	g := check(DemoGraph(t.Context()))(t)
	e, task, err := start(g, Problem{Delay: ExponentialDelay(2), Deadline: 4, Stages: []Stage{{60, 2}, {400, 3}}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	seeds, prefixes := task.allCandidates()[:90], []int{1, 7, 8, 40, 61, 90}
	together := e.newTrial(task, forScore, fixedOrder(seeds))
	if err := together.observe(t.Context(), prefixes, 50); err != nil {
		t.Fatal(err)
	}
	for _, k := range prefixes {
		if alone := check(e.simulate(t.Context(), task, forScore, seeds[:k], 50))(t); fmt.Sprint(alone) != fmt.Sprint(together.seen[k]) {
			t.Errorf("%d seeds alone: %v\namong others: %v", k, alone, together.seen[k])
		}
	}
}

func TestUncertainRate(t *testing.T) {
	// On a path of unit delays that trends at once, 1 + floor(2r) nodes are active by time 2.
	g := textGraph(t, "0 1\n1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n", GraphOptions{})
	p := Problem{Delay: ConstantDelay(1), Stages: []Stage{{1, 2}}, Deadline: 2, Goal: 5}
	quantile := func(p float64) float64 { return 3 * p } // a third of them slow it down
	got := check(Simulate(t.Context(), g, p, []string{"0"}, Options{RateQuantile: quantile}))(t)
	agree(t, "mean", got.UncertainR.Mean, 3.5, standardError(*got.UncertainR))
	agree(t, "chance", got.UncertainR.Chance, 1.0/3, 0.011)
	if got.Spread.Mean != 5 {
		t.Errorf("at the planned r the mean is %g, want 5", got.Spread.Mean)
	}
}
