package fit_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

var laws = []fit.Law{
	{Family: fit.LogNormal, Shape: 0.9, Scale: 3}, {Family: fit.Weibull, Shape: 3, Scale: 2},
	{Family: fit.Gamma, Shape: 3, Scale: 1.5}, {Family: fit.Pareto, Shape: 1.5, Scale: 1},
}

func draw(law fit.Law, n int, rng *rand.Rand) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = law.Quantile(rng.Float64())
	}
	return x
}

func TestFitsAgreeWithSciPy(t *testing.T) {
	text, err := os.ReadFile(testenv.Data(t, "reference", "fits.json"))
	if err != nil {
		t.Fatal(err)
	}
	type reference struct{ Mu, Sigma, Shape, Scale, Alpha, Xm, LogLik float64 }
	var cases []struct {
		Name                              string
		X                                 []float64
		LogNormal, Weibull, Gamma, Pareto reference
	}
	if err := json.Unmarshal(text, &cases); err != nil || len(cases) == 0 {
		t.Fatal("no cases:", err)
	}
	for _, c := range cases {
		c.LogNormal.Shape, c.LogNormal.Scale = c.LogNormal.Sigma, math.Exp(c.LogNormal.Mu)
		c.Pareto.Shape, c.Pareto.Scale = c.Pareto.Alpha, c.Pareto.Xm
		want := map[fit.Family]reference{
			fit.LogNormal: c.LogNormal, fit.Weibull: c.Weibull, fit.Gamma: c.Gamma, fit.Pareto: c.Pareto,
		}
		fits, err := fit.CompareLaws(t.Context(), c.X, 1)
		if err != nil || len(fits) != len(want) || c.Name != string(fits[0].Family)+" draw" {
			t.Fatalf("%s: %v, %v", c.Name, fits, err)
		}
		for _, f := range fits {
			what := c.Name + ", " + string(f.Family)
			approx.Near(t, what+" shape", f.Shape, want[f.Family].Shape, 1e-6)
			approx.Near(t, what+" scale", f.Scale, want[f.Family].Scale, 1e-6)
			approx.Near(t, what+" AIC", f.AIC, 4-2*want[f.Family].LogLik, 1e-6)
		}
	}
}

func TestEachLawIsConsistentAndComesBack(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many samples")
	}
	for _, law := range laws {
		for _, p := range []float64{0.01, 0.5, 0.99} {
			x := law.Quantile(p)
			approx.Near(t, law.String()+" CDF", law.CDF(x), p, 1e-9)
			approx.Near(t, law.String()+" density", math.Exp(law.LogProb(x)), (law.CDF(x+1e-6)-law.CDF(x-1e-6))/2e-6, 1e-5)
		}
		fits, err := fit.CompareLaws(t.Context(), draw(law, 1000, rand.New(rand.NewPCG(1, 2))), 1)
		if err != nil || fits[0].Family != law.Family || fits[0].P <= 0.01 || fits[3].P != 0.01 {
			t.Fatalf("%v gave %#v, %v", law, fits, err)
		}
		approx.Near(t, law.String()+" shape", fits[0].Shape, law.Shape, 0.1)
		approx.Near(t, law.String()+" scale", fits[0].Scale, law.Scale, 0.1)
	}
}

// With the parameters fitted, the plain KS p-value would hardly ever be below 0.2.
func TestGoodnessOfFitIsCalibrated(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many samples")
	}
	rng := rand.New(rand.NewPCG(3, 3))
	low := 0
	for seed := range uint64(100) {
		fits, err := fit.CompareLaws(t.Context(), draw(laws[0], 15, rng), seed)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range fits {
			if f.Family == laws[0].Family && f.P <= 0.2 {
				low++
			}
		}
	}
	if low < 9 || low > 33 {
		t.Errorf("%d of 100 p-values are at most 0.2", low)
	}
}

func TestSamplesWithoutALaw(t *testing.T) {
	for _, law := range laws {
		for _, x := range [][]float64{nil, {1}, {2, 2, 2}, {1, 0}, {1, -1}, {1, math.NaN()}, {1, math.Inf(1)}} {
			if _, err := fit.MaxLikelihood(law.Family, x); !errors.Is(err, fit.ErrSample) {
				t.Errorf("%s on %v: %v", law.Family, x, err)
			}
		}
		for _, x := range [][]float64{{1, 1.00001}, {1e-30, 1, 1e30}} {
			if got, err := fit.MaxLikelihood(law.Family, x); err != nil || !(got.CDF(x[len(x)-1]) > 0.5) {
				t.Errorf("%s on %v: %v, %v", law.Family, x, got, err)
			}
		}
	}
}
