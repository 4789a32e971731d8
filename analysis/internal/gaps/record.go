package gaps

import (
	"cmp"
	"slices"
	"sort"
)

// A record is a topic's retweets, arranged for counting.
type record struct {
	topic Topic
	times []int64 // sorted
	tick  int64
	known []Span // in order and apart
	// originals has the time of the original of each of times. Few topics need it.
	originals []int64
}

func newRecord(t Topic) *record {
	r := &record{topic: t, times: t.Time, tick: max(t.Resolution, 1)}
	if !slices.IsSorted(r.times) {
		r.times = slices.Clone(t.Time)
		slices.Sort(r.times)
	}
	known := slices.Clone(t.Known)
	slices.SortFunc(known, func(a, b Span) int { return cmp.Compare(a.Start, b.Start) })
	for _, span := range known {
		last := len(r.known) - 1
		if last >= 0 && span.Start <= r.known[last].End {
			r.known[last].End = max(r.known[last].End, span.End)
		} else if span.length() > 0 {
			r.known = append(r.known, span)
		}
	}
	return r
}

// index returns the number of retweets before a time.
func (r *record) index(time int64) int {
	i, _ := slices.BinarySearch(r.times, time)
	return i
}

// everyRetweet is the moment that makes count take each retweet on its own.
const everyRetweet = 0

// count returns the number of separate moments of activity in a span: a retweet
// counts only if it is at least a moment after the last that did. A burst then
// counts for how long it lasts, and not for its size.
func (r *record) count(span Span, moment int64) int {
	times := r.times[r.index(span.Start):r.index(span.End)]
	if moment == everyRetweet {
		return len(times)
	}
	// With coarse times, the retweets of one tick may have been several moments apart.
	step, perStep := max(moment, r.tick), int(max(r.tick/moment, 1))
	n := 0
	for len(times) > 0 {
		inStep, _ := slices.BinarySearch(times, times[0]+step)
		n += min(inStep, perStep)
		times = times[inStep:]
	}
	return n
}

// outsideKnown returns the parts of a span that no known gap covers.
func (r *record) outsideKnown(span Span) []Span {
	var parts []Span
	first := sort.Search(len(r.known), func(i int) bool { return r.known[i].End > span.Start })
	for _, known := range r.known[first:] {
		if known.Start >= span.End {
			break
		}
		if known.Start > span.Start {
			parts = append(parts, Span{Start: span.Start, End: known.Start})
		}
		span.Start = known.End
	}
	if span.length() > 0 {
		parts = append(parts, span)
	}
	return parts
}

// originalTimes returns the times of the originals of times[from:to].
func (r *record) originalTimes(from, to int) []int64 {
	if r.originals == nil {
		type retweet struct{ time, original int64 }
		retweets := make([]retweet, len(r.times))
		for i := range retweets {
			retweets[i] = retweet{time: r.topic.Time[i], original: r.topic.OriginalTime[i]}
		}
		slices.SortFunc(retweets, func(a, b retweet) int {
			return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.original, b.original))
		})
		r.originals = make([]int64, len(retweets))
		for i, retweet := range retweets {
			r.originals[i] = retweet.original
		}
	}
	return r.originals[from:to]
}
