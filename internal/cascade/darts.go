package cascade

import (
	"math"
	"math/bits"
	"slices"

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

// lanes is how many darts the vector code takes at once. It reads and writes up to
// that far past the end of its arrays.
const lanes = 16

// boards is a batch of origins as their darts see them, without those that have none.
type boards struct {
	rng               [batchSize + lanes]random.Stream
	lowEnds, highEnds [batchSize + lanes]uint32  // the halves of envelope.packedEnds
	first             [batchSize + lanes]uint32  // the position of the first arc that is not sure
	arcs              [batchSize + lanes]uint32  // from there on
	shareDarts        [batchSize + lanes]float32 // the mean number of darts for one share
	dist              [batchSize + lanes]float32
	tag               [batchSize + lanes]uint32

	// The number of each board's first dart. After the last board it is above every dart's.
	firstDart [batchSize + lanes + 1]uint32
}

// darts lists arcs that are live if their toss is below their hazard.
type darts struct {
	at   []uint32  // the position in the lists
	toss []float32 // uniform below the envelope
	bits []uint32  // decide the delay
	dist []float32 // of the origin, until the delay is added
	tag  []uint32
}

func (d *darts) resize(n int) {
	d.at, d.bits, d.tag = padded(d.at, n), padded(d.bits, n), padded(d.tag, n)
	d.toss, d.dist = padded(d.toss, n), padded(d.dist, n)
}

func padded[T any](s []T, n int) []T { return resized(s, n+lanes)[:n] }

// thrower is an expander's scratch memory for darts.
type thrower struct {
	envelopes [batchSize]envelope // of the origins
	listEnds  [batchSize]uint32
	boards    boards
	darts     darts
	classes   []uint16 // of the darts' far ends
}

// expandByDarts is expand for a side with envelopes.
func (e *expander) expandByDarts(s *side, limit float32) []arrival {
	if e.thrower == nil {
		e.thrower = new(thrower)
	}
	t := e.thrower
	e.arrivals = e.arrivals[:0]
	for origins := range slices.Chunk(e.origins, batchSize) {
		t.lookUpEnvelopes(origins, s.envelopes)
		thrown, sure := t.countDarts(origins)
		t.darts.resize(thrown + sure)
		t.boards.throw(&t.darts, thrown)
		if sure > 0 {
			t.addSureArcs(origins, thrown)
		}
		e.thinDarts(s, t.darts.keepInTime(e.net.delay, s.Scale, limit))
	}
	e.origins = e.origins[:0]
	return e.arrivals
}

// The loops that do nothing but miss the cache are not inlined. That keeps their
// variables in registers, and the shorter a loop is, the more misses overlap.

//go:noinline
func (t *thrower) lookUpEnvelopes(origins []origin, all []envelope) {
	for i := range origins[:min(len(origins), batchSize)] {
		v := int(origins[i].Node)
		t.listEnds[i], t.envelopes[i] = all[v+1].from, all[v]
	}
}

//go:noinline
func lookUp[T any](found, table []T, indexes []uint32) {
	indexes = indexes[:len(found)]
	for i, index := range indexes {
		found[i] = table[index]
	}
}

// countDarts sets up the boards, and returns the numbers of their darts and of the origins' sure arcs.
func (t *thrower) countDarts(origins []origin) (thrown, sure int) {
	b, kept := &t.boards, 0
	for i := range origins[:min(len(origins), batchSize)] {
		o, env, j := &origins[i], &t.envelopes[i], uint(kept)%batchSize // the remainder saves checks of the index
		ends, mean := env.packedEnds(), env.mean()
		b.rng[j], b.dist[j], b.tag[j] = o.rng, o.Dist, o.tag
		b.lowEnds[j], b.highEnds[j] = uint32(ends), uint32(ends>>32)
		b.first[j], b.arcs[j] = env.from+env.sure, t.listEnds[i]-env.from-env.sure
		b.shareDarts[j], b.firstDart[j] = dartMeans[mean]*(1.0/allShares), uint32(thrown)
		sure += int(env.sure)

		var count uint32
		if mean < tabledMeans {
			draw, _ := o.rng.Next()
			count = poissons[mean].draw(uint32(draw))
		} else {
			count = mean.drawLarge(o.rng.Child(0))
		}
		thrown += int(count)
		kept += oneIf(count > 0)
	}
	for j := range b.firstDart[kept:][:lanes+1] {
		b.firstDart[kept+j] = math.MaxUint32
	}
	return thrown, sure
}

// delayBits returns the bits that decide the delay of an origin's arc. They come
// from behind its stream, since the draws ahead are the darts'.
func delayBits(rng random.Stream, at uint32) uint32 {
	draw, _ := rng.Ahead(-1 - int(at)).Next()
	return uint32(draw)
}

// throw sets the first so many darts.
func (b *boards) throw(d *darts, count int) {
	if hasVectors {
		throwByVectors(b, d, count)
		return
	}
	const lowBits, highBits = 0x0101010101010101, 0x8080808080808080 // of each byte
	j := uint(0)
	for i := range count { // one flat loop, since a loop for each board would mispredict its end
		j = (j + uint(oneIf(uint32(i) >= b.firstDart[j+1]))) % batchSize
		draw, _ := b.rng[j].Ahead(1 + i - int(b.firstDart[j])).Next()

		// Subtracting the ends from a share clears the high bits of those that are above it.
		ends := uint64(b.highEnds[j])<<32 | uint64(b.lowEnds[j])
		above := ^((draw%allShares*lowBits | highBits) - ends) & highBits
		k := bits.TrailingZeros64(above) / 8 % segments
		shares := uint8((ends - ends<<8) >> (8 * k))
		first := segmentStart(k, b.arcs[j])
		length := segmentStart(k+1, b.arcs[j]) - first

		at := b.first[j] + first + random.Below(uint32(draw>>32), length)
		d.toss[i] = unit24(uint32(draw)) * b.shareDarts[j] * float32(shares) / float32(int32(length))
		d.at[i], d.bits[i], d.dist[i], d.tag[i] = at, delayBits(b.rng[j], at), b.dist[j], b.tag[j]
	}
}

// addSureArcs gives each of them a dart that cannot be thinned, from the place next on.
func (t *thrower) addSureArcs(origins []origin, next int) {
	var having [batchSize]uint16 // the origins that have any, since a branch on that could not be predicted
	count := 0
	for i := range origins {
		having[count] = uint16(i)
		count += oneIf(t.envelopes[i].sure > 0)
	}
	d := &t.darts
	for _, i := range having[:count] {
		o, env := &origins[i], &t.envelopes[i]
		for at := env.from; at < env.from+env.sure; at++ {
			d.at[next], d.toss[next], d.bits[next] = at, 0, delayBits(o.rng, at)
			d.dist[next], d.tag[next] = o.Dist, o.tag
			next++
		}
	}
}

// keepInTime adds the delays, moves the darts that arrive within limit to the
// front, and returns their number. The others then cost no look at the graph.
func (d *darts) keepInTime(delays *random.Table, scale []float32, limit float32) (kept int) {
	for done := 0; done < len(d.at); {
		end := len(d.at)
		if hasVectors && scale == nil {
			done, kept = keepByVectors(d, delays, limit, done, kept)
			end = min(done+lanes, end) // one of these needs a tail of the law
		}
		for ; done < end; done++ {
			delay := delays.Body(d.bits[done])
			if !random.InBody(d.bits[done]) {
				delay = delays.Tail(d.bits[done])
			}
			if scale != nil {
				delay = float32(delay * scale[d.at[done]]) // the conversion forbids a fused multiply-add
			}
			dist := d.dist[done] + delay
			d.at[kept], d.toss[kept], d.dist[kept], d.tag[kept] = d.at[done], d.toss[done], dist, d.tag[done]
			kept += oneIf(dist <= limit)
		}
	}
	return kept
}

// thinDarts adds the live arcs among the first so many darts to e.arrivals.
func (e *expander) thinDarts(s *side, count int) {
	t := e.thrower
	e.far, t.classes = resized(e.far, count), resized(t.classes, count)
	lookUp(e.far, s.Other, t.darts.at)
	lookUp(t.classes, e.net.class, e.far)

	before := len(e.arrivals)
	e.arrivals = resized(e.arrivals, before+count)
	kept := t.darts.thin(e.arrivals[before:], e.far, t.classes, e.net.hazards)
	e.arrivals = e.arrivals[:before+kept]
}

//go:noinline
func (d *darts) thin(arrivals []arrival, far []uint32, classes []uint16, hazards []float32) (kept int) {
	toss, dist, tag, classes := d.toss[:len(far)], d.dist[:len(far)], d.tag[:len(far)], classes[:len(far)]
	for i, v := range far {
		a := &arrivals[kept]
		a.Node, a.Dist, a.tag = v, dist[i], tag[i]
		kept += oneIf(toss[i] < hazards[classes[i]])
	}
	return kept
}
