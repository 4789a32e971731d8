package cover

import (
	"context"
	"math"
	"slices"
)

// UpperBound returns a value of the paper's f, the sum over the demands of
// min(need, reach), that no k candidates truly exceed, but for a chance of alpha.
// The views must not have been sized by looking at their own RR sets.
//
// It is [LowerBound]'s argument the other way round. The best k seeds are fixed, so
// a Chernoff tail bounds their reach by the RR sets that they cover. And for any
// weights y in [0, 1] on the sets, they cover at most Σ(1 − y) plus the k largest
// sums of y over a node's sets. Good seeds, the guide, only suggest the weights.
func UpperBound(
	ctx context.Context, r *Ranking, demands []Demand, k int, guide []uint32, alpha float64,
) (float64, error) {
	var capped, ceiling float64
	var open []weightedDemand
	for _, demand := range demands {
		d := newWeightedDemand(demand, guide, alpha/float64(len(demands)))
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
	level := levelWeights(open, guide)
	bound := capped + largestWorths(ctx, r, open, k, level)
	for _, d := range open {
		bound += d.intercept + d.price*d.given()
	}
	return min(bound, ceiling), ctx.Err()
}

// UpperBoundBytes is the memory that UpperBound needs.
func UpperBoundBytes(demands []Demand) int64 {
	bytes := 8 * int64(demands[0].View.Nodes())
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

func newWeightedDemand(demand Demand, guide []uint32, alpha float64) weightedDemand {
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
// no seed is worth more than a level, a little above the worth of the weakest few. It
// returns that level. The bound is then close to what the guide covers, plus
// whatever other nodes are worth above the level.
func levelWeights(demands []weightedDemand, guide []uint32) (level float64) {
	alone := make([]float64, len(guide))
	for i, v := range guide {
		alone[i] = worthOf(demands, v) / coveredOnce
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

// largestWorths returns at least the sum of the k largest worths. Candidates that
// are worth well below level are not listed, but taken to be worth just that.
func largestWorths(ctx context.Context, r *Ranking, demands []weightedDemand, k int, level float64) float64 {
	const leastListed = 0.7
	least := leastListed * level
	var topPrice float64 // for one node reached, which is the unit of the ranking
	for _, d := range demands {
		topPrice = max(topPrice, d.price/d.View.Unit())
	}
	var worths []float64
	for i, v := range r.atLeast(least / topPrice) {
		if cancelled(ctx, i) {
			return 0
		}
		if worth := worthOf(demands, v); worth > least {
			worths = append(worths, worth)
		}
	}
	slices.Sort(worths)
	worths = worths[max(len(worths)-k, 0):]
	sum := least * float64(k-len(worths))
	for _, worth := range worths {
		sum += worth
	}
	return sum
}
