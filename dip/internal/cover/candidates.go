// Package cover chooses seeds that cover RR sets, and bounds how few can.
package cover

import (
	"slices"

	"github.com/tapdip/tapdip/dip/internal/sample"
)

// Candidates says which nodes can be seeds, and what they cost.
type Candidates struct {
	Nodes []uint32  // in rising order; nil for all nodes
	Costs []float64 // by node, at least 0; nil for 1 each

	// Active nodes, in rising order, are no candidates. They cover their RR sets whatever is chosen.
	Active []uint32
}

// WithActive returns c with further active nodes, in a graph of so many nodes.
func (c Candidates) WithActive(nodes int, active []uint32) Candidates {
	if len(active) == 0 {
		return c
	}
	isActive := make([]bool, nodes)
	for _, v := range active {
		isActive[v] = true
	}
	c = c.Only(nodes, func(v uint32) bool { return !isActive[v] })
	c.Active = slices.Compact(slices.Sorted(slices.Values(slices.Concat(c.Active, active))))
	return c
}

// WithFreeActive returns c with the candidates that cost nothing among the active nodes.
// No set of seeds covers more without them, so a bound on a cost or for a budget can assume that.
func (c Candidates) WithFreeActive(nodes int) Candidates {
	if c.Costs == nil {
		return c
	}
	return c.WithActive(nodes, c.Only(nodes, func(v uint32) bool { return c.Costs[v] == 0 }).Nodes)
}

// WithoutCosts returns c with the cost 1 for each candidate.
func (c Candidates) WithoutCosts() Candidates {
	c.Costs = nil
	return c
}

// Only returns the candidates that keep is true of.
func (c Candidates) Only(nodes int, keep func(v uint32) bool) Candidates {
	kept := make([]uint32, 0, c.Count(nodes))
	for i := range c.Count(nodes) {
		if v := c.At(i); keep(v) {
			kept = append(kept, v)
		}
	}
	c.Nodes = kept
	return c
}

// Cost returns what node v costs.
func (c Candidates) Cost(v uint32) float64 {
	if c.Costs == nil {
		return 1
	}
	return c.Costs[v]
}

// perCost returns a gain for what v costs. A free candidate pays a token, which is
// far below any price, so that those come first and the best of them leads.
func (c Candidates) perCost(gain float64, v uint32) float64 {
	const token = 1e-24
	if cost := c.Cost(v); cost > 0 {
		return gain / cost
	}
	return gain / token
}

// Affords reports whether a cost is within a budget, but for the rounding of its sum.
func Affords(budget, cost float64) bool { return cost <= budget*(1+1e-12) }

// TotalCost returns what seeds cost together.
func (c Candidates) TotalCost(seeds []uint32) (total float64) {
	for _, v := range seeds {
		total += c.Cost(v)
	}
	return total
}

// Count returns the number of candidates in a graph of so many nodes.
func (c Candidates) Count(nodes int) int {
	if c.Nodes == nil {
		return nodes
	}
	return len(c.Nodes)
}

// At returns the i-th candidate.
func (c Candidates) At(i int) uint32 {
	if c.Nodes == nil {
		return uint32(i)
	}
	return c.Nodes[i]
}

// Has reports whether v is a candidate.
func (c Candidates) Has(v uint32) bool {
	_, listed := slices.BinarySearch(c.Nodes, v)
	return listed || c.Nodes == nil
}

// Demand asks that seeds reach, within a horizon, so many of the nodes that a
// view's roots stand for.
type Demand struct {
	View    *sample.View
	Horizon float32
	Need    float64 // +Inf asks for as many as possible
}

// eachCovered visits the RR sets that nodes cover, once for each node that does.
func (d Demand) eachCovered(nodes []uint32, visit func(set uint32)) {
	for _, v := range nodes {
		for _, e := range d.View.Of(v) {
			if e.Dist <= d.Horizon {
				visit(e.Set)
			}
		}
	}
}

// oneIf compiles to no branch, which lets the inner loops count without one.
func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
