// Package timing asks whether a change of speed is tied to the trend time.
//
// A real topic's speed wanders, so the clock model finds some change at most
// moments. The test here keeps a topic's retweets fixed, fits that model at the
// trend time and at other candidate times alike, and ranks the trend time among
// them. If trending has no effect, and the trend time is like any other moment,
// that rank is uniform, whatever is wrong with the model.
package timing

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/tapdip/tapdip/fit"
)

const (
	// otherTimes is how many candidates stand beside the trend time. The least
	// p-value of one topic is then 1/40.
	otherTimes = 39
	// leastMargin is the fewest retweets that a candidate has on each side.
	leastMargin = 10
	// MostRetweets is the size to which larger topics are thinned. Long before
	// that, a topic's own wandering outweighs the noise of sampling.
	MostRetweets = 20_000
)

// Candidates returns times at even quantiles of the sorted times of a topic's
// retweets, with margin retweets on each side. In a small topic the margin
// shrinks to a quarter of the retweets. Coarse times can give fewer candidates,
// as none is repeated.
func Candidates[T ~int64](sorted []T, margin int) []T {
	margin = max(min(margin, len(sorted)/4), leastMargin)
	inner := len(sorted) - 2*margin
	if inner <= 0 {
		return nil
	}
	var candidates []T
	for i := range otherTimes {
		at := sorted[margin+inner*(2*i+1)/(2*otherTimes)]
		if at > sorted[0] { // or nothing would come before it
			candidates = append(candidates, at)
		}
	}
	return slices.Compact(candidates)
}

// Thin returns the topic with at most [MostRetweets] of its retweets. The choice
// looks at no time, so it favours no candidate and biases no fit.
func Thin(t fit.Topic) fit.Topic {
	n := len(t.Retweets)
	if n <= MostRetweets {
		return t
	}
	kept := make([]fit.Retweet, MostRetweets)
	for i := range kept {
		kept[i] = t.Retweets[int64(i)*int64(n)/MostRetweets]
	}
	t.Retweets = kept
	return t
}

// A Profile is the clock model fitted at each candidate time, in order. The
// trend time, 0, is among them.
type Profile []fit.ProfilePoint

// Scan fits a topic at its trend time and at its [Candidates]. All its retweets
// must be ones that the clock model uses. Its errors are those of [fit.Profile].
func Scan(ctx context.Context, t fit.Topic, margin int) (Profile, error) {
	times := make([]time.Duration, len(t.Retweets))
	for i, rt := range t.Retweets {
		times[i] = rt.Time
	}
	slices.Sort(times)
	candidates := append(Candidates(times, margin), 0)
	slices.Sort(candidates)
	return fit.Profile(ctx, Thin(t), slices.Compact(candidates))
}

// Test returns the p-values of a speed-up and of a slow-down at the trend times
// of independent topics, of which there must be at least one.
//
// Each is the larger of two. The first ranks each trend time among all its
// topic's candidates. But trends may always come early in topics that always
// drift, and many topics then add a slight bias up to a small p. So the second
// ranks it among its neighbours alone, where a step still peaks and a drift is
// level. The more topics there are, the fewer neighbours they need.
func Test(topics []Profile) (pFaster, pSlower float64) {
	const fewestNeighbours = 2
	neighbours := max(int(otherTimes/math.Sqrt(float64(len(topics)))), fewestNeighbours)
	for _, reach := range []int{otherTimes, neighbours} {
		all := make([]ranks, len(topics))
		for i, profile := range topics {
			all[i] = profile.ranks(reach)
		}
		faster, slower := combine(all)
		pFaster, pSlower = max(pFaster, faster), max(pSlower, slower)
	}
	return pFaster, pSlower
}

// ranks says where the trend time stands among some candidates. A rank counts
// the times with at least as marked a change, the trend time included.
type ranks struct {
	faster, slower int
	of             int
}

// ranks compares the trend time with up to reach candidates on each side. It goes
// by the signed root of the likelihood ratio, which peaks far more sharply at a
// true step than r does.
func (p Profile) ranks(reach int) ranks {
	trend := slices.IndexFunc(p, func(point fit.ProfilePoint) bool { return point.At == 0 })
	near := p[max(trend-reach, 0):min(trend+reach+1, len(p))]
	r := ranks{of: len(near)}
	for _, point := range near {
		if point.Z >= p[trend].Z {
			r.faster++
		}
		if point.Z <= p[trend].Z {
			r.slower++
		}
	}
	return r
}
