package cover

import (
	"math"
	"math/big"
	"slices"
)

// SumRounding takes a bound below what the rounding of the sums behind it could have added.
const SumRounding = 1 - 1e-6

// LeastSpending rounds a lower bound on a cost up to what can be bought: at least the
// price of the fewest seeds, and where costs are whole cents, a sum that some candidates have.
func (c Candidates) LeastSpending(nodes int, bound float64, fewest int) float64 {
	costs := make([]float64, c.Count(nodes))
	for i := range costs {
		costs[i] = c.Cost(c.At(i))
	}
	slices.Sort(costs)
	var cheapest float64
	for _, cost := range costs[:min(fewest, len(costs))] {
		cheapest += cost
	}
	bound = max(bound, cheapest) * SumRounding
	if bound == 0 {
		return 0
	}

	// A set that has a candidate at or above the bound costs at least the cheapest of those.
	below, _ := slices.BinarySearch(costs, bound)
	alone := math.Inf(1)
	if below < len(costs) {
		alone = costs[below]
	}
	if least := min(alone, leastSum(costs[:below], bound)); !math.IsInf(least, 1) {
		return least
	}
	return bound
}

// leastSum returns a number from bound up to the least sum of some costs that reaches
// it, or +Inf if there is no such sum. Each cost is below bound.
func leastSum(costs []float64, bound float64) float64 {
	const cents, mostBits, mostCents = 100, 1 << 28, 1 << 50
	if bound*cents > mostCents {
		return bound
	}
	var unit int64 // in cents: the costs' greatest common divisor
	for _, cost := range costs {
		whole := math.Round(cost * cents)
		if whole/cents != cost {
			return bound
		}
		for other := int64(whole); other != 0; {
			unit, other = other, unit%other
		}
	}
	if unit == 0 {
		return math.Inf(1)
	}
	inUnits := func(units int) float64 { return float64(int64(units)*unit) / cents }
	target := math.Ceil(bound * cents / float64(unit))
	if target*float64(len(costs)) > mostBits {
		return target * float64(unit) / cents
	}

	// Bit i of sums says whether some of the costs make i units. The least sum
	// that reaches the target is below twice the target.
	sums, shifted, size := big.NewInt(1), new(big.Int), 2*uint(target)
	mask := new(big.Int).Sub(new(big.Int).Lsh(sums, size), sums)
	for _, cost := range costs {
		shifted.Lsh(sums, uint(int64(math.Round(cost*cents))/unit))
		sums.Or(sums, shifted).And(sums, mask)
	}
	if sums.Rsh(sums, uint(target)).Sign() == 0 {
		return math.Inf(1)
	}
	return inUnits(int(target) + int(sums.TrailingZeroBits()))
}
