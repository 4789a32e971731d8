package random

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// SplitMix64's published first outputs for the state 0.
func TestReferenceOutputs(t *testing.T) {
	a, s := Stream(0).Next()
	if b, _ := s.Next(); a != 0xe220a8397b1dcdaf || b != 0x6e789e6aa1b965f4 {
		t.Errorf("got %x, %x", a, b)
	}
}

func TestTableIsAccurate(t *testing.T) {
	for _, law := range []interface {
		distuv.Quantiler
		CDF(float64) float64
	}{
		distuv.Weibull{K: 4, Lambda: 1},
		distuv.Weibull{K: 0.4, Lambda: 3},
		distuv.Exponential{Rate: 1},
		distuv.LogNormal{Sigma: 2.6},
	} {
		table, worst := NewTable(law.Quantile), 0.0
		for bits := uint64(0); bits < 1<<32; bits += 40_009 {
			worst = max(worst, math.Abs(law.CDF(float64(table.Draw(uint32(bits))))-float64(bits)/(1<<32)))
		}
		if worst > 1e-4 {
			t.Errorf("%+v: a probability is off by %g", law, worst)
		}
	}
}

func TestShuffleIsUniformAndCanBeUndone(t *testing.T) {
	const draws = 60_000
	counts, nodes := map[[2]uint32]float64{}, []uint32{0, 1, 2, 3}
	for i := range uint64(draws) {
		s := Stream(1).Child(i)
		s.Shuffle(nodes, 2)
		counts[[2]uint32(nodes)]++
		s.Unshuffle(nodes, 2)
	}
	var chi2 float64
	for _, count := range counts {
		chi2 += (count - draws/12) * (count - draws/12) / (draws / 12)
	}
	if len(counts) != 12 || chi2 > 31.3 || !slices.IsSorted(nodes) { // the 0.999 quantile
		t.Errorf("counts %v, left as %v", counts, nodes)
	}
}
