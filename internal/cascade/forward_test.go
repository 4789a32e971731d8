package cascade

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

var stageLists = [][]oracle.Stage{
	nil,
	{{Active: 3, Rate: 3}},
	{{Active: 2, Rate: 2}},
	{{Active: 3, Rate: 1.5}, {Active: 5, Rate: 4}},
}

func TestSimulatorMatchesEnumeration(t *testing.T) {
	const runs = 8000
	group := Target{Members: []uint32{2, 3, 4}, Deadline: 1.5}
	for name, rule := range rules {
		for i := range 2 * len(stageLists) {
			m := oracle.Small(uint64(i), 8, 14, 0)
			m.Stages, m.Keep = stageLists[i/2], i%2 == 1
			s, p := rule(t, m, unitDelay).NewSimulator(), processOf(m, group)
			var all, members []float64
			for run := range runs {
				counts := runOnce(t, s, p, run, 0, 1).Counts
				all, members = append(all, float64(counts[0])), append(members, float64(counts[1]))
			}
			what := fmt.Sprintf("%s, case %d: ", name, i)
			checkMean(t, what+"all", all, m.Mean([]int{0, 1}, nil, m.End), 1.0/runs)
			checkMean(t, what+"the group", members, m.Mean([]int{0, 1}, []int{2, 3, 4}, group.Deadline), 1.0/runs)
		}
	}
}

// With the live-edge graph fixed nothing is random, so the oracle must give the
// very same count and trend time. The graph is large enough for several batches.
func TestEachRunEqualsTheOracleOnItsLiveEdgeGraph(t *testing.T) {
	m := oracle.WithHubs(1, 1500, 12_000)
	m.End, m.Stages = 1.2, []oracle.Stage{{Active: 60, Rate: 1.5}, {Active: 300, Rate: 3}}
	s := columnNetwork(t, m, exponentialDelay(2)).NewSimulator()
	for run := range 20 {
		m.Keep = run%2 == 1
		fixed := &oracle.Model{Nodes: m.Nodes, End: m.End, Stages: m.Stages, Keep: m.Keep}
		stored := s.NewLiveEdgeGraph(keyOf(run))
		for v := range m.Nodes {
			for _, arc := range stored.arcs[stored.start[v]:stored.start[v+1]] {
				fixed.Arcs = append(fixed.Arcs, oracle.Arc{From: v, To: int(arc.Node), Prob: 1, Scale: float64(arc.Dist)})
			}
		}
		got := runOnce(t, s, processOf(m), run, 0, 5)
		fixed.Enumerate([]int{0, 5}, func(r oracle.Run, _ float64) {
			var times []float64
			for _, at := range r {
				times = append(times, at)
			}
			slices.Sort(times)
			if int(got.Counts[0]) != len(times) || len(times) < 300 {
				t.Fatalf("run %d: %g are active, and by the oracle %d", run, got.Counts[0], len(times))
			}
			approx.Near(t, "the trend time", float64(got.TrendTimes[0]), times[59], 1e-5)
		})
	}
}

// Hubs and repeated expansions need a graph that is too large to enumerate.
func TestBothDirectionsMatchThePlainSimulator(t *testing.T) {
	for name, rule := range rules {
		m := oracle.WithHubs(1, 400, 1500)
		n := rule(t, m, exponentialDelay(2))
		want, noise := m.SimulatedMean([]int{0, 5}, 400, oracle.Exponential(2))
		sets := rrSets(t, n, Cut{Horizon: Slack(m.End)}, 12_000, 64)
		checkMean(t, name+", backwards", reverseSpreads(sets, m.Nodes, m.End, 0, 5), want, noise)

		m.Stages = []oracle.Stage{{Active: 25, Rate: 3}}
		for _, m.Keep = range []bool{false, true} {
			s, p := n.NewSimulator(), processOf(m)
			var counts []float64
			for run := range 1000 {
				counts = append(counts, float64(runOnce(t, s, p, run, 0, 5).Counts[0]))
			}
			want, noise := m.SimulatedMean([]int{0, 5}, 300, oracle.Exponential(2))
			checkMean(t, fmt.Sprintf("%s, keep = %t", name, m.Keep), counts, want, noise)
		}
	}
}

func TestPrefixesAndStoredGraphsChangeNoRun(t *testing.T) {
	seeds, prefixes := []uint32{40, 9, 300, 17, 2, 88, 0}, []int{1, 2, 5, 7}
	for name, rule := range rules {
		m := oracle.WithHubs(2, 400, 1500)
		m.Stages = []oracle.Stage{{Active: 6, Rate: 2}, {Active: 40, Rate: 3}}
		s := rule(t, m, exponentialDelay(2)).NewSimulator()
		for run := range 20 {
			m.Keep = run%2 == 1
			p := processOf(m, Target{Members: []uint32{1, 2, 3, 50}, Deadline: 1})
			var alone Tally
			for _, k := range prefixes {
				one := runOnce(t, s, p, run, seeds[:k]...)
				alone.Counts = append(alone.Counts, one.Counts...)
				alone.TrendTimes = append(alone.TrendTimes, one.TrendTimes...)
			}
			for _, stored := range []*LiveEdgeGraph{nil, s.NewLiveEdgeGraph(keyOf(run))} {
				together := runPrefixes(t, s, p, Realisation{Key: keyOf(run), Stored: stored}, seeds, prefixes...)
				if !reflect.DeepEqual(together, alone) {
					t.Errorf("%s, run %d, stored = %t: %v, and alone %v", name, run, stored != nil, together, alone)
				}
			}
		}
	}
}

func TestKeepCountsArrivalsWithoutDelayFirst(t *testing.T) {
	m := &oracle.Model{Nodes: 1, End: 0.5, Keep: true, Stages: []oracle.Stage{{Active: 2, Rate: 4}}}
	m.AddStar(0, 1, 0)
	m.AddStar(0, 1, 1)
	if got := runOnce(t, columnNetwork(t, m, unitDelay).NewSimulator(), processOf(m), 0, 0); got.Counts[0] != 3 {
		t.Errorf("%g are active, want 3", got.Counts[0])
	}
}

func TestACancelledRunLeavesTheSimulatorClean(t *testing.T) {
	m := &oracle.Model{Nodes: 1, End: 1e6}
	for v := range 2 * pollEvery {
		m.AddStar(v, 1, 1) // a path
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, m.Keep = range []bool{false, true} {
		s, p := columnNetwork(t, m, unitDelay).NewSimulator(), processOf(m)
		tally := Tally{Counts: make([]float64, 1), TrendTimes: make([]float32, 1)}
		err := s.Run(ctx, p, Realisation{}, []uint32{0}, []int{1}, tally)
		if !errors.Is(err, context.Canceled) || tally.Counts[0] > pollEvery {
			t.Errorf("keep = %t: %v after %g nodes", m.Keep, err, tally.Counts[0])
		}
		if got := runOnce(t, s, p, 0, 0).Counts[0]; int(got) != m.Nodes {
			t.Errorf("keep = %t: the next run reaches %g of %d", m.Keep, got, m.Nodes)
		}
	}
}
