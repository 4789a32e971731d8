package cascade

import (
	"math"

	"github.com/tapdip/tapdip/internal/random"
)

// pickSources finds the live in-arcs under weighted cascade. They all have one
// probability, so it draws their number and picks that many, with no coin for
// each arc. Two are always picked, since more are rare.
func (e *expander) pickSources() {
	counts := e.net.counts
	live, found := resized(e.live, maxLive*len(e.origins)), 0
	for i := range e.origins {
		o, first := &e.origins[i], e.spans[i].from
		degree := e.spans[i].to - first
		bits, rng := o.rng.Next()
		more, rng := rng.Next()
		last, rng := rng.Next()
		a, b := random.Below(uint32(bits>>32), degree), random.Below(uint32(last>>32), degree-1)
		b += uint32(b2i(b >= a))
		live[found] = liveArc{first + a, uint32(more), o.tag, o.Dist}
		live[found+1] = liveArc{first + b, uint32(more >> 32), o.tag, o.Dist}
		count := counts[degree].head(uint32(bits) | 1)
		if count > 2 {
			if count == len(binomial{}) {
				count = binomialTail(degree, uint32(bits)|1)
			}
			pickRest(live[found:found+count], rng, first, degree)
		}
		found += count
	}
	e.live = live[:found]
}

// pickRest fills picks after the first two with other arcs of the same node.
func pickRest(picks []liveArc, rng random.Stream, first, degree uint32) {
	for i := 2; i < len(picks); {
		var bits uint64
		bits, rng = rng.Next()
		arc, repeats := first+random.Below(uint32(bits>>32), degree), 0
		for _, p := range picks[:i] {
			repeats += b2i(p.at == arc)
		}
		picks[i] = liveArc{arc, uint32(bits), picks[0].tag, picks[0].dist}
		i += b2i(repeats == 0)
	}
}

// binomial is the law of a node's number of live in-arcs under weighted cascade,
// Binomial(d, 1/d). Entry k is the largest 32-bit draw that gives at most k.
type binomial [4]uint32

func newBinomial(degree uint32) (b binomial) {
	for k := range b {
		b[k] = lastDraw(degree, uint32(k))
	}
	return b
}

// lastDraw computes entry k. Bit 0 of a draw is always set, so that the entry 0
// can stand for a probability of zero.
func lastDraw(degree, k uint32) uint32 {
	if k >= degree {
		return math.MaxUint32
	}
	if degree == 1 {
		return 0
	}
	d := float64(degree)
	term := math.Exp(d * math.Log1p(-1/d))
	total := term
	for j := 0.0; j < float64(k); j++ {
		term *= (d - j) / (j + 1) / (d - 1)
		total += term
	}
	return uint32(min(total*(1<<32), math.MaxUint32))
}

// head returns the count for a draw, or len(b) if it is at least that.
func (b *binomial) head(bits uint32) int {
	return b2i(bits > b[0]) + b2i(bits > b[1]) + b2i(bits > b[2]) + b2i(bits > b[3])
}

// maxLive is a count whose probability is below the draw's resolution.
const maxLive = 16

// binomialTail returns the count for a draw that head could not settle.
func binomialTail(degree, bits uint32) int {
	k := uint32(len(binomial{}))
	for k < maxLive && bits > lastDraw(degree, k) {
		k++
	}
	return int(k)
}
