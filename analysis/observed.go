package analysis

import (
	"slices"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
)

// An observation is a topic's retweets with how they were observed. Every
// estimator takes its watched time and its resolution from here.
type observation struct {
	data.Series
	// tick is the unit down to which the times were rounded.
	tick time.Duration
	// window is the time that counts on each side of the trend.
	window time.Duration
}

func observe(series data.Series, options Options) *observation {
	return &observation{Series: series, tick: resolution(series), window: options.Window}
}

// watched returns the spans in which a retweet would have been seen, in order,
// within the window, and timed from the trend. A crawl records them. An archive
// is taken as watched from its first retweet to the end of the tick of its last.
func (o *observation) watched(tick time.Duration) []fit.Span {
	intervals := o.Topic.Watched
	if o.Topic.Imported() && len(o.Time) > 0 {
		first := time.UnixMilli(floor(slices.Min(o.Time), tick))
		last := time.UnixMilli(floor(slices.Max(o.Time), tick))
		intervals = []data.Interval{{Start: first, End: last.Add(tick)}}
	}
	var spans []fit.Span
	for _, interval := range intervals {
		from := max(interval.Start.Sub(o.Topic.TrendTime), -o.window)
		to := min(interval.End.Sub(o.Topic.TrendTime), o.window)
		if from < to {
			spans = append(spans, fit.Span{From: from, To: to})
		}
	}
	return spans
}

// watchedShare returns the share of the window that was watched.
func (o *observation) watchedShare() float64 {
	var total time.Duration
	for _, span := range o.watched(time.Millisecond) {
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
		Watched:    o.watched(o.tick),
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

// resolution returns the coarsest unit in which a topic's times are kept. Posts
// are often scheduled for whole minutes, so theirs can raise it only to a second.
func resolution(s data.Series) time.Duration {
	whole := func(times []int64, unit time.Duration) bool {
		return !slices.ContainsFunc(times, func(ms int64) bool { return ms%unit.Milliseconds() != 0 })
	}
	found := time.Millisecond
	switch {
	case whole(s.Time, time.Hour) && whole(s.OriginalTime, time.Hour):
		found = time.Hour
	case whole(s.Time, time.Minute):
		found = time.Minute
	case whole(s.Time, time.Second) || whole(s.OriginalTime, time.Second):
		found = time.Second
	}
	return max(found, s.Topic.Resolution)
}

// floor rounds a time in milliseconds down to a whole tick, also before 1970.
func floor(ms int64, tick time.Duration) int64 {
	unit := tick.Milliseconds()
	excess := ms % unit
	if excess < 0 {
		excess += unit
	}
	return ms - excess
}
