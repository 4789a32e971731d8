package certify

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

// plainShortfall saves the search for a goal that every set of candidates plainly misses.
// It returns nil if one may meet it.
func (s *Solver) plainShortfall(ctx context.Context, t engine.Task) (*engine.Shortfall, error) {
	all := t.Candidates.Nodes
	if all == nil {
		return nil, nil // every node can be a seed
	}
	ceiling, basis := t.Ceiling()
	trial := s.engine.NewTrial(ceiling, engine.ForComparing, engine.FixedOrder(all), "")
	check := trimmer{Trial: trial, standard: Estimate}
	for _, check.runs = range []int{16, 1024} {
		if err := check.Observe(ctx, []int{len(all)}, check.runs); err != nil {
			return nil, err
		}
		if check.margin(len(all)) > -plainly {
			return nil, nil
		}
	}
	return engine.NewShortfall(t, check.Of(len(all)), basis), nil
}
