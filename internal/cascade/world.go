package cascade

import (
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// World is a realisation with all its live arcs and delays written out. Runs in
// it give the same results as runs that draw from its key, several times as fast,
// which pays where many problems use one realisation.
type World struct {
	start []uint32
	arcs  []Hit // the far end and the delay
}

// Bytes returns the memory that w holds.
func (w *World) Bytes() int64 { return 4*int64(cap(w.start)) + 8*int64(cap(w.arcs)) }

// NewWorld writes out the realisation that Run would draw from key.
func (s *Simulator) NewWorld(key random.Stream) *World {
	s.key, s.world = key.Child(0), nil
	nodes := uint32(len(s.dist))
	w := &World{start: make([]uint32, nodes+1)}
	for first := uint32(0); first < nodes; first += batchSize {
		last := min(first+batchSize, nodes)
		for v := first; v < last; v++ {
			s.expander.origins = append(s.expander.origins, origin{s.key.At(v), Hit{v, 0}, v})
		}
		// A counting sort, in which start[v+1] moves from v's first arc to its end.
		arrivals, at := s.expander.expand(&s.net.out, Never), uint32(len(w.arcs))
		for _, a := range arrivals {
			w.start[a.tag+1]++
		}
		for v := first; v < last; v++ {
			w.start[v+1], at = at, at+w.start[v+1]
		}
		w.arcs = resized(w.arcs, int(at))
		for _, a := range arrivals {
			w.arcs[w.start[a.tag+1]] = a.Hit
			w.start[a.tag+1]++
		}
	}
	w.arcs = slices.Clone(w.arcs)
	return w
}

// recall is expand for a world.
func (e *expander) recall(w *World, limit float32) []arrival {
	spans, total := resized(e.spans, len(e.origins)), 0
	for i := range spans {
		v := e.origins[i].Node
		spans[i] = span{w.start[v], w.start[v+1]}
		total += int(spans[i].to - spans[i].from)
	}
	arrivals, kept := resized(e.arrivals, total), 0
	for i, s := range spans {
		from := e.origins[i].Dist
		for _, arc := range w.arcs[s.from:s.to] {
			arrivals[kept].Hit = Hit{arc.Node, from + arc.Dist}
			kept += b2i(from+arc.Dist <= limit)
		}
	}
	e.spans, e.arrivals, e.origins = spans, arrivals, e.origins[:0]
	return arrivals[:kept]
}
