package gaps

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tapdip/tapdip/internal/synth/synthtopic"
)

type generator interface{ topic(*rand.Rand) Topic }

// riseAndFall is the estimators' typical topic, which trends at start. In its
// tails, long silences lie between the flurries of single posts.
type riseAndFall struct{}

func (riseAndFall) topic(rng *rand.Rand) Topic {
	t := Topic{Resolution: 1}
	for _, r := range synthtopic.Typical(3, 150).Topic(rng).Retweets {
		t.Time = append(t.Time, start+r.Time.Milliseconds())
		t.OriginalTime = append(t.OriginalTime, start+r.Posted.Milliseconds())
	}
	return t
}

// viralPost is one post, made at start, with lognormal delays.
type viralPost struct{}

func (viralPost) topic(rng *rand.Rand) Topic {
	t := Topic{Resolution: 1, OriginalTime: slices.Repeat([]int64{start}, 2000)}
	for range t.OriginalTime {
		t.Time = append(t.Time, start+int64(float64(hour)*math.Exp(2*rng.NormFloat64())))
	}
	return t
}

// A world makes synthetic topics. Posts arrive at a rate that varies, and each
// has a heavy-tailed number of retweets, at lognormal delays.
type world struct {
	days int64
	// posts gives the posts an hour, at most peakPosts, at a time in hours.
	posts func(hours float64) float64
	// starts is how often, at random times, the clock of posts goes back to 0.
	starts int
	// awake is the chance that a retweet that is due at a time in hours is made. Nil means 1.
	awake       func(hours float64) float64
	medianDelay float64 // hours
	sigma       float64
	resolution  int64
}

const (
	peakPosts = 200
	// start is a midnight.
	start = 20_000 * day
)

func (w world) topic(rng *rand.Rand) Topic {
	t := Topic{Resolution: max(w.resolution, 1)}
	millis := func(hours float64) int64 { return (start + int64(hours*float64(hour))) / t.Resolution * t.Resolution }
	end := float64(24 * w.days)
	restarts := make([]float64, w.starts)
	for i := range restarts {
		restarts[i] = end * rng.Float64()
	}
	slices.Sort(restarts)
	origin := 0.0
	for posted := 0.0; posted < end; posted += rng.ExpFloat64() / peakPosts {
		if len(restarts) > 0 && posted >= restarts[0] {
			origin, restarts = restarts[0], restarts[1:]
		}
		if rng.Float64()*peakPosts >= w.posts(posted-origin) {
			continue
		}
		retweets := min(math.Pow(1-rng.Float64(), -1/1.3), 500) // Pareto
		for range int(retweets) {
			at := posted + w.medianDelay*math.Exp(w.sigma*rng.NormFloat64())
			if at < end && (w.awake == nil || rng.Float64() < w.awake(at)) {
				t.Time, t.OriginalTime = append(t.Time, millis(at)), append(t.OriginalTime, millis(posted))
			}
		}
	}
	return t
}

// daylight peaks at 15:00, and is a thousandth of that at 03:00.
func daylight(hours float64) float64 { return math.Exp(3.5 * (math.Cos((hours-15)*math.Pi/12) - 1)) }

// officeHours is 1 from 08:00 to 22:00, and 0 otherwise.
func officeHours(hours float64) float64 {
	if h := math.Mod(hours, 24); h < 8 || h >= 22 {
		return 0
	}
	return 1
}

func scaled(by float64, shape func(float64) float64) func(float64) float64 {
	return func(hours float64) float64 { return by * shape(hours) }
}

func steady(float64) float64 { return 1 }

// burst starts at once, and fades with that mean life in hours.
func burst(life float64) func(float64) float64 {
	return func(hours float64) float64 { return math.Exp(-hours / life) }
}

// without returns t less the retweets in some spans.
func without(t Topic, cuts ...Span) Topic {
	left := Topic{Resolution: t.Resolution}
	for i, at := range t.Time {
		isCut := false
		for _, cut := range cuts {
			isCut = isCut || cut.Start <= at && at < cut.End
		}
		if !isCut {
			left.Time, left.OriginalTime = append(left.Time, at), append(left.OriginalTime, t.OriginalTime[i])
		}
	}
	return left
}

func hours(from, to float64) Span {
	return Span{Start: start + int64(from*float64(hour)), End: start + int64(to*float64(hour))}
}
