// Package gaps finds the stretches of time that an archive of retweets is missing.
//
// A silence is the time between one retweet and the next. Most long ones are
// nights, lulls between bursts, or a topic's dying tail. A silence is a gap if
// it passes two tests:
//
//   - It is too empty. The activity on both sides, scaled by what the same hours
//     hold on other days, predicts many retweets in it (expected.go).
//   - Something shows that the topic went on. Real activity fades out and builds
//     up, as delays have long tails. So an abrupt edge is a sign. So are posts
//     that were made in the silence and first retweeted after it, and a topic
//     that is busy on both sides with no new burst to explain it (signs.go).
//
// Real topics are too bursty for Poisson probabilities to mean much, so the
// thresholds are empirical. tools/gapstudy measures what they find and miss.
package gaps

import (
	"math"
	"time"
)

// Times are in milliseconds.
const (
	hour = int64(time.Hour / time.Millisecond)
	day  = 24 * hour
)

// shortestGap is the least that is looked for.
const shortestGap = hour / 2

// A Span is the time from Start up to, but not including, End, in milliseconds
// since the Unix epoch.
type Span struct{ Start, End int64 }

func (s Span) length() int64 { return s.End - s.Start }

func (s Span) shifted(by int64) Span { return Span{Start: s.Start + by, End: s.End + by} }

// overlap returns the time that two spans share, which may be none.
func (s Span) overlap(other Span) Span {
	start := max(s.Start, other.Start)
	return Span{Start: start, End: max(min(s.End, other.End), start)}
}

// A Topic is all of one topic's retweets.
type Topic struct {
	// Time and OriginalTime are columns of equal length, in any order.
	Time, OriginalTime []int64
	// Resolution is the step of the times. A time stands for the step that it starts.
	Resolution int64
	// Known are gaps that need no finding, in any order.
	Known []Span
}

// A Gap is a missing stretch.
type Gap struct {
	Span
	// Expected is roughly how many retweets the topic had in it.
	Expected float64
}

// Find returns a topic's gaps, in order. Each runs from one retweet to the next,
// or to the edge of a known gap. It takes O(n log n) time, and does not change t.
func Find(t Topic) []Gap {
	if len(t.Time) < 2 {
		return nil
	}
	r := newRecord(t)
	var gaps []Gap
	for i, next := range r.times[1:] {
		whole := Span{Start: r.times[i] + r.tick, End: next}
		if whole.length() < shortestGap {
			continue
		}
		for _, part := range r.outsideKnown(whole) {
			s := silence{record: r, whole: whole, part: part, next: i + 1}
			if part.length() >= shortestGap && s.isGap() {
				gaps = append(gaps, Gap{Span: part, Expected: s.expected(everyRetweet).between()})
			}
		}
	}
	return gaps
}

// A silence is the time between two retweets in a row.
type silence struct {
	*record
	whole Span
	part  Span // what is being judged: the whole, unless a known gap covers some of it
	next  int  // the index of the retweet that ends it
}

func (s silence) isGap() bool {
	enough := s.threshold()
	// Most silences lie among so few retweets that there is nothing to weigh.
	before, after := s.flanks()
	if float64(s.count(before, everyRetweet)+s.count(after, everyRetweet)) < enough/2 {
		return false
	}
	expected := s.expected(s.moment())
	return expected.between() >= enough && s.topicWentOn(expected, enough)
}

// threshold returns how much activity the silence must lack. Chance makes many
// short silences, and over a long one the topic's level can drift far. So it is
// higher for both.
func (s silence) threshold() float64 {
	const (
		least, most = 15, 45
		short, long = float64(6 * hour), float64(2 * day)
	)
	length := float64(s.part.length())
	return min(least*math.Sqrt(max(short/length, length/long, 1)), most)
}
