package fit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Family names a two-parameter family of laws on the positive numbers.
type Family string

// The families, with the meaning that each gives to a [Law]'s parameters.
const (
	LogNormal Family = "lognormal" // Shape is σ; Scale is the median, exp(μ)
	Weibull   Family = "weibull"   // Shape is k; Scale is λ
	Gamma     Family = "gamma"     // Shape is k; Scale is θ, the inverse of the rate
	Pareto    Family = "pareto"    // Shape is α; Scale is the least value
)

// A Law is a distribution on the positive numbers. Its methods return NaN
// unless the family is known and both parameters are positive and finite.
type Law struct {
	Family Family  `json:"family"`
	Shape  float64 `json:"shape"`
	Scale  float64 `json:"scale"`
}

// CDF returns the chance of a value of at most x.
func (l Law) CDF(x float64) float64 {
	d, err := l.distribution()
	switch {
	case err != nil:
		return math.NaN()
	case x <= 0:
		return 0
	}
	return d.CDF(x)
}

// LogProb returns the natural logarithm of the density at x.
func (l Law) LogProb(x float64) float64 {
	d, err := l.distribution()
	switch {
	case err != nil:
		return math.NaN()
	case x <= 0:
		return math.Inf(-1)
	}
	return d.LogProb(x)
}

// Quantile returns the value below which the share p of the law lies, or NaN
// if p is outside [0, 1].
func (l Law) Quantile(p float64) float64 {
	d, err := l.distribution()
	if err != nil || !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return d.Quantile(p)
}

// String gives the family and its parameters under their usual names.
func (l Law) String() string {
	switch l.Family {
	case LogNormal:
		return fmt.Sprintf("lognormal:mu=%.4g,sigma=%.4g", math.Log(l.Scale), l.Shape)
	case Pareto:
		return fmt.Sprintf("pareto:alpha=%.4g,min=%.4g", l.Shape, l.Scale)
	default:
		return fmt.Sprintf("%s:shape=%.4g,scale=%.4g", l.Family, l.Shape, l.Scale)
	}
}

type distribution interface {
	CDF(x float64) float64
	LogProb(x float64) float64
	Quantile(p float64) float64
}

func (l Law) distribution() (distribution, error) {
	if !positive(l.Shape) || !positive(l.Scale) {
		return nil, fmt.Errorf("shape and scale must be positive, not %v and %v", l.Shape, l.Scale)
	}
	switch l.Family {
	case LogNormal:
		return distuv.LogNormal{Mu: math.Log(l.Scale), Sigma: l.Shape}, nil
	case Weibull:
		return distuv.Weibull{K: l.Shape, Lambda: l.Scale}, nil
	case Gamma:
		return distuv.Gamma{Alpha: l.Shape, Beta: 1 / l.Scale}, nil
	case Pareto:
		return distuv.Pareto{Alpha: l.Shape, Xm: l.Scale}, nil
	}
	return nil, unknownFamily(l.Family)
}

func unknownFamily(f Family) error {
	return fmt.Errorf("unknown family %q: use lognormal, weibull, gamma or pareto", f)
}

func positive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
