package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

// ErrSample is returned for a sample to which no law can be fitted.
var ErrSample = errors.New("a law needs at least two different values, all positive and finite")

// maxLikelihood returns the law of the family under which the independent
// sample x is most likely.
func maxLikelihood(family Family, x []float64) (Law, error) {
	if len(x) < 2 || slices.ContainsFunc(x, func(v float64) bool { return !positive(v) }) {
		return Law{}, ErrSample
	}
	logs := make([]float64, len(x))
	for i, v := range x {
		logs[i] = math.Log(v)
	}
	mean, sd := stat.PopMeanStdDev(logs, nil)
	if !(sd > 1e-7) { // any closer, and rounding decides the shape
		return Law{}, ErrSample
	}
	law := Law{Family: family}
	switch family {
	case LogNormal:
		law.Shape, law.Scale = sd, math.Exp(mean)
	case Weibull:
		law.Shape, law.Scale = weibullParameters(logs, mean, sd)
	case Gamma:
		law.Shape = gammaShape(logs, mean)
		law.Scale = stat.Mean(x, nil) / law.Shape
	case Pareto:
		law.Scale = slices.Min(x)
		law.Shape = 1 / (mean - math.Log(law.Scale))
	default:
		return Law{}, unknownFamily(family)
	}
	if !positive(law.Shape) || !positive(law.Scale) {
		return Law{}, ErrSample
	}
	return law, nil
}

// weibullParameters solves Σ xᵏ·log x / Σ xᵏ − 1/k = mean(log x) for the shape
// k. Powers are taken of x / max(x), so that they cannot overflow.
func weibullParameters(logs []float64, mean, sd float64) (shape, scale float64) {
	top := slices.Max(logs)
	var sum float64
	shape = positiveRoot(1/sd, func(k float64) float64 {
		var weighted float64
		sum = 0
		for _, y := range logs {
			power := math.Exp(k * (y - top))
			sum += power
			weighted += power * (y - mean)
		}
		return weighted/sum - 1/k
	})
	return shape, math.Exp(top + math.Log(sum/float64(len(logs)))/shape)
}

// gammaShape solves log k − ψ(k) = log(mean x) − mean(log x) for k.
func gammaShape(logs []float64, mean float64) float64 {
	var excess float64
	for _, y := range logs {
		excess += math.Expm1(y-mean) - (y - mean)
	}
	gap := math.Log1p(excess / float64(len(logs)))
	return positiveRoot(0.5/gap, func(k float64) float64 {
		if k > 1e4 { // the difference cancels; its series does not
			return gap - 1/(2*k) - 1/(12*k*k)
		}
		return gap - math.Log(k) + mathext.Digamma(k)
	})
}

// positiveRoot finds the zero of an increasing function on (0, ∞): it brackets
// the zero from the guess, then closes in by false position (Illinois variant).
// Its last call of f is at the value it returns.
func positiveRoot(guess float64, f func(float64) float64) float64 {
	const steps = 200
	if !positive(guess) {
		return math.NaN()
	}
	a, fa := guess, f(guess)
	factor := 2.0
	if fa > 0 {
		factor = 0.5
	}
	b, fb := a*factor, f(a*factor)
	for i := 0; fa*fb > 0 && i < steps; i++ {
		a, fa = b, fb
		b, fb = a*factor, f(a*factor)
	}
	for i := 0; fb != 0 && math.Abs(b-a) > 1e-12*b && i < steps; i++ {
		next := b - fb*(b-a)/(fb-fa)
		fNext := f(next)
		if fNext*fb < 0 {
			a, fa = b, fb
		} else {
			fa /= 2
		}
		b, fb = next, fNext
	}
	return b
}
