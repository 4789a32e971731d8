package cascade

import (
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// This is the inner loop of every sample and every simulation. Done node by
// node, nearly all of its time goes to cache misses, each waiting for the last.
// So it takes a batch of nodes through one short loop after another. The loops
// that read the graph do nothing else, which lets their misses overlap. The
// others drop an item by writing it and not advancing, not by a branch.

// batchSize keeps a batch's scratch memory in the first-level cache.
const batchSize = 256

// pollEvery is the number of expansions between looks at a context.
const pollEvery = 1 << 14

// origin is a node to expand, with its stream and a tag that its arrivals inherit.
type origin struct {
	rng random.Stream
	Hit
	tag uint32
}

// arrival is the far end of a live arc.
type arrival struct {
	Hit
	tag uint32
}

// liveArc is an arc that is live, or may be, and has no delay yet.
type liveArc struct {
	at   uint32 // its position in the lists
	bits uint32 // decide its delay
	tag  uint32
	dist float32 // of its origin
}

// expander draws live arcs and their delays.
type expander struct {
	net      *Network
	origins  []origin
	spans    []span // of the origins' lists
	live     []liveArc
	far      []uint32 // the other ends of live
	arrivals []arrival
	skipper  skipper
}

type span struct{ from, to uint32 }

// resized returns s with length n, keeping what it held.
func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return slices.Grow(s, n-len(s))[:n]
}

// expand empties e.origins, and returns the arrivals from them within limit.
// They are valid until the next call.
func (e *expander) expand(s *side, limit float32) []arrival {
	spans, start := resized(e.spans, len(e.origins)), s.Start
	for i := range spans {
		v := e.origins[i].Node
		spans[i] = span{start[v], start[v+1]}
	}
	if e.spans = spans; e.net.rule == WeightedCascade && s == &e.net.in {
		e.pickSources()
	} else {
		e.skipAndThin(s)
	}
	e.origins = e.origins[:0]

	live := e.live
	far, other := resized(e.far, len(live)), s.Other
	for i := range far {
		far[i] = other[live[i].at]
	}
	arrivals, kept := resized(e.arrivals, len(live)), 0
	delays, scale := e.net.delay, s.Scale
	for i, l := range live {
		delay := delays.Body(l.bits)
		if !random.InBody(l.bits) {
			delay = delays.Tail(l.bits)
		}
		if scale != nil {
			delay = float32(delay * scale[l.at]) // the conversion forbids a fused add, which only some machines have
		}
		arrivals[kept] = arrival{Hit{far[i], l.dist + delay}, l.tag}
		kept += b2i(l.dist+delay <= limit)
	}
	e.far, e.arrivals = far, arrivals
	return arrivals[:kept]
}
