// Package document reads the formats that list a graph's nodes and then its edges,
// each with attributes: GraphML, GEXF, GML and Pajek. All are read as streams, so
// memory goes to the graph and not to the file.
package document

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/words"
)

// The limits of a document, beside those of any graph.
const (
	MaxToken      = 4 << 20 // bytes in one tag, text, string or line
	MaxDepth      = 100     // of elements or lists within each other
	MaxAttributes = 1000    // kinds of attribute that edges may have
)

const (
	nodeBytes = 64      // of a node, with the slack of a growing slice
	showEvery = 1 << 12 // nodes or edges between reports of progress
)

var (
	errLongToken = fmt.Errorf("a tag, text or line is %w (over %d MiB); is a closing quote missing?",
		input.ErrTooLarge, MaxToken>>20)
	errTooDeep        = fmt.Errorf("the nesting is %w (over %d levels)", input.ErrTooLarge, MaxDepth)
	errManyAttributes = fmt.Errorf("the number of edge attributes is %w (over %d)", input.ErrTooLarge, MaxAttributes)
	errCutOff         = fmt.Errorf("%w; download, copy or export it again", input.ErrCutOff)
	errSecondGraph    = errors.New("the file holds more than one graph; export the one that is meant")
)

// An attribute is a name and its value.
type attribute struct{ name, value string }

// An edge is as a file gives it.
type edge struct {
	source, target string
	kind           graph.Direction
	attributes     []attribute
	line           int
}

// A node is what is known of one beside its id.
type node struct {
	label    string
	line     int
	declared bool
}

// A builder passes a document's nodes and edges to a sink, as a table whose columns
// are the two ends and the edges' attributes. It holds the first edges back, to
// learn which attributes there are.
type builder struct {
	*intake.Sink
	nodes []node

	columns       []string // after the ends
	defaults      map[string]string
	given         map[string]bool // the attributes that some edge has
	impliesWeight bool

	held   []edge
	chosen bool
	cells  [][]byte
}

// Read reads a document of a format that [Detect] has found.
func Read(src io.Reader, format Format, sink *intake.Sink) error {
	b := &builder{Sink: sink, defaults: map[string]string{}, given: map[string]bool{}}
	b.Format = string(format)
	read := map[Format]func(io.Reader, *builder) error{
		GraphML: readGraphML, GEXF: readGEXF, GML: readGML, Pajek: readPajek,
	}
	return read[format](src, b)
}

// locate gives an error its line, unless it has a place already.
func (b *builder) locate(line int, err error) error {
	if _, located := errors.AsType[*input.Error](err); err == nil || located {
		return err
	}
	return b.Errorf(line, "%w", err)
}

// declareColumn says that edges may have an attribute, and what it is where they lack it.
func (b *builder) declareColumn(name, fallback string) error {
	if fallback != "" {
		b.defaults[name] = fallback
	}
	if b.chosen || slices.Contains(b.columns, name) {
		return nil
	}
	if len(b.columns) == MaxAttributes {
		return errManyAttributes
	}
	b.columns = append(b.columns, name)
	return nil
}

// nodeOf returns the number of the node with an id, adding it if need be.
func (b *builder) nodeOf(id string, line int) (uint32, error) {
	number, err := b.Node([]byte(id), line)
	if err != nil || int(number) < len(b.nodes) {
		return number, err
	}
	if number%showEvery == 0 {
		b.ShowProgress()
	}
	b.nodes = append(b.nodes, node{line: line})
	return number, b.Reserve(nodeBytes)
}

func (b *builder) addNode(id, label string, line int) error {
	number, err := b.nodeOf(id, line)
	if err == nil {
		b.nodes[number] = node{label: label, line: line, declared: true}
		err = b.Reserve(int64(len(label)))
	}
	return b.locate(line, err)
}

func (b *builder) addEdge(e edge) error {
	if e.source == "" || e.target == "" {
		return b.Errorf(e.line, "an edge lacks its source or its target")
	}
	if b.chosen {
		return b.locate(e.line, b.pass(e))
	}
	size := int64(len(e.source) + len(e.target))
	for _, a := range e.attributes {
		size += int64(len(a.name) + len(a.value))
		if err := b.declareColumn(a.name, ""); err != nil {
			return b.locate(e.line, err)
		}
	}
	if err := b.Reserve(size); err != nil {
		return b.locate(e.line, err)
	}
	e.attributes = slices.Clone(e.attributes)
	if b.held = append(b.held, e); len(b.held) < intake.SampleRows {
		return nil
	}
	return b.choose()
}

// choose has the sink choose among the attributes, and passes it the edges that were held back.
func (b *builder) choose() error {
	t := intake.Table{Header: append([]string{"source", "target"}, b.columns...), FixedEnds: true}
	for _, e := range b.held {
		row := make([]string, len(t.Header))
		for i, name := range b.columns {
			row[2+i] = b.defaults[name]
		}
		for _, a := range e.attributes {
			row[2+slices.Index(b.columns, a.name)] = a.value
		}
		t.Rows = append(t.Rows, row)
	}
	if err := b.Choose(t); err != nil {
		return err
	}
	b.Source.Phrase, b.Target.Phrase = "an edge's source", "an edge's target"
	b.chosen, b.cells = true, make([][]byte, len(t.Header))
	for _, e := range b.held {
		if err := b.pass(e); err != nil {
			return b.locate(e.line, err)
		}
	}
	b.held = nil
	return nil
}

// pass gives the sink an edge.
func (b *builder) pass(e edge) error {
	if b.Lines%showEvery == 0 {
		b.ShowProgress()
	}
	from, err := b.nodeOf(e.source, e.line)
	if err != nil {
		return err
	}
	to, err := b.nodeOf(e.target, e.line)
	if err != nil {
		return err
	}
	for i, name := range b.columns {
		if !b.Needs(2 + i) {
			continue
		}
		value := b.defaults[name]
		if at := slices.IndexFunc(e.attributes, func(a attribute) bool { return a.name == name }); at >= 0 {
			value, b.given[name] = e.attributes[at].value, true
		}
		b.cells[2+i] = append(b.cells[2+i][:0], value...)
	}
	return b.AddArc(from, to, e.kind, b.cells)
}

// impliedWeight is the attribute that GEXF and Pajek give every edge, as 1 unless it says otherwise.
const impliedWeight = "weight"

// implyWeight declares that attribute. If numbers are not asked for, it is a column only where edges have it.
func (b *builder) implyWeight() {
	b.impliesWeight, b.defaults[impliedWeight] = true, "1"
	if b.Options.Prob != "" {
		b.columns = append(b.columns, impliedWeight)
	}
}

// finish passes on any edges that are still held, and checks the whole.
func (b *builder) finish() error {
	if !b.chosen && len(b.held) > 0 {
		if err := b.choose(); err != nil {
			return err
		}
	}
	if b.impliesWeight && b.Prob.Name == impliedWeight && !b.given[impliedWeight] && !b.Options.Weights {
		return b.Errorf(0, "no edge has a probability or a weight; "+
			"leave GraphOptions.ProbColumn at 0, for weighted cascade or a constant")
	}
	var strays intake.Tally
	for _, n := range b.nodes {
		if !n.declared {
			strays.Add(n.line)
		}
	}
	if strays.Count > 0 && strays.Count < len(b.nodes) {
		b.Warnf("edges name %s that the file does not list (first on line %d); they were kept",
			words.Counted(strays.Count, "node"), strays.First)
	}
	return nil
}

// useLabels names the nodes by their labels, for a format whose ids only count
// them. A node without one keeps its id. It must come after [builder.finish].
func (b *builder) useLabels() error {
	if !slices.ContainsFunc(b.nodes, func(n node) bool { return n.label != "" }) {
		return nil
	}
	labels, lines := make([]string, len(b.nodes)), make([]int, len(b.nodes))
	seen, differs := make(map[string]bool, len(b.nodes)), false
	for i, n := range b.nodes {
		id := b.Edges.Names.Name(uint32(i))
		if labels[i], lines[i] = n.label, n.line; n.label == "" {
			labels[i] = id
		}
		err := intake.CheckID([]byte(labels[i]))
		if err == nil && seen[labels[i]] {
			err = fmt.Errorf("%s is that of an earlier node too", input.Quote(labels[i]))
		}
		if err != nil {
			b.Warnf("the nodes go by their ids, as the label on line %d cannot serve: %v", n.line, err)
			return nil
		}
		seen[labels[i]], differs = true, differs || labels[i] != id
	}
	if !differs {
		return nil
	}
	b.Notef("the nodes go by their labels")
	return b.locate(0, b.Rename(labels, lines))
}
