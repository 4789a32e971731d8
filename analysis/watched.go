package analysis

import (
	"slices"
	"sort"
	"time"

	"github.com/tapdip/tapdip/analysis/internal/gaps"
	"github.com/tapdip/tapdip/analysis/internal/network"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/findings"
)

// An observation is a topic's retweets with how they were observed. Every
// estimator takes its watched time and its resolution from here.
type observation struct {
	// Series has only the retweets that fall in the watched intervals.
	data.Series
	// tick is the unit down to which the times were rounded.
	tick time.Duration
	// window is the time that counts on each side of the trend.
	window time.Duration

	// intervals are the times, in order and apart, at which a retweet would have
	// been seen, inside the window or not. A crawl records them. An archive is
	// taken as watched from its first retweet to its last. Neither includes its gaps.
	intervals []data.Interval
	// gaps are in order of their starts.
	gaps []findings.Gap
	// inGaps holds the times of the retweets that stated gaps left out.
	inGaps []int64
	// dates runs from the first retweet to the last. It is zero if there is none.
	dates findings.Dates
}

// observe works out when a topic was watched. It takes over the series.
func observe(series data.Series, options Options) *observation {
	o := &observation{Series: series, tick: resolution(series), window: options.Window, intervals: series.Topic.Watched}
	if len(o.Time) == 0 {
		return o
	}
	first, last := slices.Min(o.Time), slices.Max(o.Time)
	o.dates = findings.Dates{First: fromMillis(first), Last: fromMillis(last)}
	if o.Topic.Imported() {
		o.intervals = []data.Interval{o.wholeTicks(data.Interval{Start: fromMillis(first), End: fromMillis(last + 1)})}
	}

	var stated []data.Interval
	for _, gap := range data.Union(slices.Concat(o.Topic.Gaps, options.Gaps)) {
		if slices.ContainsFunc(o.intervals, func(watched data.Interval) bool { return overlap(watched, gap) }) {
			o.gaps = append(o.gaps, findings.Gap{Start: gap.Start, End: gap.End, Stated: true})
			stated = append(stated, o.wholeTicks(gap))
		}
	}
	stated = data.Union(stated)
	o.dropRetweetsIn(stated)
	o.intervals = without(o.intervals, stated)
	if o.Topic.Imported() {
		o.findGaps(stated)
	}
	return o
}

// findGaps takes the silences that an archive cannot explain out of its watched time.
func (o *observation) findGaps(stated []data.Interval) {
	search := gaps.Topic{Time: o.Time, OriginalTime: o.OriginalTime, Resolution: o.tick.Milliseconds()}
	for _, gap := range stated {
		search.Known = append(search.Known, gaps.Span{Start: gap.Start.UnixMilli(), End: gap.End.UnixMilli()})
	}
	var found []data.Interval
	for _, gap := range gaps.Find(search) {
		start, end := fromMillis(gap.Start), fromMillis(gap.End)
		o.gaps = append(o.gaps, findings.Gap{Start: start, End: end, Expected: gap.Expected})
		// The ticks of the retweets at its two ends were watched.
		found = append(found, data.Interval{Start: o.ceil(start), End: fromMillis(floor(gap.End, o.tick))})
	}
	o.intervals = without(o.intervals, data.Union(found))
	slices.SortStableFunc(o.gaps, func(a, b findings.Gap) int { return a.Start.Compare(b.Start) })
}

// dropRetweetsIn leaves out the retweets inside intervals that are in order and apart.
func (o *observation) dropRetweetsIn(intervals []data.Interval) {
	if len(intervals) == 0 {
		return
	}
	kept := 0
	for i, ms := range o.Time {
		if covers(intervals, fromMillis(ms)) {
			o.inGaps = append(o.inGaps, ms)
			continue
		}
		o.Time[kept], o.OriginalTime[kept], o.Original[kept] = ms, o.OriginalTime[i], o.Original[i]
		kept++
	}
	o.Time, o.OriginalTime, o.Original = o.Time[:kept], o.OriginalTime[:kept], o.Original[:kept]
}

// wholeTicks widens an interval to the ticks that it touches.
func (o *observation) wholeTicks(v data.Interval) data.Interval {
	return data.Interval{Start: fromMillis(floor(v.Start.UnixMilli(), o.tick)), End: o.ceil(v.End)}
}

func (o *observation) ceil(t time.Time) time.Time {
	return fromMillis(floor(t.UnixMilli()-1, o.tick)).Add(o.tick)
}

func fromMillis(ms int64) time.Time { return time.UnixMilli(ms).UTC() }

func overlap(a, b data.Interval) bool { return a.Start.Before(b.End) && b.Start.Before(a.End) }

// covers reports whether t is in one of the intervals, which are in order and apart.
func covers(intervals []data.Interval, t time.Time) bool {
	i := sort.Search(len(intervals), func(i int) bool { return intervals[i].End.After(t) })
	return i < len(intervals) && intervals[i].Contains(t)
}

// without returns the parts of the intervals that lie outside the holes. Both
// lists are in order and apart.
func without(intervals, holes []data.Interval) []data.Interval {
	var left []data.Interval
	for _, rest := range intervals {
		for _, hole := range holes {
			if !overlap(rest, hole) {
				continue
			}
			if rest.Start.Before(hole.Start) {
				left = append(left, data.Interval{Start: rest.Start, End: hole.Start})
			}
			rest.Start = hole.End
		}
		if rest.Start.Before(rest.End) {
			left = append(left, rest)
		}
	}
	return left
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

func floor(ms int64, tick time.Duration) int64 { return network.Floor(ms, tick.Milliseconds()) }
