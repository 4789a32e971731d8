package certify

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

// plainShortfall saves the search for a goal that the candidates plainly miss.
// It returns nil if they may meet it.
func (s *Solver) plainShortfall(ctx context.Context, t engine.Task) (*engine.Shortfall, error) {
	all := t.Candidates.Nodes
	if all == nil {
		return nil, nil // every node can be a seed
	}
	check := trimmer{Trial: s.engine.NewTrial(t, engine.ForComparing, engine.FixedOrder(all), ""), standard: Estimate}
	for _, check.runs = range []int{16, 1024} {
		if err := check.Observe(ctx, []int{len(all)}, check.runs); err != nil {
			return nil, err
		}
		if check.margin(len(all)) > -plainly {
			return nil, nil
		}
	}
	return engine.NewShortfall(t, check.Of(len(all))), nil
}
