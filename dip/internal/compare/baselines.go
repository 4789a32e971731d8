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

// Baselines measures each obvious order. If one of them has seeds that are cheaper
// than a certified plan's and can be certified too, the plan that it returns has those.
func Baselines(
	ctx context.Context, e *engine.Engine, t engine.Task, plan engine.Choice,
) ([]Baseline, engine.Choice, error) {
	orders := obviousOrders(e, t)
	all, rivals := make([]Baseline, len(orders)), make([]engine.Choice, len(orders))
	var jobs []func() error
	for i, o := range orders {
		jobs = append(jobs, func() (err error) {
			all[i], rivals[i], err = baseline(ctx, e, t, o, plan)
			return err
		})
	}
	if err := e.Together(ctx, jobs...); err != nil {
		return nil, plan, err
	}
	for _, rival := range rivals {
		if rival.Seeds != nil && t.Candidates.TotalCost(rival.Seeds) < t.Candidates.TotalCost(plan.Seeds) {
			plan.Seeds, plan.Certificate = rival.Seeds, rival.Certificate
		}
	}
	return all, plan, nil
}

// baseline also returns the order's seeds, if they are certified and cheaper than the plan's.
func baseline(
	ctx context.Context, e *engine.Engine, t engine.Task, o namedOrder, plan engine.Choice,
) (b Baseline, rival engine.Choice, err error) {
	planned, planCost := len(plan.Seeds), t.Candidates.TotalCost(plan.Seeds)
	trial := e.NewTrial(t, engine.ForCertificate, o.Order, "comparing") // the plan's realisations, for a fair race
	shortest, err := certify.Trim(ctx, trial, 3*planned, certify.Estimate)
	if err == nil && plan.Certificate == nil && shortest.Passes && shortest.Len <= planned {
		shortest, err = certify.Trim(ctx, trial, shortest.Len, certify.CloseEstimate)
	}
	if err != nil {
		return b, rival, err
	}
	// If no prefix passes, the plan may still show that all candidates are enough, if only just.
	allAreEnough := t.AllCandidatesAreBest() || planned == o.Len
	b = Baseline{Name: o.name, Seeds: shortest.Len, FallsShort: !shortest.Passes && !allAreEnough}

	cheaper, err := certify.CheaperPrefix(ctx, t, o.Order, planCost)
	if err != nil {
		return b, rival, err
	}
	if plan.Certificate != nil && planCost > 0 && b.Seeds <= cheaper {
		buyable := o.Order
		if buyable.Prefix == nil { // a new order for each run is nothing that one could buy
			buyable = e.ShuffledOrder(t)
		}
		if rival, err = certify.Challenge(ctx, e, t, buyable, b.Seeds, planCost); err != nil {
			return b, rival, err
		}
		b.Seeds = cheaper + 1 // fewer do not stand the test that the plan stood
		if rival.Seeds != nil {
			b.Seeds, o.Order = len(rival.Seeds), buyable
		}
	}
	if t.Candidates.Costs != nil {
		b.Cost, err = o.Cost(ctx, t, b.Seeds)
		if rival.Seeds == nil && b.Seeds > cheaper {
			b.Cost = max(b.Cost, planCost) // equal costs can differ by the rounding of their sums
		}
	}
	return b, rival, err
}
