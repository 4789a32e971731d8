// Package setsearch searches among sets of seeds by simulation alone. It is the
// last resort where a further seed can lower the spread, so that neither RR sets
// nor the prefixes of one order can be relied on to find a good set.
package setsearch

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// Runs is the number of realisations, the same for all sets, that a set is judged on.
const Runs = 64

// A search ends after so many sets, or once its runs have activated so many nodes.
const (
	mostSets        = 1 << 12
	mostActivations = 5e7
)

// FewCandidates is how many there can be for a search to try every set, if runs are small.
const FewCandidates = 12

// singles is how many of the first candidates are tried alone, whatever else looks better.
const singles = 256

// Search is a best-first search whose steps add or remove one seed.
type Search struct {
	Engine     *engine.Engine
	Task       engine.Task
	Candidates []uint32 // the most promising first
	MostSeeds  int

	// Judge values a set by its runs. Of sets that are worth Enough, the cheapest is best.
	Judge  func(*engine.Outcomes) Verdict
	Enough float64
}

// Verdict is what a set's runs say of it.
type Verdict struct {
	Value    float64
	RuledOut bool // for the caller; the search still goes on from such a set
}

// Set is one that was tried.
type Set struct {
	Verdict
	Seeds []uint32 // in the order of the candidates

	places []int // of the seeds among the candidates, rising
	cost   float64
	steps  int // taken from it so far
}

// state is a search under way.
type state struct {
	Search
	tried       []*Set
	known       map[string]bool
	open        []*Set // those with steps left, the best last
	activations float64
}

// Run starts from the first so many candidates, for each of starts, and from
// single ones. It returns the sets that it tried, the best first, and whether
// those are all that there are.
func (s Search) Run(ctx context.Context, starts ...int) (tried []*Set, exhausted bool, err error) {
	st := &state{Search: s, known: map[string]bool{}}
	var first [][]int
	for _, count := range starts {
		places := make([]int, count)
		for i := range places {
			places[i] = i
		}
		first = append(first, places)
	}
	for i := range min(len(s.Candidates), singles) {
		first = append(first, []int{i})
	}
	for len(first)+len(st.open) > 0 && len(st.tried) < mostSets && st.activations < mostActivations {
		var places []int
		if len(first) > 0 {
			places, first = first[0], first[1:]
		} else {
			places = st.nextStep()
		}
		if err := st.try(ctx, places); err != nil {
			return nil, false, err
		}
	}
	slices.SortStableFunc(st.tried, func(a, b *Set) int { return s.compare(b, a) })
	return st.tried, len(first)+len(st.open) == 0, ctx.Err()
}

// compare is positive if a is the better set.
func (s Search) compare(a, b *Set) int {
	return cmp.Or(cmp.Compare(min(a.Value, s.Enough), min(b.Value, s.Enough)), cmp.Compare(b.cost, a.cost))
}

// nextStep returns the next neighbour of the best open set: first without each
// of its seeds, from the last, and then with each candidate.
func (st *state) nextStep() []int {
	set := st.open[len(st.open)-1]
	step, size := set.steps, len(set.places)
	set.steps++
	if set.steps == size+len(st.Candidates) {
		st.open = st.open[:len(st.open)-1]
	}
	if step < size {
		return slices.Delete(slices.Clone(set.places), size-1-step, size-step)
	}
	at, present := slices.BinarySearch(set.places, step-size)
	if present || size == st.MostSeeds {
		return nil
	}
	return slices.Insert(slices.Clone(set.places), at, step-size)
}

// try simulates a set, unless it is nil, known, or not allowed.
func (st *state) try(ctx context.Context, places []int) error {
	if places == nil || len(places) < st.Task.FewestSeeds() {
		return nil
	}
	key := fmt.Sprint(places)
	if st.known[key] {
		return nil
	}
	st.known[key] = true

	set := &Set{places: places, Seeds: []uint32{}}
	for _, i := range places {
		set.Seeds = append(set.Seeds, st.Candidates[i])
	}
	set.cost = st.Task.Candidates.TotalCost(set.Seeds)
	if budget := st.Task.Budget; budget > 0 && !cover.Affords(budget, set.cost) {
		return nil
	}
	st.Engine.Progress("trying other sets", int64(len(st.tried)), 0)
	trial := st.Engine.NewTrial(st.Task, engine.ForComparing, engine.FixedOrder(set.Seeds), "")
	if err := trial.Observe(ctx, []int{len(places)}, Runs); err != nil {
		return err
	}
	runs := trial.Of(len(places))
	set.Verdict = st.Judge(runs)
	st.activations += Runs * runs.Mean(st.Task.Heads())
	st.tried = append(st.tried, set)
	at, _ := slices.BinarySearchFunc(st.open, set, st.compare)
	st.open = slices.Insert(st.open, at, set)
	return nil
}
