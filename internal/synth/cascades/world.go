// Package cascades generates synthetic topics that spread on a graph by the
// paper's process, for the demo, tests and studies.
//
// It is plain on purpose, and shares no code with the solver's simulator or the
// fits that read its output: a coin for each arc, events in real time, and
// messages that really are rescheduled when the topic trends.
package cascades

import (
	"math"
	"math/rand/v2"

	"github.com/tapdip/tapdip/internal/graph"
)

// A Graph is a directed graph on the nodes 0 to Nodes()-1.
type Graph struct {
	out      [][]int32
	inDegree []int
}

// NewGraph returns the graph in which node w influences the nodes out[w].
// It keeps out, which must hold no self-loop and no repeated arc.
func NewGraph(out [][]int32) *Graph {
	g := &Graph{out: out, inDegree: make([]int, len(out))}
	for _, targets := range out {
		for _, v := range targets {
			g.inDegree[v]++
		}
	}
	return g
}

// GraphOf returns a copy of a graph that was read, with the same node numbers.
func GraphOf(g *graph.Graph) *Graph {
	out := make([][]int32, g.Nodes())
	for w := range out {
		for _, v := range g.Out.Of(uint32(w)) {
			out[w] = append(out[w], int32(v))
		}
	}
	return NewGraph(out)
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.out) }

// Targets returns the nodes that w influences.
func (g *Graph) Targets(w int32) []int32 { return g.out[w] }

// A Rule gives the arc from w to v the probability
// min(1, C · indegree(v)^−InExponent · outdegree(w)^−OutExponent).
type Rule struct{ C, InExponent, OutExponent float64 }

// WeightedCascade is the paper's rule: 1 / the target's in-degree.
var WeightedCascade = Rule{C: 1, InExponent: 1}

// A Delay draws the hours that a message takes along one arc, before the trend.
type Delay func(*rand.Rand) float64

// Weibull returns the law with P(delay > x) = exp(−(x/scale)^shape).
func Weibull(shape, scale float64) Delay {
	return func(rng *rand.Rand) float64 { return scale * math.Pow(rng.ExpFloat64(), 1/shape) }
}

// LogNormal returns the law whose logarithm is normal, with deviation sigma.
func LogNormal(sigma, median float64) Delay {
	return func(rng *rand.Rand) float64 { return median * math.Exp(sigma*rng.NormFloat64()) }
}

// A World holds the true parameters of the process.
type World struct {
	Graph *Graph
	Rule  Rule
	Delay Delay

	// Once Trend users are active, messages travel R times as fast, those under
	// way included. With a Trend of 0, no topic trends.
	R     float64
	Trend int
}

// A Story says how the topics of a world begin, and how long they are followed.
type Story struct {
	// Posts are made at uniformly random times in the first PostingHours. An
	// author who is already active makes none.
	Posts        int
	PostingHours float64
	// Authors are drawn in proportion to their out-degree, or else uniformly.
	UniformAuthors bool

	// Users who find the topic outside the graph, an hour, before and after it
	// trends. Each is uniformly random, and retweets what a random active user did.
	OutsideBefore, OutsideAfter float64

	// Hours is when the topic stops being followed.
	Hours float64
}

// What stands in [Act.Parent] where there is no parent.
const (
	Posted      = -1 // the act is an original post
	FromOutside = -2 // the user found the post outside the graph
)

// An Act is a user's becoming active, by a post or a retweet.
type Act struct {
	Node int32
	Hour float64
	// Post is the index of the original post, at the root of the act's path.
	Post int
	// Parent is the index of the act through which the post was seen.
	Parent int
}

// A Topic is one run of the process.
type Topic struct {
	Acts      []Act // in order of time
	Trended   bool
	TrendHour float64
}
