// Package cover chooses seeds that cover samples, and bounds how few can.
package cover

import (
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/sample"
)

// Market says which nodes can be seeds, and what they cost.
type Market struct {
	Candidates []uint32  // in rising order; nil for all nodes
	Costs      []float64 // by node, positive; nil for 1 each
}

// Cost returns what node v costs.
func (m Market) Cost(v uint32) float64 {
	if m.Costs == nil {
		return 1
	}
	return m.Costs[v]
}

// Total returns what seeds cost together.
func (m Market) Total(seeds []uint32) (total float64) {
	for _, v := range seeds {
		total += m.Cost(v)
	}
	return total
}

// Size returns the number of candidates in a graph of so many nodes.
func (m Market) Size(nodes int) int {
	if m.Candidates == nil {
		return nodes
	}
	return len(m.Candidates)
}

// At returns the i-th candidate.
func (m Market) At(i int) uint32 {
	if m.Candidates == nil {
		return uint32(i)
	}
	return m.Candidates[i]
}

// Demand asks that seeds reach, within a horizon, so many of the nodes that a
// view's roots stand for.
type Demand struct {
	View    *sample.View
	Horizon float32
	Need    float64 // +Inf asks for as many as possible
}

// Ranking lists a market's candidates by a falling bound on what they can give
// for their cost. It serves any demands on the views that it was made for, so a
// search looks only at the few nodes that could win.
type Ranking struct {
	Market
	nodes  []uint32
	bounds []float32
}

// RankingBytes is the memory that NewRanking needs.
func RankingBytes(nodes int) int64 { return 10 * int64(nodes) }

// NewRanking ranks the candidates. List a view once for each demand on it.
func NewRanking(m Market, views ...*sample.View) *Ranking {
	// A counting sort on a float's leading bits, rounded up.
	const dropped = 19
	var starts [1<<(31-dropped) + 1]uint32
	classes := make([]uint16, m.Size(views[0].Nodes()))
	units := make([]float64, len(views))
	for i, view := range views {
		units[i] = view.Unit()
	}
	for i := range classes {
		v, bound := m.At(i), 0.0
		for j, view := range views {
			bound += units[j] * float64(len(view.Of(v)))
		}
		if bound > 0 {
			classes[i] = uint16(math.Float32bits(float32(min(bound/m.Cost(v), 1e38)))>>dropped + 1)
			starts[classes[i]]++
		}
	}
	var ranked uint32
	for class, count := range slices.Backward(starts[:]) {
		starts[class], ranked = ranked, ranked+count
	}
	r := &Ranking{m, make([]uint32, ranked), make([]float32, ranked)}
	for i, class := range classes {
		if class > 0 {
			r.nodes[starts[class]], r.bounds[starts[class]] = m.At(i), math.Float32frombits(uint32(class)<<dropped)
			starts[class]++
		}
	}
	return r
}

func b2i(b bool) int {
	if b {
		return 1
	}
	return 0
}
