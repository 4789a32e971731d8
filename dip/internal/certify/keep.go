package certify

import (
	"cmp"
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/setsearch"
)

// This file is what it takes where a further seed can lower the spread; see
// [engine.Task.Monotone]. There a prefix can pass although longer ones fail, and a
// set can pass although no prefix does.

// beforeADip looks for a prefix that passes and is shorter than found, which is a
// crossing or a whole order that fails. It returns found if there is none.
func beforeADip(ctx context.Context, trial *engine.Trial, found Prefix, s Standard) (Prefix, error) {
	const mostTries = 3
	if found.Len <= trial.Task.FewestSeeds() {
		return found, nil
	}
	scan := trimmer{Trial: trial.UpTo(found.Len - 1), standard: Estimate, runs: 16}
	if trial.Task.RunSize() > middlingRun {
		scan.runs = firstRuns
	}
	prefixes := prefixesToScan(trial.Task, found.Len-1)
	if err := scan.Observe(ctx, prefixes, scan.runs); err != nil {
		return found, err
	}
	// Just below a crossing, luck alone makes prefixes look good. So only those
	// count that a sure failure parts from it.
	for found.Passes && len(prefixes) > 0 && scan.margin(prefixes[len(prefixes)-1]) >= -surely {
		prefixes = prefixes[:len(prefixes)-1]
	}
	prefixes = slices.DeleteFunc(prefixes, func(k int) bool { return scan.margin(k) < 0 })
	for _, k := range prefixes[:min(len(prefixes), mostTries)] {
		if shorter, err := findCrossing(ctx, trial.UpTo(k), k, s); err != nil || shorter.Passes {
			return shorter, err
		}
	}
	return found, nil
}

// prefixesToScan returns all lengths up to last where runs are small, and otherwise a few.
func prefixesToScan(t engine.Task, last int) []int {
	const activationsInAll, fewest = 1 << 14, 12
	points := max(int(activationsInAll/t.RunSize()), fewest)
	var all []int
	if t.FewestSeeds() == 0 {
		all = append(all, 0)
	}
	if last > points {
		return append(all, engine.LogSpaced(last, points)...)
	}
	for k := 1; k <= last; k++ {
		all = append(all, k)
	}
	return all
}

// certifyAnySet is for an order of all candidates of which no prefix passes. It
// searches among their other sets, and tries to prove the best few.
func (s *Solver) certifyAnySet(
	ctx context.Context, t engine.Task, order engine.Order, test engine.Test, label string,
) (engine.Choice, error) {
	const mostFinalists, describingRuns = 4, 1024
	candidates, err := order.Prefix(ctx, order.Len)
	if err != nil {
		return engine.Choice{}, err
	}
	search := setsearch.Search{
		Engine: s.engine, Task: t, Candidates: candidates, MostSeeds: len(candidates),
		Judge: func(o *engine.Outcomes) setsearch.Verdict { return judgeSet(t, o) }, Enough: 1,
	}
	tried, exhausted, err := search.Run(ctx, test.Anchor, len(candidates))
	if err != nil {
		return engine.Choice{}, err
	}
	strongest := slices.MaxFunc(tried, func(a, b *setsearch.Set) int { return cmp.Compare(a.Value, b.Value) })
	hopeful := slices.DeleteFunc(tried, func(set *setsearch.Set) bool { return set.RuledOut })

	// The cheapest sets that seem to pass may all owe that to luck, so the strongest is tried too.
	finalists := slices.Clone(hopeful[:min(len(hopeful), mostFinalists)])
	if !strongest.RuledOut && !slices.Contains(finalists, strongest) {
		finalists = append(finalists, strongest)
	}
	var undecided *engine.Outcomes
	for i, set := range finalists {
		own := test
		own.Share, own.Anchor = partFor(numberAfterPrefixes(order)+i, test.Share), len(set.Seeds)
		whole, err := s.prove(ctx, t, set.Seeds, own, label)
		switch {
		case err != nil:
			return engine.Choice{}, err
		case whole.Passes:
			return whole.choice(ctx, engine.FixedOrder(set.Seeds), own)
		case !surelyMisses(t, whole.Runs):
			undecided = whole.Runs
		}
	}
	if undecided != nil {
		return engine.Choice{Shortfall: engine.NewShortfall(t, undecided, engine.TooClose)}, nil
	}

	runs, err := s.engine.Simulate(ctx, t, engine.ForScore, strongest.Seeds, describingRuns)
	if err != nil {
		return engine.Choice{}, err
	}
	basis := engine.SomeSets
	switch {
	case marginOf(requirementsOf(t, runs, t.Chance), describingRuns) >= 0:
		basis = engine.TooClose // as when a rare cascade was in none of the runs that ruled it out
	case exhausted && len(finalists) == len(hopeful):
		basis = engine.EverySet
	}
	return engine.Choice{Shortfall: engine.NewShortfall(t, runs, basis)}, nil
}

// judgeSet values runs by the share of the hardest requirement that they reach. Below
// 1 it takes the mean share instead, so that a search sees progress on any of them.
func judgeSet(t engine.Task, o *engine.Outcomes) setsearch.Verdict {
	requirements := requirementsOf(t, o, t.Chance)
	verdict := setsearch.Verdict{RuledOut: marginOf(requirements, o.Runs()) < -plainly && surelyMisses(t, o)}
	for i, g := range t.Goals {
		if t.Chance > 0 && g.Need > 0 { // implied by the chance, and rising where that is still 0
			requirements = append(requirements, requirement{values: o.Counts[i], need: t.Chance * g.Need})
		}
	}
	var shares []float64
	for _, r := range requirements {
		share := confidence.Mean(r.values) / r.need
		shares = append(shares, share)
		verdict.Value += min(share, 1) / float64(len(requirements))
	}
	if hardest := slices.Min(shares); hardest >= 1 {
		verdict.Value = hardest
	}
	return verdict
}

// prove puts one set of seeds to a test.
func (s *Solver) prove(
	ctx context.Context, t engine.Task, seeds []uint32, test engine.Test, label string,
) (Prefix, error) {
	k := len(seeds)
	trial := s.engine.NewTrial(t, test.Purpose, engine.FixedOrder(seeds), label)
	check := trimmer{Trial: trial, standard: proof(test), runs: runsOfProof}
	for ; ; check.addRuns() {
		if err := check.Observe(ctx, []int{k}, check.runs); err != nil {
			return Prefix{}, err
		}
		passes := check.margin(k) >= 0 && check.isProved(k)
		fails := check.margin(k) < -surely && surelyMisses(t, check.Of(k))
		if passes || fails || check.runs >= check.mostRuns() {
			return Prefix{Len: k, Passes: passes, Runs: check.Of(k)}, nil
		}
	}
}
