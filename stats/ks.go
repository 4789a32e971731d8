package stats

import (
	"math"
	"slices"
)

// exactBelow is the product of sample sizes below which the KS p-value is
// exact. It is the rule of R's ks.test.
const exactBelow = 10_000

// KSResult is the outcome of a two-sample Kolmogorov–Smirnov test.
type KSResult struct {
	D     float64 `json:"d"`     // largest gap between the two empirical distributions
	P     float64 `json:"p"`     // two-sided p-value
	Exact bool    `json:"exact"` // whether P is exact, or from the limit law
}

// KS tests whether x and y, two independent samples, come from one
// distribution. The p-value is exact, allowing for ties, when
// len(x)·len(y) < 10,000, and otherwise follows Kolmogorov's limit law.
//
// It returns [ErrSampleSize] for an empty sample and [ErrNotFinite] for one
// with NaN or an infinity.
func KS(x, y []float64) (KSResult, error) {
	if err := check(1, x, y); err != nil {
		return KSResult{}, err
	}
	x, y = sorted(x), sorted(y)
	n, m := float64(len(x)), float64(len(y))
	gap := largestGap(x, y)
	d := float64(gap) / (n * m)
	if n*m < exactBelow {
		return KSResult{D: d, P: exactTail(x, y, gap), Exact: true}, nil
	}
	return KSResult{D: d, P: kolmogorovTail(d * math.Sqrt(n*m/(n+m)))}, nil
}

// largestGap returns n·m·D for sorted samples. Counting in whole numbers lets
// exactTail compare gaps without a tolerance.
func largestGap(x, y []float64) int64 {
	n, m := int64(len(x)), int64(len(y))
	var i, j, largest int64
	for i < n && j < m {
		v := min(x[i], y[j])
		for i < n && x[i] == v {
			i++
		}
		for j < m && y[j] == v {
			j++
		}
		largest = max(largest, i*m-j*n, j*n-i*m)
	}
	return largest
}

// exactTail returns the chance that a random division of the pooled values
// into samples of these sizes has a gap at least as large as the one given.
//
// It deals the pooled values out in order, tracking the chance that i of them
// went to x with the gap not yet reached. Gaps count only at the end of a run
// of ties. Summing the paths that leave, instead of taking the rest from 1,
// keeps small p-values accurate.
func exactTail(x, y []float64, gap int64) float64 {
	if len(x) > len(y) {
		x, y = y, x
	}
	n, m := len(x), len(y)
	pooled := sorted(slices.Concat(x, y))
	inside := make([]float64, n+1)
	inside[0] = 1
	var tail float64
	for dealt := 1; dealt <= n+m; dealt++ {
		left := float64(n + m - dealt + 1)
		endOfTies := dealt == n+m || pooled[dealt-1] != pooled[dealt]
		for i := min(dealt, n); i >= 0; i-- {
			j := dealt - i
			p := inside[i] * float64(max(m-j+1, 0)) / left
			if i > 0 {
				p += inside[i-1] * float64(n-i+1) / left
			}
			if endOfTies && int64(max(i*m-j*n, j*n-i*m)) >= gap {
				tail += p
				p = 0
			}
			inside[i] = p
		}
	}
	return min(tail, 1)
}

// kolmogorovTail returns P(K > z) for Kolmogorov's distribution, by whichever
// of its two series converges within a few terms.
func kolmogorovTail(z float64) float64 {
	const terms = 6
	if z <= 0 {
		return 1
	}
	var sum float64
	if z < 1 {
		for k := 1.0; k < 2*terms; k += 2 {
			sum += math.Exp(-k * k * math.Pi * math.Pi / (8 * z * z))
		}
		return 1 - math.Sqrt(2*math.Pi)/z*sum
	}
	for k := float64(terms); k >= 1; k-- {
		sum = math.Exp(-2*k*k*z*z) - sum
	}
	return 2 * sum
}
