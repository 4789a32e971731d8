package synthgraph

import (
	"bytes"
	"testing"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/graphfile"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The lift has more arcs than one piece of a binary copy, so threads share the reading of it.
func TestALiftKeepsTheDegreesAndJoinsItsCopies(t *testing.T) {
	const nodes, copies = 2000, 24
	var text, saved bytes.Buffer
	if err := Write(&text, nodes, 12_000, 1); err != nil {
		t.Fatal(err)
	}
	read := must(graphfile.Read(t.Context(), must(input.NewFile("base", &text, input.Options{})), intake.Options{}))
	base := must(graph.Build(t.Context(), read.Edges, graph.Both))
	lifted := must(Lift(t.Context(), base, copies, 1))
	if err := lifted.WriteBinary(&saved); err != nil {
		t.Fatal(err)
	}
	// Reading checks that the lists are in order and that every arc has its mirror image.
	g := must(graph.ReadBinary(t.Context(), bytes.NewReader(saved.Bytes()), int64(saved.Len()), nil))
	if g.Fingerprint() != lifted.Fingerprint() || g.Arcs() != copies*base.Arcs() || !g.Synthetic {
		t.Fatalf("read %d arcs of a base with %d", g.Arcs(), base.Arcs())
	}
	var within float64
	for v := range uint32(g.Nodes()) {
		if g.Out.Degree(v) != base.Out.Degree(v%nodes) {
			t.Fatalf("node %d has the degree %d, and in the base %d", v, g.Out.Degree(v), base.Out.Degree(v%nodes))
		}
		for _, u := range g.Out.Of(v) {
			if u/nodes == v/nodes {
				within++
			}
		}
	}
	if share := within / float64(g.Arcs()); share < 0.8/copies || share > 1.2/copies {
		t.Errorf("a share of %g of the arcs stay within one copy", share)
	}
}
