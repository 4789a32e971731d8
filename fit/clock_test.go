package fit_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
	"github.com/tapdip/tapdip/internal/testkit/approx"
)

// clockTopic hands a synthetic topic to package fit.
func clockTopic(from synthtopic.Topic) fit.Topic {
	t := fit.Topic{Start: -synthtopic.Window, Resolution: from.Resolution}
	for _, retweet := range from.Retweets {
		t.Retweets = append(t.Retweets, fit.Retweet(retweet))
	}
	for _, span := range from.Watched {
		t.Watched = append(t.Watched, fit.Span(span))
	}
	return t
}

func rising(posts int, delay func(float64) float64) fit.Topic {
	s := synthtopic.Scenario{R: 3, Posts: posts, PostTime: synthtopic.Rising, Delay: delay, After: 24 * time.Hour}
	return clockTopic(s.Topic(rand.New(rand.NewPCG(1, 1))))
}

func TestClockRecoversRateAndLaw(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many retweets")
	}
	for want, delay := range map[fit.Law]func(float64) float64{
		{Family: fit.LogNormal, Shape: 2, Scale: 0.5}: synthtopic.LogNormal(0.5, 2),
		{Family: fit.Weibull, Shape: 0.6, Scale: 2}:   synthtopic.Weibull(0.6, 2),
		{Family: fit.Weibull, Shape: 4, Scale: 1}:     synthtopic.Weibull(4, 1),
	} {
		topic := rising(3000, delay)
		got, err := fit.Clock(t.Context(), topic)
		if err != nil {
			t.Fatal(err)
		}
		best, e := got.Families[0], got.Interval(0.99)
		if best.Delay.Family != want.Family || e.Low > 3 || e.High < 3 || e.High > 2*e.Low ||
			best.Distance > 0.03 || got.Families[1].Distance <= best.Distance {
			t.Errorf("%v gave %+v in %+v", want, got, e)
		}
		approx.Near(t, "shape", best.Delay.Shape, want.Shape, 0.05)
		approx.Near(t, "scale", best.Delay.Scale, want.Scale, 0.2)
		placebo, err := fit.Placebo(t.Context(), topic)
		if e := placebo.Interval(0.95); err != nil || e.Low > 1 || e.High < 1 || e.High > 2 {
			t.Errorf("%v: placebo %+v, %v", want, e, err)
		}
		before, after := best.Curves(topic, []float64{0.01, 0.3, 1, 1000})
		for _, c := range []fit.DelayCurve{before, after} {
			near := func(a, b float64) bool { return math.Abs(a-b) < 0.05 }
			if !slices.EqualFunc(c.Observed, c.Expected, near) || !near(c.Observed[3], 1) ||
				after.Observed[1] <= before.Observed[1] {
				t.Errorf("%v: curves %v", want, c)
			}
		}
	}
}

func TestAWrongFamilyFitsLoosely(t *testing.T) {
	got, err := fit.Clock(t.Context(), rising(1000, synthtopic.TwoHumps(0.3)))
	if err != nil || got.Families[0].Distance < 0.08 {
		t.Errorf("got %+v, %v", got, err)
	}
}

// Copies of a post's retweets add no evidence, so they must not narrow the interval.
func TestIntervalsAreClusteredByPost(t *testing.T) {
	topic := rising(300, synthtopic.LogNormal(1, 2))
	once, err := fit.Clock(t.Context(), topic)
	topic.Retweets = slices.Repeat(topic.Retweets, 9)
	copied, errCopied := fit.Clock(t.Context(), topic)
	if err := errors.Join(err, errCopied); err != nil {
		t.Fatal(err)
	}
	approx.Near(t, "variance", copied.Variance, once.Variance, 1e-3)
}

func TestClockLeavesOutWhatItCannotUse(t *testing.T) {
	topic := rising(100, synthtopic.LogNormal(1, 2))
	want, _ := fit.Clock(t.Context(), topic)
	slices.Reverse(topic.Retweets)
	topic.Watched = []fit.Span{{From: -time.Hour, To: 24 * time.Hour}, {From: topic.Start, To: time.Hour}}
	topic.Retweets = append(topic.Retweets,
		fit.Retweet{Time: time.Hour, Posted: 2 * time.Hour},
		fit.Retweet{Time: time.Hour, Posted: topic.Start - 1},
		fit.Retweet{Time: 24 * time.Hour, Posted: time.Hour})
	got, err := fit.Clock(t.Context(), topic)
	if err != nil || got.Measurement != want.Measurement || got.Retweets != want.Retweets {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestTopicsWithoutAFitGetAReason(t *testing.T) {
	build := func(retweet func(i int) (posted, at time.Duration)) fit.Topic {
		topic := fit.Topic{Start: -72 * time.Hour, Watched: []fit.Span{{From: -10 * time.Hour, To: 10 * time.Hour}}}
		for i := range 400 {
			posted, at := retweet(i)
			topic.Retweets = append(topic.Retweets, fit.Retweet{Time: at, Posted: posted})
		}
		return topic
	}
	even := func(i int) time.Duration { return time.Duration(i-200) * 3 * time.Minute }
	for name, c := range map[string]struct {
		topic fit.Topic
		want  error
	}{
		"empty":     {fit.Topic{}, fit.ErrTooFewRetweets},
		"old posts": {build(func(i int) (_, _ time.Duration) { return -100 * time.Hour, even(i) }), fit.ErrTooFewRetweets},
		"one post":  {build(func(i int) (_, _ time.Duration) { return -11 * time.Hour, even(i) }), fit.ErrTooFewPosts},
		"one before": {build(func(i int) (_, _ time.Duration) {
			return max(even(i)/time.Hour, 0)*time.Hour - 11*time.Hour, even(i)
		}), fit.ErrTooFewPosts},
		"equal delays": {build(func(i int) (_, _ time.Duration) {
			return even(i) - time.Minute, even(i)
		}), fit.ErrEqualDelays},
		// Retweets that never thin out are most likely under an infinite scale.
		"no peak": {build(func(i int) (_, _ time.Duration) {
			at := time.Duration(math.Pow(float64(i+1)/401, 2)*float64(20*time.Hour)) - 10*time.Hour
			return -time.Duration(600+i%8) * time.Minute, at
		}), fit.ErrNoConvergence},
	} {
		if got, err := fit.Clock(t.Context(), c.topic); !errors.Is(err, c.want) || got.Families != nil {
			t.Errorf("%s: got %+v, %v; want %v", name, got, err, c.want)
		}
	}
}

func TestClockStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	topic := rising(100, synthtopic.LogNormal(1, 2))
	_, err := fit.Clock(ctx, topic)
	_, errPlacebo := fit.Placebo(ctx, topic)
	if !errors.Is(err, context.Canceled) || !errors.Is(errPlacebo, context.Canceled) {
		t.Errorf("got %v and %v", err, errPlacebo)
	}
}

// FuzzClock builds small, odd topics. Each must get a reason or finite figures.
func FuzzClock(f *testing.F) {
	for seed := range uint64(150) {
		f.Add(seed, uint8(seed), uint8(seed*7), uint8(seed*13))
	}
	f.Fuzz(func(t *testing.T, seed uint64, posts, spread, speed uint8) {
		rng := rand.New(rand.NewPCG(seed, 0))
		topic := clockTopic(synthtopic.Scenario{
			R: math.Exp(float64(speed)/32 - 4), Posts: int(posts % 40), PostTime: synthtopic.Rising,
			Delay: synthtopic.LogNormal(math.Exp(3*rng.NormFloat64()), float64(spread)/50), After: synthtopic.Window,
			Resolution: []time.Duration{0, time.Second, time.Minute, time.Hour}[seed%4],
		}.Topic(rng))
		points, _ := fit.Profile(t.Context(), topic, []time.Duration{-2 * time.Hour, 0, 9 * time.Hour, 100 * time.Hour})
		for _, p := range points {
			if !(p.R > 0 && math.Abs(p.Z) < math.Inf(1)) {
				t.Errorf("got %+v", p)
			}
		}
		got, err := fit.Clock(t.Context(), topic)
		if err != nil {
			return
		}
		e, best := got.Interval(0.95), got.Families[0]
		if !(0 < e.Low && e.Low < e.R && e.R < e.High && got.P() >= 0 &&
			best.Converged && best.Delay.CDF(1) >= 0 && best.Distance < 1) {
			t.Errorf("got %+v in %+v", got, e)
		}
	})
}
