package dip

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
)

// continued returns the order that greedy goes on to make.
func continued(g *cover.Greedy) order {
	return func(ctx context.Context, k int) ([]uint32, error) {
		if err := g.Extend(ctx, k); err != nil {
			return nil, err
		}
		return g.Seeds[:k:k], nil
	}
}

const (
	cheapWork      = 256 // runs that activate so few nodes cost next to nothing
	mostPromotions = 8
)

// refine mends an order where the samples' view is not the true one: they know
// the mean, an expected trigger, and rescaled messages. The sign is a last seed
// that completes what those before it could not. So it moves that seed to the
// front, for as long as this makes the set cheaper. It returns the order, and
// about how long a prefix the goals take.
func (e *engine) refine(ctx context.Context, t task, g *cover.Greedy) (order, int, error) {
	whole := continued(g)
	if t.chance == 0 && !t.process.Keep && t.market.Costs == nil && t.work() > cheapWork {
		return whole, len(g.Seeds), nil
	}
	k, err := e.newTrial(t, forComparing, whole).trim(ctx, len(g.Seeds), estimate)
	if isUnreachable(err) {
		return whole, len(g.Seeds), nil // that is for the proof to say
	}
	if err != nil {
		return nil, 0, err
	}
	head, length := slices.Clone(g.Seeds[:k]), k
	for range mostPromotions {
		promoted := slices.Concat(head[k-1:k], head[:k-1], head[k:])
		tr := e.newTrial(t, forComparing, fixedOrder(promoted))
		tr.size = k
		shorter, err := tr.trim(ctx, k, estimate)
		if isUnreachable(err) || shorter == k { // noise can leave the same seeds just short
			break
		}
		if err != nil {
			return nil, 0, err
		}
		head, k = promoted, shorter
	}
	return func(ctx context.Context, k int) ([]uint32, error) {
		if k <= length {
			return head[:k:k], nil
		}
		seeds, err := whole(ctx, k)
		if err != nil {
			return nil, err
		}
		return slices.Concat(head, seeds[length:]), nil
	}, k, nil
}
