package output

import (
	"testing"

	"github.com/tapdip/tapdip/internal/findings"
)

func TestAnExponentNearZeroHasNoSign(t *testing.T) {
	const want = "0.00 (-0.01 to 0.00)"
	if got := exponent(findings.Interval{Value: -0.004, Low: -0.008, High: -1e-15}); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
