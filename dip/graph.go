package dip

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/edgelist"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/synth/demoworld"
)

// Graph is a network in which an arc from u to v means that u influences v. It
// is immutable, and its nodes have the ids that its file or its arcs gave them.
type Graph struct {
	handle
	notes    []string
	warnings []string
}

// handle is embedded under an unexported name, so that it adds nothing to the API.
type handle = graph.Handle

func (g *Graph) data() *graph.Graph { return graph.Of(g) }

// GraphInfo says what was read.
type GraphInfo struct {
	Nodes int   `json:"nodes"`
	Arcs  int64 `json:"arcs"`
	// SelfLoops and Repeats count the lines that were dropped.
	SelfLoops int64 `json:"self_loops"`
	Repeats   int64 `json:"repeats"`
	Synthetic bool  `json:"synthetic,omitempty"`
	// Notes lists the choices made in reading, such as to skip a header row.
	Notes []string `json:"notes,omitempty"`
}

// GraphOptions says how to read a graph. The zero value suits SNAP's directed files.
type GraphOptions struct {
	Undirected bool // each line is an arc both ways
	Reverse    bool // a line "u v" means that v influences u

	// Header is "yes" or "no", to settle whether the first row is an arc.
	Header string

	// ProbColumn is the column of the arcs' probabilities, and DelayColumn that
	// of the factors by which their delays are scaled. They count from 1, and are
	// 0 for none. A binary copy has those that it was saved with.
	ProbColumn, DelayColumn int

	// Encoding names the code page of text that is not Unicode. Decimal is "point"
	// or "comma". Both are needed only if the file leaves a doubt.
	Encoding, Decimal string

	MaxMemory int64 // in bytes; 0 for no limit
	Progress  func(stage string, done, total int64)
}

func (o GraphOptions) table() table.Options {
	return table.Options{Encoding: o.Encoding, Decimal: o.Decimal}
}

func (o GraphOptions) input() input.Options {
	return input.Options{Encoding: o.Encoding, Magic: []string{graph.Magic}}
}

func (o GraphOptions) check() error {
	switch {
	case o.Undirected && o.Reverse:
		return invalidf("GraphOptions.Reverse means nothing for a graph that is GraphOptions.Undirected; drop one")
	case o.Header != "" && o.Header != "yes" && o.Header != "no":
		return invalidf("GraphOptions.Header must be yes or no, not %q", o.Header)
	case o.ProbColumn != 0 && o.ProbColumn < 3, o.DelayColumn != 0 && o.DelayColumn < 3:
		return invalidf("columns 1 and 2 are the nodes, so probabilities and delays must be in column 3 or later")
	}
	if err := o.table().Check(); err != nil {
		return invalidError{err}
	}
	return nil
}

// ReadGraph reads an edge list, plain or compressed, or a binary copy. It drops
// self-loops and repeated arcs, and counts them.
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
	read := readText
	if file.Magic != "" {
		read = readBinary
	}
	g, err := read(ctx, file, opts, budget)
	if _, namesFile := errors.AsType[*input.Error](err); err != nil && !namesFile {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	return g, err
}

func (o GraphOptions) direction() graph.Direction {
	switch {
	case o.Undirected:
		return graph.Both
	case o.Reverse:
		return graph.Reverse
	}
	return graph.Forward
}

// build makes the graph of edges, read in the options' direction.
func (o GraphOptions) build(ctx context.Context, edges *graph.Edges) (*Graph, error) {
	if o.Progress != nil {
		o.Progress("building the graph", 0, 0)
	}
	built, err := graph.Build(ctx, edges, o.direction())
	if err != nil {
		return nil, err
	}
	return &Graph{handle: graph.NewHandle(built)}, nil
}

func readText(ctx context.Context, file *input.File, opts GraphOptions, budget *memory.Budget) (*Graph, error) {
	read, err := edgelist.Read(ctx, file, edgelist.Options{
		Header:      opts.Header,
		ProbColumn:  opts.ProbColumn,
		ScaleColumn: opts.DelayColumn,
		Table:       opts.table(),
		Budget:      budget,
		Progress:    func(done, size int64) { opts.Progress("reading the graph", done, size) },
	})
	if err != nil {
		return nil, err
	}
	opts.Undirected = opts.Undirected || read.Symmetric
	g, err := opts.build(ctx, read.Edges)
	if err != nil {
		return nil, err
	}
	g.notes, g.warnings = read.Notes, read.Warnings
	return g, nil
}

func readBinary(ctx context.Context, file *input.File, opts GraphOptions, budget *memory.Budget) (*Graph, error) {
	// The header's counts are checked against the most that the file can hold.
	_, size := file.Progress()
	if size == 0 {
		size = math.MaxInt64
	} else if file.Compressed {
		size = input.ExpansionGrace + size*input.MaxExpansion
	}
	opts.Progress("reading the graph", 0, 0)
	var content io.Reader = file
	if section := file.ReaderAt(); section != nil {
		content = section
	}
	data, err := graph.ReadBinary(ctx, content, size, budget)
	switch {
	case err != nil:
		return nil, err
	case opts.ProbColumn != 0 && data.In.Prob == nil, opts.DelayColumn != 0 && data.In.Scale == nil:
		return nil, errors.New("the binary graph was saved without that column; " +
			"save it again with the same GraphOptions.ProbColumn and GraphOptions.DelayColumn")
	case opts.direction() != graph.Forward && !data.Symmetric:
		return redirect(ctx, data, opts, budget)
	}
	g := &Graph{handle: graph.NewHandle(data)}
	if data.In.Scale != nil && opts.DelayColumn == 0 {
		g.notes = []string{"the binary graph was saved with GraphOptions.DelayColumn, which still scales the delays"}
	}
	return g, nil
}

// redirect builds a directed graph again, reversed or undirected.
func redirect(ctx context.Context, data *graph.Graph, opts GraphOptions, budget *memory.Budget) (*Graph, error) {
	edges, err := data.Edges(budget)
	if err != nil {
		return nil, err
	}
	g, err := opts.build(ctx, edges)
	if err != nil {
		return nil, err
	}
	g.notes = []string{"the binary graph is directed, and was turned as asked"}
	return g, nil
}

// Info returns the graph's size, and what was dropped or decided in reading it.
func (g *Graph) Info() GraphInfo {
	data := g.data()
	return GraphInfo{
		Nodes:     data.Nodes(),
		Arcs:      data.Arcs(),
		SelfLoops: data.SelfLoops,
		Repeats:   data.Repeats,
		Synthetic: data.Synthetic,
		Notes:     g.notes,
	}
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
