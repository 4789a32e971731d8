package approx

import (
	"math"
	"testing"
)

// WithinNoise fails the test unless an estimate is within 4.5 standard errors of want.
func WithinNoise(tb testing.TB, what string, got, want, standardError float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= 4.5*standardError+1e-9) {
		tb.Errorf("%s = %.5f, want %.5f ± %.5f", what, got, want, standardError)
	}
}
