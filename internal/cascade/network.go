package cascade

import (
	"math"
	"sync"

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
	Degree // see DegreeRule
)

// Hit is a node with its distance from where a search began.
type Hit struct {
	Node uint32
	Dist float32
}

// Network is a graph with its probabilities and delays. It is immutable.
type Network struct {
	Graph *graph.Graph

	rule        Rule
	isThreshold bool // see AsThreshold
	out, in     side
	delay       *random.Table
	medianDelay float32
	horizon     float64 // arcs that are too slow for it may be missing

	topProbability float32 // under Degree: 1, times the share of delays that are in time

	// Under WeightedCascade, nodes of one in-degree form a class; the limit on
	// arcs keeps the classes below 2^16. Under Constant there is one class.
	class   []uint16
	byClass []arcChance // of an arc into a node of that class
	hazards []float32   // −ln(1 − p) of the same

	envelopesMade *sync.Once // see PrepareSimulation
}

// side is the arcs of one direction, with what it takes to find the live ones.
type side struct {
	graph.Lists

	// sorted says that each list is in falling order of probability.
	sorted bool

	liveCounts []binomial   // by degree, if live arcs are picked and not skipped to
	envelopes  []envelope   // forwards under WeightedCascade: by node, and one more for the end
	topClass   []uint16     // in their place if the lists are not sorted: of each node's likeliest target
	byArc      []arcChance  // under Column, and one spare for a last node without arcs
	factors    []nodeFactor // under Degree, by node
	topTosses  []float32    // under Degree, by degree: the far factor at which every pick is live

	// By arc, in the linear threshold model.
	slots    slots    // forwards
	slotEnds []uint32 // backwards, unless the in-arcs of each node weigh the same
}

// arcChance is a probability p, with the factor 1 / -ln(1 - p) that turns an
// exponential variate into a geometric skip.
type arcChance struct{ p, skipScale float32 }

// maxSkipScale skips past any list, even on the smallest variate, and is far from overflow.
const maxSkipScale = 1e30

func newArcChance(p float64) arcChance {
	if p <= 0 {
		return arcChance{p: 0, skipScale: maxSkipScale}
	}
	return arcChance{p: float32(p), skipScale: float32(min(-1/math.Log1p(-p), maxSkipScale))}
}

// NetworkBytes is the memory that a network adds to g's, at most.
func NetworkBytes(g *graph.Graph, rule Rule) int64 {
	switch rule {
	case Column:
		return 16 * g.Arcs()
	case Degree:
		return 24 * int64(g.Nodes())
	case WeightedCascade:
		return 18 * int64(g.Nodes()+1)
	}
	return 0
}

// NewNetwork prepares g for drawing, under any rule but Degree. The probability p
// counts only under Constant, and delay is the quantile function of an arc's delay.
func NewNetwork(g *graph.Graph, rule Rule, p float64, delay func(p float64) float64) *Network {
	n := newNetwork(g, rule, delay)
	switch rule {
	case WeightedCascade:
		n.prepareWeightedCascade()
	case Constant:
		n.byClass = []arcChance{newArcChance(p)}
	case Column:
		n.out.prepareColumn()
		n.in.prepareColumn()
	}
	return n
}

func newNetwork(g *graph.Graph, rule Rule, delay func(p float64) float64) *Network {
	n := &Network{Graph: g, rule: rule, horizon: math.Inf(1), out: side{Lists: g.Out}, in: side{Lists: g.In}}
	n.setDelay(delay)
	return n
}

// WithDelay returns n with another delay law, at little cost. A key gives the same
// live arcs in both, and the same quantile for each one's delay. So n must not
// leave out slow arcs: under Degree, its horizon must have been infinite.
func (n *Network) WithDelay(delay func(p float64) float64) *Network {
	if !math.IsInf(n.horizon, 1) {
		panic("cascade: WithDelay on a network that leaves out slow arcs")
	}
	other := *n
	other.setDelay(delay)
	return &other
}

func (n *Network) setDelay(delay func(p float64) float64) {
	n.delay = random.NewTable(delay)
	n.medianDelay = n.delay.Draw(1 << 31)
}

func (s *side) prepareColumn() {
	s.sorted = true
	s.byArc = make([]arcChance, len(s.Prob)+1)
	for i, p := range s.Prob {
		s.byArc[i] = newArcChance(float64(p))
	}
}

func (n *Network) prepareWeightedCascade() {
	nodes := uint32(n.Graph.Nodes())
	n.in.liveCounts = make([]binomial, n.in.MaxDegree()+1)
	n.in.liveCounts[0] = noLiveArcs
	n.class = make([]uint16, nodes)
	n.byClass = []arcChance{newArcChance(0)}
	classOfDegree := make([]uint16, len(n.in.liveCounts))
	for v := range nodes {
		degree := n.in.Degree(v)
		if degree > 0 && classOfDegree[degree] == 0 {
			classOfDegree[degree] = uint16(len(n.byClass))
			n.byClass = append(n.byClass, newArcChance(1/float64(degree)))
			n.in.liveCounts[degree] = newBinomial(degree, float64(degree))
		}
		n.class[v] = classOfDegree[degree]
	}

	// A graph with a column of probabilities is sorted by that, and not by in-degree.
	if n.out.Prob == nil {
		n.prepareEnvelopes()
		return
	}
	n.out.topClass = make([]uint16, nodes)
	for v := range nodes {
		for _, target := range n.out.Of(v) {
			if class := n.class[target]; n.byClass[class].p > n.byClass[n.out.topClass[v]].p {
				n.out.topClass[v] = class
			}
		}
	}
}

func (n *Network) prepareEnvelopes() {
	for _, chance := range n.byClass {
		n.hazards = append(n.hazards, 1/chance.skipScale)
	}
	n.out.envelopes, n.envelopesMade = make([]envelope, n.Graph.Nodes()+1), new(sync.Once)
}

// Slack widens a horizon by more than the rounding of the sums that it is
// compared with, so that an arrival exactly on the deadline counts.
func Slack(horizon float64) float32 { return float32(min(horizon*(1+4e-6), 1e29)) }

// oneIf compiles to no branch, which lets the inner loops count without one.
func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
