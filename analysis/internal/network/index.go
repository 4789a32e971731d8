package network

import (
	"hash/maphash"
	"math"
	"math/bits"

	"github.com/tapdip/tapdip/internal/graph"
)

// A nodeIndex finds a node by its id. It is a hash table with linear probing,
// which takes a fifth of the memory of a map, as it copies no id.
type nodeIndex struct {
	names *graph.Names
	seed  maphash.Seed
	slots []uint32 // a node plus 1, or 0 if empty; a power of two long
}

func newNodeIndex(names *graph.Names) *nodeIndex {
	x := &nodeIndex{names: names, seed: maphash.MakeSeed(), slots: make([]uint32, 2<<bits.Len(uint(names.Len())))}
	mask := uint64(len(x.slots) - 1)
	for v := range uint32(names.Len()) {
		at := maphash.Bytes(x.seed, names.Bytes(v)) & mask
		for x.slots[at] != 0 {
			at = (at + 1) & mask
		}
		x.slots[at] = v + 1
	}
	return x
}

func (x *nodeIndex) find(id string) (node uint32, found bool) {
	mask := uint64(len(x.slots) - 1)
	for at := maphash.String(x.seed, id) & mask; x.slots[at] != 0; at = (at + 1) & mask {
		if v := x.slots[at] - 1; string(x.names.Bytes(v)) == id {
			return v, true
		}
	}
	return 0, false
}

// degrees groups the nodes by in-degree, so that an arc's target fits in two
// bytes. The limit on a graph's arcs keeps the classes below 2^16.
type degrees struct {
	graph  *graph.Graph
	class  []uint16  // by node
	logIn  []float64 // by class
	hidden []float64 // by class; see hidden.go
}

func newDegrees(g *graph.Graph) *degrees {
	d := &degrees{graph: g, class: make([]uint16, g.Nodes())}
	classOf := map[uint32]uint16{}
	for v := range uint32(g.Nodes()) {
		degree := max(g.In.Degree(v), 1)
		class, seen := classOf[degree]
		if !seen {
			class = uint16(len(d.logIn))
			classOf[degree] = class
			d.logIn = append(d.logIn, math.Log(float64(degree)))
		}
		d.class[v] = class
	}
	d.hidden = make([]float64, len(d.logIn))
	return d
}

func (d *degrees) logOut(w uint32) float64 { return math.Log(float64(max(d.graph.Out.Degree(w), 1))) }
