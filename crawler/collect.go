package crawler

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/data"
)

// collect is the step that fetches one page: of the topic whose work lies
// furthest back, as that is the next to go out of reach.
func (c *crawl) collect(ctx context.Context) (time.Time, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	if now.Before(c.requests.notBefore) {
		return c.requests.notBefore, nil
	}
	if err := c.review(now); err != nil {
		return time.Time{}, err
	}
	var oldest *topic
	next, retrying := now.Add(time.Hour), false
	for _, t := range c.active {
		leftForNextRun := c.Once && t.failures >= patience
		if !t.Begun || leftForNextRun {
			continue
		}
		switch due := later(t.due, t.notBefore); {
		case due.After(now):
			next = earlier(next, due)
			retrying = retrying || t.Task != nil
		case oldest == nil || t.Task.Span.Start.Before(oldest.Task.Span.Start):
			oldest = t
		}
	}
	switch {
	case oldest != nil:
		return now, c.fetch(ctx, oldest)
	case retrying:
		return next, nil
	}
	return c.idle(next)
}

// review begins the topics that the budget allows, gives tasks to those that
// are due, and finishes those that have none left.
func (c *crawl) review(now time.Time) error {
	for _, t := range slices.Clone(c.active) {
		if t.due.After(now) {
			continue
		}
		if c.waitedTooLong(t, now) {
			c.deactivate(t)
			continue
		}
		t.Begun = t.Begun || c.canBegin()
		if !t.Begun {
			continue
		}
		c.keepInReach(t, now)
		t.due = c.plan(t, now)
		if t.due.IsZero() && t.refill && !t.failed() {
			c.reopen(t)
			t.due = c.plan(t, now)
		}
		if t.due.IsZero() {
			if err := c.finish(t); err != nil {
				return err
			}
		} else if t.Task != nil {
			t.due = time.Time{}
		}
	}
	return nil
}

// waitedTooLong reports whether a trend has waited for money until its first
// half began to expire, and it is no longer remembered.
func (c *crawl) waitedTooLong(t *topic, now time.Time) bool {
	if t.Begun || t.Named {
		return false
	}
	expiring := c.terms.Reach > 0 && now.Sub(t.window().Start) > c.terms.Reach
	return expiring && now.Sub(t.TrendTime) > rememberFor
}

// idle decides whether a collector with nothing due waits until next, or ends.
func (c *crawl) idle(next time.Time) (time.Time, error) {
	begun := slices.ContainsFunc(c.active, func(t *topic) bool { return t.Begun })
	switch {
	case !begun && len(c.active) == 0 && c.poller.over:
		c.ended = Complete
	case !begun && !c.canBegin():
		return time.Time{}, errBudget
	case c.Once && (c.poller.polled || c.poller.over):
		c.ended = CaughtUp
		if i := slices.IndexFunc(c.active, func(t *topic) bool { return t.failures >= patience }); i >= 0 {
			t := c.active[i]
			return time.Time{}, fmt.Errorf("topic %q is behind: %s; the next run goes on from here", t.Name, t.Problem)
		}
	default:
		return next, nil
	}
	return time.Time{}, nil
}

// fetch gets and stores the next page of a topic's task.
func (c *crawl) fetch(ctx context.Context, t *topic) error {
	req := Request{
		Job: t.Task.Job, Query: t.Query, Route: t.Route,
		Span: t.Task.Span, Window: t.window(), Originals: t.originals, Cursor: t.Task.Cursor,
	}
	pay := c.pay(&t.Cost)
	// Of these counts, only the strikes outlive a run.
	if keepsFailing := c.requests.failures > 1 || t.failures > 1 || t.Strikes > 1; keepsFailing {
		pay = pay.frugal()
	}
	ctx, signs := sense.With(ctx)
	c.mu.Unlock()
	page, err := c.Source.Fetch(ctx, req, pay)
	c.mu.Lock()
	if err := c.takeIn(signs); err != nil {
		return err
	}
	if err != nil {
		return c.fetchFailed(ctx, t, err)
	}
	c.successes++
	c.requests, c.state.Paused = backoff{}, ""
	t.backoff, t.Strikes, t.Problem = backoff{}, 0, ""
	return c.storePage(t, req, page)
}

// storePage commits a page, together with the place to go on from.
func (c *crawl) storePage(t *topic, req Request, page Page) error {
	more := checkpoints{}
	// Only a route that surveys once a half needs, and can afford, fresh counts.
	updateCounts := c.terms.Routes[t.Route].Resurvey == 0
	if found := t.addOriginals(page.Originals, updateCounts); len(found) > 0 {
		if err := set(more, originalsKey(t.Name, t.Chunks), found); err != nil {
			return err
		}
		t.Chunks++
	}
	t.Untimed += page.Untimed
	if page.Warning != "" {
		if !t.warned || page.Warning != t.Warning {
			c.warn("%s: %s", t.Name, page.Warning)
		}
		t.Warning, t.warned = page.Warning, true
	}
	if len(page.Retweets) > 0 {
		t.Proven = later(t.Proven, req.Span.End)
	}
	t.Task.Cursor = page.Next
	t.Task.Count += page.Count
	if page.Blind {
		c.reroute(t)
	} else if page.Next == nil {
		c.complete(t)
	}
	rows := slices.DeleteFunc(page.Retweets, func(r data.Retweet) bool {
		return !req.Window.Contains(time.UnixMilli(r.Time))
	})
	c.applyUserChoice(rows)
	if err := c.commit(t, rows, more); err != nil {
		return err
	}
	stored, _ := c.writer.Dataset().Topic(t.Name)
	t.Retweets = stored.Retweets
	return nil
}

// complete takes note of a task whose last page has come.
func (c *crawl) complete(t *topic) {
	switch span := t.Task.Span; t.Task.Job {
	case FindRetweets:
		t.Watched = data.Union(append(t.Watched, span))
		t.Frontier = span.End
	case FindOriginals:
		t.Surveyed = span.End
	case CountRetweets:
		c.setShare(t, t.Task.Count)
	}
	t.Task = nil
}

// reroute moves a topic from a route that hides its retweets to the next.
func (c *crawl) reroute(t *topic) {
	routes := c.terms.Routes
	t.Task = nil
	if t.Route+1 == len(routes) {
		c.refuse(t, "it has retweets, but no route to them returns any")
		return
	}
	c.warn("%s: %s hides retweets that exist; using %s instead",
		t.Name, routes[t.Route].Name, routes[t.Route+1].Name)
	t.Route++
	// The empty spans since this route last gave a retweet may not have been empty.
	t.Frontier = earlier(t.Frontier, later(t.Proven, t.window().Start))
	t.Watched = slices.DeleteFunc(t.Watched, func(w data.Interval) bool { return !w.Start.Before(t.Frontier) })
	if last := len(t.Watched) - 1; last >= 0 {
		t.Watched[last].End = earlier(t.Watched[last].End, t.Frontier)
	}
	side, _ := t.half()
	clear(t.Shares[side:]) // they came from the counts of the route that hides retweets
}

// finish ends a topic that has no work left, and says if it fell short.
func (c *crawl) finish(t *topic) error {
	if t.failed() {
		return c.commit(t, nil, nil)
	}
	claimed := t.claimed(t.window())
	uncapped := t.Shares == [2]float64{}
	switch {
	case len(t.Watched) == 0:
		t.Problem = "none of its window could be collected"
	case t.Retweets == 0:
		t.Problem = "the service returned no retweets for " + t.Query
	case t.Retweets < claimed/2 && uncapped:
		t.Problem = fmt.Sprintf("only %d retweets were found, where its posts claim %d", t.Retweets, claimed)
	case t.Untimed > 0:
		t.Problem = fmt.Sprintf("%d retweets were left out, as their IDs hold no time", t.Untimed)
	}
	if t.Problem != "" {
		c.warn("%s: %s", t.Name, t.Problem)
	} else {
		c.note("%s %s is complete, with %d retweets", stamp(c.now()), t.Name, t.Retweets)
	}
	forget := checkpoints{}
	for chunk := range t.Chunks {
		forget[originalsKey(t.Name, chunk)] = nil
	}
	t.Done, t.Chunks = true, 0
	c.deactivate(t)
	return c.commit(t, nil, forget)
}

// deactivate takes a topic off the collector's list.
func (c *crawl) deactivate(t *topic) {
	c.active = slices.DeleteFunc(c.active, func(other *topic) bool { return other == t })
	t.originals, t.originalAt = nil, nil
}
