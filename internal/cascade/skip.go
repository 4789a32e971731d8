package cascade

import (
	"math"

	"github.com/tapdip/tapdip/internal/random"
)

// A list is in falling order of probability, so any arc bounds those after it.
// A cursor jumps over the arcs that are dead even at its bound, by geometric
// skips, and an arc that it lands on is live with its probability over the bound.
//
// Looking up a better bound is a cache miss. So a cursor makes a burst of jumps
// between looks, twice as many each time, and a hub takes only a few rounds.

type skipper struct {
	cursors []cursor
	coins   []coin // for the arcs landed on in this round
}

type cursor struct {
	rng random.Stream
	span
	bound odds
	dist  float32
	tag   uint32
	last  int // the index of its latest coin
}

// coin decides an arc: it is live if its probability is above the toss.
type coin struct {
	toss float32
	odds odds
}

var exponential = random.NewTable(func(p float64) float64 { return -math.Log1p(-p) })

const firstBurst = 1

// skipAndThin sets e.live to the origins' live arcs.
func (e *expander) skipAndThin(s *side) {
	e.live = e.live[:0]
	cursors := e.open(s)
	if e.net.rule == Constant {
		e.skip(cursors, math.MaxInt) // the bound is the probability
		return
	}
	for burst := firstBurst; len(cursors) > 0; burst *= 2 {
		settled := len(e.live)
		cursors = e.skip(cursors, burst)
		e.thin(s, settled)
		for i := range cursors {
			cursors[i].bound = e.skipper.coins[cursors[i].last].odds
		}
	}
}

// open puts a cursor at the start of each origin's list.
func (e *expander) open(s *side) []cursor {
	cursors := resized(e.skipper.cursors, len(e.origins))
	for i := range cursors {
		c, o := &cursors[i], &e.origins[i]
		c.rng, c.span, c.dist, c.tag = o.rng, e.spans[i], o.Dist, o.tag
		switch {
		case s.firstClass != nil:
			c.bound = e.net.odds[s.firstClass[o.Node]]
		case s.byArc != nil:
			c.bound = s.byArc[c.from]
		default:
			c.bound = e.net.odds[0]
		}
	}
	e.skipper.cursors = cursors
	return cursors
}

// skip adds up to burst arcs of each cursor to e.live, and returns the cursors
// that have not reached their end.
func (e *expander) skip(cursors []cursor, burst int) []cursor {
	live, coins, kept := e.live, e.skipper.coins[:0], 0
	for i := range cursors {
		c := &cursors[i]
		rng, at := c.rng, c.from
		for left := burst; ; left-- {
			if left == 0 {
				cursors[kept] = cursor{rng, span{at, c.to}, c.bound, c.dist, c.tag, len(coins) - 1}
				kept += b2i(at < c.to)
				break
			}
			var bits, more uint64
			bits, rng = rng.Next()
			wait := exponential.Body(uint32(bits))
			if !random.InBody(uint32(bits)) {
				wait = exponential.Tail(uint32(bits))
			}
			jump := wait * c.bound.gap
			if float64(jump) >= float64(c.to-at) {
				break
			}
			more, rng = rng.Next()
			at += uint32(int64(jump))
			live = append(live, liveArc{at, uint32(more), c.tag, c.dist})
			coins = append(coins, coin{toss: float32(int32(bits>>40)) * (1.0 / (1 << 24)) * c.bound.p})
			at++
		}
	}
	e.live, e.skipper.coins = live, coins
	return cursors[:kept]
}

// thin tosses the coins of the arcs in e.live after the settled ones.
func (e *expander) thin(s *side, settled int) {
	live := e.live[settled:]
	coins := e.skipper.coins[:len(live)]
	if s.byArc != nil {
		for i := range coins {
			coins[i].odds = s.byArc[live[i].at]
		}
	} else {
		far, other, class, byClass := resized(e.far, len(live)), s.Other, e.net.class, e.net.odds
		for i := range far {
			far[i] = other[live[i].at]
		}
		for i, v := range far {
			coins[i].odds = byClass[class[v]]
		}
		e.far = far
	}
	kept := 0
	for i := range coins {
		live[kept] = live[i]
		kept += b2i(coins[i].toss < coins[i].odds.p)
	}
	e.live = e.live[:settled+kept]
}
