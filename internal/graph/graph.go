// Package graph stores a directed graph compactly: dense node numbers, and flat
// arrays of neighbours in both directions.
package graph

// The largest graph that 32-bit node numbers and offsets can hold.
const (
	MaxNodes = 1_000_000_000
	MaxArcs  = 2_000_000_000
)

// Graph is immutable once built. It has no self-loops and no repeated arcs.
type Graph struct {
	Names Names

	// Out lists each node's targets with the likeliest first: by falling Prob,
	// or without that by rising in-degree. In lists its sources, by falling
	// Prob if there is one.
	Out, In Lists

	// Symmetric says that Out and In are the same arrays.
	Symmetric bool

	// Synthetic says that the graph was generated.
	Synthetic bool

	// The lines of the source that were dropped.
	SelfLoops, Repeats int64
}

// Lists holds the arcs of node v at positions Start[v] to Start[v+1].
type Lists struct {
	Start []uint32
	Other []uint32  // the arc's other end
	Prob  []float32 // nil without a probability column
	Scale []float32 // the factor of the arc's delay; nil without such a column
}

// Degree returns the length of v's list.
func (l *Lists) Degree(v uint32) uint32 { return l.Start[v+1] - l.Start[v] }

// MaxDegree returns the length of the longest list.
func (l *Lists) MaxDegree() (most uint32) {
	for v := range uint32(len(l.Start) - 1) {
		most = max(most, l.Degree(v))
	}
	return most
}

// Of returns v's neighbours.
func (l *Lists) Of(v uint32) []uint32 { return l.Other[l.Start[v]:l.Start[v+1]] }

func (l *Lists) bytes() int64 {
	return 4 * int64(cap(l.Start)+cap(l.Other)+cap(l.Prob)+cap(l.Scale))
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return g.Names.Len() }

// Arcs returns the number of arcs.
func (g *Graph) Arcs() int64 { return int64(len(g.Out.Other)) }

// Bytes returns the memory that the graph holds.
func (g *Graph) Bytes() int64 {
	if g.Symmetric {
		return g.Names.bytes() + g.Out.bytes()
	}
	return g.Names.bytes() + g.Out.bytes() + g.In.bytes()
}

// Names holds the ids that the source gave its nodes.
type Names struct {
	text []byte
	ends []uint64
}

// Len returns the number of names.
func (n *Names) Len() int { return len(n.ends) }

// Name returns the id of node v.
func (n *Names) Name(v uint32) string { return string(n.Bytes(v)) }

// Bytes is Name without a copy.
func (n *Names) Bytes(v uint32) []byte {
	if v == 0 {
		return n.text[:n.ends[0]]
	}
	return n.text[n.ends[v-1]:n.ends[v]]
}

// Find returns the number of each of ids that names a node.
func (n *Names) Find(ids []string) map[string]uint32 {
	wanted := make(map[string]bool, len(ids))
	for _, id := range ids {
		wanted[id] = true
	}
	found := make(map[string]uint32, len(ids))
	for v := range uint32(n.Len()) {
		if wanted[string(n.Bytes(v))] {
			found[n.Name(v)] = v
		}
	}
	return found
}

func (n *Names) bytes() int64 { return int64(cap(n.text) + 8*cap(n.ends)) }
