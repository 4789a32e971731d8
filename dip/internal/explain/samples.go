package explain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/sample"
	"github.com/tapdip/tapdip/internal/cascade"
)

// What covers an RR set is the index of the one seed that does, or one of these.
const (
	uncovered = -1
	safe      = -2 // it stays covered whichever seed declines
)

// coverage is one goal's RR sets, with what covers each.
type coverage struct {
	view    *sample.View
	horizon float32
	unit    float64   // the spread that a set stands for
	owners  []int32   // by set
	losses  []float64 // by seed: the spread that it alone covers
}

// drawSamples draws RR sets until a stand-in covers enough of them, or the work runs
// out. If they are huge, the seed with the most arcs becomes a sentinel seed, and its
// index is returned. Otherwise that is nobody.
func (x *explainer) drawSamples(ctx context.Context) (pools engine.Pools, views engine.Views, sentinel int, err error) {
	const (
		firstSets, growth = 32, 16
		hugeSet           = 256 // nodes, on average
		usualEntries      = 6e6
	)
	cut := cascade.Cut{Horizon: cascade.Slack(slices.Max(x.survey.horizons))}
	pools, sentinel = x.engine.NewPools(x.task, engine.ForShortlists, cut)[:len(x.goals)], nobody
	wanted := x.wantedSets()
	for share := min(firstSets/float64(wanted.Total()), 1); ; {
		sizes := make(engine.Sizes, len(wanted))
		for g := range sizes {
			sizes[g] = int(math.Ceil(share * float64(wanted[g])))
		}
		if err := pools.Grow(ctx, sizes); err != nil {
			return pools, nil, sentinel, err
		}
		views = pools.Views(sizes)
		var entries float64
		for _, view := range views {
			entries += view.MeanSize() * float64(view.Size)
		}
		if sentinel == nobody && entries > hugeSet*float64(sizes.Total()) {
			pools.Release()
			sentinel = x.seedWithMostArcs()
			starters := append([]uint32{x.plan.Seeds[sentinel]}, x.task.Process.Active...)
			if cut.Sentinels, err = x.engine.WithSentinel(ctx, nil, starters, x.survey.horizons[0]); err != nil {
				return pools, nil, sentinel, err
			}
			pools = x.engine.NewPools(x.task, engine.ForShortlists, cut)[:len(x.goals)]
			continue
		}
		// Growing by less than half is not worth making the index anew.
		next := min(share*growth, share*usualEntries*x.scale()/entries, 1)
		if next < 1.5*share {
			return pools, views, sentinel, nil
		}
		share = next
	}
}

// wantedSets returns the sizes at which a stand-in with half the mean seed's spread is well measured.
func (x *explainer) wantedSets() engine.Sizes {
	const (
		setsPerStandIn       = 512
		fewestSets, mostSets = 512, 1 << 28
	)
	typical := max(x.plan.Means[0]/x.task.MeanValue()/float64(2*len(x.plan.Seeds)), 1)
	sizes := make(engine.Sizes, len(x.goals))
	for g := range sizes {
		sizes[g] = int(min(max(setsPerStandIn*x.scale()*x.task.Mass(g)/typical, fewestSets), mostSets))
	}
	return sizes
}

func (x *explainer) seedWithMostArcs() int {
	out := &x.engine.Network.Graph.Out
	most := slices.MaxFunc(x.plan.Seeds, func(a, b uint32) int { return cmp.Compare(out.Degree(a), out.Degree(b)) })
	return slices.Index(x.plan.Seeds, most)
}

// newCoverage notes which seeds cover goal g's RR sets.
func (x *explainer) newCoverage(g int, view *sample.View) coverage {
	c := coverage{
		view: view, horizon: cascade.Slack(x.survey.horizons[g]), unit: view.Unit() * x.task.MeanValue(),
		owners: slices.Repeat([]int32{uncovered}, view.Size), losses: make([]float64, len(x.plan.Seeds)),
	}
	claim := func(v uint32, owner int32) {
		for _, e := range view.Of(v) {
			switch {
			case e.Dist > c.horizon:
			case c.owners[e.Set] == uncovered:
				c.owners[e.Set] = owner
			default:
				c.owners[e.Set] = safe
			}
		}
	}
	for _, v := range x.task.Process.Active {
		claim(v, safe)
	}
	for i, v := range x.plan.Seeds {
		claim(v, int32(i))
	}
	for _, owner := range c.owners {
		if owner >= 0 {
			c.losses[owner] += c.unit
		}
	}
	return c
}

// gain returns the spread that v adds to the plan without the seed.
func (c *coverage) gain(v uint32, seed int) float64 {
	sets := 0
	for _, e := range c.view.Of(v) {
		if owner := c.owners[e.Set]; e.Dist <= c.horizon && (owner == uncovered || int(owner) == seed) {
			sets++
		}
	}
	return c.unit * float64(sets)
}
