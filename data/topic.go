package data

import (
	"errors"
	"fmt"
	"slices"
	"time"
	"unicode/utf8"
)

// SourceImport is the [Topic.Source] of topics that came from an archive.
const SourceImport = "import"

// A Topic is one spell of trending, or one subject of an archive.
// Its times are kept to the millisecond.
type Topic struct {
	// Name identifies the topic within its dataset.
	Name string `json:"name"`
	// TrendTime is when the topic began to trend, or zero if it has no such time.
	// If TrendTimeUnknown is set, it is only when the topic was first seen, already trending.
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
	// Gaps lists, in order and apart, the intervals that an archive is stated to be
	// missing. Rows inside them are stored and read like any others.
	Gaps []Interval `json:"stated_gaps,omitempty"`
	// WithUser, WithAuthor and WithParent count the rows that have a UserID, an
	// AuthorID and a ParentID. They too are ignored on writing.
	WithUser   int `json:"with_user,omitempty"`
	WithAuthor int `json:"with_author,omitempty"`
	WithParent int `json:"with_parent,omitempty"`
	// Statuses lists, in order, each change in what the service said of the trend.
	// It is empty if the service says nothing.
	Statuses []TrendStatus `json:"statuses,omitempty"`
}

// A TrendStatus is a service's word for how a trend is doing, such as "cooling",
// with the first poll that showed it.
type TrendStatus struct {
	Since  time.Time `json:"since"`
	Status string    `json:"status"`
}

// Imported reports whether the topic came from an archive and not a crawl.
func (t Topic) Imported() bool { return t.Source == SourceImport }

// HasTrendTime reports whether TrendTime is set.
func (t Topic) HasTrendTime() bool { return !t.TrendTime.IsZero() }

// clone returns a copy of t that shares no memory with it.
func (t Topic) clone() Topic {
	t.Watched, t.Gaps = slices.Clone(t.Watched), slices.Clone(t.Gaps)
	t.Statuses = slices.Clone(t.Statuses)
	return t
}

// normal checks t and returns it as it will read back from a file.
func (t Topic) normal() (Topic, error) {
	switch {
	case t.Name == "":
		return t, errors.New("a topic has no name")
	case !utf8.ValidString(t.Name) || !utf8.ValidString(t.Query):
		return t, fmt.Errorf("topic %q is not valid UTF-8", t.Name)
	case !validTime(t.TrendTime.UnixMilli()) || t.TrendTimeUnknown && !t.HasTrendTime():
		return t, fmt.Errorf("topic %q has no usable trend time", t.Name)
	case slices.ContainsFunc(t.Gaps, unusableGap):
		return t, fmt.Errorf("topic %q has a gap that ends before it starts, or is outside the years 1 to 9999", t.Name)
	case slices.ContainsFunc(t.Statuses, unusableStatus):
		return t, fmt.Errorf("topic %q has a status that is not valid UTF-8, or is outside the years 1 to 9999", t.Name)
	}
	if t.Source == "" {
		t.Source = SourceImport
	}
	t.TrendTime = fromMillis(t.TrendTime.UnixMilli())
	t.Resolution = max(t.Resolution.Truncate(time.Millisecond), time.Millisecond)
	t.Watched, t.Gaps = Union(t.Watched), Union(t.Gaps)
	t.Statuses = statuses(statusRows(t.Statuses))
	return t, nil
}

func unusableStatus(s TrendStatus) bool {
	return !utf8.ValidString(s.Status) || !validTime(s.Since.UnixMilli())
}

func unusableGap(v Interval) bool {
	return v.End.Before(v.Start) || !validTime(v.Start.UnixMilli()) || !validTime(v.End.UnixMilli())
}

// count adds a row to the topic's counts.
func (t *Topic) count(r *Retweet) {
	t.Retweets++
	if r.UserID != "" {
		t.WithUser++
	}
	if r.AuthorID != "" {
		t.WithAuthor++
	}
	if r.ParentID != "" {
		t.WithParent++
	}
}

// recount sets the topic's counts to those of rows.
func (t *Topic) recount(rows []Retweet) {
	t.copyCounts(&Topic{})
	for i := range rows {
		t.count(&rows[i])
	}
}

func (t *Topic) copyCounts(from *Topic) {
	t.Retweets, t.WithUser, t.WithAuthor, t.WithParent = from.Retweets, from.WithUser, from.WithAuthor, from.WithParent
}
