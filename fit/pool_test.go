package fit_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/testkit/approx"
)

func measurements(variance float64, logs ...float64) (list []fit.Measurement) {
	for _, y := range logs {
		list = append(list, fit.Measurement{LogR: y, Variance: variance, DF: 30})
	}
	return list
}

// With equal variances v, REML has a closed form: τ² is the sample variance less
// v, and the interval is Student's.
func TestPoolWithEqualVariances(t *testing.T) {
	logs := []float64{0, 1, 2, 3, 4} // sample variance 2.5
	for variance, want := range map[float64]struct{ tau2, variance float64 }{0.5: {2, 0.5}, 10: {0, 2}} {
		got, err := fit.Pool(measurements(variance, logs...))
		if err != nil || got.DF != 4 {
			t.Fatal(got, err)
		}
		approx.Near(t, "mean", got.LogR, 2, 1e-9)
		approx.Near(t, "τ²", got.Tau*got.Tau, want.tau2, 1e-6)
		approx.Near(t, "high", got.Interval(0.95).High, math.Exp(2+2.776445105*math.Sqrt(want.variance)), 1e-6)
	}
}

// With unequal ones, τ² is a fixed point of the REML equation.
func TestPoolSolvesTheREMLEquationAndCovers(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many samples")
	}
	const runs = 1000
	rng := rand.New(rand.NewPCG(4, 4))
	var covered, foreseen float64
	for range runs {
		topics := make([]fit.Measurement, 12)
		for i := range topics {
			v := 0.04 * math.Exp(rng.NormFloat64())
			topics[i] = fit.Measurement{LogR: math.Ln2 + math.Sqrt(0.16+v)*rng.NormFloat64(), Variance: v, DF: 30}
		}
		p, err := fit.Pool(topics)
		if err != nil {
			t.Fatal(err)
		}
		var weights, squares, excess float64
		for _, m := range topics {
			w := 1 / (m.Variance + p.Tau*p.Tau)
			weights, squares, excess = weights+w, squares+w*w, excess+w*w*((m.LogR-p.LogR)*(m.LogR-p.LogR)-m.Variance)
		}
		if p.Tau > 0.03 {
			approx.Near(t, "τ²", p.Tau*p.Tau, excess/squares+1/weights, 1e-4)
		}
		if e := p.Interval(0.95); e.Low < 2 && 2 < e.High {
			covered++
		}
		next := 2 * math.Exp(0.4*rng.NormFloat64())
		if p.Forecast().Quantile(0.1) < next && next < p.Forecast().Quantile(0.9) {
			foreseen++
		}
	}
	approx.Near(t, "coverage", covered/runs, 0.95, 0.025)
	approx.Near(t, "new topics within the middle 80%", foreseen/runs, 0.8, 0.06)
}

func TestPoolWithFewOrBadTopics(t *testing.T) {
	if _, err := fit.Pool(nil); !errors.Is(err, fit.ErrNoTopics) {
		t.Error(err)
	}
	if _, err := fit.Pool(measurements(0, 1, 2)); err == nil {
		t.Error("a variance of 0 was taken")
	}
	one := measurements(0.1, 1)
	if p, err := fit.Pool(one); err != nil || p.Measurement != one[0] || p.Forecast() != nil {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestCheckPlacebo(t *testing.T) {
	for _, c := range []struct {
		real, placebo float64
		doubt         bool
	}{
		{0.7, 0, false}, {0.7, 0.68, true}, {0.7, 1.5, true}, {2, 1.1, true},
		{2, 0.9, false}, {0.7, -0.7, true}, {-0.7, 0, false}, {0, 0, true},
	} {
		many := func(y float64) []fit.Measurement { return slices.Repeat(measurements(0.02, y), 10) }
		got, err := fit.CheckPlacebo(many(c.real), many(c.placebo), 0.95)
		if err != nil || got.Doubt != c.doubt {
			t.Errorf("%+v gave %+v, %v", c, got, err)
		}
		approx.Near(t, "contrast", got.Contrast.R, math.Exp(c.real-c.placebo), 1e-9)
	}
}

func TestPoolDelaysGoesBySummedAIC(t *testing.T) {
	topic := func(first, second fit.Family, lead, scale float64) fit.ClockFit {
		return fit.ClockFit{Families: []fit.FamilyFit{
			{Delay: fit.Law{Family: first, Shape: 1, Scale: scale}, LogLik: lead, Converged: true},
			{Delay: fit.Law{Family: second, Shape: 1, Scale: scale}, Converged: scale < 100},
		}}
	}
	got := fit.PoolDelays([]fit.ClockFit{
		topic(fit.LogNormal, fit.Weibull, 1, 2), topic(fit.LogNormal, fit.Weibull, 1, 1e9),
		topic(fit.Weibull, fit.LogNormal, 5, 4),
	})
	want := []fit.PooledLaw{
		{Law: fit.Law{Family: fit.Weibull, Shape: 1, Scale: 3}, AIC: 8, Best: 1},
		{Law: fit.Law{Family: fit.LogNormal, Shape: 1, Scale: 4}, AIC: 14, Best: 2},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %#v", got)
	}
}
