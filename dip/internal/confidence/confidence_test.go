package confidence

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// Looking after every batch, at a true mean of exactly m, must not raise the error rate.
func TestLogEValueHoldsUnderPeeking(t *testing.T) {
	const trials, alpha = 1000, 0.1
	for name, draw := range map[string]func(*rand.Rand) int32{
		"two modes":    func(r *rand.Rand) int32 { return 20 + 160*r.Int32N(2) },
		"rare failure": func(r *rand.Rand) int32 { return 101 * min(r.Int32N(101), 1) },
	} {
		rng, wrong := rand.New(rand.NewPCG(1, 2)), 0
		for range trials {
			var xs []int32
			for len(xs) < 400 {
				for range 20 {
					xs = append(xs, draw(rng))
				}
				if LogEValue(xs, 100) >= -math.Log(alpha) {
					wrong++
					break
				}
			}
		}
		if wrong > alpha*trials || wrong == 0 {
			t.Errorf("%s: %d of %d trials passed", name, wrong, trials)
		}
	}
}

func TestLowerMeanIsNearTheNormalBound(t *testing.T) {
	rng, xs := rand.New(rand.NewPCG(1, 2)), make([]int32, 5000)
	for i := range xs {
		xs[i] = int32(1000 + 100*rng.NormFloat64())
	}
	if errs := (Mean(xs) - LowerMean(xs, 0.01)) / StandardError(xs); errs < 2.33 || errs > 4 {
		t.Errorf("the bound is %.2f standard errors below the mean", errs)
	}
}

func TestLowerShareSolvesTheBinomialTail(t *testing.T) {
	for _, hits := range []int{1, 90, 100} {
		p := LowerShare(hits, 100, 0.01)
		if tail := (distuv.Binomial{N: 100, P: p}).Survival(float64(hits - 1)); math.Abs(tail-0.01) > 1e-8 {
			t.Errorf("%d hits: the bound %g has the tail %g", hits, p, tail)
		}
	}
}

func TestFewestHitsAgainstTheBinomial(t *testing.T) {
	for _, p := range []float64{0.002, 0.25, 0.99} {
		fewest := FewestHits(10_000, p, 0.01)
		if tail := (distuv.Binomial{N: 10_000, P: p}).CDF(math.Ceil(fewest) - 1); tail > 0.01 || tail < 0.0003 {
			t.Errorf("p = %g: fewer than %g hits has the chance %g", p, fewest, tail)
		}
	}
}
