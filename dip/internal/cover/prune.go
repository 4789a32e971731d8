package cover

import (
	"cmp"
	"slices"
)

// Pruned returns the order without the seeds that its demands can spare, the
// dearest first. Where costs differ, greedy often buys cheap seeds that a later,
// dearer one makes needless.
func (g *Greedy) Pruned() *Greedy {
	if g.ranking.Costs == nil || !g.Met() {
		return g
	}
	demands, tallies := make([]Demand, len(g.demands)), make([]tally, len(g.demands))
	for i, d := range g.demands {
		demands[i] = d.Demand
		tallies[i] = tally{Demand: d.Demand, seeds: make([]int32, d.View.Size)}
	}
	change := func(v uint32, by int32) (met bool) {
		met = true
		for i := range tallies {
			met = tallies[i].change(v, by) && met
		}
		return met
	}
	for _, v := range g.Seeds {
		change(v, 1)
	}
	dearest := slices.Clone(g.Seeds)
	slices.SortStableFunc(dearest, func(u, v uint32) int { return cmp.Compare(g.ranking.Cost(v), g.ranking.Cost(u)) })
	spared := map[uint32]bool{}
	for _, v := range dearest {
		spared[v] = change(v, -1)
		if !spared[v] {
			change(v, 1)
		}
	}
	pruned := NewGreedy(g.ranking, demands)
	for _, v := range g.Seeds {
		if !spared[v] {
			pruned.Add(v)
		}
	}
	return pruned
}

// tally counts the seeds in each of a demand's RR sets.
type tally struct {
	Demand
	seeds   []int32
	covered int
}

// change adds or removes v, and reports whether the demand is then met.
func (t *tally) change(v uint32, by int32) bool {
	for _, e := range t.View.Of(v) {
		if e.Dist <= t.Horizon {
			before := t.seeds[e.Set]
			t.seeds[e.Set] += by
			t.covered += oneIf(before+by > 0) - oneIf(before > 0)
		}
	}
	return t.View.Reach(t.covered) >= t.Need
}
