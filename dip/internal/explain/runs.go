package explain

import (
	"context"
	"math"
	"unsafe"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/whatif"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/footprint"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/random"
)

const (
	runsInBlock = 16 // between looks at the work done
	runLimit    = footprint.MaxRuns - runsInBlock
)

// study is a series of runs. Each yields a list of T, and those are added up in the
// order of the runs, so that the number of threads cannot change a sum.
type study[T any] struct {
	purpose engine.Purpose
	label   string // under which progress is reported

	// It has at least fewestRuns, and goes on until it has mostRuns, or its runs times all their steps
	// reach the effort. So runs that are four times as large take twice the time, and are half as many.
	// That is at the default ε. Half of it asks for four times the runs, up to runLimit.
	fewestRuns, mostRuns int
	effort               float64

	observe func(ctx context.Context, r *whatif.Run, into []T) ([]T, error)
	add     func(observed []T) error
}

// worker is one thread's scratch memory.
type worker struct {
	run  *whatif.Run
	held reservation
}

// reservation is the share of a budget that something growing holds.
type reservation struct{ bytes int64 }

func (r *reservation) growTo(budget *memory.Budget, bytes int64, what string) error {
	if bytes <= r.bytes {
		return nil
	}
	if err := budget.Reserve(bytes-r.bytes, what); err != nil {
		return err
	}
	r.bytes = bytes
	return nil
}

// observation is what one run yielded.
type observation[T any] struct {
	list  []T
	steps int64
	held  reservation
}

// run makes the study's runs, and returns their number and their mean number of steps.
func (s study[T]) run(ctx context.Context, x *explainer) (runs int, meanSteps float64, err error) {
	const runsPerWorker = 4 // at a time, which evens out their sizes
	slots := make([]observation[T], min(runsPerWorker*len(x.workers), runsInBlock))
	defer func() {
		for _, slot := range slots {
			x.engine.Budget.Release(slot.held.bytes)
		}
	}()
	var steps float64
	for wanted := 1; runs < wanted || runs%runsInBlock != 0; {
		batch := slots[:min(len(slots), runsInBlock-runs%runsInBlock)]
		observe := func(w, i int) error { return s.observeRun(ctx, x.engine, x.task, &x.workers[w], runs+i, &batch[i]) }
		if err := parallel.For(ctx, len(x.workers), len(batch), observe); err != nil {
			return 0, 0, err
		}
		for _, o := range batch {
			if err := s.add(o.list); err != nil {
				return 0, 0, err
			}
			steps += float64(o.steps)
		}
		runs += len(batch)
		if runs%runsInBlock == 0 { // batches depend on the threads, and blocks do not
			affordable := math.Sqrt(s.effort * float64(runs) / max(steps, 1))
			wanted = min(max(int(min(affordable, float64(s.mostRuns))*x.scale()), s.fewestRuns), runLimit)
		}
		x.engine.Progress(s.label, int64(runs), int64(max(wanted, runs)))
	}
	return runs, steps / float64(runs), nil
}

func (s study[T]) observeRun(
	ctx context.Context, e *engine.Engine, t engine.Task, w *worker, run int, into *observation[T],
) error {
	const what = "each thread's record of a run (see Options.Threads)"
	return e.WithRun(s.purpose, run, func(simulator *cascade.Simulator, key random.Stream) (err error) {
		if w.run == nil {
			w.run = whatif.New(t, func(bytes int64) error { return w.held.growTo(e.Budget, bytes, what) })
		}
		w.run.Start(simulator, key)
		if into.list, err = s.observe(ctx, w.run, into.list[:0]); err != nil {
			return err
		}
		into.steps = w.run.Steps
		return into.held.growTo(e.Budget, int64(cap(into.list))*int64(unsafe.Sizeof(*new(T))), what)
	})
}
