package certify

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/sample"
	"github.com/tapdip/tapdip/internal/cascade"
)

// Where cascades are huge, a few seeds cover all the huge RR sets, and the rest of
// the choice hangs on the small ones. Those few become sentinel seeds, which end
// the huge sets after a few steps. A handful of huge sets is enough to name one,
// and more would cost as much as all the small ones, so the pilot tries early.
const (
	hugePilot     = 1 << 15 // nodes visited, from which a pilot shows where they go
	leastSaving   = 0.1     // the share of the nodes visited that a sentinel seed must save
	mostSentinels = 8
)

// withSentinel returns pools like drawn's with a further sentinel seed, if one
// saves enough. The pilot is the same RR sets, but for ending early.
func (p *pilot) withSentinel(ctx context.Context, drawn samples, g *cover.Greedy) (_ samples, saves bool, _ error) {
	whole := drawn.pilot[0].View(drawn.pilotSizes[0])
	var present []uint32
	if whole.Sentinels != nil {
		present = whole.Sentinels.Seeds
	}
	if isDear := whole.MeanSize()*float64(whole.Size) > hugePilot; !isDear || len(present) == mostSentinels {
		return drawn, false, nil
	}
	// The active nodes cost nothing, so they are tried first, as one sentinel seed.
	active := p.task.Process.Active
	if len(active) > 0 && !slices.Contains(present, active[0]) && whole.ShareInSetsOf(active...) >= leastSaving {
		if ended, saves, err := p.trySentinel(ctx, drawn, whole, active); err != nil || saves {
			return ended, saves, err
		}
	}
	next, gains := -1, g.Gains() // with costs, the first seeds may only be the cheapest
	for i, v := range g.Seeds {
		if !slices.Contains(present, v) && (next < 0 || gains[i] > gains[next]) {
			next = i
		}
	}
	if next < 0 || whole.ShareInSetsOf(g.Seeds[next]) < leastSaving {
		return drawn, false, nil
	}
	return p.trySentinel(ctx, drawn, whole, []uint32{p.surest(whole, g.Seeds[next])})
}

// trySentinel is withSentinel for given seeds. Whole is the first of drawn's pilots.
func (p *pilot) trySentinel(
	ctx context.Context, drawn samples, whole *sample.View, seeds []uint32,
) (_ samples, saves bool, _ error) {
	sentinels, err := p.engine.WithSentinel(ctx, whole.Sentinels, seeds, p.horizon)
	if err != nil {
		return drawn, false, err
	}
	ended := p.endedBy(sentinels)
	ended.pilotSizes = drawn.pilotSizes
	err = ended.pilot.Grow(ctx, ended.pilotSizes)
	if err != nil || ended.pilot[0].View(whole.Size).MeanSize() > (1-leastSaving)*whole.MeanSize() {
		ended.release()
		return drawn, false, err
	}
	drawn.release()
	return ended, true, nil
}

// endedBy returns empty pools of the task's own, with sentinels.
func (p *pilot) endedBy(sentinels *cascade.Sentinels) samples {
	e, cut := p.engine, p.task.CutFor(p.task.FastestRate())
	cut.Sentinels = sentinels
	return samples{
		pilot: e.NewPools(p.task, engine.ForPilot, cut), main: e.NewPools(p.task, engine.ForMainPool, cut), private: true,
	}
}

// betterSentinel looks among the order's first seeds for one that surely starts the
// huge cascade too, and so makes the sentinel seeds needless. RR sets that end early
// cannot show that. It returns nil if there is none, or none that is worth the runs.
func (p *pilot) betterSentinel(ctx context.Context, drawn samples, g *cover.Greedy) (*cascade.Sentinels, error) {
	const mostTries, leastShare = 4, 1.0 / 256 // of the first seed's gain
	present, gains := drawn.pilot[0].Cut().Sentinels, g.Gains()
	if !p.task.Candidates.Has(present.Seeds[0]) {
		return nil, nil // the active nodes start it for nothing
	}
	for i, v := range g.Seeds[:min(len(g.Seeds), len(present.Seeds)+mostTries)] {
		if slices.Contains(present.Seeds, v) || gains[i] < leastShare*gains[0] {
			continue
		}
		alone, err := p.engine.WithSentinel(ctx, nil, []uint32{v}, p.horizon)
		if err != nil || alone.CanReplace(present) {
			return alone, err
		}
	}
	return nil, nil
}

// surest returns the candidate that is likeliest to start the cascade that greedy's
// pick did. In a small pilot many nodes are in all the huge sets, most by luck.
// So of those that cost no more and are in the same sets, it takes the one with most arcs.
func (p *pilot) surest(view *sample.View, pick uint32) uint32 {
	const nearlyAll = 0.9
	candidates := p.task.Candidates
	inSetsOfPick := view.Shared(pick)
	enough := nearlyAll * float64(len(view.Of(pick)))
	out, best := &p.engine.Network.Graph.Out, pick
	for i := range p.task.CandidateCount() {
		v := candidates.At(i)
		couldBeSurer := out.Degree(v) > out.Degree(best) && candidates.Cost(v) <= candidates.Cost(pick)
		if couldBeSurer && float64(inSetsOfPick(view.Of(v))) >= enough {
			best = v
		}
	}
	return best
}
