package cover

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// UpperBound returns a value of the paper's f, the sum over the demands of
// min(need, reach), that no candidates within a budget truly exceed, but for a chance
// of alpha. Without costs, the budget is their number. The views must not have been
// sized by looking at their own RR sets, and no candidate may be free.
//
// It is [LowerBound]'s argument the other way round. The best seeds are fixed, so
// a Chernoff tail bounds their reach by the RR sets that they cover. And for any
// weights y in [0, 1] on the sets, they cover at most Σ(1 − y) plus, for each seed,
// the sum of y over its sets. Good seeds, the guide, only suggest the weights.
func UpperBound(
	ctx context.Context, r *Ranking, demands []Demand, budget float64, guide []uint32, alpha float64,
) (float64, error) {
	var capped, ceiling float64
	var open []weightedDemand
	for _, demand := range demands {
		d := newWeightedDemand(demand, r.Active, guide, alpha/float64(len(demands)))
		most := min(d.Need, d.View.Population)
		ceiling += most
		if d.atGuide >= most {
			capped += most
		} else {
			open = append(open, d)
		}
	}
	if open == nil {
		return ceiling, nil
	}
	level := levelWeights(r.Candidates, open, guide)
	bound := capped + mostWorth(ctx, r, open, budget, level)
	for _, d := range open {
		bound += d.intercept + d.price*d.given()
	}
	return min(bound, ceiling), ctx.Err()
}

// UpperBoundBytes is the memory that UpperBound needs.
func UpperBoundBytes(demands []Demand) int64 {
	bytes := 16 * int64(demands[0].View.Nodes())
	for _, d := range demands {
		bytes += 4 * int64(d.View.Size)
	}
	return bytes
}

// weightedDemand is a demand with weights on its RR sets, and a line that bounds
// the true reach of the best seeds: intercept + price · the sets that they cover.
type weightedDemand struct {
	Demand
	intercept, price float64
	atGuide          float64   // the line's value for the guide
	weight           []float32 // y, by RR set
}

// The weights that a set starts with, by how many of the guide's seeds cover it.
const (
	uncovered   = 1
	coveredOnce = 0.5 // until levelWeights knows better
	coveredMore = 0
)

func newWeightedDemand(demand Demand, active, guide []uint32, alpha float64) weightedDemand {
	view := demand.View
	d := weightedDemand{Demand: demand, weight: slices.Repeat([]float32{uncovered}, view.Size)}
	var covered float64
	cover := func(v uint32, horizon, by float32) {
		for _, e := range view.Of(v) {
			if e.Dist <= horizon {
				covered += float64(oneIf(d.weight[e.Set] == uncovered))
				d.weight[e.Set] = max(d.weight[e.Set]-by, coveredMore)
			}
		}
	}
	for _, v := range active {
		cover(v, d.Horizon, uncovered-coveredMore)
	}
	for _, v := range guide {
		cover(v, d.Horizon, uncovered-coveredOnce)
	}
	// What else is in a set that a sentinel seed replaced is unknown, so any seed might cover it.
	if view.Sentinels != nil {
		for _, v := range view.Sentinels.Seeds {
			cover(v, math.MaxFloat32, uncovered-coveredMore)
		}
	}

	// Seeds that cover μ sets on average cover fewer than μ − √(2aμ) with a chance of
	// at most exp(−a). So if they cover x, μ is at most x + a + √(a² + 2ax). That is
	// concave in x, and the line is its tangent at the guide's count.
	a := -math.Log(alpha)
	root := math.Sqrt(a*a + 2*a*covered)
	d.atGuide = view.Unit() * (covered + a + root)
	d.price = view.Unit() * (1 + a/root)
	d.intercept = d.atGuide - d.price*covered
	return d
}

// given returns Σ(1 − y).
func (d *weightedDemand) given() (sum float64) {
	for _, y := range d.weight {
		sum += 1 - float64(y)
	}
	return sum
}

// worthOf returns the priced weight of the RR sets that v covers.
func worthOf(demands []weightedDemand, v uint32) (worth float64) {
	for i := range demands {
		d := &demands[i]
		var sum float64
		for _, e := range d.View.Of(v) {
			sum += float64(zeroUnless(oneIf(e.Dist <= d.Horizon), d.weight[e.Set]))
		}
		worth += d.price * sum
	}
	return worth
}

// levelWeights weights the sets that only one of the guide's seeds covers, so that
// no seed is worth more for its cost than a level, a little above the weakest few. It
// returns that level. The bound is then close to what the guide covers, plus
// whatever other nodes are worth above the level.
func levelWeights(c Candidates, demands []weightedDemand, guide []uint32) (level float64) {
	alone := make([]float64, len(guide))
	for i, v := range guide {
		alone[i] = c.perCost(worthOf(demands, v)/coveredOnce, v)
	}
	// This factor gave the tightest bounds on real graphs.
	const aboveWeakest = 1.3

	gainful := slices.DeleteFunc(slices.Clone(alone), func(worth float64) bool { return worth == 0 }) // unlike sentinels
	if len(gainful) > 0 {
		slices.Sort(gainful)
		level = aboveWeakest * gainful[len(gainful)/8]
	}
	for i, v := range guide {
		y := float32(1)
		if alone[i] > level {
			y = float32(level / alone[i])
		}
		for _, d := range demands {
			for _, e := range d.View.Of(v) {
				if e.Dist <= d.Horizon && d.weight[e.Set] == coveredOnce {
					d.weight[e.Set] = y
				}
			}
		}
	}
	return level
}

// mostWorth returns at least the largest sum of worths that the budget can buy. Candidates
// that are worth well below level for their cost are not listed, but taken to be worth just that.
func mostWorth(ctx context.Context, r *Ranking, demands []weightedDemand, budget, level float64) float64 {
	const leastListed, fewPriced = 0.7, 4096
	least := leastListed * level
	isLumpy := r.Costs != nil && len(r.nodes) <= fewPriced // so that it may matter that no seed can be bought in part
	if isLumpy {
		least = 0
	}
	var topPrice float64 // for one node reached, which is the unit of the ranking
	for _, d := range demands {
		topPrice = max(topPrice, d.price/d.View.Unit())
	}
	var offers []offer
	for i, v := range r.atLeast(least / topPrice) {
		if cancelled(ctx, i) {
			return 0
		}
		if rate := r.perCost(worthOf(demands, v), v); rate > least {
			offers = append(offers, offer{value: rate, node: v})
		}
	}
	slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(b.value, a.value) })

	// A fractional knapsack.
	worth, left := 0.0, budget
	for _, o := range offers {
		paid := min(r.Cost(o.node), left)
		worth, left = worth+o.value*paid, left-paid
	}
	if isLumpy {
		return min(worth, mostWorthOfWholes(r.Candidates, offers, budget))
	}
	return worth + least*left
}

// mostWorthOfWholes solves the knapsack of whole offers, with their costs rounded down to parts of the budget.
func mostWorthOfWholes(c Candidates, offers []offer, budget float64) float64 {
	const parts = 2048
	var most [parts + 1]float64 // by the parts spent
	for _, o := range offers {
		cost := c.Cost(o.node)
		size := int(cost / budget * parts)
		for spent := parts; spent >= size; spent-- {
			most[spent] = max(most[spent], most[spent-size]+o.value*cost)
		}
	}
	return most[parts]
}
