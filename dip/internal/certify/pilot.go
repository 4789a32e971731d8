package certify

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// How many RR sets are enough? Greedy goes wrong where it cannot tell the last
// seeds from their rivals, so what counts is how many sets each of those covers.
// A small pilot pool measures their gain, and so sizes the main pool. That size
// is then independent of the main pool's sets, which the lower bound needs.
//
// Sizes are reckoned as a density: RR sets for each node of a population.
const (
	setsPerSeed    = 192  // that each of the last seeds is to cover, at the default ε
	pilotFraction  = 8    // the pilot is this many times smaller than the main pool
	entriesAllowed = 24e6 // in a pool at the default ε, or half the arcs if that is more
	smallGroup     = 1024 // members, each of which is always a root

	hugeSet       = 64 // the mean size from which RR sets are dear
	sentinelLead  = 32 // how many times as much as the last seeds a sentinel seed gains
	mostSentinels = 4
)

// samples is the RR sets for one task: sizes within pools that other tasks may share.
type samples struct {
	pilot, main           engine.Pools
	pilotSizes, mainSizes engine.Sizes
	private               bool // the pools are this task's own
}

func (s samples) release() {
	if s.private {
		s.pilot.Release()
		s.main.Release()
	}
}

func (s samples) mainViews() engine.Views { return s.main.Views(s.mainSizes) }

// drawMain fills the main pools. The largest goes first, so that a shared pool is indexed once.
func drawMain(ctx context.Context, all ...samples) error {
	slices.SortFunc(all, func(a, b samples) int { return b.mainSizes.Total() - a.mainSizes.Total() })
	for _, s := range all {
		if err := s.main.Grow(ctx, s.mainSizes); err != nil {
			return err
		}
	}
	return nil
}

// size draws the pilot for t and decides the size of the main pools.
//
// Where cascades are huge, a few seeds cover all the huge RR sets, and the rest of
// the choice hangs on the small ones. So if the pools would be too large, it
// starts new ones with those as sentinel seeds.
func (s *Solver) size(ctx context.Context, t engine.Task) (samples, error) {
	clock := engine.SteadyClock((1 + t.FastestRate()) / 2) // for want of a trend time
	goals, drawn := t.GoalsAt(clock), s.shared
	greedy, tooLarge, err := s.runPilot(ctx, t, &drawn, goals)
	if err != nil || !tooLarge {
		return drawn, err
	}
	seeds := sentinelSeeds(t, greedy)
	if seeds == nil {
		return drawn, nil
	}
	cut := t.CutFor(t.FastestRate())
	if cut.Sentinels, err = s.engine.NewSentinels(ctx, seeds, clock.Horizon(t.End)); err != nil {
		return drawn, err
	}
	drawn = samples{
		pilot:   s.engine.NewPools(t, engine.ForSentinelPilot, cut),
		main:    s.engine.NewPools(t, engine.ForSentinelMainPool, cut),
		private: true,
	}
	_, _, err = s.runPilot(ctx, t, &drawn, goals)
	return drawn, err
}

// sentinelSeeds returns the few seeds that gain far more than the last ones, and a real part of the goals.
func sentinelSeeds(t engine.Task, g *cover.Greedy) (seeds []uint32) {
	const leastShare = 0.02
	marginal, _ := g.Marginal()
	for i, gain := range g.Gains() {
		if gain >= sentinelLead*marginal && gain >= leastShare*t.RunSize() && len(seeds) < mostSentinels {
			seeds = append(seeds, g.Seeds[i])
		}
	}
	return seeds
}

// runPilot grows the pilot until the last seeds cover enough of it, and sets the
// sizes in drawn. It returns the greedy order on the pilot, and whether huge RR
// sets keep the main pools far below the size that is wanted.
func (s *Solver) runPilot(
	ctx context.Context, t engine.Task, drawn *samples, goals []engine.Threshold,
) (g *cover.Greedy, tooLarge bool, err error) {
	const (
		firstSize               = 16
		nearEnough, overshoot   = 0.7, 1.2 // shares of the pilot's target
		leastGrowth, mostGrowth = 1.5, 8
	)
	precision := engine.DefaultEpsilon * engine.DefaultEpsilon / (s.engine.Epsilon * s.engine.Epsilon)
	perSeed := max(setsPerSeed*precision, pilotFraction)
	entries := max(entriesAllowed, float64(s.engine.Network.Graph.Arcs())/2) * precision

	for density := firstSize / float64(t.Nodes()); ; {
		drawn.pilotSizes = poolSizes(t, density, perSeed/pilotFraction)
		if err := drawn.pilot.Grow(ctx, drawn.pilotSizes); err != nil {
			return nil, false, err
		}
		views := drawn.pilot.Views(drawn.pilotSizes)
		g = views.Greedy(t.Candidates, padded(views, goals))
		if err := g.Finish(ctx); err != nil {
			return nil, false, err
		}

		wanted := wantedDensity(t, g, perSeed)
		affordable := entries / entriesAtDensityOne(views)
		target := min(wanted, affordable)
		tooLarge = views[0].MeanSize() > hugeSet && wanted > 2*affordable

		// Huge sets are dear, so stop as soon as it is sure that sentinel seeds will help.
		needsSentinels := tooLarge && views[0].Sentinels == nil && hasLongTail(g)
		if needsSentinels || density >= nearEnough*target/pilotFraction {
			drawn.mainSizes = poolSizes(t, max(target, density), perSeed)
			return g, tooLarge, nil
		}
		density = min(max(overshoot*target/pilotFraction, leastGrowth*density), mostGrowth*density)
	}
}

// hasLongTail reports whether many small seeds follow one that is far larger.
func hasLongTail(g *cover.Greedy) bool {
	marginal, _ := g.Marginal()
	return len(g.Seeds) > 2*mostSentinels && g.Gains()[0] >= sentinelLead*marginal
}

func entriesAtDensityOne(views engine.Views) (entries float64) {
	for _, view := range views {
		entries += view.MeanSize() * float64(view.Population)
	}
	return entries
}

// wantedDensity returns the density at which each of g's last seeds covers perSeed sets.
func wantedDensity(t engine.Task, g *cover.Greedy, perSeed float64) float64 {
	marginal, _ := g.Marginal()
	if !g.Met() {
		marginal = max(marginal, 0.25) // the candidates are nearly used up
	}
	density := perSeed / marginal

	// A goal near the whole of its population leaves few nodes out, which must be seen as roots.
	const rootsLeftOut = 16
	for _, goal := range t.Goals {
		if goal.Members == nil || goal.Population > smallGroup {
			density = max(density, min(1, rootsLeftOut/float64(goal.Population-goal.Need+1)))
		}
	}
	return density
}

// padded raises each need by the pilot's noise. Otherwise a seed could seem to be
// the last by luck, where many smaller ones must follow it.
func padded(views engine.Views, goals []engine.Threshold) []engine.Threshold {
	goals = slices.Clone(goals)
	for i, g := range goals {
		view := views[g.Goal]
		rest := float64(view.Population) - g.Need
		standardError := math.Sqrt(g.Need * rest / float64(view.Size))
		goals[i].Need += min(3*standardError, rest/2)
	}
	return goals
}

// poolSizes returns the size of each goal's pool at a density.
func poolSizes(t engine.Task, density, perSeed float64) engine.Sizes {
	sizes := make(engine.Sizes, len(t.Goals))
	for i, g := range t.Goals {
		size := density * float64(g.Population)
		if g.Members != nil {
			size = groupSize(g, size, perSeed)
		}
		sizes[i] = int(min(math.Ceil(size), 1<<31))
	}
	return sizes
}

// groupSize raises a group's pool from size towards what it takes to measure its own goal.
func groupSize(g engine.Goal, size, perSeed float64) float64 {
	const mostGrowth, roundsOfRoots = 32, 4
	population := float64(g.Population)
	forItsGoal := 16 * perSeed * population / float64(g.Need)
	raised := min(max(size, forItsGoal), mostGrowth*size)
	forItsMembers := min(forItsGoal, roundsOfRoots*min(population, smallGroup))
	return max(raised, forItsMembers)
}
