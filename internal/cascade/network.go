// Package cascade draws realisations of the continuous-time independent cascade:
// backwards from one node, for samples, and forwards from seeds, for simulation.
//
// A realisation is a key. Which arcs of a node are live, and their delays, are a
// function of that key and the node alone. So a node can be expanded again when
// a shorter path to it turns up, and the searches need no strict order.
package cascade

import (
	"math"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/random"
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

	rule    Rule
	out, in side
	delay   *random.Table
	median  float32 // of a delay

	// Under WeightedCascade, nodes of one in-degree form a class; the limit on
	// arcs keeps the classes below 2^16. Under Constant there is one class.
	class  []uint16
	odds   []odds     // by class: of an arc into such a node
	counts []binomial // by in-degree
}

// odds is a probability with the mean gap between successes, 1 / -ln(1 - p).
type odds struct{ p, gap float32 }

// longestGap is beyond any list, even for the shortest wait, and far from overflow.
const longestGap = 1e30

func oddsOf(p float64) odds {
	if p <= 0 {
		return odds{0, longestGap}
	}
	return odds{float32(p), float32(min(-1/math.Log1p(-p), longestGap))}
}

// side is the arcs of one direction, each list in falling order of probability.
type side struct {
	graph.Lists
	firstClass []uint16 // under WeightedCascade: of each node's likeliest target
	byArc      []odds   // under Column, and one spare for a last node without arcs
}

// NetworkBytes is the memory that NewNetwork adds to g's, at most.
func NetworkBytes(g *graph.Graph, rule Rule) int64 {
	if rule == Column {
		return 16 * g.Arcs()
	}
	return 8 * int64(g.Nodes())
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
		n.odds = []odds{oddsOf(p)}
	case Column:
		for _, s := range []*side{&n.out, &n.in} {
			s.byArc = make([]odds, len(s.Prob)+1)
			for i, p := range s.Prob {
				s.byArc[i] = oddsOf(float64(p))
			}
		}
	}
	return n
}

func (n *Network) prepareWeightedCascade() {
	nodes, most := uint32(n.Graph.Nodes()), uint32(0)
	for v := range nodes {
		most = max(most, n.in.Degree(v))
	}
	n.counts, n.class, n.out.firstClass = make([]binomial, most+1), make([]uint16, nodes), make([]uint16, nodes)
	classOf := make([]uint16, most+1)
	n.counts[0], n.odds = newBinomial(0), []odds{oddsOf(0)}
	for v := range nodes {
		degree := n.in.Degree(v)
		if degree > 0 && classOf[degree] == 0 {
			classOf[degree], n.counts[degree] = uint16(len(n.odds)), newBinomial(degree)
			n.odds = append(n.odds, oddsOf(1/float64(degree)))
		}
		n.class[v] = classOf[degree]
	}
	for v := range nodes {
		if targets := n.out.Of(v); len(targets) > 0 {
			n.out.firstClass[v] = n.class[targets[0]]
		}
	}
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
