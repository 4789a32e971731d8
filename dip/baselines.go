package dip

import (
	"context"
	"slices"
)

// obvious is a way of choosing seeds that needs no solver.
type obvious struct {
	name  string
	order order // nil for random
}

func (e *engine) obviousOrders(t task) []obvious {
	byDegree := e.graph.data().Out.ByDegree()
	slices.Reverse(byDegree)
	if t.market.Candidates != nil {
		byDegree = slices.DeleteFunc(byDegree, func(v uint32) bool {
			_, listed := slices.BinarySearch(t.market.Candidates, v)
			return !listed
		})
	}
	return []obvious{{"degree", fixedOrder(byDegree)}, {"random", nil}}
}

func (t task) allCandidates() []uint32 {
	all := make([]uint32, t.market.Size(t.nodes()))
	for i := range all {
		all[i] = t.market.At(i)
	}
	return all
}

// baselines estimates how many seeds each obvious order needs, where the plan
// needs planned. Random choice is averaged over a new choice in each run.
func (e *engine) baselines(ctx context.Context, t task, planned int) ([]Baseline, error) {
	orders := e.obviousOrders(t)
	all := make([]Baseline, len(orders))
	var jobs []func() error
	for i, o := range orders {
		jobs = append(jobs, func() (err error) {
			b := &all[i]
			b.Name = o.name
			tr := e.newTrial(t, forCertificate, o.order) // the plan's realisations, for a fair race
			tr.stage = "comparing"
			if b.Seeds, err = tr.trim(ctx, 3*planned, estimate); err == nil && b.Seeds <= planned {
				b.Seeds, err = tr.trim(ctx, b.Seeds, proof) // too close for an estimate
			}
			if isUnreachable(err) {
				b.Seeds, err = tr.size, nil // the plan shows that these are enough, if only just
			}
			if err == nil && t.market.Costs != nil {
				b.Cost, err = o.cost(ctx, t, b.Seeds)
			}
			return err
		})
	}
	return all, e.together(ctx, jobs...)
}

// cost returns what the first k seeds cost, on average if they are random.
func (o obvious) cost(ctx context.Context, t task, k int) (float64, error) {
	if o.order == nil {
		return t.market.Total(t.market.Candidates) * float64(k) / float64(len(t.market.Candidates)), nil
	}
	seeds, err := o.order(ctx, k)
	return t.market.Total(seeds), err
}
