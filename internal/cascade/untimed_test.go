package cascade

import (
	"math"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// A stage that never begins forces the search for shortest paths, and changes nothing else.
func TestUntimedRunsMatchTimedOnes(t *testing.T) {
	heavyTail := func(p float64) float64 { return math.Pow(1-p, -3) } // a median of 8, and one in ten above 1,000
	for name, c := range map[string]struct {
		delay  quantile
		inTime bool
	}{
		"in time":  {delay: exponentialDelay(1), inTime: true},
		"too late": {delay: heavyTail},
	} {
		m := oracle.WithHubs(1, 400, 2000)
		m.End = 1000
		s := rules["constant"](t, m, c.delay).NewSimulator()
		timed, seeds := processOf(m), []uint32{399, 7, 120, 0, 250}
		timed.Stages = []Stage{{Active: m.Nodes + 1, Rate: 1}}
		gaveUp := false
		for run := range 50 {
			r, plain := Realisation{Key: keyOf(run)}, processOf(m)
			got, want := runPrefixes(t, s, plain, r, seeds, 1, 2, 5), runPrefixes(t, s, timed, r, seeds, 1, 2, 5)
			if !slices.Equal(got.Counts, want.Counts) || !slices.Equal(got.TrendTimes, want.TrendTimes) {
				t.Errorf("%s, run %d: got %v, want %v", name, run, got, want)
			}
			gaveUp = gaveUp || s.untimed.tooLate == plain
		}
		if tried := s.untimed.seen != nil; !tried || gaveUp == c.inTime {
			t.Errorf("%s: tried %t, and gave up %t", name, tried, gaveUp)
		}
	}
}
