package certify

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
)

// This file proves that cheap sets of seeds cannot trend early, which shortens the
// horizon of the lower bound. It draws nothing, so it cannot be wrong by chance.
//
// By Chernoff's bound, seeds have the trend's K activations by a time with a chance of at
// most exp(Σψ − tilt·K), where ψ is each seed's cumulant in the [cascade.Branching] process.
// So seeds that trend by then more often than rarely have a large Σψ, and that has a price.

// trendPrices knows what it costs at least to trend by each of some times. It serves
// tasks that differ only in their rates, thresholds and goals.
type trendPrices struct {
	steps      int
	step       float64
	candidates cover.Candidates

	byTilt map[int][]knapsack // by the tilt's binary exponent, then by step
}

// newTrendPrices returns nil if the graph is too large for them.
func newTrendPrices(network *cascade.Network, t engine.Task) *trendPrices {
	const fewestSteps, mostSteps, workAllowed = 8, 64, 2e8
	for steps := mostSteps; steps >= fewestSteps; steps /= 2 {
		if float64(steps)*network.BranchingWork(steps) <= workAllowed {
			step := t.End * (1 + 2*timeRounding) / float64(steps) // so that the last step holds the deadline
			return &trendPrices{steps: steps, step: step, candidates: t.Candidates, byTilt: map[int][]knapsack{}}
		}
	}
	return nil
}

// timeRounding is a share of a time that is well above the rounding of a path's length.
const timeRounding = 1e-4

// time returns one before which all activations are counted in the steps up to the given one.
func (p *trendPrices) time(step int) float64 { return float64(step+1) * p.step * (1 - timeRounding) }

// of returns, for each step, a cost below which no seeds trend by its time with more
// than the given chance. The costs never rise, and are 0 where nothing is known.
func (p *trendPrices) of(ctx context.Context, e *engine.Engine, t engine.Task, chance float64) ([]float64, error) {
	// A tilt must be above −ln(chance)/K to prove anything. Larger ones are better where
	// runs vary little, and soon make the cumulants infinite where they do not.
	const tilts = 6
	trend := float64(firstSpeedUp(t).Active)
	exponents := make([]int, tilts)
	for i := range exponents {
		exponents[i] = int(math.Ceil(math.Log2(-1.1*math.Log(chance)/trend))) + i
	}
	if err := p.learn(ctx, e, exponents); err != nil {
		return nil, err
	}
	prices := make([]float64, p.steps)
	for _, exponent := range exponents {
		for step, offers := range p.byTilt[exponent] {
			prices[step] = max(prices[step], offers.leastCost(math.Ldexp(trend, exponent)+math.Log(chance)))
		}
	}
	for step := p.steps - 2; step >= 0; step-- { // seeds that trend by one time have done so by the next
		prices[step] = max(prices[step], prices[step+1])
	}
	return prices, nil
}

// firstSpeedUp returns the first stage that is faster than 1, of a task that has one.
func firstSpeedUp(t engine.Task) cascade.Stage {
	return t.Process.Stages[slices.IndexFunc(t.Process.Stages, func(s cascade.Stage) bool { return s.Rate > 1 })]
}

// learn works out the cumulants for the tilts that are new.
func (p *trendPrices) learn(ctx context.Context, e *engine.Engine, exponents []int) error {
	exponents = slices.DeleteFunc(slices.Clone(exponents), func(exponent int) bool {
		_, known := p.byTilt[exponent]
		return known
	})
	if len(exponents) == 0 {
		return nil
	}
	const atOnce = 2 // whatever the threads, so that the memory needed does not depend on them
	return e.Holding(e.Network.BranchingBytes(p.steps, atOnce), "the lower bound", func() error {
		branching := e.Network.NewBranching(p.step, p.steps)
		for some := range slices.Chunk(exponents, atOnce) {
			var found [atOnce][]knapsack
			var jobs []func() error
			for i, exponent := range some {
				jobs = append(jobs, func() error {
					return branching.Cumulants(ctx, math.Ldexp(1, exponent), func(cumulants []float32) {
						found[i] = append(found[i], newKnapsack(p.candidates, cumulants))
					})
				})
			}
			if err := e.Together(ctx, jobs...); err != nil {
				return err
			}
			for i, exponent := range some {
				p.byTilt[exponent] = found[i]
			}
		}
		return nil
	})
}

// knapsack is the candidates in lots of nearly equal worth for their cost, the best first.
type knapsack []lot

type lot struct {
	worth, cost float64
	topRate     float64 // of any member's worth to its cost
}

func newKnapsack(c cover.Candidates, worths []float32) knapsack {
	const droppedBits = 23 - 4 // a lot's rates share a float's exponent and four further bits
	lots := make([]lot, 1<<(31-droppedBits))
	for i := range c.Count(len(worths)) {
		v := c.At(i)
		worth, cost := float64(worths[v]), c.Cost(v)
		l := &lots[math.Float32bits(float32(min(worth/cost, 1e38)))>>droppedBits]
		l.worth, l.cost, l.topRate = l.worth+worth, l.cost+cost, max(l.topRate, worth/cost)
	}
	slices.Reverse(lots)
	return slices.Clone(slices.DeleteFunc(lots, func(l lot) bool { return l.cost == 0 }))
}

// leastCost returns a cost below which no candidates are worth so much together.
func (k knapsack) leastCost(worth float64) (spent float64) {
	for _, l := range k {
		if l.worth >= worth {
			return spent + max(worth, 0)/l.topRate
		}
		spent, worth = spent+l.cost, worth-l.worth
	}
	return math.Inf(1)
}
