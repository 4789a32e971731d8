package stats

import (
	"cmp"
	"slices"
)

// AdjustFDR returns the Benjamini–Hochberg adjustment of the p-values, in the
// same order. Rejecting where the adjusted value is below q keeps the expected
// share of false rejections below q, if the tests are independent or positively
// dependent. Every p must lie in [0, 1].
func AdjustFDR(p []float64) []float64 {
	order := make([]int, len(p))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(p[i], p[j]) })
	adjusted := make([]float64, len(p))
	least := 1.0
	for rank, i := range slices.Backward(order) {
		least = min(least, p[i]*(float64(len(p))/float64(rank+1)))
		adjusted[i] = least
	}
	return adjusted
}
