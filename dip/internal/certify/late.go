package certify

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
)

// This file proves that cheap seeds hardly ever trend early, which shortens the horizon of
// the bounds. It draws nothing, so it cannot be wrong by chance.
//
// Let ψ be a seed's cumulant in the [cascade.Branching] process, and φ that less tilt times its
// mean. By Chernoff's bound, the number of active nodes
//
//   - reaches the threshold K with a chance of at most exp(Σψ − tilt·K), so an early trend has a price;
//   - passes its own mean by x with a chance of at most exp(Σφ − tilt·x), so an early trend needs a high mean.
//
// The first counts a node again for each seed that reaches it. The second leaves the mean to the RR sets,
// and needs independent arcs. So only the first serves the linear threshold model.

// tails knows the cumulants at the end of each of some steps of time.
// It serves tasks that differ only in their rates, thresholds and goals.
type tails struct {
	steps      int
	step       float64
	candidates cover.Candidates
	hasCentred bool // the second tail holds

	byTilt map[int][]cumulants // by the tilt's binary exponent, then by step as far as they are finite
}

// cumulants holds the candidates' ψ and φ.
type cumulants struct{ whole, centred knapsack }

// newTails returns nil if the graph is too large for them.
func newTails(network *cascade.Network, t engine.Task) *tails {
	const fewestSteps, mostSteps, workAllowed = 8, 64, 2e8
	for steps := mostSteps; steps >= fewestSteps; steps /= 2 {
		if float64(steps)*network.BranchingWork(steps) <= workAllowed {
			step := t.End * (1 + 2*timeRounding) / float64(steps) // so that the last step holds the deadline
			return &tails{
				steps: steps, step: step, candidates: t.Candidates,
				hasCentred: !network.IsThreshold(), byTilt: map[int][]cumulants{},
			}
		}
	}
	return nil
}

// timeRounding is a share of a time that is well above the rounding of a path's length.
const timeRounding = 1e-4

// earlyTrend says what it takes to trend by the end of a step with more than a negligible chance.
type earlyTrend struct {
	*tails
	task      engine.Task
	chance    float64
	exponents []int // of the tilts
}

// of returns what it takes in t, where the given chance is negligible.
func (p *tails) of(ctx context.Context, e *engine.Engine, t engine.Task, chance float64) (earlyTrend, error) {
	// For the threshold K, a tilt must be above −ln(chance)/K to prove anything. Larger ones are
	// better where runs vary little, and soon make the cumulants infinite where they do not.
	const tilts = 6
	trend := float64(firstSpeedUp(t).Active)
	exponents := make([]int, tilts)
	for i := range exponents {
		exponents[i] = int(math.Ceil(math.Log2(-1.1*math.Log(chance)/trend))) + i
	}
	return earlyTrend{tails: p, task: t, chance: chance, exponents: exponents}, p.learn(ctx, e, exponents)
}

// price returns a cost below which no seeds trend by the end of a step, or 0 where nothing is known.
func (x earlyTrend) price(step int) (price float64) {
	trend := float64(firstSpeedUp(x.task).Active)
	for _, exponent := range x.exponents {
		if bySteps := x.byTilt[exponent]; step < len(bySteps) {
			price = max(price, bySteps[step].whole.leastCost(math.Ldexp(trend, exponent)+math.Log(x.chance)))
		}
	}
	return price
}

// trigger returns what seeds of at most the given cost must reach on average, if they
// trend by the end of a step. The need is 0 where nothing is known.
//
// It never rises with the step, although φ can fall. So seeds that cover enough RR
// sets at one step do so at all later ones, and one Chernoff tail serves them all.
func (x earlyTrend) trigger(step int, cost float64) engine.Threshold {
	var luck float64
	for earlier := range step + 1 {
		luck = max(luck, x.luck(earlier, cost))
	}
	trend := float64(firstSpeedUp(x.task).Active)
	return engine.Threshold{Goal: x.task.Heads(), Horizon: x.end(step) * (1 + timeRounding), Need: max(trend-luck, 0)}
}

// luck returns by how many nodes seeds of at most the given cost can pass their mean at the end of a step.
func (x earlyTrend) luck(step int, cost float64) float64 {
	luck := math.Inf(1)
	for _, exponent := range x.exponents {
		if bySteps := x.byTilt[exponent]; x.hasCentred && step < len(bySteps) {
			luck = min(luck, math.Ldexp(bySteps[step].centred.mostWorth(cost)-math.Log(x.chance), -exponent))
		}
	}
	return luck
}

// clock returns one that no run is ahead of, unless it trends by the end of a step.
func (x earlyTrend) clock(step int) cascade.Clock {
	return cascade.Clock{}.AtTime(x.end(step)*(1-timeRounding), x.task.FastestRate())
}

func (p *tails) end(step int) float64 { return float64(step+1) * p.step }

// lastStep returns the last step for which a condition holds, or −1. It should hold for all before that.
func (p *tails) lastStep(holds func(step int) (bool, error)) (int, error) {
	last, firstFailing := -1, p.steps
	for step := p.steps - 1; firstFailing-last > 1; step = (last + firstFailing) / 2 {
		ok, err := holds(step)
		switch {
		case err != nil:
			return -1, err
		case ok:
			last = step
		default:
			firstFailing = step
		}
	}
	return last, nil
}

// firstSpeedUp returns the first stage that is faster than 1, of a task that has one.
func firstSpeedUp(t engine.Task) cascade.Stage {
	return t.Process.Stages[slices.IndexFunc(t.Process.Stages, func(s cascade.Stage) bool { return s.Rate > 1 })]
}

// learn works out the cumulants for the tilts that are new.
func (p *tails) learn(ctx context.Context, e *engine.Engine, exponents []int) error {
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
		means, err := branching.Means(ctx)
		if err != nil {
			return err
		}
		for some := range slices.Chunk(exponents, atOnce) {
			var found [atOnce][]cumulants
			var jobs []func() error
			for i, exponent := range some {
				jobs = append(jobs, func() (err error) {
					found[i], err = p.forTilt(ctx, branching, means, math.Ldexp(1, exponent))
					return err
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

// forTilt returns the cumulants for each step in which they are finite.
func (p *tails) forTilt(
	ctx context.Context, branching *cascade.Branching, means [][]float32, tilt float64,
) (bySteps []cumulants, err error) {
	err = branching.Cumulants(ctx, tilt, func(byNode []float32) {
		mean := means[len(bySteps)]
		whole := func(v uint32) float64 { return float64(byNode[v]) }
		centred := func(v uint32) float64 { return whole(v) - tilt*float64(mean[v]) }
		bySteps = append(bySteps, cumulants{
			whole: newKnapsack(p.candidates, len(byNode), whole), centred: newKnapsack(p.candidates, len(byNode), centred),
		})
	})
	return bySteps, err
}
