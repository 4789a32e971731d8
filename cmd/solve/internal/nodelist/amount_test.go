package nodelist

import (
	"testing"

	"github.com/tapdip/tapdip/internal/input/table"
)

func number(text string) (float64, error) { return table.ParseNumber(text, table.Options{}) }

func TestAmount(t *testing.T) {
	for text, want := range map[string]int{
		"7%": 7, "0.1%": 1, "25.5 %": 26, "100%": 100, "1e3": 1000, "2.0": 2,
		"0": 0, "0.25": 0, "-5%": 0, "1,000": 0, "2.000": 0, "NaN": 0,
	} {
		if a, err := ParseAmount(text, number); a.Of(100) != want || (err == nil) != (want > 0) {
			t.Errorf("%q is %d of 100, %v", text, a.Of(100), err)
		}
	}
}

func TestDeadline(t *testing.T) {
	for text, want := range map[string]float64{
		"6": 6, "6h": 6, "2D": 48, "90m": 1.5, "1h30m": 1.5, "1w": 168, "0,5 d": 12,
		"0h": 0, "-1d": 0, "h": 0, "6y": 0,
	} {
		if got, err := ParseDeadline(text, true, number); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q is %g hours, %v", text, got, err)
		}
	}
}
