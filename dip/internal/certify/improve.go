package certify

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

// RR sets can mislead. They know only the mean spread, to within their noise, with a
// trend that comes on time and messages that speed up. And with costs, the seed
// that completes a prefix can be far dearer than what was missing. So this file
// looks for cheaper sets near a certified one, by simulating the true process.

const (
	spareSeeds = 64 // that follow the certified ones in their order, and can be swapped in
	mostProofs = 3
)

// improve returns c, whose seeds are a prefix of order, or cheaper seeds with a
// certificate of their own.
func (s *Solver) improve(
	ctx context.Context, t engine.Task, c engine.Choice, order engine.Order, label string,
) (engine.Choice, error) {
	hasCosts := t.Candidates.Costs != nil
	mayMislead := t.Chance > 0 || !t.Monotone() || hasCosts || t.RunSize() <= cheapRun
	isCheapest := t.Candidates.TotalCost(c.Seeds) == 0 || len(c.Seeds) == 1 && !hasCosts
	if !mayMislead || isCheapest {
		return c, nil
	}
	pool, err := order.Prefix(ctx, min(len(c.Seeds)+spareSeeds, order.Len))
	if err != nil {
		return c, err
	}
	d := newDescent(s.engine, t, pool, len(c.Seeds))
	path, err := d.from(ctx, c.Seeds)
	if err != nil {
		return c, err
	}

	// The last sets on the path may owe their place to luck. So the proof can go on
	// to spare seeds, and the sets before them have their turn.
	slices.Reverse(path)
	firstCost := t.Candidates.TotalCost(c.Seeds)
	for i, seeds := range path[:min(len(path), mostProofs)] {
		cost := t.Candidates.TotalCost(c.Seeds)
		if !isCheaper(t.Candidates.TotalCost(seeds), cost) {
			break
		}
		rival := engine.FixedOrder(d.fill(firstCost, seeds, d.spare(seeds)))
		if rival.Len, err = CheaperPrefix(ctx, t, rival, cost*(1-d.leastGain)); err != nil || rival.Len == 0 {
			return c, err
		}
		test := engine.Test{Purpose: engine.ForImproved, Share: partFor(i+1, improvedShare), Anchor: len(seeds)}
		proved, err := proveShortest(ctx, s.engine.NewTrial(t, test.Purpose, rival, label), len(seeds), proofOfRival(test))
		if err != nil {
			return c, err
		}
		if proved.Certificate != nil {
			c = proved
		}
	}
	return c, nil
}

// descent is a local search that moves to any cheaper set which seems to meet the goals.
type descent struct {
	engine *engine.Engine
	task   engine.Task
	pool   []uint32 // the seeds to choose from, the most promising first

	known     map[string]bool // the sets that were tried
	allowance float64         // activations left
	leastGain float64         // the share of the cost that a move must save
	leastLead float64         // over the goals, in standard errors
}

func newDescent(e *engine.Engine, t engine.Task, pool []uint32, seeds int) *descent {
	d := &descent{engine: e, task: t, pool: pool, known: map[string]bool{}, allowance: 6e5}
	switch {
	case t.Candidates.Costs != nil:
		d.allowance = 2e7 // there are far more moves, and they gain more
		if oneTryEach := float64(seeds*screening.fewestRuns) * t.RunSize(); oneTryEach > d.allowance {
			d.allowance /= 4 // but not among so many seeds, most of which it could not even try
		}
	case t.RunSize() > cheapRun:
		// A second proof is dear, and only worth it for a clear gain.
		d.leastGain, d.leastLead = mostWaste, 1.5
	}
	return d
}

// from returns the ever cheaper sets that lead from seeds to where the search ends.
func (d *descent) from(ctx context.Context, seeds []uint32) (path [][]uint32, err error) {
	for {
		if seeds, err = d.step(ctx, seeds); err != nil || seeds == nil {
			return path, err
		}
		path = append(path, seeds)
	}
}

// step returns the first neighbour of seeds that seems to meet the goals, cut as short as it can be, or nil.
func (d *descent) step(ctx context.Context, seeds []uint32) ([]uint32, error) {
	const startOfRun = 16 // costs about as much as so many activations
	for set := range d.neighbours(seeds) {
		if d.allowance <= 0 {
			break
		}
		key := fmt.Sprint(slices.Sorted(slices.Values(set)))
		if len(set) == 0 || d.known[key] {
			continue
		}
		d.known[key] = true
		trial := d.engine.NewTrial(d.task, engine.ForComparing, engine.FixedOrder(set), "")
		promising, err := isPromising(ctx, trial, len(set), d.leastLead)
		if err != nil {
			return nil, err
		}
		d.allowance -= float64(trial.Of(len(set)).Runs()) * (d.task.RunSize() + startOfRun)
		if promising {
			shortest, err := findCrossing(ctx, trial, len(set), screening)
			return set[:shortest.Len], err
		}
	}
	return nil, nil
}

// neighbours yields sets that are cheaper than seeds, the likeliest to do first.
func (d *descent) neighbours(seeds []uint32) iter.Seq[[]uint32] {
	limit := d.task.Candidates.TotalCost(seeds) * (1 - d.leastGain)
	spare, last := d.spare(seeds), len(seeds)-1
	return func(yield func([]uint32) bool) {
		// The last seed completed what those before it could not, and may need few of them.
		if !yield(d.fill(limit, seeds[last:], seeds[:last])) {
			return
		}
		// Drop a seed, and spend less than it cost on others.
		for i := range slices.Backward(seeds) {
			if !yield(d.fill(limit, seeds[:i], seeds[i+1:], spare)) {
				return
			}
		}
		for _, v := range spare {
			// Take v in place of the last seeds, or of any one.
			if !yield(d.fill(limit, []uint32{v}, seeds)) {
				return
			}
			for i := range slices.Backward(seeds) {
				if !yield(d.fill(limit, []uint32{v}, seeds[:i], seeds[i+1:])) {
					return
				}
			}
		}
	}
}

// spare returns the pool without seeds.
func (d *descent) spare(seeds []uint32) []uint32 {
	sorted := slices.Sorted(slices.Values(seeds))
	return slices.DeleteFunc(slices.Clone(d.pool), func(v uint32) bool {
		_, isSeed := slices.BinarySearch(sorted, v)
		return isSeed
	})
}

// fill takes, in order, each node of the lists that leaves the cost below limit.
func (d *descent) fill(limit float64, lists ...[]uint32) (set []uint32) {
	var spent float64
	for _, v := range slices.Concat(lists...) {
		if cost := spent + d.task.Candidates.Cost(v); isCheaper(cost, limit) {
			set, spent = append(set, v), cost
		}
	}
	return set
}
