package cascade

import (
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// LiveEdgeGraph holds all live arcs of one realisation, with their delays. Runs on
// it give the same results as runs that draw from its key, several times as fast,
// which pays where many problems use one realisation.
type LiveEdgeGraph struct {
	start []uint32
	arcs  []Hit // the far end and the delay
}

// Bytes returns the memory that g holds.
func (g *LiveEdgeGraph) Bytes() int64 { return 4*int64(cap(g.start)) + 8*int64(cap(g.arcs)) }

// NewLiveEdgeGraph writes out the arcs that Run would draw from key.
func (s *Simulator) NewLiveEdgeGraph(key random.Stream) *LiveEdgeGraph {
	key = key.Child(forArcs)
	nodes := uint32(len(s.dist))
	g := &LiveEdgeGraph{start: make([]uint32, nodes+1)}
	for first := uint32(0); first < nodes; first += batchSize {
		last := min(first+batchSize, nodes)
		for v := first; v < last; v++ {
			s.expander.origins = append(s.expander.origins, origin{rng: key.At(v), Hit: Hit{Node: v}, tag: v})
		}
		arrivals := s.expander.expand(&s.net.out, Never)

		// A counting sort, in which start[v+1] moves from v's first arc to its end.
		at := uint32(len(g.arcs))
		for _, a := range arrivals {
			g.start[a.tag+1]++
		}
		for v := first; v < last; v++ {
			g.start[v+1], at = at, at+g.start[v+1]
		}
		g.arcs = resized(g.arcs, int(at))
		for _, a := range arrivals {
			g.arcs[g.start[a.tag+1]] = a.Hit
			g.start[a.tag+1]++
		}
	}
	g.arcs = slices.Clone(g.arcs)
	return g
}

// expandStored is expand on a stored graph.
func (e *expander) expandStored(g *LiveEdgeGraph, limit float32) []arrival {
	spans, total := resized(e.spans, len(e.origins)), 0
	for i := range spans {
		v := e.origins[i].Node
		spans[i] = span{from: g.start[v], to: g.start[v+1]}
		total += int(spans[i].to - spans[i].from)
	}
	arrivals, kept := resized(e.arrivals, total), 0
	for i, s := range spans {
		from, tag := e.origins[i].Dist, e.origins[i].tag
		for _, arc := range g.arcs[s.from:s.to] {
			arrivals[kept] = arrival{Hit: Hit{Node: arc.Node, Dist: from + arc.Dist}, tag: tag}
			kept += oneIf(from+arc.Dist <= limit)
		}
	}
	e.spans, e.arrivals, e.origins = spans, arrivals, e.origins[:0]
	return arrivals[:kept]
}
