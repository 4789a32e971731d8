package cascade

import (
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

func TestVectorsGiveTheSameArrivalsAsPlainGo(t *testing.T) {
	if !hasVectors {
		t.Skip("this machine runs no vector code")
	}
	m := oracle.WithHubs(1, 1500, 12_000)
	m.AddStar(0, 3, 1)
	n := NewNetwork(testgraph.Of(t, m, testgraph.Columns{}), WeightedCascade, 0, exponentialDelay(2))
	n.PrepareSimulation(1)
	t.Run("independent cascade", func(t *testing.T) { compareWithPlainGo(t, n) })
	picking := thresholdNetwork(t, "wc", m, exponentialDelay(2))
	t.Run("linear threshold", func(t *testing.T) { compareWithPlainGo(t, picking) })
}

func compareWithPlainGo(t *testing.T, n *Network) {
	defer func() { hasVectors = true }()
	e, compared := expander{net: n}, 0
	for run := range 600 {
		var arrivals [2][]arrival
		for i := range arrivals {
			hasVectors = i == 1
			for v := range uint32(run + 1) {
				from := Hit{Node: v * uint32(run) % uint32(n.Graph.Nodes()), Dist: float32(v % 4)}
				e.origins = append(e.origins, origin{rng: keyOf(run).At(v), Hit: from, tag: v})
			}
			arrivals[i] = slices.Clone(e.expand(&n.out, float32(2+run%20)))
		}
		if !slices.Equal(arrivals[0], arrivals[1]) {
			t.Fatalf("run %d: plain Go gives %v, and vectors %v", run, arrivals[0], arrivals[1])
		}
		compared += len(arrivals[0])
	}
	if compared < 50_000 {
		t.Errorf("only %d arrivals were compared", compared)
	}
}
