package sample

import (
	"fmt"
	"math"
	"testing"

	"github.com/tapdip/tapdip/internal/random"
	"github.com/tapdip/tapdip/internal/testkit/approx"
)

func TestRootsAreDrawnInProportionToValue(t *testing.T) {
	const rounds = 4000
	values := []float64{0, 0.25, 30, 0, 1, 0.5, 2, 0.125, 0}
	for _, members := range [][]uint32{nil, {0, 1, 4, 6, 8}} {
		r := newRoots(Population{Members: members, Values: values}, len(values), 1)
		draws, counts := rounds*len(r.strata), make([]float64, len(values))
		for i := range draws {
			counts[r.at(i%len(r.strata), random.Stream(2).Child(uint64(i)))]++
		}
		if members == nil {
			members = upTo(len(values))
		}
		var total float64
		for _, v := range members {
			total += values[v]
		}
		for _, v := range members {
			want := float64(draws) * values[v] / total
			approx.WithinNoise(t, fmt.Sprint("node ", v), counts[v], want, math.Sqrt(min(want, rounds)))
		}
	}
}
