package maximize

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/setsearch"
)

// clearlyMore is the factor by which other seeds must do better to be preferred.
const clearlyMore = 1.01

// withoutHarmfulSeeds is for a task in which a seed can lower the spread, which RR
// sets cannot see. If one of the chosen seeds does, or the candidates are few, it
// searches by simulation for a better set within the same limit. Value is the choice's.
func (s Search) withoutHarmfulSeeds(ctx context.Context, c engine.Choice, value float64) (engine.Choice, error) {
	t := s.Task
	if t.CandidateCount() > setsearch.FewCandidates {
		if harmful, err := s.hasHarmfulSeed(ctx, c.Seeds); err != nil || !harmful {
			return c, err
		}
	}
	// The seeds that would have come next are the replacements.
	k := len(c.Seeds)
	longer, err := s.planFor(ctx, c.Schedule, min(2*k+setsearch.FewCandidates, t.CandidateCount()))
	if err != nil {
		return c, err
	}
	others := slices.DeleteFunc(longer.Seeds, func(v uint32) bool { return slices.Contains(c.Seeds, v) })
	search := setsearch.Search{
		Engine: s.Engine, Task: t, Candidates: slices.Concat(c.Seeds, others), MostSeeds: k, Enough: math.Inf(1),
		Judge: func(o *engine.Outcomes) setsearch.Verdict { return setsearch.Verdict{Value: Objective(t, o.Mean)} },
	}
	if t.Budget > 0 {
		search.MostSeeds = len(search.Candidates)
	}
	tried, _, err := search.Run(ctx, k)
	if err != nil {
		return c, err
	}
	better, err := s.valueOf(ctx, tried[0].Seeds, s.Runs)
	if better > clearlyMore*value {
		c.Seeds = tried[0].Seeds
	}
	return c, err
}

// hasHarmfulSeed leaves out one seed at a time, from the last, for as long as that is cheap.
func (s Search) hasHarmfulSeed(ctx context.Context, seeds []uint32) (bool, error) {
	const mostActivations = 1e7
	all, err := s.Engine.Simulate(ctx, s.Task, engine.ForComparing, seeds, setsearch.Runs)
	if err != nil || len(seeds) <= s.Task.FewestSeeds() {
		return false, err
	}
	affordable := int(math.Ceil(mostActivations / (setsearch.Runs * all.Mean(s.Task.Heads()))))
	for i := len(seeds) - 1; i >= max(len(seeds)-affordable, 0); i-- {
		without, err := s.valueOf(ctx, slices.Concat(seeds[:i], seeds[i+1:]), setsearch.Runs)
		if err != nil || without > clearlyMore*Objective(s.Task, all.Mean) {
			return err == nil, err
		}
	}
	return false, nil
}
