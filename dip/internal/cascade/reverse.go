package cascade

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/random"
)

// Cut says where a reverse search ends.
type Cut struct {
	Horizon float32

	// A sample that reaches a node marked in Stop within StopWithin shrinks to
	// that node alone. Stop may be nil.
	Stop       []bool
	StopWithin float32
}

// Walker draws reverse samples. It is scratch memory for one goroutine.
type Walker struct {
	net *Network

	// Node v is hit number place[v] - base of the current sample, if that is
	// not negative. Raising base forgets a sample without clearing anything.
	place []uint32
	base  uint32

	pending hitHeap
	found   []Hit
	_       [64]byte // keeps two walkers off one cache line
}

// unordered is how many nodes of a sample are expanded as they come. Most
// samples are small trees, for which that is exact at once and needs no heap.
const unordered = 128

// pollEvery is the number of expansions between looks at a context.
const pollEvery = 1 << 16

// NewWalker returns a walker on n.
func (n *Network) NewWalker() *Walker {
	return &Walker{net: n, place: make([]uint32, n.Graph.Nodes()), base: 1, found: make([]Hit, 0, 8*maxLive)}
}

// Sample appends to hits every node that reaches root within the cut in the
// realisation key, with its shortest distance, in no particular order. If ctx
// ends, the sample may be incomplete.
func (w *Walker) Sample(ctx context.Context, key random.Stream, root uint32, cut *Cut, hits []Hit) []Hit {
	if w.base > math.MaxUint32/2 {
		clear(w.place)
		w.base = 1
	}
	first, place, base, horizon := len(hits), w.place, w.base, cut.Horizon
	hits = append(hits, Hit{root, 0})
	if cut.Stop != nil && cut.Stop[root] {
		return hits
	}
	place[root] = base
	for next, steps := first, 1; ; steps++ {
		var from Hit
		if next < len(hits) && next-first < unordered {
			from = hits[next]
			next++
		} else {
			if next == len(hits) && len(w.pending) == 0 || steps%pollEvery == 0 && ctx.Err() != nil {
				break
			}
			for ; next < len(hits); next++ {
				w.pending.push(hits[next])
			}
			if from = w.pending.pop(); hits[first+int(place[from.Node]-base)].Dist < from.Dist {
				continue
			}
		}
		for _, hit := range w.sources(key, from) {
			if hit.Dist > horizon {
				continue
			}
			if cut.Stop != nil && cut.Stop[hit.Node] && hit.Dist <= cut.StopWithin {
				w.forget(len(hits) - first)
				return append(hits[:first], hit)
			}
			if at := place[hit.Node]; at < base {
				place[hit.Node] = base + uint32(len(hits)-first)
				hits = append(hits, hit)
			} else if i := first + int(at-base); hit.Dist < hits[i].Dist {
				if hits[i] = hit; i < next {
					w.pending.push(hit) // what it reached is now nearer too
				}
			}
		}
	}
	w.forget(len(hits) - first)
	return hits
}

func (w *Walker) forget(hits int) {
	w.base += uint32(hits)
	w.pending = w.pending[:0]
}

// sources returns the nodes whose arcs into from are live.
//
// Under weighted cascade all of them have one probability, so it draws their
// number and then picks that many, with no coin for each arc.
func (w *Walker) sources(key random.Stream, from Hit) []Hit {
	n, in := w.net, &w.net.in
	if n.rule != WeightedCascade {
		w.found = n.live(in, key, from, w.found[:0])
		return w.found
	}
	start, degree := in.Start[from.Node], in.Degree(from.Node)
	bits, rng := key.At(from.Node).Next()
	count := n.counts[degree].head(uint32(bits) | 1)
	if count == len(binomial{}) {
		count = binomialTail(degree, uint32(bits)|1)
	}
	found := w.found[:count]
	var arcs [maxLive]uint32
	for i := 0; i < len(found); {
		bits, rng = rng.Next()
		arc := start + random.Below(uint32(bits>>32), degree)
		if slices.Contains(arcs[:i], arc) {
			continue
		}
		var delay float32
		if random.InBody(uint32(bits)) {
			delay = n.delay.Body(uint32(bits))
		} else {
			delay = n.delay.Tail(uint32(bits))
		}
		arcs[i], found[i] = arc, Hit{in.Other[arc], from.Dist + in.scaled(delay, arc)}
		i++
	}
	return found
}
