package crawler

import (
	"context"
	"sync"
	"time"
)

// A step does a little work, and says when to call it again: at the zero time,
// never. Steps do not sleep, so the same ones run on a real or a simulated clock.
type step func(ctx context.Context) (next time.Time, err error)

// runLive runs the poller, the collector and the compactor side by side, until
// one fails or the collector ends. Requests in flight are then let finish, as
// they may have been paid for.
func (c *crawl) runLive(ctx context.Context) error {
	running, stop := context.WithCancel(ctx)
	defer stop()
	var first sync.Once
	var result error
	// end stops all the steps. The first reason given is the run's result.
	end := func(err error) {
		first.Do(func() { result = err })
		stop()
	}
	// repeat runs a step until it is done, it fails, or the run ends.
	repeat := func(s step, next time.Time, wake <-chan struct{}) {
		for !next.IsZero() && c.sleep(running, next, wake) {
			var err error
			if next, err = s(ctx); err != nil {
				end(err)
			}
		}
	}
	start := c.now()
	var others sync.WaitGroup
	others.Go(func() { repeat(c.poll, start, nil) })
	others.Go(func() { repeat(c.compact, start.Add(compactEvery+c.Poll/2), nil) })
	repeat(c.collect, start, c.wake)
	end(ctx.Err())
	others.Wait()
	return result
}

// sleep waits for a time or a wake-up, and reports whether ctx is still live.
// It looks at the clock each minute, as timers stop while the machine sleeps.
func (c *Config) sleep(ctx context.Context, until time.Time, wake <-chan struct{}) bool {
	if c.Clock != nil {
		c.Clock.Advance(until)
	}
	for ctx.Err() == nil && c.now().Before(until) {
		select {
		case <-time.After(min(until.Sub(c.now()), time.Minute)):
		case <-wake:
			return ctx.Err() == nil
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

// simulate runs the poller and the collector by turns, on a clock that jumps to
// whichever is due first.
func (c *crawl) simulate(ctx context.Context) (err error) {
	poll, collect := c.now(), c.now()
	for err == nil && !collect.IsZero() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if pollsOver := poll.IsZero(); pollsOver || collect.Before(poll) {
			c.Clock.Advance(collect)
			collect, err = c.collect(ctx)
		} else {
			c.Clock.Advance(poll)
			poll, err = c.poll(ctx)
			collect = c.now() // the poll may have brought work
		}
	}
	return err
}
