package stats

import "math"

// check reports whether every sample has the least size and only finite values.
func check(least int, samples ...[]float64) error {
	for _, x := range samples {
		if len(x) < least {
			return ErrSampleSize
		}
		for _, v := range x {
			if !(math.Abs(v) <= math.MaxFloat64) {
				return ErrNotFinite
			}
		}
	}
	return nil
}
