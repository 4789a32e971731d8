package dip

import (
	"context"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/random"
)

// order returns the first k of an order of seeds.
type order func(ctx context.Context, k int) ([]uint32, error)

func fixedOrder(seeds []uint32) order {
	return func(_ context.Context, k int) ([]uint32, error) { return seeds[:k], nil }
}

// trial simulates prefixes of one order of seeds, all on one sequence of
// realisations, and remembers the outcomes.
type trial struct {
	engine *engine
	task   task
	key    random.Stream
	order  order  // nil for a new random order in each run
	size   int    // the length of the whole order
	stage  string // for progress; empty for none

	seen map[int]*outcomes // by the prefix's length
}

// outcomes holds the runs of one seed set.
type outcomes struct {
	counts [][]int32 // by target, then by run
	trend  []float32
}

func (o *outcomes) runs() int { return len(o.trend) }

func (e *engine) newTrial(t task, p purpose, o order) *trial {
	return &trial{engine: e, task: t, key: e.key(p), order: o, size: t.market.Size(t.nodes()), seen: map[int]*outcomes{}}
}

// observe makes sure of so many runs for each of the rising prefixes, and
// forgets all others.
func (tr *trial) observe(ctx context.Context, prefixes []int, runs int) error {
	maps.DeleteFunc(tr.seen, func(k int, _ *outcomes) bool { return !slices.Contains(prefixes, k) })
	for {
		// Bring the prefixes with the fewest runs up to those with the next fewest.
		var behind []int
		from, to := runs, runs
		for _, k := range prefixes {
			if tr.seen[k] == nil {
				tr.seen[k] = &outcomes{counts: make([][]int32, tr.task.process.Targets())}
			}
			switch have := tr.seen[k].runs(); {
			case have < from:
				behind, from, to = []int{k}, have, from
			case have == from:
				behind = append(behind, k)
			default:
				to = min(to, have)
			}
		}
		if from >= runs {
			return nil
		}
		bytes := 4 * int64(len(prefixes)) * int64(runs) * int64(tr.task.process.Targets()+1)
		if err := tr.engine.holding(bytes, "the simulations' results", func() error { return tr.simulate(ctx, behind, from, to) }); err != nil {
			return err
		}
	}
}

// simulate adds the runs from..to-1 to prefixes.
func (tr *trial) simulate(ctx context.Context, prefixes []int, from, to int) (err error) {
	var seeds []uint32
	if tr.order != nil {
		if seeds, err = tr.order(ctx, prefixes[len(prefixes)-1]); err != nil {
			return err
		}
	}
	into := make([]*outcomes, len(prefixes))
	for i, k := range prefixes {
		o := tr.seen[k]
		for t := range o.counts {
			o.counts[t] = slices.Grow(o.counts[t], to-from)[:to]
		}
		o.trend, into[i] = slices.Grow(o.trend, to-from)[:to], o
	}
	e := tr.engine
	batch := min(max((to-from)/(8*cap(e.idle)), 1), 32)
	var done atomic.Int64
	return parallel.For(ctx, e.opts.Threads, (to-from+batch-1)/batch, func(_, job int) error {
		first := from + job*batch
		last := min(first+batch, to)
		err := e.withRunner(func(r *runner) error { return tr.runBatch(ctx, r, seeds, prefixes, into, first, last) })
		if tr.stage != "" {
			e.opts.Progress(tr.stage, int64(from)+done.Add(int64(last-first)), int64(to))
		}
		return err
	})
}

func (tr *trial) runBatch(ctx context.Context, r *runner, seeds []uint32, prefixes []int, into []*outcomes, first, last int) error {
	width, longest := tr.task.process.Targets(), prefixes[len(prefixes)-1]
	counts, trend := make([]int32, width*len(prefixes)), make([]float32, len(prefixes))
	for run := first; run < last; run++ {
		key := tr.key.Child(uint64(run))
		if tr.order == nil {
			seeds = r.candidates(tr.task)
			key.Child(2).Shuffle(seeds, longest)
		}
		realisation := cascade.Realisation{Key: key, Stored: tr.engine.worlds.get(r, key)}
		err := r.Run(ctx, &tr.task.process, realisation, seeds, prefixes, cascade.Tally{Counts: counts, TrendTimes: trend})
		if tr.order == nil {
			key.Child(2).Unshuffle(seeds, longest)
		}
		if err != nil {
			return err
		}
		for i, o := range into {
			o.trend[run] = trend[i]
			for t := range o.counts {
				o.counts[t][run] = counts[i*width+t]
			}
		}
	}
	return nil
}

func (r *runner) candidates(t task) []uint32 {
	if r.deck == nil {
		r.deck = t.allCandidates()
	}
	return r.deck
}

// simulate returns so many runs of one seed set.
func (e *engine) simulate(ctx context.Context, t task, p purpose, seeds []uint32, runs int) (*outcomes, error) {
	tr := e.newTrial(t, p, fixedOrder(seeds))
	tr.stage = "simulating"
	err := tr.observe(ctx, []int{len(seeds)}, runs)
	return tr.seen[len(seeds)], err
}

// successes returns 1 for each run that reaches every goal, and 0 for the others.
func (o *outcomes) successes(goals []goal) []int32 {
	met := slices.Repeat([]int32{1}, o.runs())
	for t, g := range goals {
		for run, count := range o.counts[t] {
			if int(count) < g.need {
				met[run] = 0
			}
		}
	}
	return met
}

// trendTimes returns the times of the runs that trend by the deadline, in order.
func (o *outcomes) trendTimes(deadline float64) []float32 {
	limit := cascade.Slack(deadline)
	times := slices.DeleteFunc(slices.Clone(o.trend), func(t float32) bool { return t > limit })
	slices.Sort(times)
	return times
}
