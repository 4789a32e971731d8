package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func sample(n int, draw func() float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = draw()
	}
	return x
}

func TestSortedAgreesWithTheLibrary(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for name, draw := range map[string]func() float64{
		"delays":   func() float64 { return math.Exp(3 * rng.NormFloat64()) },
		"ties":     func() float64 { return math.Floor(math.Exp(2 * rng.NormFloat64())) },
		"signed":   rng.NormFloat64,
		"zeros":    func() float64 { return 0 },
		"two":      func() float64 { return float64(rng.IntN(2)) },
		"adjacent": func() float64 { return 1 + float64(rng.IntN(5))*0x1p-52 },
		"extreme":  func() float64 { return math.Float64frombits(rng.Uint64N(math.Float64bits(math.Inf(1)))) },
	} {
		for _, n := range []int{0, 1, 63, 64, 65, 1000, 20_000} {
			x := sample(n, draw)
			want := slices.Clone(x)
			slices.Sort(want)
			if !slices.Equal(sorted(x), want) {
				t.Errorf("%d values of the kind %q are out of order", n, name)
			}
		}
	}
}

func BenchmarkSorted(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	const size = 2000
	x := sample(100*size, func() float64 { return math.Exp(2 * rng.NormFloat64()) })
	for name, sort := range map[string]func([]float64){
		"buckets": func(x []float64) { sorted(x) },
		"library": func(x []float64) { slices.Sort(slices.Clone(x)) },
	} {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				sort(x[i%100*size:][:size])
			}
		})
	}
}
