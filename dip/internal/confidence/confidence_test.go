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
			var xs []float64
			for len(xs) < 400 {
				for range 20 {
					xs = append(xs, float64(draw(rng)))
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
	rng, xs := rand.New(rand.NewPCG(1, 2)), make([]float64, 5000)
	for i := range xs {
		xs[i] = math.Trunc(1000 + 100*rng.NormFloat64())
	}
	if errs := (Mean(xs) - LowerMean(xs, 0.01)) / StandardError(xs); errs < 2.33 || errs > 4 {
		t.Errorf("the bound is %.2f standard errors below the mean", errs)
	}
}

// The exact chance that trials of probability p ever pass, when every one is followed by a look.
func TestLogEValueOfShareHoldsAtEveryLook(t *testing.T) {
	const alpha, looks = 0.05, 600
	everPasses := func(p, claimed float64) (passed float64) {
		byHits := []float64{1}
		for trials := 1; trials <= looks; trials++ {
			next := make([]float64, trials+1)
			for hits, chance := range byHits {
				next[hits] += chance * (1 - p)
				next[hits+1] += chance * p
			}
			for hits := trials; LogEValueOfShare(hits, trials, claimed) >= -math.Log(alpha); hits-- {
				passed, next[hits] = passed+next[hits], 0
			}
			byHits = next
		}
		return passed
	}
	for claimed, better := range map[float64]float64{0.1: 0.17, 0.5: 0.61, 0.9: 0.955} {
		if wrong := everPasses(claimed, claimed); wrong > alpha || wrong < alpha/2 {
			t.Errorf("a chance of just %g passes with the probability %g", claimed, wrong)
		}
		if power := everPasses(better, claimed); power < 0.95 {
			t.Errorf("a chance of %g passes for %g with the probability %g", better, claimed, power)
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
