package cascade

import (
	"fmt"
	"math"
	"testing"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

// BenchmarkRules sets degree rules beside weighted cascade, on Slashdot as it is
// directed. The cascades differ in size, so it reports the time for each node.
func BenchmarkRules(b *testing.B) {
	g := testgraph.Real(b, "soc-Slashdot0902.txt.gz", graph.Forward)
	degree := func(c, in, out float64) Probability {
		return Probability{Rule: Degree, Degree: DegreeRule{C: c, InExponent: in, OutExponent: out}}
	}
	for _, rule := range []struct {
		name string
		Probability
	}{
		{"wc", Probability{}},
		{"1,1,0", degree(1, 1, 0)},
		{"1.04,1,0.02", degree(1.04, 1, 0.02)},
		{"0.85,0.98,-0.02", degree(0.85, 0.98, -0.02)},
		{"0.02,0.04,0.2", degree(0.02, 0.04, 0.2)},
	} {
		n := rule.Network(g, exponentialDelay(4), math.Inf(1))
		b.Run("sample/"+rule.name, func(b *testing.B) { benchmarkSampling(b, n) })
		b.Run("simulate/"+rule.name, func(b *testing.B) { benchmarkSimulation(b, n) })
	}
	n, _ := NewNetwork(g, WeightedCascade, 0, exponentialDelay(4)).AsThreshold()
	b.Run("sample/lt", func(b *testing.B) { benchmarkSampling(b, n) })
	b.Run("simulate/lt", func(b *testing.B) { benchmarkSimulation(b, n) })
}

func benchmarkSampling(b *testing.B, n *Network) {
	sampler, starts, sets, nodes := n.NewSampler(), make([]Start, batchSize), 0, 0
	for b.Loop() {
		for i := range starts {
			starts[i] = Start{Key: keyOf(sets), Root: uint32(sets * 7919 % n.Graph.Nodes())}
			sets++
		}
		members, err := sampler.Sample(b.Context(), starts, &Cut{Horizon: 20})
		if err != nil {
			b.Fatal(err)
		}
		nodes += len(members)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(nodes), "ns/node")
}

func benchmarkSimulation(b *testing.B, n *Network) {
	byDegree := n.Graph.Out.ByDegree()
	hubs := byDegree[len(byDegree)-40:]
	s, p, nodes := n.NewSimulator(), NewProcess(n.Graph.Nodes(), []Target{{Deadline: 20}}), 0
	for run := 0; b.Loop(); run++ {
		nodes += int(runOnce(b, s, p, run, hubs...).Counts[0])
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(nodes), "ns/node")
}

// BenchmarkContinue runs the same small cascade in a small graph and a large one.
func BenchmarkContinue(b *testing.B) {
	for _, nodes := range []int{100, 1_000_000} {
		m := oracle.Small(1, 8, 18, 0)
		m.Nodes = nodes
		g := testgraph.Of(b, m, testgraph.Columns{})
		s := NewDegreeNetwork(g, DegreeRule{C: 1, InExponent: 1}, exponentialDelay(1), 3).NewSimulator()
		b.Run(fmt.Sprint("nodes=", nodes), func(b *testing.B) {
			for run := 0; b.Loop(); run++ {
				if _, err := s.Continue(b.Context(), keyOf(run), []uint32{0, 1}, []Hit{{Node: 2}, {Node: 3}}, 3); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
