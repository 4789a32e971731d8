package cascade

import (
	"math"

	"github.com/tapdip/tapdip/internal/random"
)

// Geometric skips with thinning find the live arcs of a list whose probabilities
// differ (as in SUBSIM; Guo et al., 2020). A cursor holds a bound on them. It
// skips the arcs that would be dead even at the bound, and an arc that it lands
// on is live with its probability over the bound.
//
// In a sorted list, each arc landed on is a better bound for the rest. But looking
// it up is a cache miss. So a cursor makes a burst of skips between looks, twice
// as many each time, and a hub takes only a few rounds.

// cursor is a place in the list of one origin.
type cursor struct {
	rng      random.Stream
	span     // the arcs that are left
	bound    arcChance
	dist     float32
	tag      uint32
	lastCoin int
}

// coin decides an arc that was landed on: it is live if toss < chance.p.
type coin struct {
	toss   float32 // uniform below the cursor's bound
	chance arcChance
}

var exponential = random.NewTable(func(p float64) float64 { return -math.Log1p(-p) })

// wholeList is a burst that does not end before the list does.
const wholeList = math.MaxInt

// firstBurst returns how many skips to make before looking for a better bound.
func (s *side) firstBurst() int {
	if s.sorted {
		return 1
	}
	return wholeList
}

// walker is a place in the list of one origin, where nothing is thinned.
type walker struct {
	rng  random.Stream
	span // the arcs that are left
	tag  uint32
	dist float32
}

// skipAtConstant sets e.live to the origins' live arcs where all have one
// probability, so that nothing is thinned and one draw serves a skip and a delay.
// Each round makes one skip in every list, since a loop for each list would
// mispredict its end.
func (e *expander) skipAtConstant() {
	walkers := resized(e.walkers, len(e.spans))
	for i := range walkers {
		w, o := &walkers[i], &e.origins[i]
		w.rng, w.span, w.tag, w.dist = o.rng, e.spans[i], o.tag, o.Dist
	}
	e.walkers, e.live = walkers, e.live[:0]
	for len(walkers) > 0 {
		found := len(e.live)
		e.live = resized(e.live, found+len(walkers))
		walkers = skipOnce(walkers, e.live[found:], e.net.byClass[0].skipScale)
		e.live = e.live[:found+len(walkers)]
	}
}

// skipOnce returns the walkers that land on an arc, and puts those arcs in live.
func skipOnce(walkers []walker, live []liveArc, skipScale float32) []walker {
	kept := 0
	for i := range walkers {
		w := &walkers[i]
		bits, rng := w.rng.Next()
		wait := exponential.Body(uint32(bits))
		if !random.InBody(uint32(bits)) {
			wait = exponential.Tail(uint32(bits))
		}
		at, end := int64(w.from)+int64(capped(wait*skipScale, math.MaxUint32)), w.to
		next, arc := &walkers[kept], &live[kept]
		arc.at, arc.bits, arc.tag, arc.dist = uint32(at), uint32(bits>>32), w.tag, w.dist
		next.rng, next.from, next.to, next.tag, next.dist = rng, uint32(at)+1, end, w.tag, w.dist
		kept += oneIf(at < int64(end))
	}
	return walkers[:kept]
}

// skipAndThin sets e.live to the origins' live arcs.
func (e *expander) skipAndThin(s *side) {
	e.live = e.live[:0]
	cursors := e.openCursors(s)
	for burst := s.firstBurst(); len(cursors) > 0; burst *= 2 {
		decided := len(e.live)
		cursors = e.skip(cursors, burst)
		e.lookUpChances(s, e.live[decided:])
		e.thin(decided)
		for i := range cursors {
			cursors[i].bound = e.coins[cursors[i].lastCoin].chance
		}
	}
}

// openCursors puts a cursor at the start of each origin's list.
func (e *expander) openCursors(s *side) []cursor {
	cursors := resized(e.cursors, len(e.origins))
	for i := range cursors {
		c, o := &cursors[i], &e.origins[i]
		c.rng, c.span, c.dist, c.tag = o.rng, e.spans[i], o.Dist, o.tag
		if s.byArc != nil {
			c.bound = s.byArc[c.from]
		} else {
			c.bound = e.net.byClass[s.topClass[o.Node]]
		}
	}
	e.cursors = cursors
	return cursors
}

// skip adds up to burst arcs of each cursor to e.live, and sets e.coins to their
// coins. It returns the cursors that have not reached their end.
func (e *expander) skip(cursors []cursor, burst int) []cursor {
	live, coins, kept := e.live, e.coins[:0], 0
	for i := range cursors {
		c := &cursors[i]
		rng, at := c.rng, c.from
		for left := burst; ; left-- {
			if left == 0 {
				cursors[kept] = cursor{
					rng: rng, span: span{from: at, to: c.to}, bound: c.bound,
					dist: c.dist, tag: c.tag, lastCoin: len(coins) - 1,
				}
				kept += oneIf(at < c.to)
				break
			}
			var bits, delayBits uint64
			bits, rng = rng.Next()
			wait := exponential.Body(uint32(bits))
			if !random.InBody(uint32(bits)) {
				wait = exponential.Tail(uint32(bits))
			}
			skipped := wait * c.bound.skipScale
			if float64(skipped) >= float64(c.to-at) {
				break
			}
			delayBits, rng = rng.Next()
			at += uint32(int64(skipped))
			live = append(live, liveArc{at: at, bits: uint32(delayBits), tag: c.tag, dist: c.dist})
			coins = append(coins, coin{toss: unit24(uint32(bits>>32)) * c.bound.p})
			at++
		}
	}
	e.live, e.coins = live, coins
	return cursors[:kept]
}

// unit24 maps the top 24 bits, which a float32 holds exactly, to [0, 1).
func unit24(bits uint32) float32 { return float32(int32(bits>>8)) * (1.0 / (1 << 24)) }

// lookUpChances gives the coins the probabilities of the arcs that were landed on.
func (e *expander) lookUpChances(s *side, landed []liveArc) {
	coins := e.coins[:len(landed)]
	if s.byArc != nil {
		for i := range coins {
			coins[i].chance = s.byArc[landed[i].at]
		}
		return
	}
	class, byClass := e.net.class, e.net.byClass
	for i, v := range e.farEnds(s, landed) {
		coins[i].chance = byClass[class[v]]
	}
}

// thin drops the arcs of e.live, after the decided ones, whose coins fail.
func (e *expander) thin(decided int) {
	landed, kept := e.live[decided:], 0
	coins := e.coins[:len(landed)]
	for i := range coins {
		landed[kept] = landed[i]
		kept += oneIf(coins[i].toss < coins[i].chance.p)
	}
	e.live = e.live[:decided+kept]
}
