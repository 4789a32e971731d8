package analysis

import (
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
)

// windowInterval returns the window around the trend time, which the topic must have.
func (o *observation) windowInterval() data.Interval {
	return data.Interval{Start: o.Topic.TrendTime.Add(-o.window), End: o.Topic.TrendTime.Add(o.window)}
}

// watched returns the watched intervals within the window, timed from the trend.
func (o *observation) watched() []fit.Span {
	var spans []fit.Span
	for _, interval := range o.intervals {
		from := max(interval.Start.Sub(o.Topic.TrendTime), -o.window)
		to := min(interval.End.Sub(o.Topic.TrendTime), o.window)
		if from < to {
			spans = append(spans, fit.Span{From: from, To: to})
		}
	}
	return spans
}

// count returns what the window holds, and its delays as [observation.delays]
// does. A topic with no trend time has no window, and keeps all its gaps.
func (o *observation) count() (c findings.Counts, before, after []float64) {
	c = findings.Counts{Name: o.Topic.Name, Synthetic: o.Topic.Synthetic, Dates: o.dates}
	if !o.Topic.HasTrendTime() {
		c.Gaps, c.InGaps = o.gaps, len(o.inGaps)
		return c, nil, nil
	}
	c.TrendTime = o.Topic.TrendTime.UTC()
	before, after, c.Negative = o.delays()
	c.Before, c.After = len(before), len(after)
	window := o.windowInterval()
	for _, gap := range o.gaps {
		if overlap(window, data.Interval{Start: gap.Start, End: gap.End}) {
			c.Gaps = append(c.Gaps, gap)
		}
	}
	for _, ms := range o.inGaps {
		if window.Contains(fromMillis(ms)) {
			c.InGaps++
		}
	}
	return c, before, after
}

// watchedShare returns the share of the window that was watched.
func (o *observation) watchedShare() float64 {
	var total time.Duration
	for _, span := range o.watched() {
		total += span.To - span.From
	}
	return float64(total) / float64(2*o.window)
}

// delays splits the delays in the window, in seconds, at the trend time. It
// counts the negative ones, and leaves them out.
func (o *observation) delays() (before, after []float64, negative int) {
	trend, window := o.Topic.TrendTime.UnixMilli(), o.window.Milliseconds()
	// The two sides fill one array from its ends.
	both := make([]float64, len(o.Time))
	endBefore, startAfter := 0, len(both)
	for i, at := range o.Time {
		if at < trend-window || at >= trend+window {
			continue
		}
		delay := (float64(at) - float64(o.OriginalTime[i])) / 1000
		switch {
		case delay < 0:
			negative++
		case at < trend:
			both[endBefore] = delay
			endBefore++
		default:
			startAfter--
			both[startAfter] = delay
		}
	}
	return both[:endBefore], both[startAfter:], negative
}

// clockTopic returns the retweets of the window, timed from the trend. All times
// are rounded down to the tick, so that finer and coarser ones mix without bias.
func (o *observation) clockTopic() fit.Topic {
	t := fit.Topic{
		Retweets:   make([]fit.Retweet, 0, len(o.Time)),
		Watched:    o.watched(),
		Start:      -o.window,
		Resolution: o.tick,
	}
	trend, window := o.Topic.TrendTime.UnixMilli(), o.window.Milliseconds()
	sinceTrend := func(ms int64) time.Duration { return time.Duration(ms-trend) * time.Millisecond }
	for i := range o.Time {
		// Rounding comes first: a coarse retweet time can precede an exact post time of the same tick.
		at, posted := floor(o.Time[i], o.tick), floor(o.OriginalTime[i], o.tick)
		if trend-window <= posted && posted <= at && at < trend+window {
			retweet := fit.Retweet{Time: sinceTrend(at), Posted: sinceTrend(posted), Post: uint64(o.Original[i])}
			t.Retweets = append(t.Retweets, retweet)
		}
	}
	return t
}
