package fit

import (
	"cmp"
	"slices"
	"time"
)

// A Topic is the retweets of one topic and how they were observed. Every time
// in it is measured from the trend time, and is negative before it.
type Topic struct {
	Retweets []Retweet
	// Watched lists, in any order, the spans in which a retweet would have been
	// seen. Retweets outside them are left out.
	Watched []Span
	// Start is the beginning of the window. Retweets of posts made before it are
	// left out.
	Start time.Duration
	// Resolution is the unit down to which the times of the retweets and of their
	// posts were rounded. Zero means a millisecond.
	Resolution time.Duration
}

// A Retweet is one retweet of an original post.
type Retweet struct {
	Time   time.Duration // when it was retweeted
	Posted time.Duration // when the original was made
	// Post tells apart originals that were made at the same time. It may be
	// left zero, and such originals then count as one.
	Post uint64
}

func (r Retweet) samePost(other Retweet) bool {
	return r.Posted == other.Posted && r.Post == other.Post
}

// A Span is the times from From up to, but not including, To.
type Span struct {
	From, To time.Duration
}

// merged returns the same times as ordered spans that do not touch.
func merged(spans []Span) []Span {
	var out []Span
	for _, s := range slices.SortedFunc(slices.Values(spans), func(a, b Span) int { return cmp.Compare(a.From, b.From) }) {
		switch last := len(out) - 1; {
		case s.To <= s.From: // empty
		case last >= 0 && s.From <= out[last].To:
			out[last].To = max(out[last].To, s.To)
		default:
			out = append(out, s)
		}
	}
	return out
}

// spanAt returns the index of the merged span that holds t.
func spanAt(spans []Span, t time.Duration) (int, bool) {
	return slices.BinarySearchFunc(spans, t, func(s Span, t time.Duration) int {
		switch {
		case s.To <= t:
			return -1
		case s.From > t:
			return 1
		}
		return 0
	})
}

// usable returns the topic with merged spans, an explicit resolution and only the
// retweets that the clock model describes, grouped by post and ordered by time.
func (t Topic) usable() Topic {
	out := Topic{
		Retweets:   make([]Retweet, 0, len(t.Retweets)),
		Watched:    merged(t.Watched),
		Start:      t.Start,
		Resolution: max(t.Resolution, time.Millisecond),
	}
	for _, rt := range t.Retweets {
		if _, watched := spanAt(out.Watched, rt.Time); watched && rt.Posted >= t.Start && rt.Time >= rt.Posted {
			out.Retweets = append(out.Retweets, rt)
		}
	}
	slices.SortFunc(out.Retweets, func(a, b Retweet) int {
		switch {
		case a.Posted != b.Posted:
			return cmp.Compare(a.Posted, b.Posted)
		case a.Post != b.Post:
			return cmp.Compare(a.Post, b.Post)
		}
		return cmp.Compare(a.Time, b.Time)
	})
	return out
}

// within returns the part of the topic that was seen in a span, with its times
// measured from origin.
func (t Topic) within(span Span, origin time.Duration) Topic {
	part := Topic{Start: t.Start - origin, Resolution: t.Resolution}
	for _, w := range t.Watched {
		if from, to := max(w.From, span.From), min(w.To, span.To); from < to {
			part.Watched = append(part.Watched, Span{From: from - origin, To: to - origin})
		}
	}
	part.Retweets = make([]Retweet, 0, len(t.Retweets))
	for _, rt := range t.Retweets {
		if rt.Time >= span.From && rt.Time < span.To {
			part.Retweets = append(part.Retweets, Retweet{Time: rt.Time - origin, Posted: rt.Posted - origin, Post: rt.Post})
		}
	}
	return part
}
