// Package compare measures what a plan is set against: the obvious ways of
// choosing seeds, and the curves of a report.
package compare

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/certify"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// namedOrder is a way of choosing seeds.
type namedOrder struct {
	name string
	engine.Order
}

// obviousOrders returns those that need no solver.
func obviousOrders(e *engine.Engine, t engine.Task) []namedOrder {
	byDegree := e.Network.Graph.Out.ByDegree()
	slices.Reverse(byDegree)
	byDegree = slices.DeleteFunc(byDegree, func(v uint32) bool { return !t.Candidates.Has(v) })
	return []namedOrder{
		{name: "degree", Order: engine.FixedOrder(byDegree)},
		{name: "random", Order: engine.RandomOrder(t)},
	}
}

// Baseline is about how many seeds an obvious order needs.
type Baseline struct {
	Name  string
	Seeds int
	Cost  float64 // 0 where candidates have no costs

	FallsShort bool // no prefix was seen to meet the goals
}

// Baselines measures each obvious order, where the plan needs planned seeds.
func Baselines(ctx context.Context, e *engine.Engine, t engine.Task, planned int) ([]Baseline, error) {
	orders := obviousOrders(e, t)
	all := make([]Baseline, len(orders))
	var jobs []func() error
	for i, o := range orders {
		jobs = append(jobs, func() (err error) {
			all[i], err = baseline(ctx, e, t, o, planned)
			return err
		})
	}
	return all, e.Together(ctx, jobs...)
}

func baseline(ctx context.Context, e *engine.Engine, t engine.Task, o namedOrder, planned int) (Baseline, error) {
	trial := e.NewTrial(t, engine.ForCertificate, o.Order, "comparing") // the plan's realisations, for a fair race
	shortest, err := certify.Trim(ctx, trial, 3*planned, certify.Estimate)
	if err == nil && shortest.Passes && shortest.Len <= planned {
		shortest, err = certify.Trim(ctx, trial, shortest.Len, certify.Proof) // too close for an estimate
	}
	if err != nil {
		return Baseline{}, err
	}
	// If no prefix passes, the plan may still show that all candidates are enough, if only just.
	allAreEnough := t.AllCandidatesAreBest() || planned == o.Len
	b := Baseline{Name: o.name, Seeds: shortest.Len, FallsShort: !shortest.Passes && !allAreEnough}
	if t.Candidates.Costs != nil {
		b.Cost, err = costOf(ctx, t, o.Order, b.Seeds)
	}
	return b, err
}

// costOf returns what the first k seeds cost, on average if they are random.
func costOf(ctx context.Context, t engine.Task, o engine.Order, k int) (float64, error) {
	if o.Prefix == nil {
		return t.Candidates.TotalCost(t.Candidates.Nodes) * float64(k) / float64(o.Len), nil
	}
	seeds, err := o.Prefix(ctx, k)
	return t.Candidates.TotalCost(seeds), err
}
