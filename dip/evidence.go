package dip

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/sample"
	"github.com/tapdip/tapdip/internal/cascade"
)

// How many samples are enough? Greedy goes wrong where it cannot tell the last
// seeds from their rivals, so what counts is how many samples each of those
// covers. A small pilot pool measures their gain, and so sizes the main pool.
// That size is then independent of the main pool's samples, which the lower
// bound needs.
const (
	samplesPerSeed = 192  // at the default ε
	pilotShare     = 8    // the pilot is this many times smaller
	leastEntries   = 24e6 // a pool may have this many, or half the arcs
	smallGroup     = 1024 // members, each of which is always a root
	mostGiants     = 4
)

// pools holds a pool for each of a task's goals. The whole graph's also serves
// the triggers.
type pools []*sample.Pool

func (e *engine) newPools(t task, p purpose, cut cascade.Cut) pools {
	all := make(pools, len(t.goals))
	for i, g := range t.goals {
		all[i] = e.source.NewPool(e.key(p).Child(uint64(i)), g.Members, cut)
	}
	return all
}

func (p pools) grow(ctx context.Context, sizes []int) error {
	for i, pool := range p {
		if err := pool.Grow(ctx, sizes[i]); err != nil {
			return err
		}
	}
	return nil
}

func (p pools) release() {
	for _, pool := range p {
		pool.Release()
	}
}

// views is a view of each of some pools.
type views []*sample.View

func (p pools) views(sizes []int) views {
	all := make(views, len(p))
	for i, pool := range p {
		all[i] = pool.View(sizes[i])
	}
	return all
}

func (v views) demands(thresholds ...[]threshold) (demands []cover.Demand) {
	for _, t := range slices.Concat(thresholds...) {
		demands = append(demands, cover.Demand{View: v[t.goal], Horizon: cascade.Slack(t.horizon), Need: t.need})
	}
	return demands
}

// greedy starts an order for thresholds.
func (v views) greedy(m cover.Market, thresholds ...[]threshold) *cover.Greedy {
	demands := v.demands(thresholds...)
	return cover.NewGreedy(rank(m, demands), demands)
}

func rank(m cover.Market, demands []cover.Demand) *cover.Ranking {
	on := make(views, len(demands))
	for i, d := range demands {
		on[i] = d.View
	}
	return cover.NewRanking(m, on...)
}

// evidence is the samples for one task: sizes within pools that other tasks may share.
type evidence struct {
	pilot, main           pools
	pilotSizes, mainSizes []int
	private               bool // the pools are this task's own
}

func total(sizes []int) (sum int) {
	for _, size := range sizes {
		sum += size
	}
	return sum
}

func (ev evidence) release() {
	if ev.private {
		ev.pilot.release()
		ev.main.release()
	}
}

// newEvidence returns empty pools that serve any rate up to fastest.
func (e *engine) newEvidence(t task, fastest float64) evidence {
	cut := cascade.Cut{Horizon: cascade.Slack(fastest * t.last)}
	return evidence{pilot: e.newPools(t, forPilot, cut), main: e.newPools(t, forSamples, cut)}
}

// measure draws the pilot for t and decides the size of the main pools.
//
// Where cascades are huge, a few seeds cover all the huge samples and the rest
// of the choice hangs on the small ones. So if the pools would be too large, it
// starts new ones whose samples stop at those seeds (after HIST; Guo et al., 2020).
func (e *engine) measure(ctx context.Context, t task, ev evidence) (evidence, error) {
	clock := steady((1 + t.fastest()) / 2)
	g, starved, err := e.runPilot(ctx, t, &ev, t.goalsAt(clock))
	if err != nil || !starved {
		return ev, err
	}
	var giants []uint32
	marginal, _ := g.Marginal()
	for i, gain := range g.Gains() {
		if gain >= 32*marginal && gain >= 0.02*t.work() && len(giants) < mostGiants {
			giants = append(giants, g.Seeds[i])
		}
	}
	if giants == nil {
		return ev, nil
	}
	cut := cascade.Cut{Horizon: cascade.Slack(t.fastest() * t.last)}
	err = e.withRunner(func(r *runner) (err error) {
		if err = e.budget.Fits(e.source.Network.SentinelsBytes(), "the samples"); err == nil {
			cut.Sentinels, err = r.NewSentinels(ctx, e.key(forStops), giants, clock.Horizon(t.last))
		}
		return err
	})
	if err != nil {
		return ev, err
	}
	ev = evidence{pilot: e.newPools(t, forStoppedPilot, cut), main: e.newPools(t, forStoppedSamples, cut), private: true}
	_, _, err = e.runPilot(ctx, t, &ev, t.goalsAt(clock))
	return ev, err
}

// runPilot grows the pilot until the last seeds cover enough of it, and sets
// ev's sizes. It reports whether huge samples kept them far below the need.
func (e *engine) runPilot(ctx context.Context, t task, ev *evidence, goals []threshold) (g *cover.Greedy, starved bool, err error) {
	precision := defaultEpsilon * defaultEpsilon / (e.opts.Epsilon * e.opts.Epsilon)
	perSeed := max(samplesPerSeed*precision, pilotShare)
	entries := max(leastEntries, float64(e.graph.data().Arcs())/2) * precision

	// A density is a number of samples for each node of a population.
	for density := 16 / float64(t.nodes()); ; {
		ev.pilotSizes = t.sizes(density, perSeed/pilotShare)
		if err := ev.pilot.grow(ctx, ev.pilotSizes); err != nil {
			return nil, false, err
		}
		v := ev.pilot.views(ev.pilotSizes)
		g = v.greedy(t.market, v.padded(goals))
		if err := g.Finish(ctx); err != nil {
			return nil, false, err
		}
		var perDensity float64
		for _, view := range v {
			perDensity += view.MeanSize() * float64(view.Population)
		}
		marginal, _ := g.Marginal()
		wanted, most := perSeed/marginal, entries/perDensity
		if !g.Met() {
			wanted = perSeed / max(marginal, 0.25) // the candidates are nearly used up
		}
		wanted = max(wanted, t.leastDensity())
		target, huge := min(wanted, most), v[0].MeanSize() > 64
		// Huge samples are dear, so stop at the first sure sign of a long tail.
		tail := huge && v[0].Sentinels == nil && len(g.Seeds) > 2*mostGiants && wanted > 2*most && g.Gains()[0] >= 32*marginal
		if tail || density >= 0.7*target/pilotShare {
			ev.mainSizes = t.sizes(max(target, density), perSeed)
			return g, huge && wanted > 2*most, nil
		}
		density = min(max(1.2*target/pilotShare, 1.5*density), 8*density)
	}
}

// leastDensity is what it takes to see the few nodes that a goal near the whole
// of its population may not leave out.
func (t task) leastDensity() (density float64) {
	for _, g := range t.goals {
		if g.Members == nil || g.population > smallGroup {
			density = max(density, min(1, 16/float64(g.population-g.need+1)))
		}
	}
	return density
}

// padded raises each need by the pilot's noise. Otherwise a seed could seem to be
// the last by luck, where many smaller ones must follow it.
func (v views) padded(goals []threshold) []threshold {
	goals = slices.Clone(goals)
	for i, g := range goals {
		view := v[g.goal]
		rest := float64(view.Population) - g.need
		goals[i].need += min(3*math.Sqrt(g.need*rest/float64(view.Size)), rest/2)
	}
	return goals
}

// sizes returns the size of each pool at a density. A group gets enough
// samples to measure its own goal as well.
func (t task) sizes(density, perSeed float64) []int {
	sizes := make([]int, len(t.goals))
	for i, g := range t.goals {
		size := density * float64(g.population)
		if g.Members != nil {
			own := 16 * perSeed * float64(g.population) / float64(g.need)
			size = max(min(max(size, own), 32*size), min(own, 4*min(float64(g.population), smallGroup)))
		}
		sizes[i] = int(min(math.Ceil(size), 1<<31))
	}
	return sizes
}
