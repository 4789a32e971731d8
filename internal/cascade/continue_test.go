package cascade

import (
	"math"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

func TestContinueMatchesEnumeration(t *testing.T) {
	spent := []uint32{0, 1}
	// Among them one at a spent node, two at one node, and one that is too late.
	arrivals := []Hit{{Node: 1}, {Node: 2, Dist: 1.5}, {Node: 2, Dist: 0.25}, {Node: 3, Dist: 1}, {Node: 4, Dist: 3.5}}
	for name, rule := range rules {
		m := oracle.Small(1, 8, 18, 0)
		s := rule(t, m, unitDelay).NewSimulator()
		var reached []float64
		for run := range 8000 {
			count, err := s.Continue(t.Context(), keyOf(run), spent, arrivals, float32(m.End))
			if err != nil {
				t.Fatal(err)
			}
			reached = append(reached, float64(count))
		}

		// For the oracle, a new node sends the arrivals, and nothing leads to a spent one.
		outside := m.Nodes
		m.Nodes++
		for _, a := range arrivals {
			m.Arcs = append(m.Arcs, oracle.Arc{From: outside, To: int(a.Node), Prob: 1, Scale: float64(a.Dist)})
		}
		m.Arcs = slices.DeleteFunc(m.Arcs, func(a oracle.Arc) bool { return slices.Contains(spent, uint32(a.To)) })
		checkMean(t, name, reached, m.Mean([]int{outside}, nil, m.End)-1, 0)
		if slices.Min(s.dist) != Never {
			t.Errorf("%s: distances are left behind: %v", name, s.dist)
		}
	}
}

func TestContinueAndLiveArcsDrawWhatRunDoes(t *testing.T) {
	m := oracle.WithHubs(1, 400, 3000)
	s := rules["degree, picked"](t, m, exponentialDelay(1)).NewSimulator()
	for run := range 20 {
		got, err := s.Continue(t.Context(), keyOf(run), nil, []Hit{{Node: 0}, {Node: 5}}, float32(m.End))
		if want := runOnce(t, s, processOf(m), run, 0, 5).Counts[0]; err != nil || got != int(want) {
			t.Errorf("run %d: %d, %v, want %g", run, got, err, want)
		}
		stored := s.NewLiveEdgeGraph(keyOf(run))
		if got, want := s.LiveArcs(nil, keyOf(run), 0), stored.arcs[:stored.start[1]]; !slices.Equal(got, want) {
			t.Errorf("run %d: the live arcs are %v, want %v", run, got, want)
		}
	}
}

func TestContinueRefusesWhatItCannotAnswer(t *testing.T) {
	g := testgraph.Of(t, oracle.Small(1, 8, 18, 0), testgraph.Columns{})
	s := NewDegreeNetwork(g, DegreeRule{C: 1}, exponentialDelay(1000), 0.1).NewSimulator()
	nan := float32(math.NaN())
	for _, c := range []struct {
		dist, horizon float32
		valid         bool
	}{{0, 0.1, true}, {0, 0, true}, {0, 0.2, false}, {0, nan, false}, {-1, 0.1, false}, {nan, 0.1, false}} {
		if _, err := s.Continue(t.Context(), keyOf(0), nil, []Hit{{Dist: c.dist}}, c.horizon); (err == nil) != c.valid {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
