package cascade

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tapdip/tapdip/internal/random"
	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

type quantile = func(p float64) float64

func unitDelay(float64) float64 { return 1 }

func exponentialDelay(mean float64) quantile {
	return func(p float64) float64 { return -mean * math.Log1p(-p) }
}

// rules give a model the probabilities of a rule, and return its network.
var rules = map[string]func(testing.TB, *oracle.Model, quantile) *Network{
	"column": columnNetwork,
	"constant": func(tb testing.TB, m *oracle.Model, delay quantile) *Network {
		for i := range m.Arcs {
			m.Arcs[i].Prob = 0.4
		}
		return NewNetwork(testgraph.Of(tb, m, testgraph.Columns{Scale: true}), Constant, 0.4, delay)
	},
	"wc": func(tb testing.TB, m *oracle.Model, delay quantile) *Network {
		m.WeightedCascade()
		return NewNetwork(testgraph.Of(tb, m, testgraph.Columns{Scale: true}), WeightedCascade, 0, delay)
	},
	"wc beside an unused column": func(tb testing.TB, m *oracle.Model, delay quantile) *Network {
		g := testgraph.Of(tb, m, testgraph.Columns{Prob: true, Scale: true})
		m.WeightedCascade()
		return NewNetwork(g, WeightedCascade, 0, delay)
	},
	"degree, picked":   degreeNetwork(DegreeRule{C: 1.4, InExponent: 1.05, OutExponent: 0.3}),
	"degree, skipped":  degreeNetwork(DegreeRule{C: 1.5, InExponent: 0.3, OutExponent: 0.6}),
	"degree, negative": degreeNetwork(DegreeRule{C: 0.15, InExponent: -0.2, OutExponent: -0.1}),
}

func degreeNetwork(rule DegreeRule) func(testing.TB, *oracle.Model, quantile) *Network {
	return func(tb testing.TB, m *oracle.Model, delay quantile) *Network {
		m.DegreeRule(rule.C, rule.InExponent, rule.OutExponent)
		return NewDegreeNetwork(testgraph.Of(tb, m, testgraph.Columns{Scale: true}), rule, delay, math.Inf(1))
	}
}

func columnNetwork(tb testing.TB, m *oracle.Model, delay quantile) *Network {
	return NewNetwork(testgraph.Of(tb, m, testgraph.Columns{Prob: true, Scale: true}), Column, 0, delay)
}

// processOf returns m's process, which counts all nodes at m.End and then the groups.
func processOf(m *oracle.Model, groups ...Target) *Process {
	p := NewProcess(m.Nodes, append([]Target{{Deadline: m.End}}, groups...))
	p.Keep = m.Keep
	for _, stage := range m.Stages {
		p.Stages = append(p.Stages, Stage(stage))
	}
	return p
}

func keyOf(run int) random.Stream { return random.Stream(1).Child(uint64(run)) }

func runPrefixes(tb testing.TB, s *Simulator, p *Process, r Realisation, seeds []uint32, prefixes ...int) Tally {
	tb.Helper()
	tally := Tally{Counts: make([]float64, p.Targets()*len(prefixes)), TrendTimes: make([]float32, len(prefixes))}
	if err := s.Run(tb.Context(), p, r, seeds, prefixes, tally); err != nil {
		tb.Fatal(err)
	}
	return tally
}

func runOnce(tb testing.TB, s *Simulator, p *Process, run int, seeds ...uint32) Tally {
	tb.Helper()
	return runPrefixes(tb, s, p, Realisation{Key: keyOf(run)}, seeds, len(seeds))
}

// rrSets draws so many sets, whose roots go round the nodes, in batches of a given size.
func rrSets(tb testing.TB, n *Network, cut Cut, count, batch int) []map[uint32]float32 {
	tb.Helper()
	starts := make([]Start, count)
	for i := range starts {
		starts[i] = Start{Key: keyOf(i), Root: uint32(i % n.Graph.Nodes())}
	}
	var sets []map[uint32]float32
	sampler := n.NewSampler()
	for some := range slices.Chunk(starts, batch) {
		members, err := sampler.Sample(tb.Context(), some, &cut)
		if err != nil {
			tb.Fatal(err)
		}
		first := len(sets)
		for range some {
			sets = append(sets, map[uint32]float32{})
		}
		for _, m := range members {
			set := sets[first+int(m.Set)]
			if _, repeated := set[m.Node]; repeated {
				tb.Fatalf("node %d is in set %d twice", m.Node, first+int(m.Set))
			}
			set[m.Node] = m.Dist
		}
	}
	return sets
}

// reverseSpreads returns each set's estimate of the spread of seeds at a horizon.
func reverseSpreads(sets []map[uint32]float32, nodes int, horizon float64, seeds ...uint32) []float64 {
	spreads := make([]float64, len(sets))
	for i, set := range sets {
		for _, seed := range seeds {
			if dist, in := set[seed]; in && dist <= Slack(horizon) {
				spreads[i] = float64(nodes)
			}
		}
	}
	return spreads
}

// checkMean compares the mean of xs with want, which has a standard error of its own.
func checkMean(tb testing.TB, what string, xs []float64, want, wantError float64) {
	tb.Helper()
	mean, deviation := stat.MeanStdDev(xs, nil)
	approx.WithinNoise(tb, what, mean, want, math.Hypot(wantError, deviation/math.Sqrt(float64(len(xs)))))
}
