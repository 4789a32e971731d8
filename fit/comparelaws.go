package fit

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// bootstrapRuns sets the least goodness-of-fit p-value, 1 / (bootstrapRuns + 1).
const bootstrapRuns = 99

// A LawFit is a law fitted to a sample, with how well it fits.
type LawFit struct {
	Law
	LogLik float64 `json:"loglik"`
	AIC    float64 `json:"aic"` // lower is better
	// Distance is the largest gap between the law's distribution function and
	// the sample's.
	Distance float64 `json:"distance"`
	// P is the chance of so large a distance if the family were right. It comes
	// from a parametric bootstrap, so it allows for the parameters having been
	// fitted, and is never below 0.01.
	P float64 `json:"p"`
}

// CompareLaws fits every family to the independent sample x by maximum
// likelihood, and returns the fits from best to worst by AIC. The order means
// little below ten values. The seed decides the bootstrap.
func CompareLaws(ctx context.Context, x []float64, seed uint64) ([]LawFit, error) {
	x = slices.Sorted(slices.Values(x))
	var fits []LawFit
	for i, family := range []Family{LogNormal, Weibull, Gamma, Pareto} {
		law, err := maxLikelihood(family, x)
		if err != nil {
			return nil, err
		}
		f := LawFit{Law: law, Distance: distance(law, x)}
		for _, v := range x {
			f.LogLik += law.LogProb(v)
		}
		f.AIC = aic(lawParameters, f.LogLik)
		if f.P, err = bootstrap(ctx, f, len(x), rand.New(rand.NewPCG(seed, uint64(i)))); err != nil {
			return nil, err
		}
		fits = append(fits, f)
	}
	slices.SortStableFunc(fits, func(a, b LawFit) int { return cmp.Compare(a.AIC, b.AIC) })
	return fits, nil
}

// How many parameters a law has, and a clock fit, which adds r.
const (
	lawParameters   = 2
	clockParameters = 3
)

// aic is Akaike's information criterion.
func aic(parameters int, logLik float64) float64 { return 2*float64(parameters) - 2*logLik }

// distance returns the Kolmogorov distance from a law to a sorted sample.
func distance(law Law, x []float64) float64 {
	n := float64(len(x))
	var d float64
	for i, v := range x {
		p := law.CDF(v)
		d = max(d, p-float64(i)/n, float64(i+1)/n-p)
	}
	return d
}

// bootstrap returns the share of samples drawn from the fitted law that lie as
// far from their own fit as the real sample does.
func bootstrap(ctx context.Context, f LawFit, n int, rng *rand.Rand) (float64, error) {
	draw := func() float64 { return f.Quantile(rng.Float64()) }
	if f.Family == Gamma { // its quantile function is slow
		draw = distuv.Gamma{Alpha: f.Shape, Beta: 1 / f.Scale, Src: rng}.Rand
	}
	x := make([]float64, n)
	asFar := 1
	for range bootstrapRuns {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		for i := range x {
			x[i] = draw()
		}
		slices.Sort(x)
		if law, err := maxLikelihood(f.Family, x); err != nil || distance(law, x) >= f.Distance {
			asFar++
		}
	}
	return float64(asFar) / (bootstrapRuns + 1), nil
}
