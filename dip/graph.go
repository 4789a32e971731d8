package dip

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/synth/demoworld"
)

// Graph is a network in which an arc from u to v means that u influences v. It
// is immutable, and its nodes have the ids that its file or its arcs gave them.
type Graph struct {
	dataHandle
	reading  GraphInfo // how it was read, without the counts
	warnings []string
}

// dataHandle is embedded under an unexported name, so that it adds nothing to the API.
type dataHandle = handle.Handle[*graph.Graph]

func (g *Graph) data() *graph.Graph { return handle.Open(g) }

// GraphInfo says what was read.
type GraphInfo struct {
	Nodes int   `json:"nodes"`
	Arcs  int64 `json:"arcs"`
	// SelfLoops and Repeats count the lines that were dropped.
	SelfLoops int64 `json:"self_loops"`
	Repeats   int64 `json:"repeats"`
	Synthetic bool  `json:"synthetic,omitempty"`

	// Format is the kind of file, such as "edge list" or "GraphML".
	Format string `json:"format,omitempty"`
	// The columns that were taken, each by its header, or else by its number from 1.
	SourceColumn string `json:"source_column,omitempty"`
	TargetColumn string `json:"target_column,omitempty"`
	ProbColumn   string `json:"prob_column,omitempty"`
	// Direction is "forward" if the source influences the target, "reverse" if
	// the target influences the source, or "undirected".
	Direction string `json:"direction,omitempty"`

	// Notes says the same in words, and then lists the choices made in reading,
	// such as to skip a header row.
	Notes []string `json:"notes,omitempty"`
}

// ReadGraph reads a graph's file, plain or compressed: a table of arcs in text,
// Parquet or .xlsx, an adjacency list or matrix, GraphML, GEXF, GML, Pajek, or a
// binary copy. It drops self-loops and repeated arcs, and counts them.
func ReadGraph(ctx context.Context, path string, opts GraphOptions) (*Graph, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	file, err := input.Open(path, opts.input())
	if err != nil {
		return nil, err
	}
	return readGraph(ctx, file, opts)
}

// DecodeGraph is [ReadGraph] for a stream, which errors call name.
func DecodeGraph(ctx context.Context, name string, r io.Reader, opts GraphOptions) (*Graph, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	file, err := input.NewFile(name, r, opts.input())
	if err != nil {
		return nil, err
	}
	return readGraph(ctx, file, opts)
}

// DemoGraph returns a synthetic, undirected social graph of 5,000 nodes, with
// communities. It is the same on every call, and the retweets of package
// crawler/demo are cascades on it.
func DemoGraph(ctx context.Context) (*Graph, error) {
	var text bytes.Buffer
	if err := demoworld.WriteGraph(&text); err != nil {
		return nil, err
	}
	g, err := DecodeGraph(ctx, "demo", &text, GraphOptions{Undirected: true})
	if err != nil {
		return nil, err
	}
	g.data().Synthetic = true
	g.reading = GraphInfo{Direction: directionNames[graph.Both], Notes: []string{bothWays}}
	return g, nil
}

func readGraph(ctx context.Context, file *input.File, opts GraphOptions) (*Graph, error) {
	defer file.Close()
	if opts.Progress == nil {
		opts.Progress = func(string, int64, int64) {}
	}
	budget, err := newBudget(opts.MaxMemory)
	if err != nil {
		return nil, err
	}
	read := readFile
	if file.Magic == graph.Magic {
		read = readBinary
	}
	g, err := read(ctx, file, opts, budget)
	if _, namesFile := errors.AsType[*input.Error](err); err != nil && !namesFile {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	return g, err
}

// Info returns the graph's size, and what was dropped or decided in reading it.
func (g *Graph) Info() GraphInfo {
	data, info := g.data(), g.reading
	info.Nodes, info.Arcs, info.Synthetic = data.Nodes(), data.Arcs(), data.Synthetic
	info.SelfLoops, info.Repeats = data.SelfLoops, data.Repeats
	return info
}

// Warnings lists what was read as written, but may not have been meant.
func (g *Graph) Warnings() []string { return g.warnings }

// IndexUnknown returns the index of the first of ids that is not a node, or -1.
func (g *Graph) IndexUnknown(ids []string) int {
	found := g.data().Names.Find(ids)
	return slices.IndexFunc(ids, func(id string) bool {
		_, ok := found[id]
		return !ok
	})
}

// Fingerprint returns a digest of the graph's ids, arcs and columns. Two graphs
// with the same one give the same results.
func (g *Graph) Fingerprint() string { return g.data().Fingerprint() }

// WriteBinary writes a copy that [ReadGraph] opens several times as fast as
// text, and that gives the same results.
func (g *Graph) WriteBinary(w io.Writer) error { return g.data().WriteBinary(w) }
