// Package testgraph builds the graphs that tests of the engine run on.
package testgraph

import (
	"fmt"
	"testing"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/graphfile"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

// Columns says which of an arc's values a graph keeps.
type Columns struct{ Prob, Scale bool }

// Of returns the graph of a model, with the same node numbers.
func Of(tb testing.TB, m *oracle.Model, keep Columns) *graph.Graph {
	tb.Helper()
	edges := graph.NewEdges(keep.Prob, keep.Scale, nil)
	for v := range m.Nodes {
		_, err := edges.AddNode(fmt.Append(nil, "n", v))
		must(tb, err)
	}
	for _, a := range m.Arcs {
		must(tb, edges.Add(uint32(a.From), uint32(a.To), float32(a.Prob), float32(a.Scale)))
	}
	g, err := graph.Build(tb.Context(), edges, graph.Forward)
	must(tb, err)
	return g
}

// Real reads one of the real graphs, or skips the test if they are absent.
func Real(tb testing.TB, name string, direction graph.Direction) *graph.Graph {
	tb.Helper()
	file, err := input.Open(testenv.Data(tb, "graphs", name), input.Options{})
	must(tb, err)
	defer file.Close()
	read, err := graphfile.Read(tb.Context(), file, intake.Options{})
	must(tb, err)
	g, err := graph.Build(tb.Context(), read.Edges, direction)
	must(tb, err)
	return g
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
