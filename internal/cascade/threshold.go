package cascade

import (
	"fmt"
	"math"
	"sort"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/random"
)

// In the linear threshold model, an arc's probability is its weight. A node becomes active
// once the weights of the messages that have arrived reach its threshold, which is uniform
// from 0 to 1. That has the law of a live-edge graph in which each node picks at most one
// in-arc, each with its weight (Kempe, Kleinberg and Tardos, 2003), so only expanding differs.
//
// A node's in-arcs share out the range of a draw from its stream. Backwards, the draw is
// looked up among them. Forwards, each out-arc asks whether its target's draw fell in its slot.

// wholeDraw is the number of values that a node's draw can take.
const wholeDraw = 1 << 31

// slots holds, for each arc, the draws for which its target picks it.
type slots struct{ firsts, widths []uint32 }

// weightSlack is how far the rounding of weights may take their sum past 1. The last arcs lose that much.
const weightSlack = 1e-4

// OverweightError says that the in-weights of some nodes sum past 1.
type OverweightError struct {
	Nodes    int
	Heaviest uint32  // of those nodes
	Sum      float64 // of its in-weights
}

func (e *OverweightError) Error() string {
	return fmt.Sprintf("the in-weights of %d nodes sum past 1, up to %g", e.Nodes, e.Sum)
}

// ThresholdBytes is the memory that [Network.AsThreshold] adds, at most.
func ThresholdBytes(g *graph.Graph) int64 { return 12*g.Arcs() + 8*int64(g.Nodes()) }

// AsThreshold returns the linear threshold model whose weights are n's probabilities.
// So n must not leave out slow arcs: under Degree, its horizon must have been infinite.
func (n *Network) AsThreshold() (*Network, *OverweightError) {
	if !math.IsInf(n.horizon, 1) {
		panic("cascade: AsThreshold on a network that leaves out slow arcs")
	}
	forwards := slots{firsts: make([]uint32, len(n.out.Other)), widths: make([]uint32, len(n.out.Other))}
	sums := make([]float64, n.Graph.Nodes())
	for v := range uint32(len(sums)) {
		for at := n.out.Start[v]; at < n.out.Start[v+1]; at++ {
			sum := &sums[n.out.Other[at]]
			first := drawsBelow(*sum)
			*sum += float64(n.probability(v, at))
			forwards.firsts[at], forwards.widths[at] = first, drawsBelow(*sum)-first
		}
	}
	if err := checkWeights(sums); err != nil {
		return nil, err
	}
	other := *n
	other.isThreshold, other.out.slots, other.out.envelopes = true, forwards, nil
	if n.rule == Column || n.rule == Degree {
		other.in.slotEnds = n.inSlotEnds()
	}
	return &other, nil
}

// IsThreshold reports whether n is the linear threshold model, in which a node's in-arcs are not independent.
func (n *Network) IsThreshold() bool { return n.isThreshold }

// drawsBelow returns how many draws a sum of weights takes. A sum that is 1 but for
// the rounding of single precision takes all, so that such a node always has a live arc.
func drawsBelow(sum float64) uint32 {
	const nearlyAll = 1 - 1.0/(1<<23)
	if sum > nearlyAll {
		return wholeDraw
	}
	return uint32(sum * wholeDraw)
}

func checkWeights(sums []float64) *OverweightError {
	var e OverweightError
	for v, sum := range sums {
		e.Nodes += oneIf(sum > 1+weightSlack)
		if sum > e.Sum {
			e.Heaviest, e.Sum = uint32(v), sum
		}
	}
	if e.Nodes == 0 {
		return nil
	}
	return &e
}

// inSlotEnds lays out the in-arcs' slots where their weights differ.
func (n *Network) inSlotEnds() []uint32 {
	ends := make([]uint32, len(n.in.Other))
	for v := range uint32(n.Graph.Nodes()) {
		var sum float64
		for at := n.in.Start[v]; at < n.in.Start[v+1]; at++ {
			if n.rule == Column {
				sum += float64(n.in.Prob[at])
			} else {
				sum += float64(min(n.out.factors[n.in.Other[at]].own*n.in.factors[v].own, 1))
			}
			ends[at] = drawsBelow(sum)
		}
	}
	return ends
}

// pickOf returns a node's draw, and the bits that decide the delay of the arc that it picks.
func pickOf(rng random.Stream) (draw, delayBits uint32) {
	bits, _ := rng.Next()
	return uint32(bits >> 33), uint32(bits)
}

// pickInArcs sets e.live to the in-arc that each origin picks, if it picks any.
func (e *expander) pickInArcs(s *side) {
	live, found := resized(e.live, len(e.origins)), 0
	for i := range e.origins {
		o, list := &e.origins[i], e.spans[i]
		draw, bits := pickOf(o.rng)
		degree := list.to - list.from
		var place uint32 // in the list, or past its end
		switch {
		case s.slotEnds != nil:
			ends := s.slotEnds[list.from:list.to]
			place = uint32(sort.Search(len(ends), func(i int) bool { return ends[i] > draw }))
		case e.net.rule == Constant:
			place = uint32(min((float64(draw)+0.5)/(float64(e.net.byClass[0].p)*wholeDraw), float64(degree)))
		default:
			place = random.Below(2*draw, degree)
		}
		live[found] = liveArc{at: list.from + place, bits: bits, tag: o.tag, dist: o.Dist}
		found += oneIf(place < degree)
	}
	e.live = live[:found]
}

// findPickedArcs sets e.live to the origins' out-arcs that their targets pick. That
// takes a look at every arc, but at nothing that lies outside its list.
func (e *expander) findPickedArcs(s *side) {
	e.scan.readAhead(s, e.spans)
	e.scan.at, e.scan.origin = e.scan.at[:0], e.scan.origin[:0]
	for i, list := range e.spans {
		o := &e.origins[i]
		e.scan.addPicked(s, o.rng.Parent(o.Node), list, uint32(i))
	}
	live := resized(e.live, len(e.scan.at))
	for i, at := range e.scan.at {
		o := &e.origins[e.scan.origin[i]]
		_, bits := pickOf(o.rng.Parent(o.Node).At(s.Other[at]))
		live[i] = liveArc{at: at, bits: bits, tag: o.tag, dist: o.Dist}
	}
	e.live = live
}

// scanner is an expander's scratch memory for picked arcs.
type scanner struct {
	at, origin []uint32 // of each: its position in the lists, and the index of its source
	read       uint32   // only keeps readAhead's loads from being dropped
}

// readAhead brings the start of each list into the cache, in a loop whose misses overlap.
//
//go:noinline
func (c *scanner) readAhead(s *side, lists []span) {
	sum, other, firsts, widths := c.read, s.Other, s.slots.firsts, s.slots.widths
	for _, list := range lists {
		if list.from < list.to {
			sum += other[list.from] + firsts[list.from] + widths[list.from]
		}
	}
	c.read = sum
}

// addPicked adds the picked arcs of one list, in the realisation key.
func (c *scanner) addPicked(s *side, key random.Stream, list span, origin uint32) {
	found, room := len(c.at), len(c.at)+int(list.to-list.from)
	c.at, c.origin = padded(c.at, room), padded(c.origin, room)
	if hasVectors {
		found = addPickedByVectors(c, &s.slots, s.Other, key, list.from, list.to, origin, found)
	} else {
		firsts, widths := s.slots.firsts[list.from:list.to], s.slots.widths[list.from:list.to]
		for i, target := range s.Other[list.from:list.to] {
			if draw, _ := pickOf(key.At(target)); draw-firsts[i] < widths[i] {
				c.at[found], c.origin[found] = list.from+uint32(i), origin
				found++
			}
		}
	}
	c.at, c.origin = c.at[:found], c.origin[:found]
}
