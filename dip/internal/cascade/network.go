// Package cascade draws realisations of the continuous-time independent cascade:
// backwards from one node, for samples, and forwards from seeds, for simulation.
//
// A realisation is a key. Which arcs of a node are live, and their delays, are a
// function of that key and the node alone. So a node can be expanded again when
// a shorter path to it turns up, and the searches need no strict order.
package cascade

import (
	"math"

	"github.com/tapdip/tapdip/dip/internal/graph"
	"github.com/tapdip/tapdip/dip/internal/random"
)

// Rule says where the arcs' probabilities come from.
type Rule int

// The rules.
const (
	WeightedCascade Rule = iota // 1 / the target's in-degree
	Constant
	Column
)

// Hit is a node with its distance from where a search began.
type Hit struct {
	Node uint32
	Dist float32
}

// Network is a graph with its probabilities and delays. It is immutable.
type Network struct {
	Graph *graph.Graph

	rule     Rule
	out, in  side
	byTarget []odds     // weighted cascade: of each arc into a node
	counts   []binomial // weighted cascade: by in-degree
	delay    *random.Table
	median   float32 // of a delay
}

// odds is a probability with the mean gap between successes, 1 / -ln(1 - p).
type odds struct{ p, gap float32 }

func oddsOf(p float64) odds {
	if p <= 0 {
		return odds{0, math.MaxFloat32}
	}
	return odds{float32(p), float32(min(-1/math.Log1p(-p), math.MaxFloat32))}
}

// side is the arcs of one direction, each list in falling order of probability.
type side struct {
	graph.Lists
	first []odds // of each node's likeliest arc
	byArc []odds // under Column
}

var exponential = random.NewTable(func(p float64) float64 { return -math.Log1p(-p) })

// NetworkBytes is the memory that NewNetwork adds to g's, at most.
func NetworkBytes(g *graph.Graph, rule Rule) int64 {
	bytes := 32 * int64(g.Nodes())
	if rule == Column {
		bytes += 16 * g.Arcs()
	}
	return bytes
}

// NewNetwork prepares g for drawing. The probability p counts only under
// Constant, and delay is the quantile function of an arc's delay.
func NewNetwork(g *graph.Graph, rule Rule, p float64, delay func(p float64) float64) *Network {
	n := &Network{Graph: g, rule: rule, delay: random.NewTable(delay), out: side{Lists: g.Out}, in: side{Lists: g.In}}
	n.median = n.delay.Draw(1 << 31)
	switch rule {
	case WeightedCascade:
		n.prepareWeightedCascade()
	case Constant:
		constant := oddsOf(p)
		n.out.findFirst(func(uint32) odds { return constant })
		n.in.findFirst(func(uint32) odds { return constant })
	case Column:
		for _, s := range []*side{&n.out, &n.in} {
			s.byArc = make([]odds, len(s.Prob))
			for i, p := range s.Prob {
				s.byArc[i] = oddsOf(float64(p))
			}
			s.findFirst(func(arc uint32) odds { return s.byArc[arc] })
		}
	}
	return n
}

func (n *Network) prepareWeightedCascade() {
	var most uint32
	for v := range uint32(n.Graph.Nodes()) {
		most = max(most, n.in.Degree(v))
	}
	n.counts = make([]binomial, most+1)
	n.byTarget = make([]odds, n.Graph.Nodes())
	byDegree := make([]odds, most+1)
	for v := range n.byTarget {
		degree := n.in.Degree(uint32(v))
		if byDegree[degree].p == 0 {
			byDegree[degree], n.counts[degree] = oddsOf(1/float64(max(degree, 1))), newBinomial(degree)
		}
		n.byTarget[v] = byDegree[degree]
	}
	n.out.findFirst(func(arc uint32) odds { return n.byTarget[n.out.Other[arc]] })
}

func (s *side) findFirst(of func(arc uint32) odds) {
	s.first = make([]odds, len(s.Start)-1)
	for v := range s.first {
		if s.Degree(uint32(v)) > 0 {
			s.first[v] = of(s.Start[v])
		}
	}
}

// live appends the other ends of from's live arcs, each with its distance.
//
// It jumps over dead arcs with a geometric skip at the probability of the last
// arc seen, which bounds those that follow, and thins the arc that it lands on.
func (n *Network) live(s *side, key random.Stream, from Hit, hits []Hit) []Hit {
	rng := key.At(from.Node)
	bound := s.first[from.Node]
	for i, end := s.Start[from.Node], s.Start[from.Node+1]; i < end; i++ {
		var bits uint64
		bits, rng = rng.Next()
		var wait float32
		if random.InBody(uint32(bits)) {
			wait = exponential.Body(uint32(bits))
		} else {
			wait = exponential.Tail(uint32(bits))
		}
		skip := int64(min(wait*bound.gap, 1<<40))
		if skip >= int64(end-i) {
			break
		}
		i += uint32(skip)
		other, arc := s.Other[i], bound
		if n.byTarget != nil {
			arc = n.byTarget[other]
		} else if s.byArc != nil {
			arc = s.byArc[i]
		}
		if float32(int32(bits>>40))*bound.p < arc.p*(1<<24) {
			bits, rng = rng.Next()
			hits = append(hits, Hit{other, from.Dist + s.scaled(n.delay.Draw(uint32(bits)), i)})
		}
		bound = arc
	}
	return hits
}

func (s *side) scaled(delay float32, arc uint32) float32 {
	if s.Scale == nil {
		return delay
	}
	return float32(delay * s.Scale[arc]) // the conversion forbids a fused add, which only some machines have
}

// Slack widens a horizon by more than the rounding of the sums that it is
// compared with, so that an arrival exactly on the deadline counts.
func Slack(horizon float64) float32 { return float32(min(horizon*(1+4e-6), 1e29)) }

func b2i(b bool) int {
	if b {
		return 1
	}
	return 0
}
