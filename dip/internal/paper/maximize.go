package paper

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/maximize"
)

// Maximize returns the k seeds that bestSeeds finds to reach the most nodes.
func Maximize(ctx context.Context, e *engine.Engine, t engine.Task, k int, bestSeeds Maximizer) (engine.Choice, error) {
	const comparingRuns = 512
	t = maximize.Uncapped(t)
	s := NewSolver(e, t, t.FastestRate(), bestSeeds)
	defer s.release()

	order := func(ctx context.Context, triggers, goals []engine.Threshold, k int) ([]uint32, int, error) {
		m := s.newMTAP(t, triggers, goals)
		g, err := bestSeeds(ctx, m, k)
		if err != nil {
			return nil, 0, err
		}
		err = g.Extend(ctx, k) // where fewer would meet the thresholds
		return g.Seeds, m.sizes.Total(), err
	}
	return maximize.Search{Engine: e, Task: t, K: k, Order: order, Runs: comparingRuns}.Run(ctx)
}
