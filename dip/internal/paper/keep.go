package paper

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
// searches by simulation for a better set of at most as many. Value is the choice's.
func (s *Solver) withoutHarmfulSeeds(
	ctx context.Context, t engine.Task, c engine.Choice, value float64,
) (engine.Choice, error) {
	if t.CandidateCount() > setsearch.FewCandidates {
		if harmful, err := s.hasHarmfulSeed(ctx, t, c.Seeds); err != nil || !harmful {
			return c, err
		}
	}
	// The seeds that would have come next are the replacements.
	k := len(c.Seeds)
	longer, err := s.exactly(ctx, t, c.Schedule, min(2*k+setsearch.FewCandidates, t.CandidateCount()))
	if err != nil {
		return c, err
	}
	others := slices.DeleteFunc(longer.Seeds, func(v uint32) bool { return slices.Contains(c.Seeds, v) })
	search := setsearch.Search{
		Engine: s.engine, Task: t, Candidates: slices.Concat(c.Seeds, others), MostSeeds: k, Enough: math.Inf(1),
		Judge: func(o *engine.Outcomes) setsearch.Verdict { return setsearch.Verdict{Value: objective(t, o)} },
	}
	tried, _, err := search.Run(ctx, k)
	if err != nil {
		return c, err
	}
	better, err := s.valueOf(ctx, t, tried[0].Seeds, comparingRuns)
	if better > clearlyMore*value {
		c.Seeds = tried[0].Seeds
	}
	return c, err
}

// hasHarmfulSeed leaves out one seed at a time, from the last, for as long as that is cheap.
func (s *Solver) hasHarmfulSeed(ctx context.Context, t engine.Task, seeds []uint32) (bool, error) {
	const mostActivations = 1e7
	all, err := s.engine.Simulate(ctx, t, engine.ForComparing, seeds, setsearch.Runs)
	if err != nil || len(seeds) == 1 {
		return false, err
	}
	affordable := int(math.Ceil(mostActivations / (setsearch.Runs * all.Mean(0))))
	for i := len(seeds) - 1; i >= max(len(seeds)-affordable, 0); i-- {
		without, err := s.valueOf(ctx, t, slices.Concat(seeds[:i], seeds[i+1:]), setsearch.Runs)
		if err != nil || without > clearlyMore*objective(t, all) {
			return err == nil, err
		}
	}
	return false, nil
}
