package cover

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Improved returns an order that meets g's demands for no more than g does. It drops
// the needless seeds, and then makes every swap that it finds to lower the cost.
//
// A swap that fails can take a pass over the RR sets, so large pools allow few, or none.
// There greedy is seldom far off, since no one seed decides much.
func (g *Greedy) Improved(ctx context.Context) (*Greedy, error) {
	if !g.Met() || len(g.Seeds) == 0 {
		return g, nil
	}
	best := g.Pruned()
	for failures := g.failuresAllowed(); failures > 0; {
		cheaper, failed, err := best.swap(ctx, failures)
		if err != nil {
			return nil, err
		}
		if cheaper == nil {
			break
		}
		best, failures = cheaper, failures-failed
	}
	if best == g {
		return g, nil
	}
	return best.reordered(ctx)
}

func (g *Greedy) failuresAllowed() int {
	entriesAllowed, entries := 1e6, 0.0
	if g.ranking.Costs != nil {
		entriesAllowed *= 32 // greedy is further off
	}
	for _, d := range g.demands {
		entries += d.View.MeanSize() * float64(d.View.Size)
	}
	const most, leeway = 256, 4 // pools up to leeway times too large still get one try
	if entries > leeway*entriesAllowed {
		return 0
	}
	return int(min(max(entriesAllowed/entries, 1), most))
}

// swap returns the first cheaper order that it finds in so many tries, or nil, and
// how many tries failed. By turns it bars a seed and lets greedy fill the gap, and
// adds a node that greedy passed over. Either may make several seeds needless.
func (g *Greedy) swap(ctx context.Context, tries int) (cheaper *Greedy, failed int, err error) {
	cost := g.ranking.TotalCost(g.Seeds) * (1 - 1e-9) // less the rounding of a sum
	leaving, entering := g.mostOverlapped(), g.passedOver(tries/2, cost)
	for ; failed < tries && len(leaving)+len(entering) > 0; failed++ {
		var other *Greedy
		if len(entering) == 0 || len(leaving) > 0 && failed%2 == 0 {
			other, err = g.replacing(ctx, leaving[0])
			leaving = leaving[1:]
		} else {
			other = g.withSeeds(append(slices.Clone(g.Seeds), entering[0])).prunedOf(g.Seeds)
			entering = entering[1:]
		}
		if err != nil {
			return nil, failed, err
		}
		if other.Met() && g.ranking.TotalCost(other.Seeds) < cost {
			return other.Pruned(), failed, nil
		}
	}
	return nil, failed, nil
}

// mostOverlapped returns the seeds, first those of which the others cover most.
func (g *Greedy) mostOverlapped() []uint32 {
	tallies, overlap := g.newTallies(), map[uint32]float64{}
	for _, v := range g.Seeds {
		for i := range tallies {
			overlap[v] += tallies[i].shared(v)
		}
	}
	seeds := slices.Clone(g.Seeds)
	slices.SortStableFunc(seeds, func(u, v uint32) int { return cmp.Compare(overlap[v], overlap[u]) })
	return seeds
}

// passedOver returns up to so many of the best nodes that are not seeds and cost less than limit.
func (g *Greedy) passedOver(count int, limit float64) (nodes []uint32) {
	for _, v := range g.ranking.nodes {
		if len(nodes) == count {
			break
		}
		if !g.Has(v) && g.ranking.Cost(v) < limit {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// replacing returns g's order with what greedy takes in place of one seed. It may miss the demands.
func (g *Greedy) replacing(ctx context.Context, barred uint32) (*Greedy, error) {
	const mostAdded = 16
	other := g.withSeeds(slices.DeleteFunc(slices.Clone(g.Seeds), func(v uint32) bool { return v == barred }))
	err := other.barring([]uint32{barred}, func() error { return other.Run(ctx, len(g.Seeds)+mostAdded, math.Inf(1)) })
	return other.Pruned(), err
}

// barring runs a job that adds seeds, and keeps it from taking some nodes that are none.
func (g *Greedy) barring(barred []uint32, job func() error) error {
	flip := func() {
		for _, v := range barred {
			g.chosen[v/64] ^= 1 << (v % 64)
		}
	}
	flip()
	defer flip()
	return job()
}

// reordered returns g's seeds in greedy's order, so that those which add least come last.
func (g *Greedy) reordered(ctx context.Context) (*Greedy, error) {
	own := g.ranking.Candidates
	own.Nodes = slices.Sorted(slices.Values(g.Seeds))
	demands := g.plainDemands()
	order := NewGreedy(NewRanking(own, demands), demands)
	err := order.Finish(ctx)
	return g.withSeeds(order.Seeds), err
}
