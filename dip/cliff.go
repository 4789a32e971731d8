package dip

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/dip/internal/certify"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/words"
)

// A goal of all the nodes that can be reached is a cliff. No run can exceed it, so
// the mean meets it only if every run does, and seeds are bought against ever rarer misses.

// cliffWarnings says what slightly easier goals would take, if s was bought for
// such a goal and they take far less.
func (c *call) cliffWarnings(ctx context.Context, t engine.Task, s engine.Solution) ([]string, error) {
	const chance, rounding = 0.99, 1 + 1e-10 // the second of a sum of values
	isFarAboveBound := float64(len(s.Seeds)) > 2*max(s.Bounds.Seeds, 1)
	if t.Chance > 0 || s.Certificate == nil || !isFarAboveBound {
		return nil, nil
	}
	lowered, likely := t, t
	lowered.Goals, likely.Chance = slices.Clone(t.Goals), chance
	var changes []string
	for i, g := range t.Goals {
		step := max(math.Floor(g.Need/100), 1)
		if g.InValue {
			step = g.Need / 100
		}
		if g.Need <= step || slices.Max(s.Certificate.Runs.Counts[i]) > g.Need*rounding {
			continue
		}
		lowered.Goals[i].Need -= step
		change := "a goal of " + amount(lowered.Goals[i].Need)
		if i > 0 {
			change += fmt.Sprintf(" in group %q", g.Name)
		}
		changes = append(changes, change)
	}
	if changes == nil {
		return nil, nil
	}

	cost := t.Candidates.TotalCost(s.Seeds)
	seeds, err := certify.RoughSeeds(ctx, c.engine, lowered)
	if err != nil || seeds == nil || t.Candidates.TotalCost(seeds) > cost/2 {
		return nil, err
	}
	warning := "a mean of all the nodes that can be reached is a cliff, since every run must then reach them all: " +
		strings.Join(changes, " with ") + " takes about " + price(t, seeds)

	if seeds, err = certify.RoughSeeds(ctx, c.engine, likely); err != nil {
		return nil, err
	}
	if seeds != nil && t.Candidates.TotalCost(seeds) < cost {
		warning += fmt.Sprintf(", and Problem.Chance %g about %s", chance, price(t, seeds))
	}
	return []string{warning}, nil
}

func price(t engine.Task, seeds []uint32) string {
	if t.Candidates.Costs == nil {
		return words.Counted(len(seeds), "seed")
	}
	return words.Counted(len(seeds), "seed") + " at a cost of " + words.Number(t.Candidates.TotalCost(seeds))
}
