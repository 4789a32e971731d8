// Package parallel runs numbered jobs on a fixed number of goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Threads returns n, or the number of usable cores if n is not positive.
func Threads(n int) int {
	if n <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return n
}

// For calls job(worker, i) for each i in [0, n), on at most Threads(threads)
// goroutines. Calls with the same worker never overlap, so it can index scratch
// memory. For stops early when ctx ends or a job fails, and returns the error of
// the lowest failed i, so that the thread count does not change the message.
func For(ctx context.Context, threads, n int, job func(worker, i int) error) error {
	var (
		next     atomic.Int64
		mu       sync.Mutex
		first    error
		failedAt = n
		wg       sync.WaitGroup
	)
	work := func(worker int) {
		for ctx.Err() == nil {
			i := int(next.Add(1) - 1)
			if i >= n {
				return
			}
			if err := job(worker, i); err != nil {
				next.Store(int64(n)) // hand out no more jobs
				mu.Lock()
				if i < failedAt {
					first, failedAt = err, i
				}
				mu.Unlock()
			}
		}
	}
	for worker := 1; worker < min(Threads(threads), n); worker++ {
		wg.Go(func() { work(worker) })
	}
	work(0)
	wg.Wait()
	if first != nil {
		return first
	}
	return ctx.Err()
}
