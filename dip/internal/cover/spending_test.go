package cover

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

func TestLeastSpendingAgainstEverySet(t *testing.T) {
	const count = 8
	for seed := range uint64(300) {
		rng, c := rand.New(rand.NewPCG(seed, 2)), Candidates{}
		perUnit := []float64{1, 100, 0.2, math.Pi}[seed%4] // the last makes costs that are not whole cents
		for range count {
			c.Costs = append(c.Costs, float64(1+rng.IntN(300))/perUnit)
		}
		all := c.TotalCost([]uint32{0, 1, 2, 3, 4, 5, 6, 7})
		bound, fewest := all*rng.Float64()*rng.Float64(), 1+int(seed%3)
		least := math.Inf(1)
		for mask := range uint(1 << count) {
			var cost float64
			for v := range count {
				cost += c.Costs[v] * float64(mask>>v&1)
			}
			if cost >= bound && bits.OnesCount(mask) >= fewest {
				least = min(least, cost)
			}
		}
		got := c.LeastSpending(count, bound, fewest)
		mustBeExact := perUnit != math.Pi && fewest == 1
		if got > least+1e-9 || got < bound*SumRounding || mustBeExact && got < least-1e-9 {
			t.Errorf("%g and %d seeds of %v are rounded to %g, and the least is %g", bound, fewest, c.Costs, got, least)
		}
	}
}
