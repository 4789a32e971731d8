package cascade

import (
	"fmt"
	"maps"
	"reflect"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

func TestSamplerMatchesEnumeration(t *testing.T) {
	const sets = 20_000
	for name, rule := range rules {
		for seed := range uint64(3) {
			m := oracle.Small(seed, 5, 13, 0) // dense, so that paths cross
			m.End = 30
			drawn := rrSets(t, rule(t, m, unitDelay), Cut{Horizon: Slack(m.End)}, sets, batchSize)
			for _, horizon := range []float64{0, 0.9, 1.5, 3, 30} {
				what := fmt.Sprintf("%s, graph %d: the spread by %g", name, seed, horizon)
				checkMean(t, what, reverseSpreads(drawn, m.Nodes, horizon, 0), m.Mean([]int{0}, nil, horizon), 0)
			}
		}
	}
}

// A node's distance is that of its shortest path, not of the path found first, and
// the nodes beyond it gain too. A cut keeps a node on it, and none past it.
func TestShortestPathsAndCuts(t *testing.T) {
	m := &oracle.Model{Nodes: 5}
	for v := range 4 {
		m.Arcs = append(m.Arcs, oracle.Arc{From: v, To: v + 1, Prob: 1, Scale: 0.1})
	}
	for v := range 2 { // slower ways past two nodes, which a search meets first
		m.Arcs = append(m.Arcs, oracle.Arc{From: v, To: v + 3, Prob: 1, Scale: 0.35})
	}
	n := columnNetwork(t, m, unitDelay)
	for horizon, want := range map[float64]int{0.2999: 3, 0.3: 4, 0.3999: 4, 0.4: 5, 0.6: 5} {
		m.End = horizon
		forwards := int(runOnce(t, n.NewSimulator(), processOf(m), 0, 0).Counts[0])
		backwards := len(rrSets(t, n, Cut{Horizon: Slack(horizon)}, 5, 5)[4])
		if forwards != want || backwards != want {
			t.Errorf("by %g: %d forwards and %d backwards, want %d", horizon, forwards, backwards, want)
		}
	}
}

func TestASetDependsOnNeitherItsBatchNorTheCut(t *testing.T) {
	for name, rule := range rules {
		n := rule(t, oracle.WithHubs(3, 400, 3000), exponentialDelay(1))
		whole := rrSets(t, n, Cut{Horizon: 5}, 300, batchSize) // enough members to grow the hash table
		if !reflect.DeepEqual(rrSets(t, n, Cut{Horizon: 5}, 300, 1), whole) {
			t.Errorf("%s: the sets differ when drawn one at a time", name)
		}
		for _, set := range whole {
			maps.DeleteFunc(set, func(_ uint32, dist float32) bool { return dist > 1 })
		}
		if !reflect.DeepEqual(rrSets(t, n, Cut{Horizon: 1}, 300, 7), whole) {
			t.Errorf("%s: an early cut does not give the near part of each set", name)
		}
	}
}

func TestASetThatMeetsTheCoreBecomesItsSentinelSeed(t *testing.T) {
	// Node 0 surely reaches 1, and through it 2 by the horizon and 3 after it. It reaches 4 half the time.
	m := &oracle.Model{Nodes: 1}
	m.AddStar(0, 1, 1)
	m.AddStar(1, 1, 1)
	m.AddStar(1, 1, 3)
	m.AddStar(1, 1, 1)
	m.Arcs[3].Prob = 0.5
	n := columnNetwork(t, m, unitDelay)
	sentinels, err := n.NewSimulator().WithSentinel(t.Context(), keyOf(0), nil, []uint32{0}, 2.5)
	if err != nil {
		t.Fatal(err)
	}
	whole := rrSets(t, n, Cut{Horizon: 10}, 200, 16)
	for i, got := range rrSets(t, n, Cut{Horizon: 10, Sentinels: sentinels}, 200, 16) {
		want := whole[i]
		if dist, in := want[0]; in && dist <= 2.5 {
			want = map[uint32]float32{0: dist}
		}
		if len(got) != len(want) || got[0]-want[0] > 1e-5 || want[0]-got[0] > 1e-5 {
			t.Errorf("set %d is %v, want %v", i, got, want)
		}
	}
}
