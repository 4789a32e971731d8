package engine

import (
	"context"
	"maps"
	"math"
	"slices"
	"sync/atomic"

	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/parallel"
)

// Order is a sequence of seeds, which may be worked out only as far as it is needed.
type Order struct {
	Len int
	// Prefix returns the first k seeds. If it is nil, each run has a random order of its own.
	Prefix func(ctx context.Context, k int) ([]uint32, error)
}

// FixedOrder returns seeds as an order.
func FixedOrder(seeds []uint32) Order {
	prefix := func(_ context.Context, k int) ([]uint32, error) { return seeds[:k], nil }
	return Order{Len: len(seeds), Prefix: prefix}
}

// RandomOrder has t's candidates in a new random order for each run.
func RandomOrder(t Task) Order { return Order{Len: t.CandidateCount()} }

// ShuffledOrder returns t's candidates in one random order.
func (e *Engine) ShuffledOrder(t Task) Order {
	all := t.AllCandidates()
	e.key(ForRandomOrder).Shuffle(all, len(all))
	return FixedOrder(all)
}

// Cost returns what the first k seeds cost, on average if they are random.
func (o Order) Cost(ctx context.Context, t Task, k int) (float64, error) {
	switch {
	case t.Candidates.Costs == nil || k == 0:
		return float64(k), nil
	case o.Prefix == nil:
		return t.Candidates.TotalCost(t.Candidates.Nodes) * float64(k) / float64(o.Len), nil
	}
	seeds, err := o.Prefix(ctx, k)
	return t.Candidates.TotalCost(seeds), err
}

// LogSpaced returns up to so many lengths of prefixes, from 1 to last.
func LogSpaced(last, points int) []int {
	lengths := make([]int, points)
	for i := range lengths {
		lengths[i] = int(math.Round(math.Pow(float64(last), float64(i)/float64(points-1))))
	}
	return slices.Compact(lengths)
}

// Trial simulates prefixes of one order of seeds, and remembers the outcomes.
// Run i has the same realisation for all prefixes, and in all trials of one
// purpose. These common random numbers make differences stand out in few runs.
type Trial struct {
	Task    Task
	Order   Order
	Purpose Purpose
	Label   string // under which progress is reported; empty for none

	engine *Engine
	seen   map[int]*Outcomes // by the prefix's length
}

// NewTrial returns a trial that has no runs yet.
func (e *Engine) NewTrial(t Task, p Purpose, o Order, label string) *Trial {
	return &Trial{Task: t, Order: o, Purpose: p, Label: label, engine: e, seen: map[int]*Outcomes{}}
}

// Simulate returns so many runs of one set of seeds.
func (e *Engine) Simulate(ctx context.Context, t Task, p Purpose, seeds []uint32, runs int) (*Outcomes, error) {
	tr := e.NewTrial(t, p, FixedOrder(seeds), "simulating")
	err := tr.Observe(ctx, []int{len(seeds)}, runs)
	return tr.Of(len(seeds)), err
}

// UpTo returns a new trial like tr, whose order ends after k seeds.
func (tr *Trial) UpTo(k int) *Trial {
	return tr.engine.NewTrial(tr.Task, tr.Purpose, Order{Len: k, Prefix: tr.Order.Prefix}, tr.Label)
}

// IsUntimed reports whether the runs are likely to need no shortest paths. A further prefix then costs only a count.
func (tr *Trial) IsUntimed() bool { return tr.engine.Network.MayBeUntimed(&tr.Task.Process) }

// Of returns the runs of a prefix that the last call of Observe named.
func (tr *Trial) Of(k int) *Outcomes { return tr.seen[k] }

// Observe makes sure of so many runs for each of the rising prefixes, and
// forgets all others.
func (tr *Trial) Observe(ctx context.Context, prefixes []int, runs int) error {
	targets := tr.Task.Process.Targets()
	maps.DeleteFunc(tr.seen, func(k int, _ *Outcomes) bool { return !slices.Contains(prefixes, k) })
	for _, k := range prefixes {
		if tr.seen[k] == nil {
			tr.seen[k] = &Outcomes{Counts: make([][]float64, targets)}
		}
	}
	bytes := int64(len(prefixes)) * int64(runs) * int64(8*targets+4)
	for {
		behind, from, to := tr.furthestBehind(prefixes, runs)
		if from >= runs {
			return nil
		}
		simulate := func() error { return tr.simulate(ctx, behind, from, to) }
		if err := tr.engine.Holding(bytes, "the simulations' results", simulate); err != nil {
			return err
		}
	}
}

// furthestBehind returns the prefixes with the fewest runs, that number, and the
// next fewest. Neither number is above most.
func (tr *Trial) furthestBehind(prefixes []int, most int) (behind []int, fewest, next int) {
	fewest, next = most, most
	for _, k := range prefixes {
		switch have := tr.seen[k].Runs(); {
		case have < fewest:
			behind, fewest, next = []int{k}, have, fewest
		case have == fewest:
			behind = append(behind, k)
		default:
			next = min(next, have)
		}
	}
	return behind, fewest, next
}

// simulate adds the runs from..to-1 to prefixes.
func (tr *Trial) simulate(ctx context.Context, prefixes []int, from, to int) (err error) {
	var seeds []uint32
	if tr.Order.Prefix != nil {
		if seeds, err = tr.Order.Prefix(ctx, prefixes[len(prefixes)-1]); err != nil {
			return err
		}
	}
	for _, k := range prefixes {
		tr.seen[k].resize(to)
	}

	const jobsPerThread, largestJob = 8, 32
	e := tr.engine
	runsPerJob := min(max((to-from)/(jobsPerThread*cap(e.idle)), 1), largestJob)
	var done atomic.Int64
	return parallel.For(ctx, e.Threads, (to-from+runsPerJob-1)/runsPerJob, func(_, job int) error {
		first := from + job*runsPerJob
		last := min(first+runsPerJob, to)
		err := e.withSimulator(func(s *simulator) error { return tr.run(ctx, s, seeds, prefixes, first, last) })
		if tr.Label != "" {
			e.Progress(tr.Label, int64(from)+done.Add(int64(last-first)), int64(to))
		}
		return err
	})
}

// run makes the runs first..last-1 on one thread. Seeds is nil for a random order.
func (tr *Trial) run(ctx context.Context, s *simulator, seeds []uint32, prefixes []int, first, last int) error {
	targets := tr.Task.Process.Targets()
	tally := cascade.Tally{Counts: make([]float64, targets*len(prefixes)), TrendTimes: make([]float32, len(prefixes))}
	shuffled := 0
	if tr.Order.Prefix == nil {
		if s.candidates == nil {
			s.candidates = tr.Task.AllCandidates()
		}
		seeds, shuffled = s.candidates, prefixes[len(prefixes)-1]
	}
	keys := tr.engine.key(tr.Purpose)
	for run := first; run < last; run++ {
		key := keys.Child(uint64(run))
		realisation := cascade.Realisation{Key: key, Stored: tr.engine.stored.get(s, key)}
		choice := key.Child(cascade.ForCaller)
		choice.Shuffle(seeds, shuffled)
		err := s.Run(ctx, &tr.Task.Process, realisation, seeds, prefixes, tally)
		choice.Unshuffle(seeds, shuffled)
		if err != nil {
			return err
		}
		for i, k := range prefixes {
			tr.seen[k].set(run, tally.Counts[i*targets:][:targets], tally.TrendTimes[i])
		}
	}
	return nil
}
