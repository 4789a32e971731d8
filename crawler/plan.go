package crawler

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"time"

	"github.com/tapdip/tapdip/data"
)

const (
	// slice is the span of one task. Short spans keep page tokens young, and
	// lose little when the budget ends in the middle of one.
	slice = 3 * time.Hour
	// slot is the span of which a capped topic takes one sample.
	slot = time.Hour
	// reachMargin is how far a span's start is moved inside the service's reach,
	// so that it need not move again for each page.
	reachMargin = 10 * time.Minute
)

// half returns the half of the window that the frontier is in.
func (t *topic) half() (side int, span data.Interval) {
	w := t.window()
	if t.Frontier.Before(t.TrendTime) {
		return beforeTrend, data.Interval{Start: w.Start, End: t.TrendTime}
	}
	return afterTrend, data.Interval{Start: t.TrendTime, End: w.End}
}

// plan gives a topic that has no task its next one. If none is due it returns
// when one will be, and if none is left, the zero time.
func (c *crawl) plan(t *topic, now time.Time) time.Time {
	for t.Task == nil && !t.failed() && t.Frontier.Before(t.window().End) {
		if due := c.planNext(t, now); due.After(now) {
			return due
		}
		c.keepInReach(t, now)
	}
	if t.Task == nil {
		return time.Time{}
	}
	return now
}

// planNext sets a task, or moves the topic on, or returns a time to wait for.
func (c *crawl) planNext(t *topic, now time.Time) (due time.Time) {
	route, window := c.terms.Routes[t.Route], t.window()
	side, half := t.half()
	searchable := now.Add(-c.terms.Lag).Truncate(time.Second) // all before this can be found
	survey := &task{Job: FindOriginals, Span: data.Interval{Start: window.Start, End: earlier(searchable, window.End)}}

	// Originals and counts are right only once the half is over.
	if (route.ViaOriginals || c.MaxRetweets > 0) && searchable.Before(half.End) {
		due = half.End
		if route.Resurvey > 0 {
			due = earlier(due, later(t.Surveyed, window.Start).Add(route.Resurvey))
		}
		if !searchable.Before(due) {
			t.Task = survey
		}
		return due.Add(c.terms.Lag)
	}
	needsShare := c.MaxRetweets > 0 && t.Shares[side] == 0
	switch {
	case route.ViaOriginals && t.Surveyed.Before(half.End):
		t.Task = survey
	case needsShare && !route.ViaOriginals:
		t.Task = &task{Job: CountRetweets, Span: half}
	case needsShare: // the originals' own counts serve
		count := t.claimed(data.Interval{End: half.End})
		c.setShare(t, count)
		if route.Unsliced && count > c.MaxRetweets {
			t.Shares[side] = 0
			c.refuse(t, fmt.Sprintf("it has about %d retweets, and the only route to them cannot be sampled; "+
				"raise Config.MaxRetweets", count))
		}
	default:
		span := t.nextSpan(route)
		if span.End.After(searchable) {
			return span.End.Add(c.terms.Lag)
		}
		if missing := firstMissing(span, t.Watched); missing.Duration() > 0 {
			t.Task = &task{Job: FindRetweets, Span: missing}
		} else {
			t.Frontier = span.End
		}
	}
	return now
}

// claimed sums the retweets that the service claims for the originals made in span.
func (t *topic) claimed(span data.Interval) (n int) {
	for _, o := range t.originals {
		if span.Contains(time.UnixMilli(o.Time)) {
			n += o.Retweets
		}
	}
	return n
}

// setShare decides how much of the current half to sample, given about how many
// retweets it has. The second half may use what the first left of the cap.
func (c *crawl) setShare(t *topic, count int) {
	side, _ := t.half()
	allowed := c.MaxRetweets / 2
	if side == afterTrend {
		allowed = max(allowed, c.MaxRetweets-t.Retweets)
	}
	t.Shares[side] = 1
	if count > allowed && allowed > 0 {
		t.Shares[side] = float64(allowed) / float64(count)
	}
}

// nextSpan returns the next span to fetch, from the frontier on. It is empty if only
// the unsampled rest of a slot is left; its end is then the slot's.
func (t *topic) nextSpan(route Route) data.Interval {
	side, half := t.half()
	span := data.Interval{Start: t.Frontier, End: half.End}
	switch share := t.Shares[side]; {
	case route.Unsliced:
		if end := t.window().End; !t.Surveyed.Before(end) {
			span.End = end // each pass reads everything, so make only one
		}
	case isSample(share):
		cell := cellAt(half, slot, t.Frontier)
		span = t.sample(cell, share)
		span.Start = later(span.Start, t.Frontier)
		if span.Duration() <= 0 {
			span = data.Interval{Start: cell.End, End: cell.End}
		}
	case !route.ViaOriginals:
		span.End = cellAt(half, slice, t.Frontier).End
	}
	return span
}

// cellAt cuts whole into cells of a length, and returns the one that holds at.
func cellAt(whole data.Interval, length time.Duration, at time.Time) data.Interval {
	start := whole.Start.Add(at.Sub(whole.Start).Truncate(length))
	return data.Interval{Start: start, End: earlier(start.Add(length), whole.End)}
}

// sample returns a share of a cell, in whole seconds. Its place in the cell is
// random, so that it does not keep meeting or missing posts made on the hour.
func (t *topic) sample(cell data.Interval, share float64) data.Interval {
	name := fnv.New64a()
	name.Write([]byte(t.Name))
	rng := rand.New(rand.NewPCG(t.Seed^name.Sum64(), uint64(cell.Start.Unix())))
	seconds := int64(cell.Duration() / time.Second)
	// Rounding at random keeps the share right even below a second a cell.
	length := min(seconds, int64(math.Floor(share*float64(seconds)+rng.Float64())))
	start := cell.Start.Add(time.Duration(rng.Int64N(seconds-length+1)) * time.Second)
	return data.Interval{Start: start, End: start.Add(time.Duration(length) * time.Second)}
}

// firstMissing returns the first part of span that is not watched; it is empty
// if there is none.
func firstMissing(span data.Interval, watched []data.Interval) data.Interval {
	for _, w := range watched {
		if w.Contains(span.Start) {
			span.Start = earlier(w.End, span.End)
		} else if span.Contains(w.Start) {
			span.End = w.Start
		}
	}
	return span
}

// keepInReach cuts from a topic's task what the service can no longer find, and
// records that as a gap. It ends the task if nothing is left of it.
func (c *crawl) keepInReach(t *topic, now time.Time) {
	edge := now.Add(-c.terms.Reach)
	if t.Task == nil || c.terms.Reach == 0 || !t.Task.Span.Start.Before(edge) {
		return
	}
	span := &t.Task.Span
	lost := data.Interval{Start: span.Start, End: earlier(edge.Add(reachMargin).Truncate(time.Second), span.End)}
	span.Start = lost.End
	if t.Task.Job == FindRetweets {
		if len(t.Lost) == 0 {
			c.warn("%s: retweets from %s are out of the service's reach, which leaves a gap; "+
				"x.Config.FullArchive can fill it", t.Name, stamp(lost.Start))
		}
		t.lose(lost)
	}
	if span.Duration() <= 0 {
		c.complete(t)
	}
}

// lose records a span that could not be collected.
func (t *topic) lose(span data.Interval) {
	t.Lost = data.Union(append(t.Lost, span))
	t.Frontier = span.End
}
