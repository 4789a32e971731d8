package cascade

import "math"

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
