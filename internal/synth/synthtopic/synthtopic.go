// Package synthtopic generates synthetic topics with a known rate increase, to
// test and time the estimators. It shares no arithmetic with them.
package synthtopic

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

// Window is how far before the trend a topic is watched.
const Window = 72 * time.Hour

// A Topic is a set of retweets and how they were observed, timed from the trend.
// Its retweets and spans convert to those of package fit.
type Topic struct {
	Retweets   []Retweet
	Watched    []Span
	Resolution time.Duration
}

// A Retweet was made at Time, of the original with the number Post that was made at Posted.
type Retweet struct {
	Time, Posted time.Duration
	Post         uint64
}

// A Span is the times from From up to, but not including, To.
type Span struct{ From, To time.Duration }

// A Scenario describes how a topic's posts are made, retweeted and observed.
type Scenario struct {
	// R is the true rate increase.
	R float64
	// Posts is the number of original posts that draw any retweets.
	Posts int
	// PostTime draws when a post is made, in hours from the trend.
	PostTime func(*rand.Rand) float64
	// Delay turns a standard normal value into a delay on the clock, in hours.
	Delay func(z float64) float64
	// After is how long the topic is watched after the trend.
	After time.Duration
	// Resolution, if set, is the unit down to which times are rounded.
	Resolution time.Duration
	// Slice and Every, if set, watch only the first Slice of each Every.
	Slice, Every time.Duration
	// Night, from 0 to below 1, makes activity swing by that share over each day.
	Night float64
}

// Typical returns a topic that rises to its trend and is watched throughout, with
// log-normal delays that have a median of 18 minutes.
func Typical(r float64, posts int) Scenario {
	return Scenario{R: r, Posts: posts, PostTime: Rising, Delay: LogNormal(0.3, 1.5), After: Window}
}

// What every scenario shares. A few posts hold most retweets, and the retweets
// of one post are alike, as in real data.
const (
	tailIndex    = 1.2  // of the Pareto law of a post's retweets
	leastPerPost = 2    // retweets
	mostPerPost  = 2000 // retweets
	correlation  = 0.1  // of the normal scores of two delays of one post
)

// Steady posts evenly over the window and the week before it.
func Steady(rng *rand.Rand) float64 { return -240 + 312*rng.Float64() }

// Burst makes three posts in four during a quiet year, and the rest in a burst
// that starts at the trend and fades over a day or two.
func Burst(rng *rand.Rand) float64 {
	if rng.Float64() < 0.75 {
		return -8760 * rng.Float64()
	}
	return 12 * rng.ExpFloat64()
}

// Rising makes a quarter of the posts in the hours that lead up to the trend,
// and the rest over the day or two after it.
func Rising(rng *rand.Rand) float64 {
	if rng.Float64() < 0.25 {
		return -6 * rng.ExpFloat64()
	}
	return 12 * rng.ExpFloat64()
}

// LogNormal is the delay law with that median and σ.
func LogNormal(median, sigma float64) func(float64) float64 {
	return func(z float64) float64 { return median * math.Exp(sigma*z) }
}

// Weibull is the delay law with that shape and scale.
func Weibull(shape, scale float64) func(float64) float64 {
	return func(z float64) float64 { return scale * math.Pow(-math.Log(above(z)), 1/shape) }
}

// Lomax is a delay law that is flat at first and has a power-law tail. The
// clock estimator knows no such family.
func Lomax(alpha, scale float64) func(float64) float64 {
	return func(z float64) float64 { return scale * (math.Pow(above(z), -1/alpha) - 1) }
}

// TwoHumps is a delay law in which the share slow of retweets comes about a day
// late, and the rest within minutes. It is far from any family that the clock
// estimator knows.
func TwoHumps(slow float64) func(float64) float64 {
	score := func(p float64) float64 { return math.Sqrt2 * math.Erfinv(2*p-1) }
	return func(z float64) float64 {
		if p := above(z); p < slow {
			return 24 * math.Exp(-0.7*score(p/slow))
		}
		return 0.1 * math.Exp(-score((above(z)-slow)/(1-slow)))
	}
}

// above is the chance that a standard normal value exceeds z.
func above(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// Topic draws one topic.
func (s Scenario) Topic(rng *rand.Rand) Topic {
	tick := max(s.Resolution, time.Millisecond)
	t := Topic{Watched: s.watched(), Resolution: tick}
	stamp := func(hours float64) time.Duration {
		return time.Duration(math.Floor(hours/tick.Hours())) * tick
	}
	phase := 24 * rng.Float64()
	for id := range s.Posts {
		posted := s.PostTime(rng)
		// Rejection sampling makes posts rarer at night.
		for s.Night > 0 && (1+s.Night)*rng.Float64() > s.activity(posted, phase) {
			posted = s.PostTime(rng)
		}
		shared := math.Sqrt(correlation) * rng.NormFloat64()
		retweets := int(min(leastPerPost*math.Pow(1-rng.Float64(), -1/tailIndex), mostPerPost))
		for range retweets {
			score := shared + math.Sqrt(1-correlation)*rng.NormFloat64()
			at := s.arrival(posted, s.Delay(score), phase)
			if at >= s.After.Hours() {
				continue
			}
			rt := Retweet{Time: stamp(at), Posted: stamp(posted), Post: uint64(id)}
			if slices.ContainsFunc(t.Watched, func(w Span) bool { return w.From <= rt.Time && rt.Time < w.To }) {
				t.Retweets = append(t.Retweets, rt)
			}
		}
	}
	return t
}

func (s Scenario) watched() []Span {
	if s.Every == 0 {
		return []Span{{From: -Window, To: s.After}}
	}
	var spans []Span
	for from := -Window; from < s.After; from += s.Every {
		spans = append(spans, Span{From: from, To: min(from+s.Slice, s.After)})
	}
	return spans
}

const radiansPerHour = 2 * math.Pi / 24

func (s Scenario) activity(t, phase float64) float64 {
	return 1 + s.Night*math.Cos(radiansPerHour*(t+phase))
}

// arrival returns the time at which the clock has run for delay since posted.
func (s Scenario) arrival(posted, delay, phase float64) float64 {
	if s.Night == 0 {
		switch {
		case posted >= 0:
			return posted + delay/s.R
		case posted+delay < 0:
			return posted + delay
		}
		return (posted + delay) / s.R
	}
	clock := func(t float64) float64 { // the integral of the activity, times r after the trend
		u := t + s.Night/radiansPerHour*(math.Sin(radiansPerHour*(t+phase))-math.Sin(radiansPerHour*phase))
		if t > 0 {
			return s.R * u
		}
		return u
	}
	target := clock(posted) + delay
	low, high := posted, posted+delay/(min(s.R, 1)*(1-s.Night))
	for range 40 { // bisection
		if middle := (low + high) / 2; clock(middle) < target {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
