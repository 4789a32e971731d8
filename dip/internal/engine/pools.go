package engine

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/sample"
	"github.com/tapdip/tapdip/internal/cascade"
)

// Pools is a list of pools of RR sets.
type Pools []*sample.Pool

// NewPool returns the empty i-th pool of a purpose.
func (e *Engine) NewPool(p Purpose, i int, roots sample.Population, cut cascade.Cut) *sample.Pool {
	return e.source.NewPool(e.key(p).Child(uint64(i)), roots, cut)
}

// NewPools returns an empty pool for each of t's goals.
func (e *Engine) NewPools(t Task, p Purpose, cut cascade.Cut) Pools {
	pools := make(Pools, len(t.Goals))
	for i, g := range t.Goals {
		roots := sample.Population{Members: g.Members}
		if g.InValue {
			roots.Values, roots.Mass = t.Process.Values, t.Mass(i)
		}
		pools[i] = e.NewPool(p, i, roots, cut)
	}
	return pools
}

// CutFor returns the cut of RR sets that serve t at any rate up to fastest.
func (t Task) CutFor(fastest float64) cascade.Cut {
	return cascade.Cut{Horizon: cascade.Slack(fastest * t.End)}
}

// WithSentinel adds seeds, as one, to the sentinels, which end RR sets early. The earlier ones may be nil.
func (e *Engine) WithSentinel(
	ctx context.Context, earlier *cascade.Sentinels, seeds []uint32, horizon float64,
) (sentinels *cascade.Sentinels, err error) {
	err = e.withSimulator(func(s *simulator) error {
		err := e.Budget.Fits(e.Network.SentinelsBytes(), "the samples")
		if err == nil {
			sentinels, err = s.WithSentinel(ctx, e.key(ForSentinels), earlier, seeds, horizon)
		}
		return err
	})
	return sentinels, err
}

// Sizes is a number of RR sets for each of some pools.
type Sizes []int

// Total returns their sum.
func (s Sizes) Total() (sum int) {
	for _, size := range s {
		sum += size
	}
	return sum
}

// Grow draws RR sets until each pool has its size.
func (p Pools) Grow(ctx context.Context, sizes Sizes) error {
	for i, pool := range p {
		if err := pool.Grow(ctx, sizes[i]); err != nil {
			return err
		}
	}
	return nil
}

// Release empties the pools.
func (p Pools) Release() {
	for _, pool := range p {
		pool.Release()
	}
}

// Views returns the first RR sets of each pool, which must have been drawn.
func (p Pools) Views(sizes Sizes) Views {
	views := make(Views, len(p))
	for i, pool := range p {
		views[i] = pool.View(sizes[i])
	}
	return views
}

// Views holds the RR sets for each of a task's goals. Those of [Task.Heads] serve the triggers.
type Views []*sample.View

// Demands states thresholds as a problem of covering RR sets.
func (v Views) Demands(thresholds ...[]Threshold) (demands []cover.Demand) {
	for _, t := range slices.Concat(thresholds...) {
		demands = append(demands, t.On(v[t.Goal]))
	}
	return demands
}

// On states the threshold as a problem of covering a view's RR sets.
func (t Threshold) On(view *sample.View) cover.Demand {
	return cover.Demand{View: view, Horizon: cascade.Slack(t.Horizon), Need: t.Need}
}

// Greedy starts an order of seeds for thresholds.
func (v Views) Greedy(c cover.Candidates, thresholds ...[]Threshold) *cover.Greedy {
	demands := v.Demands(thresholds...)
	return cover.NewGreedy(cover.NewRanking(c, demands), demands)
}
