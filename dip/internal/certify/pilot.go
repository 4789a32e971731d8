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

// precision is how many times as much work as at the default ε is asked for.
func (s *Solver) precision() float64 {
	return engine.DefaultEpsilon * engine.DefaultEpsilon / (s.engine.Epsilon * s.engine.Epsilon)
}

// pilot sizes the pools for one task.
type pilot struct {
	engine  *engine.Engine
	task    engine.Task
	goals   []engine.Threshold
	horizon float64 // of the last deadline
	perSeed float64 // setsPerSeed at this ε
	entries float64 // entriesAllowed at this ε

	// order returns the seeds whose gains size the pools.
	order func(ctx context.Context, views engine.Views, goals []engine.Threshold) (*cover.Greedy, error)
	// demand returns how many times perSeed the last seeds of an order are to cover in the main pools.
	demand func(g *cover.Greedy, hasSentinels bool) float64

	wholeEntries float64 // that RR sets without sentinel seeds have at density 1, as last seen
}

func (s *Solver) newPilot(t engine.Task) *pilot {
	clock := engine.SteadyClock((1 + t.FastestRate()) / 2) // for want of a trend time
	return &pilot{
		engine: s.engine, task: t, goals: t.GoalsAt(clock), horizon: clock.Horizon(t.End),
		perSeed: max(setsPerSeed*s.precision(), pilotFraction),
		entries: max(entriesAllowed, float64(s.engine.Network.Graph.Arcs())/2) * s.precision(),
		order:   greedyUpTo(t, math.MaxInt), demand: demandForFewest,
	}
}

// greedyUpTo orders seeds until the goals are met or there are k. Even if the active nodes
// meet them it takes one, whose gain shows how many RR sets a choice would need.
func greedyUpTo(t engine.Task, k int) func(context.Context, engine.Views, []engine.Threshold) (*cover.Greedy, error) {
	return func(ctx context.Context, views engine.Views, goals []engine.Threshold) (*cover.Greedy, error) {
		g := views.Greedy(t.Candidates, goals)
		if err := g.Run(ctx, k, math.Inf(1)); err != nil || !g.Met() {
			return g, err
		}
		return g, g.Extend(ctx, 1)
	}
}

// demandForFewest asks for less beside a huge cascade, where thousands of seeds are
// nearly equal and a wrong choice among them costs little.
func demandForFewest(_ *cover.Greedy, hasSentinels bool) float64 {
	if hasSentinels {
		return 0.5
	}
	return 1
}

// size draws the pilot for t and decides the size of the main pools.
func (s *Solver) size(ctx context.Context, t engine.Task) (samples, error) {
	drawn, _, err := s.newPilot(t).size(ctx, s.shared)
	return drawn, err
}

// size returns sizes within the shared pools, or pools of its own with sentinel
// seeds if whole RR sets would be too many. It also returns the order on the pilot.
func (p *pilot) size(ctx context.Context, shared samples) (samples, *cover.Greedy, error) {
	drawn, g, err := p.run(ctx, shared, true)
	if err != nil || !drawn.private {
		return drawn, g, err
	}
	if wantedDensity(p.task, g, p.perSeed)*p.wholeEntries <= p.entries {
		drawn.release() // the sentinel seeds showed that few RR sets will do, and whole ones are exact
		return p.run(ctx, shared, false)
	}
	better, err := p.betterSentinel(ctx, drawn, g)
	if err != nil || better == nil {
		return drawn, g, err
	}
	drawn.release()
	return p.run(ctx, p.endedBy(better), true)
}

// run grows the pilot until the last seeds cover enough of it, and sizes the main pools.
func (p *pilot) run(ctx context.Context, drawn samples, trySentinels bool) (_ samples, g *cover.Greedy, err error) {
	const (
		firstSize               = 16
		nearEnough, overshoot   = 0.7, 1.2 // shares of the pilot's target
		leastGrowth, mostGrowth = 1.5, 8
	)
	t := p.task
	for density := firstSize / float64(t.Nodes()); ; {
		drawn.pilotSizes = poolSizes(t, density, p.perSeed/pilotFraction)
		if err := drawn.pilot.Grow(ctx, drawn.pilotSizes); err != nil {
			return drawn, nil, err
		}
		views := drawn.pilot.Views(drawn.pilotSizes)
		if g, err = p.order(ctx, views, padded(views, p.goals)); err != nil {
			return drawn, nil, err
		}
		entries := entriesAtDensityOne(views)
		if !drawn.private {
			p.wholeEntries = entries
		}
		wanted, affordable := wantedDensity(t, g, p.perSeed), p.entries/entries

		if trySentinels && (wanted > affordable || drawn.private) {
			var saves bool
			if drawn, saves, err = p.withSentinel(ctx, drawn, g); err != nil {
				return drawn, nil, err
			}
			if saves {
				continue
			}
		}
		demand := p.demand(g, drawn.private)
		target := min(wanted, 2*demand*wanted, affordable) / pilotFraction // at most a quarter of the main pools
		if density >= nearEnough*target {
			main := max(min(demand*wanted, affordable), density)
			drawn.mainSizes = poolSizes(t, main, p.perSeed)
			return drawn, g, nil
		}
		density = min(max(overshoot*target, leastGrowth*density), mostGrowth*density)
	}
}

// entriesAtDensityOne measures what RR sets cost. Nodes that a sentinel seed
// replaces take time but no memory, so a few for each set are not counted.
func entriesAtDensityOne(views engine.Views) (entries float64) {
	const uncounted = 3
	for _, view := range views {
		entries += (view.MeanSize() - min(view.Replaced, uncounted)) * view.Population
	}
	return entries
}

// gainOfLast returns what each of g's last seeds gains, or a little if that is less.
func gainOfLast(g *cover.Greedy) float64 {
	const leastGain = 0.25 // below this, the candidates or the nodes to reach are nearly used up
	marginal, _ := g.Marginal()
	return max(marginal, leastGain)
}

// wantedDensity returns the density at which each of g's last seeds covers perSeed sets.
func wantedDensity(t engine.Task, g *cover.Greedy, perSeed float64) float64 {
	density := perSeed / gainOfLast(g)

	// A goal near the whole of its population leaves few nodes out, which must be seen as roots.
	const rootsLeftOut = 16
	for _, goal := range t.Goals {
		if goal.Members == nil || goal.Population > smallGroup {
			density = max(density, min(1, rootsLeftOut/((goal.Total-goal.Need)/t.MeanValue()+1)))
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
		rest := view.Population - g.Need
		if rest <= 0 {
			continue
		}
		standardError := math.Sqrt(g.Need * rest / float64(view.Size))
		goals[i].Need += min(3*standardError, rest/2)
	}
	return goals
}

// poolSizes returns the size of each goal's pool at a density.
func poolSizes(t engine.Task, density, perSeed float64) engine.Sizes {
	sizes := make(engine.Sizes, len(t.Goals))
	for i, g := range t.Goals {
		size := density * t.Mass(i)
		switch {
		case g.Members != nil:
			size = groupSize(g, size, perSeed)
		case i > 0 && !t.SpeedsUp():
			size = 1 // of the heads, which only triggers need
		}
		sizes[i] = int(min(math.Ceil(size), 1<<31))
	}
	return sizes
}

// groupSize raises a group's pool from size towards what it takes to measure its own goal.
func groupSize(g engine.Goal, size, perSeed float64) float64 {
	const mostGrowth, roundsOfRoots = 32, 4
	population := float64(g.Population)
	forItsGoal := 16 * perSeed * g.Total / g.Need
	raised := min(max(size, forItsGoal), mostGrowth*size)
	forItsMembers := min(forItsGoal, roundsOfRoots*min(population, smallGroup))
	return max(raised, forItsMembers)
}
