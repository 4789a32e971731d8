package fit

import (
	"cmp"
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
	type side struct {
		span  Span
		times []time.Duration // of the retweets of its own posts
	}
	before, after := side{span: Span{From: t.Start, To: 0}}, side{span: Span{From: 0, To: math.MaxInt64}}
	for _, rt := range t.Retweets {
		switch {
		case rt.Time < 0:
			before.times = append(before.times, rt.Time)
		case rt.Posted >= 0:
			after.times = append(after.times, rt.Time)
		}
	}
	largerFirst := []side{before, after}
	if len(after.times) > len(before.times) {
		slices.Reverse(largerFirst)
	}
	var first error
	for _, side := range largerFirst {
		if len(side.times) == 0 {
			continue
		}
		slices.Sort(side.times)
		median := side.times[len(side.times)/2]
		t.Start = side.span.From
		measurement, err := t.within(side.span, median).measure(ctx)
		if err == nil {
			return PlaceboFit{Measurement: measurement, At: median}, nil
		}
		if ctx.Err() != nil {
			return PlaceboFit{}, ctx.Err()
		}
		first = cmp.Or(first, err)
	}
	if first == nil {
		first = fmt.Errorf("%w: none is on the same side of the trend as its post", ErrTooFewRetweets)
	}
	return PlaceboFit{}, first
}

// measure is [Clock] for log r alone.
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
		// Welch and Satterthwaite's degrees of freedom for a sum of two variances.
		df := total * total / (f.Variance*f.Variance/f.DF + p.Variance*p.Variance/p.DF)
		differences[i] = Measurement{LogR: f.LogR - p.LogR, Variance: total, DF: df}
	}
	effect, errEffect := Pool(fits)
	placebo, errPlacebo := Pool(placebos)
	contrast, errContrast := Pool(differences)
	if err := cmp.Or(errEffect, errPlacebo, errContrast); err != nil {
		return PlaceboCheck{}, err
	}
	check := PlaceboCheck{
		Estimate: placebo.Interval(confidence),
		Contrast: contrast.Interval(confidence),
		Topics:   len(fits),
	}
	fasterThanPlacebo := effect.LogR > 0 && check.Contrast.Low > 1
	slowerThanPlacebo := effect.LogR < 0 && check.Contrast.High < 1
	toldApart := fasterThanPlacebo || slowerThanPlacebo
	placeboSignificant := check.Low > 1 || check.High < 1
	placeboLarge := math.Abs(placebo.LogR) >= math.Abs(effect.LogR)/2
	check.Doubt = !toldApart || (placeboSignificant && placeboLarge)
	return check, nil
}
