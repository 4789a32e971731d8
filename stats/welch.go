package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// WelchResult is the outcome of Welch's t-test.
type WelchResult struct {
	T  float64 `json:"t"`  // positive when the first sample has the larger mean
	DF float64 `json:"df"` // Welch–Satterthwaite degrees of freedom
	P  float64 `json:"p"`  // two-sided p-value
}

// Welch tests whether x and y, two independent samples whose variances may
// differ, have the same mean.
//
// It returns [ErrSampleSize] for a sample of fewer than two values,
// [ErrNotFinite] for one with NaN or an infinity, and [ErrZeroVariance] when
// both samples are constant.
func Welch(x, y []float64) (WelchResult, error) {
	if err := check(2, x, y); err != nil {
		return WelchResult{}, err
	}
	meanX, varX := meanAndItsVariance(x)
	meanY, varY := meanAndItsVariance(y)
	total := varX + varY
	if total <= 0 {
		return WelchResult{}, ErrZeroVariance
	}
	if !(total <= math.MaxFloat64) {
		return WelchResult{}, ErrNotFinite
	}
	t := (meanX - meanY) / math.Sqrt(total)
	shareX, shareY := varX/total, varY/total
	df := 1 / (shareX*shareX/float64(len(x)-1) + shareY*shareY/float64(len(y)-1))
	p := 2 * distuv.StudentsT{Sigma: 1, Nu: df}.Survival(math.Abs(t))
	return WelchResult{T: t, DF: df, P: p}, nil
}

// meanAndItsVariance gives a constant sample a variance of exactly zero, which
// rounding in the mean would otherwise deny it.
func meanAndItsVariance(x []float64) (mean, variance float64) {
	if !slices.ContainsFunc(x, func(v float64) bool { return v != x[0] }) {
		return x[0], 0
	}
	mean, variance = stat.MeanVariance(x, nil)
	return mean, variance / float64(len(x))
}
