package certify

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// lowerBounds uses that no seeds do better than to trend at time 0, which holds
// whether or not messages under way speed up. Under a chance P, the mean spread
// must be at least P times the goal.
func (s *Solver) lowerBounds(ctx context.Context, t engine.Task, main engine.Views) (b engine.Bounds, err error) {
	demands := main.Demands(t.GoalsAt(engine.SteadyClock(t.FastestRate())))
	if t.Chance > 0 {
		for i := range demands {
			demands[i].Need *= t.Chance
		}
	}
	bytes := cover.BoundBytes(demands) + cover.RankingBytes(t.Nodes())
	err = s.engine.Holding(bytes, "the lower bound", func() error {
		alpha := ErrorRate
		if t.Candidates.Costs != nil {
			alpha /= 2 // the two bounds rest on different best sets
			if b.Cost, err = cover.LowerBound(ctx, cover.NewRanking(t.Candidates, demands), demands, alpha); err != nil {
				return err
			}
		}
		withoutCosts := cover.Candidates{Nodes: t.Candidates.Nodes}
		b.Seeds, err = cover.LowerBound(ctx, cover.NewRanking(withoutCosts, demands), demands, alpha)
		return err
	})
	return b, err
}

// boundsAlone draws the RR sets for the lower bounds, and chooses no seeds.
func (s *Solver) boundsAlone(ctx context.Context, t engine.Task) (engine.Bounds, error) {
	drawn, err := s.size(ctx, t)
	defer drawn.release()
	if err == nil {
		err = drawMain(ctx, drawn)
	}
	if err != nil {
		return engine.Bounds{}, err
	}
	return s.lowerBounds(ctx, t, drawn.mainViews())
}
