package cascade

import (
	"math"

	"github.com/tapdip/tapdip/internal/graph"
)

// DegreeRule gives the arc from w to v the probability
//
//	min(1, C · indegree(v)^−InExponent · outdegree(w)^−OutExponent).
//
// That is a factor of the source times a factor of the target, so two numbers
// for each node and direction serve, and nothing is stored for an arc.
type DegreeRule struct{ C, InExponent, OutExponent float64 }

// nodeFactor is a node's part in the probabilities of its arcs on one side.
type nodeFactor struct {
	own    float32
	topFar float32 // the largest factor among the arcs' other ends
}

// NewDegreeNetwork prepares g for drawing under a degree rule. Delay is the
// quantile function of an arc's delay.
//
// No search may go further than horizon, which may be infinite. Where most arcs
// are too slow for it, as under a very heavy tail, those are skipped like dead
// ones: the probabilities are multiplied by the share that is in time, and delays
// are drawn from that part of the law.
func NewDegreeNetwork(g *graph.Graph, rule DegreeRule, delay func(p float64) float64, horizon float64) *Network {
	inTime := shareInTime(g, delay, horizon)
	n := newNetwork(g, Degree, func(p float64) float64 { return delay(p * inTime) })
	n.topProbability = float32(inTime)
	if inTime < 1 {
		n.horizon = horizon
	}
	c := math.Abs(rule.C) * inTime // capped cannot take a negative zero
	ofSource := powersOfDegree(&n.out, c, rule.OutExponent)
	ofTarget := powersOfDegree(&n.in, 1, rule.InExponent)
	n.out.setFactors(ofSource)
	n.in.setFactors(ofTarget)
	n.out.boundFactors(n.in.factors)
	n.in.boundFactors(n.out.factors)
	n.in.preparePicking(ofTarget, n.topProbability)
	return n
}

// shareInTime returns a share of the delay law that holds every delay which could
// matter within horizon. It is 1 unless that saves half the arcs, so that the
// draws of an ordinary law do not depend on the horizon.
func shareInTime(g *graph.Graph, delay func(p float64) float64, horizon float64) float64 {
	const margin = 1.001 // well over Slack
	longest := horizon * margin
	if g.Out.Scale != nil {
		leastScale := math.Inf(1)
		for _, scale := range g.Out.Scale {
			leastScale = min(leastScale, float64(scale))
		}
		longest /= leastScale
	}
	low, high := 0.0, 0.5
	if !(delay(high) > longest) {
		return 1
	}
	for range 60 {
		if middle := (low + high) / 2; delay(middle) > longest {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// powersOfDegree returns c · degree^−exponent, by degree, for those that occur on a side.
func powersOfDegree(s *side, c, exponent float64) []float32 {
	powers := make([]float32, s.MaxDegree()+1)
	for v := range uint32(len(s.Start) - 1) {
		if degree := s.Degree(v); degree > 0 && powers[degree] == 0 {
			powers[degree] = float32(min(c*math.Pow(float64(degree), -exponent), math.MaxFloat32))
		}
	}
	return powers
}

func (s *side) setFactors(byDegree []float32) {
	s.factors = make([]nodeFactor, len(s.Start)-1)
	for v := range s.factors {
		s.factors[v].own = byDegree[s.Degree(uint32(v))]
	}
}

// boundFactors sets each node's topFar, and finds out whether the lists are
// sorted, which depends on how the graph was read and on the exponent's sign.
func (s *side) boundFactors(far []nodeFactor) {
	s.sorted = true
	for v := range s.factors {
		top, previous := float32(0), float32(math.MaxFloat32)
		for _, other := range s.Of(uint32(v)) {
			factor := far[other].own
			s.sorted = s.sorted && factor <= previous
			top, previous = max(top, factor), factor
		}
		s.factors[v].topFar = top
	}
}

// maxMeanPicks is the largest mean number of picks for which maxLive is enough.
const maxMeanPicks = 2

// preparePicking makes s pick its live arcs where the rule is near weighted
// cascade: where one bound for each degree leaves only a few arcs to thin.
func (s *side) preparePicking(byDegree []float32, topProbability float32) {
	var topFar float32
	for _, f := range s.factors {
		topFar = max(topFar, f.topFar)
	}
	laws, tosses := make([]binomial, len(byDegree)), make([]float32, len(byDegree))
	for degree, own := range byDegree {
		bound := float64(min(own*topFar, topProbability))
		if float64(degree)*bound > maxMeanPicks {
			return
		}
		laws[degree] = noLiveArcs
		if bound > 0 {
			laws[degree] = newBinomial(uint32(degree), 1/bound)
			tosses[degree] = float32(bound / float64(own))
		}
	}
	s.liveCounts, s.topTosses = laws, tosses
}

// expandByDegree sets e.live to the origins' live arcs under a degree rule.
func (e *expander) expandByDegree(s *side) {
	far := e.net.in.factors
	if s == &e.net.in {
		far = e.net.out.factors
	}
	// Thinning needs an arc's origin, so for now its index stands in for its tag.
	tags := resized(e.tags, len(e.origins))
	for i := range tags {
		tags[i], e.origins[i].tag = e.origins[i].tag, uint32(i)
	}
	e.tags = tags

	if s.liveCounts != nil {
		e.pick(s)
		e.thinPicks(s, far)
	} else {
		e.skipAndThinByDegree(s, far)
	}
	for i := range e.live {
		e.live[i].tag = tags[e.live[i].tag]
	}
}

// farFactors looks up the factors of the nodes that arcs lead to.
func (e *expander) farFactors(s *side, arcs []liveArc, far []nodeFactor) []float32 {
	factors := resized(e.factors, len(arcs))
	for i, v := range e.farEnds(s, arcs) {
		factors[i] = far[v].own
	}
	e.factors = factors
	return factors
}

// thinPicks keeps each picked arc with its probability over the bound that it was picked at.
func (e *expander) thinPicks(s *side, far []nodeFactor) {
	picked, kept := e.live, 0
	for i, factor := range e.farFactors(s, picked, far) {
		arc := picked[i]
		list := e.spans[arc.tag]
		// Multiplying by the golden ratio spreads the tosses evenly over every range
		// of delays, which saves a draw.
		toss := unit24(arc.bits*0x9e3779b1) * s.topTosses[list.to-list.from]
		picked[kept] = arc
		kept += oneIf(toss < factor)
	}
	e.live = picked[:kept]
}

// skipAndThinByDegree is skipAndThin with probabilities that are worked out as they are needed.
func (e *expander) skipAndThinByDegree(s *side, far []nodeFactor) {
	factors := resized(e.originFactors, len(e.origins))
	for i := range factors {
		factors[i] = s.factors[e.origins[i].Node]
	}
	cursors, top := resized(e.cursors, len(e.origins)), e.net.topProbability
	for i := range cursors {
		c, o := &cursors[i], &e.origins[i]
		c.rng, c.span, c.dist, c.tag = o.rng, e.spans[i], o.Dist, o.tag
		c.bound = boundAbove(capped(factors[i].own*factors[i].topFar, top))
	}
	e.originFactors, e.cursors, e.live = factors, cursors, e.live[:0]

	for burst := s.firstBurst(); len(cursors) > 0; burst *= 2 {
		decided := len(e.live)
		cursors = e.skip(cursors, burst)
		landed := e.live[decided:]
		for i, factor := range e.farFactors(s, landed, far) {
			e.coins[i].chance.p = capped(factors[landed[i].tag].own*factor, top)
		}
		e.thin(decided)
		for i := range cursors {
			cursors[i].bound = boundAbove(e.coins[cursors[i].lastCoin].chance.p)
		}
	}
}

// capped is min for floats that are not negative, whose bits sort as they do. That
// is several times as fast as min, which must allow for NaN and negative zero.
func capped(p, top float32) float32 {
	return math.Float32frombits(min(math.Float32bits(p), math.Float32bits(top)))
}

// A bound is a probability rounded up to its exponent and four further bits, so
// that its logarithm can be looked up. That lands on about 2% more arcs.
const (
	boundShift = 23 - 4
	bitsOfOne  = 0x3f800000
)

var bounds = func() (table [bitsOfOne>>boundShift + 1]arcChance) {
	for i := range table {
		table[i] = newArcChance(float64(math.Float32frombits(uint32(i) << boundShift)))
	}
	return table
}()

// boundAbove returns the least bound that is at least p.
func boundAbove(p float32) arcChance {
	return bounds[(math.Float32bits(p)+(1<<boundShift-1))>>boundShift]
}
