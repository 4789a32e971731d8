package cover

import (
	"cmp"
	"slices"
)

// Pruned returns the order without the seeds that its demands can spare, the
// dearest first. Greedy often buys seeds that later ones make needless, above all
// where costs differ.
func (g *Greedy) Pruned() *Greedy { return g.prunedOf(g.Seeds) }

// prunedOf is Pruned where only some of the seeds may go. It returns g if none can.
func (g *Greedy) prunedOf(some []uint32) *Greedy {
	if !g.Met() {
		return g
	}
	tallies := g.newTallies()
	dearest := slices.Clone(some)
	slices.Reverse(dearest) // among equals, the later seeds add less
	slices.SortStableFunc(dearest, func(u, v uint32) int { return cmp.Compare(g.ranking.Cost(v), g.ranking.Cost(u)) })
	spared := map[uint32]bool{}
	for _, v := range dearest {
		if slices.ContainsFunc(tallies, func(t tally) bool { return t.needs(v) }) {
			continue
		}
		spared[v] = true
		for i := range tallies {
			tallies[i].change(v, -1)
		}
	}
	if len(spared) == 0 {
		return g
	}
	return g.withSeeds(slices.DeleteFunc(slices.Clone(g.Seeds), func(v uint32) bool { return spared[v] }))
}

// withSeeds returns another order for g's demands.
func (g *Greedy) withSeeds(seeds []uint32) *Greedy {
	other := NewGreedy(g.ranking, g.plainDemands())
	for _, v := range seeds {
		other.Add(v)
	}
	return other
}

func (g *Greedy) plainDemands() []Demand {
	demands := make([]Demand, len(g.demands))
	for i, d := range g.demands {
		demands[i] = d.Demand
	}
	return demands
}

// tally counts the seeds in each of a demand's RR sets.
type tally struct {
	Demand
	seeds   []int32
	covered int
}

func (g *Greedy) newTallies() []tally {
	tallies := make([]tally, len(g.demands))
	for i, d := range g.demands {
		tallies[i] = tally{Demand: d.Demand, seeds: make([]int32, d.View.Size)}
		for _, v := range slices.Concat(g.ranking.Active, g.Seeds) {
			tallies[i].change(v, 1)
		}
	}
	return tallies
}

// change adds or removes v.
func (t *tally) change(v uint32, by int32) {
	for _, e := range t.View.Of(v) {
		if e.Dist <= t.Horizon {
			before := t.seeds[e.Set]
			t.seeds[e.Set] += by
			t.covered += oneIf(before+by > 0) - oneIf(before > 0)
		}
	}
}

// split counts the RR sets that the seed v covers alone, and those that it covers with others.
func (t *tally) split(v uint32) (alone, withOthers int) {
	for _, e := range t.View.Of(v) {
		near, only := oneIf(e.Dist <= t.Horizon), oneIf(t.seeds[e.Set] == 1)
		alone += near & only
		withOthers += near &^ only
	}
	return alone, withOthers
}

// needs reports whether the demand would be missed without the seed v.
func (t *tally) needs(v uint32) bool {
	alone, _ := t.split(v)
	return t.View.Reach(t.covered-alone) < t.Need
}

// shared returns how many of the nodes that the seed v reaches are reached by others too.
func (t *tally) shared(v uint32) float64 {
	_, withOthers := t.split(v)
	return t.View.Reach(withOthers)
}
