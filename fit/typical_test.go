package fit

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
)

// outlineOf describes a topic with a post on each whole hour from first on. Only
// the log-normal converges.
func outlineOf(first, posts int, r, scale float64) Outline {
	t := Topic{
		Start:      -72 * time.Hour,
		Resolution: time.Second,
		Watched:    []Span{{From: -20 * time.Hour, To: 50 * time.Hour}, {From: 70 * time.Hour, To: 80 * time.Hour}},
	}
	for i := range posts {
		posted := time.Duration(first+i) * time.Hour
		for range 1 + i { // late posts have more retweets, which must not move the quantiles
			t.Retweets = append(t.Retweets, Retweet{Time: posted + time.Minute, Posted: posted})
		}
	}
	return t.Outline(ClockFit{
		Measurement: Measurement{LogR: math.Log(r), Variance: 1e-6, DF: 10},
		Posts:       posts,
		Retweets:    100,
		Families: []FamilyFit{
			{Delay: Law{Family: LogNormal, Shape: 2, Scale: scale}, R: r, LogLik: -100, Converged: true},
			{Delay: Law{Family: Weibull, Shape: 1, Scale: 1}, R: 9, LogLik: -150},
		},
	})
}

func someTypicalTopic() *TypicalTopic {
	return NewTypicalTopic([]Outline{
		outlineOf(-8, 17, 2, 1), outlineOf(-8, 17, 2, 2), outlineOf(-8, 17, 2, 4),
		outlineOf(-15, 9, 2, 1e-6), outlineOf(-2, 33, 2, 1e9),
	})
}

func TestTypicalTopicIgnoresOutliers(t *testing.T) {
	got := someTypicalTopic()
	hours := []float64{-8, -7, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8}
	watching := [4]float64{got.FromHour, got.ToHour, got.WatchedShare, got.ResolutionSeconds}
	if got.Posts != 17 || !slices.Equal(got.PostHours, hours) || watching != [4]float64{-20, 80, 0.8, 1} {
		t.Errorf("got %+v", got)
	}
	if len(got.Fits) != 1 || got.WeibullLead != -0.5 || got.validate() != nil {
		t.Fatalf("got %+v, %v", got, got.validate())
	}
	if f := got.Fits[0]; math.Abs(f.R-2)+math.Abs(f.Delay.Scale-2)+math.Abs(f.Delay.Shape-2) > 1e-9 {
		t.Errorf("got %+v", f)
	}
	if NewTypicalTopic(nil) != nil {
		t.Error("no topics have a typical one")
	}
}

func TestTypicalFitKnowsItsVariance(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var estimates, variances []float64
	for range 400 {
		topics := make([]Outline, 30)
		for i := range topics {
			topics[i] = outlineOf(0, 1, 2, math.Exp(rng.NormFloat64()))
		}
		f := NewTypicalTopic(topics).Fits[0]
		estimates = append(estimates, math.Log(f.Delay.Scale))
		variances = append(variances, f.Covariance[1][1])
	}
	if ratio := stat.Mean(variances, nil) / stat.Variance(estimates, nil); ratio < 0.8 || ratio > 1.25 {
		t.Errorf("the stated variance is %.2f times the true one", ratio)
	}
}

func TestBadTypicalTopicsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*TypicalTopic){
		`"posts"`:              func(t *TypicalTopic) { t.Posts = 0 },
		`"post_hours"`:         func(t *TypicalTopic) { t.PostHours[3] = 99 },
		`"from_hour"`:          func(t *TypicalTopic) { t.ToHour = 1e18 },
		`"watched_share"`:      func(t *TypicalTopic) { t.WatchedShare = 0 },
		`"resolution_seconds"`: func(t *TypicalTopic) { t.ResolutionSeconds = -1 },
		`needs "fits"`:         func(t *TypicalTopic) { t.Fits = nil },
		`"covariance"`:         func(t *TypicalTopic) { t.Fits[0].Covariance[1][1] = -1 },
		"lognormal or weibull": func(t *TypicalTopic) { t.Fits[0].Delay.Family = Gamma },
	} {
		f := File{Rate: Rate{Estimator: EstimatorClock, Estimate: Unbounded(2)}, Typical: someTypicalTopic()}
		spoil(f.Typical)
		if err := f.validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
