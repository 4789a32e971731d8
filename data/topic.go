package data

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"time"
	"unicode/utf8"
)

// SourceImport is the [Topic.Source] of topics that came from an archive.
const SourceImport = "import"

// A Topic is one spell of trending. Its times are kept to the millisecond.
type Topic struct {
	// Name identifies the topic within its dataset.
	Name string `json:"name"`
	// TrendTime is when the topic began to trend. If TrendTimeUnknown is set,
	// it is only when the topic was first seen, already trending.
	TrendTime        time.Time `json:"trend_time"`
	TrendTimeUnknown bool      `json:"trend_time_unknown,omitempty"`
	// Source is the service that was crawled, or SourceImport.
	Source string `json:"source"`
	// Query is what the service was asked for.
	Query string `json:"query,omitempty"`
	// Synthetic marks generated data.
	Synthetic bool `json:"synthetic,omitempty"`
	// Watched lists, in order and apart, the intervals whose retweets were
	// collected in full. An imported topic has none, as nobody knows them.
	Watched []Interval `json:"watched,omitempty"`
	// Resolution is the step of the coarsest retweet times, at least 1 ms.
	Resolution time.Duration `json:"resolution"`
	// Retweets counts the stored rows. It is ignored on writing.
	Retweets int `json:"retweets"`
}

// Imported reports whether the topic came from an archive and not a crawl.
func (t Topic) Imported() bool { return t.Source == SourceImport }

// clone returns a copy of t that shares no memory with it.
func (t Topic) clone() Topic {
	t.Watched = slices.Clone(t.Watched)
	return t
}

// normal checks t and returns it as it will read back from a file.
func (t Topic) normal() (Topic, error) {
	switch {
	case t.Name == "":
		return t, errors.New("a topic has no name")
	case !utf8.ValidString(t.Name) || !utf8.ValidString(t.Query):
		return t, fmt.Errorf("topic %q is not valid UTF-8", t.Name)
	case t.TrendTime.IsZero() || !validTime(t.TrendTime.UnixMilli()):
		return t, fmt.Errorf("topic %q has no usable trend time", t.Name)
	}
	if t.Source == "" {
		t.Source = SourceImport
	}
	t.TrendTime = fromMillis(t.TrendTime.UnixMilli())
	t.Resolution = max(t.Resolution.Truncate(time.Millisecond), time.Millisecond)
	t.Watched = Union(t.Watched)
	return t, nil
}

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

// A Retweet is one retweet or repost. Either ID may be empty. Both times are
// required, in milliseconds since the Unix epoch.
type Retweet struct {
	ID           string `json:"id,omitempty"`
	OriginalID   string `json:"original_id,omitempty"`
	Time         int64  `json:"time"`
	OriginalTime int64  `json:"original_time"`
}

func (r Retweet) check() error {
	if !utf8.ValidString(r.ID) || !utf8.ValidString(r.OriginalID) {
		return fmt.Errorf("retweet %q of %q: an ID is not valid UTF-8", r.ID, r.OriginalID)
	}
	if !validTime(r.Time) || !validTime(r.OriginalTime) {
		return fmt.Errorf("retweet %q of %q: a time is outside the years 1 to 9999", r.ID, r.OriginalID)
	}
	return nil
}

func fromMillis(ms int64) time.Time { return time.UnixMilli(ms).UTC() }

func intervalOf(startMS, endMS int64) Interval {
	return Interval{Start: fromMillis(startMS), End: fromMillis(endMS)}
}

func validTime(ms int64) bool {
	const year1, year10000 = -62135596800000, 253402300800000
	return year1 <= ms && ms < year10000
}
