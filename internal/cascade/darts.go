package cascade

import (
	"math/bits"

	"github.com/tapdip/tapdip/internal/random"
)

// Forwards under weighted cascade, the arcs of a list have unequal probabilities.
// Their live arcs are found by a Poisson process, whose points are here called darts.
//
// An arc is live with probability p if it takes at least one of a Poisson number
// of darts with the mean −ln(1 − p), its hazard. So one draw gives the number of
// darts for the whole list, and each lands independently of the others: no dart
// waits for a look at the graph, as a geometric skip must. Darts are thrown under
// an envelope of the hazards, and then thinned. An arc's delay depends on the arc
// and not on the dart, so a second dart only repeats an arrival, which no search minds.

// board is an origin as its darts see it.
type board struct {
	rng        random.Stream
	ends       uint64  // the envelope's, a byte each
	first      uint32  // the position of the first arc that is not sure
	arcs       uint32  // from there on
	firstDart  uint32  // in the batch
	shareDarts float32 // the mean number of darts for one share
	dist       float32
	tag        uint32
}

// dart is an arc that is live if toss is below its hazard.
type dart struct {
	at   uint32  // its position in the lists
	dist float32 // of its far end
	toss float32 // uniform below the envelope
	tag  uint32
}

// expandByDarts is expand for a side with envelopes. An arrival may be repeated.
func (e *expander) expandByDarts(s *side, limit float32) []arrival {
	e.countDarts(s)
	e.origins = e.origins[:0]
	e.throwDarts()
	e.addSureArcs()
	darts := e.dartsInTime(s, limit)

	far, other := resized(e.far, len(darts)), s.Other
	for i := range far {
		far[i] = other[darts[i].at]
	}
	classes, class := resized(e.classes, len(far)), e.net.class
	for i, v := range far {
		classes[i] = class[v]
	}
	arrivals, hazards, kept := resized(e.arrivals, len(darts)), e.net.hazards, 0
	for i := range darts {
		d := &darts[i]
		arrivals[kept] = arrival{Hit: Hit{Node: far[i], Dist: d.dist}, tag: d.tag}
		kept += oneIf(d.toss < hazards[classes[i]])
	}
	e.far, e.classes, e.arrivals = far, classes, arrivals
	return arrivals[:kept]
}

// countDarts sets up the origins' boards, and sets e.boardsBegun to how many of
// them begin at each dart. That lets one flat loop throw all darts, where a loop
// for each board would mispredict its end.
func (e *expander) countDarts(s *side) {
	origins := e.origins
	envelopes, listEnds := resized(e.envelopes, len(origins)), resized(e.listEnds, len(origins))
	lookUpEnvelopes(envelopes, listEnds, origins, s.envelopes)
	boards, darts := resized(e.boards, len(origins)), uint32(0)
	for i := range boards {
		b, o, env := &boards[i], &origins[i], &envelopes[i]
		b.rng, b.dist, b.tag = o.rng, o.Dist, o.tag
		b.first = env.from + env.sure
		b.arcs = listEnds[i] - b.first
		b.ends, b.shareDarts = env.packedEnds(), dartMeans[env.mean()]*(1.0/allShares)
		b.firstDart = darts
		if mean := env.mean(); mean < tabledMeans {
			draw, _ := o.rng.Next()
			darts += poissons[mean].draw(uint32(draw))
		} else {
			darts += mean.drawLarge(o.rng.Child(0))
		}
	}
	begun := resized(e.boardsBegun, int(darts)+1)
	clear(begun)
	for i := range boards {
		begun[boards[i].firstDart]++
	}
	e.envelopes, e.listEnds, e.boards, e.boardsBegun = envelopes, listEnds, boards, begun[:darts]
}

func lookUpEnvelopes(found []envelope, listEnds []uint32, origins []origin, all []envelope) {
	for i := range origins {
		v := int(origins[i].Node)
		found[i], listEnds[i] = all[v], all[v+1].from
	}
}

// throwDarts sets e.darts. For now, each one's tag is the index of its board.
func (e *expander) throwDarts() {
	const lowBits, highBits = 0x0101010101010101, 0x8080808080808080 // of each byte
	begun, boards, at := e.boardsBegun, e.boards, -1
	darts := resized(e.darts, len(begun))
	for i := range darts {
		at += int(begun[i])
		b := &boards[at]
		draw, _ := b.rng.Ahead(1 + i - int(b.firstDart)).Next()

		// Subtracting the ends from the share clears the high bits of those that are above it.
		above := ^((draw%allShares*lowBits | highBits) - b.ends) & highBits
		k := bits.TrailingZeros64(above) / 8 % segments
		shares := uint8((b.ends - b.ends<<8) >> (8 * k))
		first := segmentStart(k, b.arcs)
		length := segmentStart(k+1, b.arcs) - first

		d := &darts[i]
		d.at, d.tag = b.first+first+random.Below(uint32(draw>>32), length), uint32(at)
		d.toss = unit24(uint32(draw)) * b.shareDarts * float32(shares) / float32(int32(length))
	}
	e.darts = darts
}

// addSureArcs gives each of them a dart that cannot be thinned.
func (e *expander) addSureArcs() {
	darts := e.darts
	for i := range e.envelopes {
		env := &e.envelopes[i]
		for j := range env.sure {
			darts = append(darts, dart{at: env.from + j, tag: uint32(i)})
		}
	}
	e.darts = darts
}

// dartsInTime draws the delays, and returns the darts that arrive within limit.
// The others then cost no look at the graph.
func (e *expander) dartsInTime(s *side, limit float32) []dart {
	darts, boards, kept := e.darts, e.boards, 0
	delays, scale := e.net.delay, s.Scale
	for i := range darts {
		at, toss, b := darts[i].at, darts[i].toss, &boards[darts[i].tag]
		draw, _ := b.rng.Ahead(-1 - int(at)).Next() // the draws ahead are the darts'
		delay := delays.Body(uint32(draw))
		if !random.InBody(uint32(draw)) {
			delay = delays.Tail(uint32(draw))
		}
		if scale != nil {
			delay = float32(delay * scale[at]) // the conversion forbids a fused multiply-add
		}
		d := &darts[kept]
		d.at, d.dist, d.toss, d.tag = at, b.dist+delay, toss, b.tag
		kept += oneIf(b.dist+delay <= limit)
	}
	return darts[:kept]
}
