package cover

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Spend returns the order that buys the best gain for its cost among what a budget still
// pays for, until nothing that helps is left. Like Extend, it goes past the demands.
func Spend(ctx context.Context, r *Ranking, demands []Demand, budget float64) (*Greedy, error) {
	return purse{ranking: r, demands: demands, budget: budget}.spend(ctx, nil, nil)
}

// BestWithin improves on Spend. That order can leave too little for one dear seed that is
// worth more than all of its own, so this also starts from the seeds that gain most whatever
// they cost (as in Khuller, Moss and Naor, 1999). Where the RR sets are few, it then bars
// one seed at a time, and spends its price anew. No candidate may cost more than the budget.
func BestWithin(ctx context.Context, r *Ranking, demands []Demand, budget float64) (*Greedy, error) {
	const dearerThanASwap = 8 // each try is a whole order
	p := purse{ranking: r, demands: demands, budget: budget}
	best, err := p.spend(ctx, nil, nil)
	if err != nil {
		return nil, err
	}
	tries := best.failuresAllowed() / dearerThanASwap
	strongest := NewGreedy(NewRanking(r.WithoutCosts(), demands), demands)
	if err := strongest.runPastNeeds(ctx, max(tries, 1)); err != nil {
		return nil, err
	}
	for _, v := range strongest.Seeds {
		if !best.Has(v) {
			if best, err = p.betterOf(ctx, best, []uint32{v}, nil); err != nil {
				return nil, err
			}
		}
	}
	for i := len(best.Seeds) - 1; i >= 0 && tries > 0; i, tries = i-1, tries-1 {
		before, others := best, slices.Delete(slices.Clone(best.Seeds), i, i+1)
		if best, err = p.betterOf(ctx, best, others, best.Seeds[i:i+1]); err != nil {
			return nil, err
		}
		if best != before {
			i = len(best.Seeds) // begin again
		}
	}
	return best, nil
}

// purse is a problem of covering within a budget.
type purse struct {
	ranking *Ranking
	demands []Demand
	budget  float64
}

// spend returns the order that begins with the first seeds, and has none of the barred.
func (p purse) spend(ctx context.Context, first, barred []uint32) (*Greedy, error) {
	g := NewGreedy(p.ranking, p.demands)
	g.budget = p.budget
	for _, v := range first {
		g.Add(v)
	}
	return g, g.barring(barred, func() error { return g.runPastNeeds(ctx, math.MaxInt) })
}

// betterOf returns g, or what spend makes if that reaches more.
func (p purse) betterOf(ctx context.Context, g *Greedy, first, barred []uint32) (*Greedy, error) {
	other, err := p.spend(ctx, first, barred)
	needed, all := p.reach(g)
	otherNeeded, otherAll := p.reach(other)
	if cmp.Or(cmp.Compare(otherNeeded, needed), cmp.Compare(otherAll, all), cmp.Compare(g.spent, other.spent)) > 0 {
		return other, err
	}
	return g, err
}

// reach returns what g's seeds reach of the demands, without and with the surplus.
func (p purse) reach(g *Greedy) (needed, all float64) {
	for i, d := range p.demands {
		needed, all = needed+min(g.Reach(i), d.Need), all+g.Reach(i)
	}
	return needed, all
}
