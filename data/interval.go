package data

import (
	"slices"
	"sort"
	"time"
)

// An Interval is the time from Start up to, but not including, End.
type Interval struct {
	Start time.Time `json:"start"`
	End   time.Time `json:"end"`
}

// Duration returns the interval's length.
func (v Interval) Duration() time.Duration { return v.End.Sub(v.Start) }

// Contains reports whether t lies in the interval.
func (v Interval) Contains(t time.Time) bool { return !t.Before(v.Start) && t.Before(v.End) }

// Union returns the time that the intervals cover, to the millisecond, as
// intervals that are in order and do not touch.
func Union(intervals []Interval) []Interval {
	sorted := slices.Clone(intervals)
	slices.SortFunc(sorted, func(a, b Interval) int { return a.Start.Compare(b.Start) })
	var out []Interval
	for _, v := range sorted {
		v = intervalOf(v.Start.UnixMilli(), v.End.UnixMilli())
		last := len(out) - 1
		switch {
		case !v.End.After(v.Start): // empty
		case last < 0 || v.Start.After(out[last].End): // apart from the last
			out = append(out, v)
		case v.End.After(out[last].End): // extends the last
			out[last].End = v.End
		}
	}
	return out
}

// covers reports whether a union of intervals contains a time in milliseconds.
func covers(union []Interval, ms int64) bool {
	i := sort.Search(len(union), func(i int) bool { return union[i].End.UnixMilli() > ms })
	return i < len(union) && union[i].Start.UnixMilli() <= ms
}

func fromMillis(ms int64) time.Time { return time.UnixMilli(ms).UTC() }

func intervalOf(startMS, endMS int64) Interval {
	return Interval{Start: fromMillis(startMS), End: fromMillis(endMS)}
}

func validTime(ms int64) bool {
	const year1, year10000 = -62135596800000, 253402300800000
	return year1 <= ms && ms < year10000
}
