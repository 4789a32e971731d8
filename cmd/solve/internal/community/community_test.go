package community

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	gonum "gonum.org/v1/gonum/graph"
	modularity "gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

const blocks = 6

// planted returns a graph in which a share of the arcs stay among the nodes with one remainder by blocks.
func planted(nodes, arcs int, inner float64) *oracle.Model {
	rng, m := oracle.Seeded(1), &oracle.Model{Nodes: nodes}
	for len(m.Arcs) < arcs {
		from, to := rng.IntN(nodes), rng.IntN(nodes)
		if rng.Float64() < inner {
			to += from%blocks - to%blocks
		}
		if from != to {
			m.Arcs = append(m.Arcs, oracle.Arc{From: from, To: to})
		}
	}
	return m
}

func TestPlantedCommunitiesAreFoundFromASmallCoreToo(t *testing.T) {
	const nodes, tail = 1200, 50
	m := planted(nodes, 24_000, 0.9)
	for v := nodes; v < nodes+tail; v++ { // a path that is first met at its far end
		m.Arcs = append(m.Arcs, oracle.Arc{From: v, To: v - 1})
	}
	m.Nodes += tail + 1 // and a node without arcs
	g := testgraph.Of(t, m, testgraph.Columns{})
	for _, core := range [][2]int{{coreNodes, coreArcs}, {nodes / 2, 7000}} {
		p, err := find(t.Context(), g, core[0], int64(core[1]))
		if err != nil {
			t.Fatal(err)
		}
		astray := 0
		for v, c := range p.Of[:nodes] {
			if c != p.Of[v%blocks] {
				astray++
			}
		}
		distinct := slices.Compact(slices.Sorted(slices.Values(p.Of[:blocks])))
		if astray > nodes/100 || len(distinct) != blocks {
			t.Errorf("with the core %v, %d nodes are astray from %v", core, astray, distinct)
		}
		if slices.Contains(p.Of[nodes:nodes+tail], None) || slices.Contains(p.Of[:nodes+tail], p.Of[nodes+tail]) {
			t.Errorf("with the core %v, the last nodes are in %v", core, p.Of[nodes:])
		}
	}
}

func TestTheModularityIsThatOfGonumsLouvain(t *testing.T) {
	m, reference := planted(300, 700, 0.6), simple.NewUndirectedGraph()
	for _, a := range m.Arcs {
		reference.SetEdge(simple.Edge{F: simple.Node(a.From), T: simple.Node(a.To)})
	}
	p, err := Find(t.Context(), testgraph.Of(t, m, testgraph.Columns{}))
	if err != nil {
		t.Fatal(err)
	}
	members := make([][]gonum.Node, p.Count)
	for _, v := range gonum.NodesOf(reference.Nodes()) {
		members[p.Of[v.ID()]] = append(members[p.Of[v.ID()]], v)
	}
	theirs := modularity.Modularize(reference, 1, rand.NewPCG(1, 2)).Communities()
	if got, want := modularity.Q(reference, members, 1), modularity.Q(reference, theirs, 1); got < 0.96*want {
		t.Errorf("the modularity is %.3f, and gonum's %.3f", got, want)
	}
}

func TestFindStops(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Find(ended, testgraph.Of(t, planted(60, 200, 0.5), testgraph.Columns{}))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
