package cascade

import (
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// With sure arcs a run is fixed, so every prefix must have just the oracle's counts.
func TestValuesAndActiveNodesOfEachPrefix(t *testing.T) {
	seeds, members := []int{150, 90, 40, 7, 0}, []int{1, 5, 20, 21, 22, 60, 140, 199}
	m := oracle.WithHubs(4, 200, 700)
	for i := range m.Arcs {
		m.Arcs[i].Prob = 1
	}
	for v := range m.Nodes {
		m.Values = append(m.Values, float64(v%7)/4)
	}
	m.Active, m.Stages = []int{30, 120}, []oracle.Stage{{Active: 12, Rate: 1.5}}
	s := columnNetwork(t, m, unitDelay).NewSimulator()
	for _, m.Keep = range []bool{false, true} {
		p := processOf(m,
			Target{Deadline: m.End, InValue: true},
			Target{Deadline: 1.3, InValue: true},
			Target{Members: []uint32{1, 5, 20, 21, 22, 60, 140, 199}, Deadline: m.End, InValue: true})
		p.Active, p.Values = []uint32{30, 120}, m.Values
		got := runPrefixes(t, s, p, Realisation{}, []uint32{150, 90, 40, 7, 0}, 0, 1, 2, 3, 4, 5).Counts
		for k := range len(seeds) + 1 {
			m.Enumerate(seeds[:k], func(r oracle.Run, _ float64) {
				want := [4]float64{
					float64(r.Count(nil, m.End)), m.Value(r, nil, m.End), m.Value(r, nil, 1.3), m.Value(r, members, m.End),
				}
				if got := [4]float64(got[4*k:]); got != want {
					t.Errorf("keep = %t, %d seeds: %v, want %v", m.Keep, k, got, want)
				}
			})
		}
	}
}

func TestActiveNodesWhereTheDeadlineIsFar(t *testing.T) {
	m := &oracle.Model{Nodes: 2, End: 1000}
	m.AddStar(0, 3, 1)
	m.AddStar(1, 5, 1)
	p := processOf(m)
	p.Active = []uint32{0}
	got := runPrefixes(t, columnNetwork(t, m, unitDelay).NewSimulator(), p, Realisation{}, []uint32{1}, 0, 1).Counts
	if got[0] != 4 || got[1] != 10 {
		t.Errorf("the prefixes reach %v, want 4 and 10", got)
	}
}
