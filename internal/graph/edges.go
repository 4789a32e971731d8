package graph

import (
	"fmt"
	"iter"

	"github.com/tapdip/tapdip/internal/memory"
)

// Edges collects a source's nodes and lines, as they come, for Build.
type Edges struct {
	Names Names

	hasProb, hasScale bool
	chunks            []*chunk
	last              *chunk
	count, selfLoops  int64
	mutual, restated  int64
	budget            *memory.Budget
	reserved          int64 // for the chunks
	reservedNames     int64
}

type edge struct{ from, to uint32 }

// chunk is a piece of the list. Growing by pieces copies nothing.
type chunk struct {
	edges       []edge
	prob, scale []float32
	mutual      []bool // nil if no edge is
}

// Chunks double in size between these numbers of edges.
const (
	minChunk = 256
	maxChunk = 1 << 18
)

// NewEdges returns an empty list, with the columns that it is to keep.
func NewEdges(hasProb, hasScale bool, budget *memory.Budget) *Edges {
	return &Edges{hasProb: hasProb, hasScale: hasScale, budget: budget, last: &chunk{}}
}

// AddNode returns the number of a new node, whose name must be new too.
func (e *Edges) AddNode(name []byte) (uint32, error) {
	n := &e.Names
	if n.Len() >= MaxNodes {
		return 0, fmt.Errorf("the graph has more than %d nodes, which is the limit", MaxNodes)
	}
	n.text = append(n.text, name...)
	n.ends = append(n.ends, uint64(len(n.text)))
	if grown := n.bytes() - e.reservedNames; grown > 0 {
		if err := e.budget.Reserve(grown, "the graph's node ids"); err != nil {
			return 0, err
		}
		e.reservedNames += grown
	}
	return uint32(n.Len() - 1), nil
}

// Add records that from influences to. It ignores a column that is not kept.
func (e *Edges) Add(from, to uint32, prob, scale float32) error {
	if from == to {
		e.selfLoops++
		return nil
	}
	if len(e.last.edges) == cap(e.last.edges) {
		if err := e.grow(); err != nil {
			return err
		}
	}
	c := e.last
	c.edges = append(c.edges, edge{from: from, to: to})
	if e.hasProb {
		c.prob = append(c.prob, prob)
	}
	if e.hasScale {
		c.scale = append(c.scale, scale)
	}
	e.count++
	return nil
}

// AddMutual is [Edges.Add] for an edge that is an arc both ways, in whatever direction the rest are read.
func (e *Edges) AddMutual(from, to uint32, prob, scale float32) error {
	if err := e.Add(from, to, prob, scale); err != nil || from == to {
		return err
	}
	c := e.last
	if c.mutual == nil {
		if err := e.budget.Reserve(int64(cap(c.edges)), "reading the graph"); err != nil {
			return err
		}
		e.reserved += int64(cap(c.edges))
		c.mutual = make([]bool, cap(c.edges))
	}
	c.mutual[len(c.edges)-1] = true
	e.mutual++
	return nil
}

// Len returns how many edges there are, self-loops aside, and how many of them are mutual.
func (e *Edges) Len() (all, mutual int64) { return e.count, e.mutual }

// Restated returns, once the graph is built, how many edges with a probability
// repeated an earlier one. The mirror image of an edge does not count.
func (e *Edges) Restated() int64 { return e.restated }

// All yields the ends of each edge, in the order in which they were added.
func (e *Edges) All() iter.Seq2[uint32, uint32] {
	return func(yield func(from, to uint32) bool) {
		for _, c := range e.chunks {
			for _, arc := range c.edges {
				if !yield(arc.from, arc.to) {
					return
				}
			}
		}
	}
}

// Rename gives every node a new name. They must all differ.
func (e *Edges) Rename(names []string) error {
	e.Names = Names{}
	for _, name := range names {
		if _, err := e.AddNode([]byte(name)); err != nil {
			return err
		}
	}
	return nil
}

func (e *Edges) grow() error {
	if e.count >= MaxArcs {
		return errTooManyArcs
	}
	size := min(max(e.count, minChunk), maxChunk)
	bytes := size * (4 + arcBytes(e.hasProb, e.hasScale)) // an edge has both ends
	if err := e.budget.Reserve(bytes, "reading the graph"); err != nil {
		return err
	}
	e.reserved += bytes
	e.last = &chunk{edges: make([]edge, 0, size)}
	if e.hasProb {
		e.last.prob = make([]float32, 0, size)
	}
	if e.hasScale {
		e.last.scale = make([]float32, 0, size)
	}
	e.chunks = append(e.chunks, e.last)
	return nil
}

var errTooManyArcs = fmt.Errorf("the graph has more than %d arcs, which is the limit", int64(MaxArcs))

// arcBytes is the size of one arc in a Lists.
func arcBytes(hasProb, hasScale bool) int64 {
	bytes := int64(4)
	if hasProb {
		bytes += 4
	}
	if hasScale {
		bytes += 4
	}
	return bytes
}

// Edges lists the graph's arcs, so that it can be built again another way.
func (g *Graph) Edges(budget *memory.Budget) (*Edges, error) {
	in := &g.In
	e := NewEdges(in.Prob != nil, in.Scale != nil, budget)
	e.Names, e.selfLoops = g.Names, g.SelfLoops
	for v := range uint32(g.Nodes()) {
		for i := in.Start[v]; i < in.Start[v+1]; i++ {
			if err := e.Add(in.Other[i], v, valueAt(in.Prob, i), valueAt(in.Scale, i)); err != nil {
				return nil, err
			}
		}
	}
	return e, nil
}

func valueAt(column []float32, i uint32) float32 {
	if column == nil {
		return 0
	}
	return column[i]
}
