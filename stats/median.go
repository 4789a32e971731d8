package stats

import "gonum.org/v1/gonum/stat/distuv"

// A MedianResult is a sample's median with a distribution-free interval for
// the median of its population.
type MedianResult struct {
	Median    float64
	Low, High float64
	// Confidence is the level asked for or, when the sample is too small for
	// that, the lower level that its whole range reaches.
	Confidence float64
}

// Median returns the median of x, with the narrowest interval between
// symmetric order statistics that has the given confidence. A level of 0.95
// needs six values.
//
// It returns [ErrSampleSize] for an empty sample and [ErrNotFinite] for one
// with NaN or an infinity.
func Median(x []float64, confidence float64) (MedianResult, error) {
	if err := check(1, x); err != nil {
		return MedianResult{}, err
	}
	x = sorted(x)
	n := len(x)
	below := distuv.Binomial{N: float64(n), P: 0.5}
	coverage := func(trim int) float64 { return 1 - 2*below.CDF(float64(trim)) }
	trim := 0
	for trim+1 < n/2 && coverage(trim+1) >= confidence {
		trim++
	}
	return MedianResult{
		Median:     x[(n-1)/2]/2 + x[n/2]/2,
		Low:        x[trim],
		High:       x[n-1-trim],
		Confidence: min(confidence, max(coverage(trim), 0)),
	}, nil
}
