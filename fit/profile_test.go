package fit

import (
	"errors"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/optimize"
)

// plainNull maximises the plain likelihood at r = 1 without derivatives.
func plainNull(t *testing.T, topic Topic) float64 {
	t.Helper()
	s := newSample(topic)
	problem := optimize.Problem{Func: func(x []float64) float64 {
		m := newModel(LogNormal, parameters{0, x[0], x[1]})
		return -m.likelihood(s, noPost).value
	}}
	result, err := optimize.Minimize(problem, []float64{0, 0}, nil, &optimize.NelderMead{})
	if err != nil {
		t.Fatal(err)
	}
	return -result.F
}

// The profile's shortcuts must give what a full fit of the shifted topic does,
// in whatever order the times come.
func TestProfileAgreesWithFullFits(t *testing.T) {
	times := []time.Duration{-7 * time.Hour, -5 * time.Hour, 0, 4 * time.Hour, -210 * time.Minute, 90 * time.Minute}
	for _, tick := range []time.Duration{time.Millisecond, time.Minute} {
		topic := mixedTopic(tick)
		null := plainNull(t, topic)
		points, err := Profile(t.Context(), topic, times)
		if err != nil {
			t.Fatal(err)
		}
		for i, at := range times {
			s := newSample(topic.within(Span{From: math.MinInt64, To: math.MaxInt64}, at).usable())
			full, err := maximize(t.Context(), s, LogNormal, startingPoint(s), noPost)
			if err != nil || !full.converged() {
				t.Fatal(at, full, err)
			}
			got, logR := points[i], full.at[atLogR]
			sameGain := math.Abs(got.Z*got.Z/2-(full.value-null)) < 0.02
			if got.At != at || !sameGain || got.Z*logR < 0 || math.Abs(math.Log(got.R)-logR) > 0.01 {
				t.Errorf("tick %v: got %+v, want r = %v and a gain of %v", tick, got, math.Exp(logR), full.value-null)
			}
		}
	}
}

func TestProfileOfNoRetweets(t *testing.T) {
	if _, err := Profile(t.Context(), Topic{}, []time.Duration{0}); !errors.Is(err, ErrTooFewRetweets) {
		t.Errorf("got %v", err)
	}
}
