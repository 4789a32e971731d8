package stats

import (
	"math"
	"math/bits"
	"slices"
)

// sorted returns a sorted copy of x, which holds no NaN.
//
// Sorting is most of the cost of the paper's tests. The bit patterns of
// positive floats are ordered like their logarithms, over which delays are
// spread widely. So one counting pass deals them into buckets of a value or two,
// and little is left to compare.
func sorted(x []float64) []float64 {
	const few = 64
	low, high := uint64(math.MaxUint64), uint64(0)
	for _, v := range x {
		if b := math.Float64bits(v); b != 0 { // zeros would stretch the range
			low, high = min(low, b), max(high, b)
		}
	}
	anyNegative := math.Signbit(math.Float64frombits(high))
	if anyNegative || low >= high || len(x) < few {
		return slices.Sorted(slices.Values(x))
	}
	shift := max(bits.Len64(high-low)-bits.Len(uint(len(x))), 0)
	bucket := func(v float64) uint64 { return (max(math.Float64bits(v), low) - low) >> shift }
	// next[b] is where the next value of bucket b goes.
	next := make([]int, (high-low)>>shift+2)
	for _, v := range x {
		next[bucket(v)+1]++
	}
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	out := make([]float64, len(x))
	for _, v := range x {
		b := bucket(v)
		out[next[b]] = v
		next[b]++
	}
	start := 0
	for _, end := range next {
		if end-start > few/4 {
			slices.Sort(out[start:end])
		}
		start = end
	}
	for i, v := range out { // insertion sort finishes the small buckets
		for ; i > 0 && out[i-1] > v; i-- {
			out[i] = out[i-1]
		}
		out[i] = v
	}
	return out
}
