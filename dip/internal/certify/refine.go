package certify

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

const (
	cheapRun       = 256 // runs that activate so few nodes cost next to nothing
	mostPromotions = 8
)

// greedyOrder returns the order that g goes on to make.
func greedyOrder(t engine.Task, g *cover.Greedy) engine.Order {
	return engine.Order{Len: t.CandidateCount(), Prefix: func(ctx context.Context, k int) ([]uint32, error) {
		if err := g.Extend(ctx, k); err != nil {
			return nil, err
		}
		return g.Seeds[:k:k], nil
	}}
}

// refine improves a greedy order by simulation, where RR sets can mislead. They
// know only the mean spread, a trend that comes on time, and messages that speed
// up; and with costs, greedy may buy cheap seeds that a dear one makes needless.
//
// The sign of that is a last seed which completes what those before it could not.
// So refine moves that seed to the front, for as long as this shortens the prefix
// that meets the goals. It returns the order, and about how long that prefix is.
func (s *Solver) refine(ctx context.Context, t engine.Task, g *cover.Greedy) (engine.Order, int, error) {
	whole := greedyOrder(t, g)
	mayMislead := t.Chance > 0 || t.Process.Keep || t.Candidates.Costs != nil
	if !mayMislead && t.RunSize() > cheapRun {
		return whole, len(g.Seeds), nil
	}
	shortest, err := Trim(ctx, s.engine.NewTrial(t, engine.ForComparing, whole, ""), len(g.Seeds), Estimate)
	if err != nil || !shortest.Passes {
		return whole, len(g.Seeds), err // whether the goal is out of reach is for the proof to say
	}
	k := shortest.Len
	head := slices.Clone(g.Seeds[:k])
	for range mostPromotions {
		promoted := slices.Concat(head[k-1:k], head[:k-1], head[k:])
		trial := s.engine.NewTrial(t, engine.ForComparing, engine.FixedOrder(promoted[:k]), "")
		shortest, err := findCrossing(ctx, trial, k, Estimate)
		if err != nil {
			return whole, 0, err
		}
		if shortest.Len == k { // also where noise leaves the same seeds just short
			break
		}
		head, k = promoted, shortest.Len
	}
	return withHead(whole, head), k, nil
}

// withHead returns an order whose first seeds are rearranged as in head.
func withHead(whole engine.Order, head []uint32) engine.Order {
	return engine.Order{Len: whole.Len, Prefix: func(ctx context.Context, k int) ([]uint32, error) {
		if k <= len(head) {
			return head[:k:k], nil
		}
		seeds, err := whole.Prefix(ctx, k)
		if err != nil {
			return nil, err
		}
		return slices.Concat(head, seeds[len(head):]), nil
	}}
}
