package cascade

import (
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// To expand a node is to draw its live arcs and their delays. That is the inner
// loop of every RR set and every simulation. Done node by node, nearly all of its
// time goes to cache misses, each waiting for the last. So it takes a batch of
// nodes through one short loop after another. The loops that read the graph do
// nothing else, which lets their misses overlap. The others drop an item by
// writing it and not advancing, since a branch on a coin cannot be predicted.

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

// span is the positions of one node's arcs in the lists.
type span struct{ from, to uint32 }

// expander draws live arcs and their delays.
type expander struct {
	net      *Network
	origins  []origin
	spans    []span // of the origins' lists
	live     []liveArc
	far      []uint32 // the other ends of live
	arrivals []arrival
	walkers  []walker
	cursors  []cursor
	coins    []coin
	scan     scanner
	thrower  *thrower // nil until darts are needed

	// Under Degree.
	tags          []uint32
	originFactors []nodeFactor
	factors       []float32 // of far
}

// resized returns s with length n, keeping what it held.
func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return slices.Grow(s, n-len(s))[:n]
}

// expand empties e.origins, and returns the arrivals from them within limit.
// An arrival may be repeated. They are valid until the next call.
func (e *expander) expand(s *side, limit float32) []arrival {
	if s.envelopes != nil {
		return e.expandByDarts(s, limit)
	}
	spans, start := resized(e.spans, len(e.origins)), s.Start
	for i := range spans {
		v := e.origins[i].Node
		spans[i] = span{from: start[v], to: start[v+1]}
	}
	e.spans = spans

	switch {
	case e.net.isThreshold && s == &e.net.out:
		e.findPickedArcs(s)
	case e.net.isThreshold:
		e.pickInArcs(s)
	case s.factors != nil:
		e.expandByDegree(s)
	case s.liveCounts != nil:
		e.pick(s)
	case e.net.rule == Constant:
		e.skipAtConstant()
	default:
		e.skipAndThin(s)
	}
	e.origins = e.origins[:0]
	return e.addDelays(s, limit)
}

// farEnds looks up the nodes that arcs lead to.
func (e *expander) farEnds(s *side, arcs []liveArc) []uint32 {
	far, other := resized(e.far, len(arcs)), s.Other
	for i := range far {
		far[i] = other[arcs[i].at]
	}
	e.far = far
	return far
}

// addDelays turns the live arcs into arrivals, and keeps those within limit.
func (e *expander) addDelays(s *side, limit float32) []arrival {
	far := e.farEnds(s, e.live)
	arrivals, kept := resized(e.arrivals, len(e.live)), 0
	delays, scale := e.net.delay, s.Scale
	for i, arc := range e.live {
		delay := delays.Body(arc.bits)
		if !random.InBody(arc.bits) {
			delay = delays.Tail(arc.bits)
		}
		if scale != nil {
			// The conversion forbids a fused multiply-add, which only some machines have.
			delay = float32(delay * scale[arc.at])
		}
		arrivals[kept] = arrival{Hit: Hit{Node: far[i], Dist: arc.dist + delay}, tag: arc.tag}
		kept += oneIf(arc.dist+delay <= limit)
	}
	e.arrivals = arrivals
	return arrivals[:kept]
}
