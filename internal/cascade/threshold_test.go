package cascade

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

// weightRules are the rules whose in-weights sum to at most 1 on any graph.
var weightRules = map[string]func(testing.TB, *oracle.Model, quantile) *Network{
	"column": func(tb testing.TB, m *oracle.Model, delay quantile) *Network {
		m.AsWeights()
		return columnNetwork(tb, m, delay)
	},
	"constant": func(tb testing.TB, m *oracle.Model, delay quantile) *Network {
		g := testgraph.Of(tb, m, testgraph.Columns{Scale: true})
		weight := 0.95 / float64(g.In.MaxDegree())
		for i := range m.Arcs {
			m.Arcs[i].Prob = weight
		}
		return NewNetwork(g, Constant, weight, delay)
	},
	"wc":                         rules["wc"],
	"wc beside an unused column": rules["wc beside an unused column"],
	"degree":                     degreeNetwork(DegreeRule{C: 1, InExponent: 1.05, OutExponent: 0.2}),
}

func thresholdNetwork(tb testing.TB, rule string, m *oracle.Model, delay quantile) *Network {
	tb.Helper()
	m.Thresholds = true
	n, overweight := weightRules[rule](tb, m, delay).AsThreshold()
	if overweight != nil {
		tb.Fatal(overweight)
	}
	return n
}

func countsOf(tb testing.TB, n *Network, p *Process, runs int, seeds ...uint32) []float64 {
	counts, s := make([]float64, runs), n.NewSimulator()
	for run := range counts {
		counts[run] = runOnce(tb, s, p, run, seeds...).Counts[0]
	}
	return counts
}

// The oracle adds up weights until they pass a threshold, and knows nothing of live arcs.
func TestPickedArcsHaveTheLawOfThresholds(t *testing.T) {
	for rule := range weightRules {
		for i, stages := range [][]oracle.Stage{nil, {{Active: 4, Rate: 3}}, {{Active: 4, Rate: 3}}} {
			m := oracle.Small(uint64(i), 7, 22, 0)
			m.Stages, m.Keep, m.End = stages, i == 2, 2.5
			n, name := thresholdNetwork(t, rule, m, unitDelay), fmt.Sprintf("%s, case %d", rule, i)
			want := m.Mean([]int{0, 1, 2}, nil, m.End)
			checkMean(t, name+", forwards", countsOf(t, n, processOf(m), 8000, 0, 1, 2), want, 0)
			if stages == nil {
				sets := rrSets(t, n, Cut{Horizon: Slack(m.End)}, 5000*m.Nodes, 64)
				checkMean(t, name+", backwards", reverseSpreads(sets, m.Nodes, m.End, 0, 1, 2), want, 0)
			}
		}
	}
}

func TestThresholdsWithHubsAndRandomDelays(t *testing.T) {
	seeds := []uint32{0, 1, 2, 3}
	for _, rule := range []string{"wc", "column"} {
		m := oracle.WithHubs(3, 150, 900)
		n := thresholdNetwork(t, rule, m, exponentialDelay(1))
		want, noise := m.SimulatedMean([]int{0, 1, 2, 3}, 600, oracle.Exponential(1))
		sets := rrSets(t, n, Cut{Horizon: Slack(m.End)}, 200*m.Nodes, 64)
		checkMean(t, rule+", backwards", reverseSpreads(sets, m.Nodes, m.End, seeds...), want, noise)
		for _, m.Keep = range []bool{false, true} {
			m.Stages = []oracle.Stage{{Active: 25, Rate: 3}}
			want, noise := m.SimulatedMean([]int{0, 1, 2, 3}, 600, oracle.Exponential(1))
			checkMean(t, fmt.Sprint(rule, ", keep ", m.Keep), countsOf(t, n, processOf(m), 2000, seeds...), want, noise)
		}
	}
}

func TestWeightsThatSumToOneAlwaysConvince(t *testing.T) {
	m := &oracle.Model{Nodes: 4, End: 1}
	for from := range 3 {
		m.Arcs = append(m.Arcs, oracle.Arc{From: from, To: 3, Prob: 1, Scale: 1})
	}
	for _, rule := range []string{"wc", "column"} {
		counts := countsOf(t, thresholdNetwork(t, rule, m, unitDelay), processOf(m), 500, 0, 1, 2)
		if least := slices.Min(counts); least != 4 {
			t.Errorf("%s: a run reaches only %g", rule, least)
		}
	}
}

func TestWeightsPastOneAreFound(t *testing.T) {
	m := &oracle.Model{Nodes: 5, Arcs: []oracle.Arc{
		{From: 0, To: 2, Prob: 0.6}, {From: 1, To: 2, Prob: 0.41},
		{From: 0, To: 3, Prob: 0.6}, {From: 1, To: 3, Prob: 0.9},
		{From: 0, To: 4, Prob: 0.66667}, {From: 1, To: 4, Prob: 0.33334}, // only rounding
	}}
	_, got := columnNetwork(t, m, unitDelay).AsThreshold()
	if got == nil || got.Nodes != 2 || got.Heaviest != 3 || math.Abs(got.Sum-1.5) > 1e-6 {
		t.Errorf("got %+v", got)
	}
}

func TestAStoredGraphHasTheSamePicks(t *testing.T) {
	m := oracle.WithHubs(5, 600, 4000)
	s, p := thresholdNetwork(t, "wc", m, exponentialDelay(1)).NewSimulator(), processOf(m)
	for run := range 20 {
		stored := Realisation{Key: keyOf(run), Stored: s.NewLiveEdgeGraph(keyOf(run))}
		got, want := runPrefixes(t, s, p, stored, []uint32{0, 1}, 2), runOnce(t, s, p, run, 0, 1)
		if got.Counts[0] != want.Counts[0] || got.Counts[0] < 10 {
			t.Errorf("run %d: %v on the stored graph, and %v without", run, got.Counts, want.Counts)
		}
	}
}

// The price of an early trend rests on this, although a node's in-arcs are not independent.
func TestCumulantsBoundThoseOfThresholds(t *testing.T) {
	const tilt, step, steps = 0.05, 0.375, 8
	for rule := range weightRules {
		m := oracle.Small(1, 8, 14, 0)
		byStep := cumulantsOf(t, thresholdNetwork(t, rule, m, unitDelay), tilt, step, steps)
		if len(byStep) < steps/2 {
			t.Errorf("%s: only %d steps are finite", rule, len(byStep))
		}
		for at, cumulants := range byStep {
			var moment float64
			m.Enumerate([]int{0, 1, 2}, func(r oracle.Run, p float64) {
				moment += p * math.Exp(tilt*float64(r.Count(nil, float64(at+1)*step-1e-6)))
			})
			if bound := float64(cumulants[0] + cumulants[1] + cumulants[2]); bound < math.Log(moment) {
				t.Errorf("%s, step %d: %g is below the true %g", rule, at, bound, math.Log(moment))
			}
		}
	}
}
