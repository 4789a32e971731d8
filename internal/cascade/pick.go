package cascade

import (
	"math"

	"github.com/tapdip/tapdip/internal/random"
)

// pick sets e.live to the origins' live arcs, where all arcs of a node have one
// probability, as its in-arcs do under weighted cascade. It draws their number
// and picks that many, with no coin for each arc. Two are always picked, and the
// spare ones overwritten, since more are rare.
func (e *expander) pick(s *side) {
	laws := s.liveCounts
	live, found := resized(e.live, maxLive*len(e.origins)), 0
	for i := range e.origins {
		o, first := &e.origins[i], e.spans[i].from
		degree := e.spans[i].to - first
		bits, rng := o.rng.Next()
		delayBits, rng := rng.Next()
		moreBits, rng := rng.Next()

		a := random.Below(uint32(bits>>32), degree)
		b := random.Below(uint32(moreBits>>32), degree-1)
		b += uint32(oneIf(b >= a)) // any arc but a
		live[found] = liveArc{at: first + a, bits: uint32(delayBits), tag: o.tag, dist: o.Dist}
		live[found+1] = liveArc{at: first + b, bits: uint32(delayBits >> 32), tag: o.tag, dist: o.Dist}

		draw := uint32(bits) | 1
		count := laws[degree].head(draw)
		if count > 2 {
			if count == headCounts {
				count = laws[degree].tail(degree, draw)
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
		at, repeats := first+random.Below(uint32(bits>>32), degree), 0
		for _, earlier := range picks[:i] {
			repeats += oneIf(earlier.at == at)
		}
		picks[i] = liveArc{at: at, bits: uint32(bits), tag: picks[0].tag, dist: picks[0].dist}
		i += oneIf(repeats == 0)
	}
}

const (
	headCounts = 4  // counts below this are read from a table
	maxLive    = 16 // a higher count is rarer than a draw can resolve, at a mean of up to 2
)

// binomial is the law of a node's number of live arcs, if one in oneIn is live.
// A count is drawn by comparing 32 random bits with the distribution function.
// Bit 0 of a draw is always set, so that the value 0 can stand for "never".
type binomial struct {
	cdf   [headCounts]uint32
	oneIn float64
}

var noLiveArcs = newBinomial(0, 1)

func newBinomial(degree uint32, oneIn float64) binomial {
	b := binomial{oneIn: oneIn}
	for k := range b.cdf {
		b.cdf[k] = b.lastDraw(degree, uint32(k))
	}
	return b
}

// lastDraw returns the largest draw that gives a count of at most k.
func (b *binomial) lastDraw(degree, k uint32) uint32 {
	if k >= degree {
		return math.MaxUint32
	}
	if b.oneIn == 1 {
		return 0
	}
	d := float64(degree)
	term := math.Exp(d * math.Log1p(-1/b.oneIn))
	total := term
	for j := 0.0; j < float64(k); j++ {
		term *= (d - j) / (j + 1) / (b.oneIn - 1)
		total += term
	}
	return uint32(min(total*(1<<32), math.MaxUint32))
}

// head returns the count for a draw, or headCounts if it is at least that.
func (b *binomial) head(draw uint32) int {
	return oneIf(draw > b.cdf[0]) + oneIf(draw > b.cdf[1]) + oneIf(draw > b.cdf[2]) + oneIf(draw > b.cdf[3])
}

// tail returns a count that is at least headCounts.
func (b *binomial) tail(degree, draw uint32) int {
	k := uint32(headCounts)
	for k < maxLive && draw > b.lastDraw(degree, k) {
		k++
	}
	return int(k)
}
