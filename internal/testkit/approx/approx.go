// Package approx compares floating-point numbers in tests.
package approx

import (
	"math"
	"testing"
)

// Near fails the test unless got is within the relative tolerance of want. NaN
// is near nothing.
func Near(tb testing.TB, what string, got, want, relative float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		tb.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}
