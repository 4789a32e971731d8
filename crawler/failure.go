package crawler

import (
	"context"
	"errors"
	"fmt"
	"time"
)

const (
	// patience is how many failures in a row earn a warning. A run that is to
	// end soon gives up there, and leaves the rest to the next.
	patience = 4
	// maxStrikes is how often a task may fail, while other requests succeed,
	// before it is given up. Its growing waits add up to about strikesLast.
	maxStrikes  = 30
	strikesLast = 18 * time.Hour
)

// A backoff spaces out the attempts at something that keeps failing.
type backoff struct {
	failures  int
	notBefore time.Time
	successes int // crawl.successes at the last failure
}

// fail doubles the wait, from a second up to limit.
func (b *backoff) fail(now time.Time, limit time.Duration) {
	const maxDoublings = 20 // past any limit, and short of overflow
	b.notBefore = now.Add(min(time.Second<<min(b.failures, maxDoublings), limit))
	b.failures++
}

// triage returns what a source's error asks for, or an error that ends the run.
// It deals with waits and pauses itself, by holding back b.
func (c *crawl) triage(ctx context.Context, err error, b *backoff) (Action, error) {
	if ctx.Err() != nil {
		return Stop, ctx.Err()
	}
	f := &Failure{Action: Retry}
	errors.As(err, &f) // any other error is a passing fault
	if f.Action == Stop || errors.Is(err, errBudget) {
		return Stop, err
	}
	if f.Action == Pause {
		first := c.state.Paused == ""
		c.state.Paused = err.Error()
		if c.Once {
			err = fmt.Errorf("%w; nothing is lost: run again when that is mended", err)
			return Stop, errors.Join(err, c.commit(nil, nil, nil))
		}
		if first {
			c.warn("%v; pausing until %s, and then for as long as that lasts", err, stamp(f.Until))
		}
	}
	if f.Action == Wait || f.Action == Pause {
		b.notBefore = later(f.Until, c.now().Add(time.Millisecond))
	}
	return f.Action, nil
}

// isWait reports whether an error is only a rate limit.
func isWait(err error) bool {
	f, isFailure := errors.AsType[*Failure](err)
	return isFailure && f.Action == Wait
}

// fetchFailed deals with an error from a topic's request.
func (c *crawl) fetchFailed(ctx context.Context, t *topic, cause error) error {
	action, err := c.triage(ctx, cause, &c.requests)
	switch action {
	case Wait:
		if c.terms.RetweetPrice == 0 {
			return nil // there is no reservation to give back
		}
	case SkipTopic:
		c.refuse(t, cause.Error())
	case Retry:
		c.retry(t, cause)
	}
	if stored := c.commit(t, nil, nil); stored != nil && action != Stop {
		return stored
	}
	return err
}

// retry holds back a topic whose request failed. If many topics fail, it holds
// back them all.
func (c *crawl) retry(t *topic, cause error) {
	if serviceIsUp := c.successes > t.successes; serviceIsUp {
		t.Strikes++
	}
	t.successes, t.Problem = c.successes, cause.Error()
	t.fail(c.now(), time.Hour)
	if t.failures == patience {
		c.warn("%s: %v; trying again later", t.Name, cause)
	}
	c.requests.fail(c.now(), 5*time.Minute)
	if c.requests.failures < patience {
		c.requests.notBefore = time.Time{} // too few failures to hold back the other topics
	}
	allowed := maxStrikes
	if c.Once { // runs from cron come once a poll, with no growing waits between them
		allowed = max(allowed, int(strikesLast/c.Poll))
	}
	if t.Strikes >= allowed {
		c.giveUp(t, cause)
	}
}

// giveUp ends a task that keeps failing, and with it the topic if that cannot do without.
func (c *crawl) giveUp(t *topic, cause error) {
	span := t.Task.Span
	c.warn("%s: gave up the %s from %s to %s: %v", t.Name, t.Task.Job, stamp(span.Start), stamp(span.End), cause)
	switch t.Task.Job {
	case FindRetweets:
		t.lose(span)
	case FindOriginals:
		if c.terms.Routes[t.Route].Resurvey == 0 { // no later survey would make up for it
			c.refuse(t, "its posts cannot be listed, and so not their retweets: "+cause.Error())
			break
		}
		t.Surveyed = span.End
	case CountRetweets:
		c.refuse(t, "its retweets cannot be counted, and so not capped: "+cause.Error())
	}
	t.Task, t.Strikes, t.backoff = nil, 0, backoff{}
}

// refuse sets a topic aside for the rest of the run.
func (c *crawl) refuse(t *topic, reason string) {
	t.Problem, t.FailedAt = reason, c.now()
	c.warn("%s: %s; going on with the other topics", t.Name, reason)
	c.deactivate(t)
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}
