package fit

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"
)

// A PlaceboFit is a clock fit at a false trend time.
type PlaceboFit struct {
	Measurement
	// At is the false trend time, measured from the real one.
	At time.Duration
}

// Placebo repeats [Clock] at a time when nothing is known to have happened: the
// median retweet of one side of the trend, with only the posts and retweets of
// that side. Under the model its r is 1. Where it is not, something other than
// trending moves the estimate, such as a wrong delay family or the time of day.
//
// It uses the side with more retweets, or the other if that one has no fit. Its
// errors are those of [Clock].
func Placebo(ctx context.Context, t Topic) (PlaceboFit, error) {
	t = t.usable()
	sides := [2]Span{{t.Start, 0}, {0, math.MaxInt64}}
	var times [2][]time.Duration
	for _, rt := range t.Retweets {
		switch {
		case rt.Time < 0:
			times[0] = append(times[0], rt.Time)
		case rt.Posted >= 0:
			times[1] = append(times[1], rt.Time)
		}
	}
	order := []int{0, 1}
	if len(times[1]) > len(times[0]) {
		order = []int{1, 0}
	}
	var first error
	for _, i := range order {
		if len(times[i]) == 0 {
			continue
		}
		slices.Sort(times[i])
		at := times[i][len(times[i])/2]
		t.Start = sides[i].From
		fit, err := t.within(sides[i], at).measure(ctx)
		if err == nil {
			return PlaceboFit{fit, at}, nil
		}
		if ctx.Err() != nil {
			return PlaceboFit{}, ctx.Err()
		}
		if first == nil {
			first = err
		}
	}
	if first == nil {
		first = fmt.Errorf("%w: none is on the same side of the trend as its post", ErrTooFewRetweets)
	}
	return PlaceboFit{}, first
}

func (t Topic) measure(ctx context.Context) (Measurement, error) {
	s, err := t.sample()
	if err != nil {
		return Measurement{}, err
	}
	fit, err := s.fit(ctx)
	return fit.Measurement, err
}

// CheckPlacebo compares the topics' fits with their placebos, pair by pair, at
// a confidence level such as 0.95. The slices must be of one length, and each
// must suit [Pool].
//
// The placebo casts doubt unless the interval for the typical ratio of r to its
// placebo lies wholly on the same side of 1 as the typical r does. It also does
// if the typical placebo is significantly off 1, either way, by half or more of
// log r: a steady drift with no step at the trend gives both a large r, though
// seldom the very same.
func CheckPlacebo(fits, placebos []Measurement, confidence float64) (PlaceboCheck, error) {
	if len(fits) != len(placebos) {
		return PlaceboCheck{}, fmt.Errorf("there are %d fits but %d placebos", len(fits), len(placebos))
	}
	differences := make([]Measurement, len(fits))
	for i, f := range fits {
		p := placebos[i]
		total := f.Variance + p.Variance
		df := total * total / (f.Variance*f.Variance/f.DF + p.Variance*p.Variance/p.DF)
		differences[i] = Measurement{LogR: f.LogR - p.LogR, Variance: total, DF: df}
	}
	var pooled [3]Pooled
	for i, topics := range [][]Measurement{fits, placebos, differences} {
		var err error
		if pooled[i], err = Pool(topics); err != nil {
			return PlaceboCheck{}, err
		}
	}
	check := PlaceboCheck{Estimate: pooled[1].Interval(confidence), Contrast: pooled[2].Interval(confidence), Topics: len(fits)}
	effect, placebo := pooled[0].LogR, pooled[1].LogR
	apart := check.Contrast.Low > 1 && effect > 0 || check.Contrast.High < 1 && effect < 0
	large := math.Abs(placebo) >= math.Abs(effect)/2 && (check.Low > 1 || check.High < 1)
	check.Doubt = !apart || large
	return check, nil
}
