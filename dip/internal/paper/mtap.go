package paper

import (
	"context"
	"math"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// MTAP is one instance of the paper's problem of several thresholds: a collection
// of RR sets for each, and the greedy order on them.
type MTAP struct {
	task           engine.Task
	thresholds     []engine.Threshold
	candidates     int
	epsilon, delta float64

	pools engine.Pools // by threshold
	sizes engine.Sizes
	order *cover.Greedy // nil when the sizes have changed
}

// Maximizer draws enough RR sets to find the best k seeds. It is [MultiIM] or [IMM].
type Maximizer func(ctx context.Context, m *MTAP, k int) (*cover.Greedy, error)

func (m *MTAP) population(i int) float64 { return m.task.Mass(m.thresholds[i].Goal) }

// require asks for at least so many RR sets for threshold i.
func (m *MTAP) require(i int, sets float64) {
	if size := int(min(math.Ceil(sets), 1<<31)); size > m.sizes[i] {
		m.sizes[i], m.order = size, nil
	}
}

// mostSetsPerCovered returns how many RR sets of threshold i there can be to each
// covered one, if k seeds come near it. Seeds that cover fewer are known to fall
// short, so more sets would be wasted; and if they cover none, without end.
func (m *MTAP) mostSetsPerCovered(i, k int) float64 {
	need := m.thresholds[i].Need
	if math.IsInf(need, 1) {
		return m.population(i) / m.leastReach(k)
	}
	return m.population(i) / ((1 - m.epsilon) * need)
}

// leastReach is what the best k seeds reach at least, since they reach themselves.
// With values that may be nothing, and one node of the mean value then ends the sampling.
func (m *MTAP) leastReach(k int) float64 {
	if m.task.HasValues() {
		return 1
	}
	return float64(k)
}

// greedy returns the best k seeds on the RR sets required so far.
func (m *MTAP) greedy(ctx context.Context, k int) (*cover.Greedy, error) {
	if m.order == nil {
		if err := m.pools.Grow(ctx, m.sizes); err != nil {
			return nil, err
		}
		var demands []cover.Demand
		for i, view := range m.pools.Views(m.sizes) {
			demands = append(demands, m.thresholds[i].On(view))
		}
		m.order = cover.NewGreedy(cover.NewRanking(m.task.Candidates, demands), demands)
	}
	return m.order, m.order.Run(ctx, k, math.Inf(1))
}

// sureReach returns the reach of threshold i less its sampling error, so that the
// promise of 1 − ε is about the true reach. A threshold that is met in full
// leaves greedy nothing to add, and counts as it is.
func (m *MTAP) sureReach(g *cover.Greedy, i int) float64 {
	if g.Reach(i) >= m.thresholds[i].Need {
		return g.Reach(i)
	}
	relativeError := math.Sqrt(-2 * math.Log(m.delta) / float64(g.Covered(i)+1)) // Chernoff's, at δ
	return g.Reach(i) * max(1-relativeError, 0)
}
