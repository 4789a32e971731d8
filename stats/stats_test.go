package stats_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
	"github.com/tapdip/tapdip/stats"
)

func TestAgreesWithRAndSciPy(t *testing.T) {
	text, err := os.ReadFile(testenv.Data(t, "reference", "two_sample.json"))
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name  string
		X, Y  []float64
		KS    stats.KSResult
		Welch stats.WelchResult
	}
	if err := json.Unmarshal(text, &cases); err != nil || len(cases) == 0 {
		t.Fatal("no cases:", err)
	}
	for _, c := range cases {
		got, err := stats.Compare(c.X, c.Y, 0.05)
		if err != nil || got.KS.Exact != c.KS.Exact {
			t.Fatalf("%s: %+v, %v", c.Name, got, err)
		}
		approx.Near(t, c.Name+": D", got.KS.D, c.KS.D, 1e-9)
		approx.Near(t, c.Name+": KS p", got.KS.P, c.KS.P, 1e-6)
		approx.Near(t, c.Name+": t", got.Welch.T, c.Welch.T, 1e-9)
		approx.Near(t, c.Name+": df", got.Welch.DF, c.Welch.DF, 1e-9)
		approx.Near(t, c.Name+": Welch p", got.Welch.P, c.Welch.P, 1e-6)
	}
}

// plainD is the KS statistic by its definition.
func plainD(x, y []float64) (d float64) {
	share := func(sample []float64, v float64) float64 {
		upTo := slices.DeleteFunc(slices.Clone(sample), func(w float64) bool { return w > v })
		return float64(len(upTo)) / float64(len(sample))
	}
	for _, v := range slices.Concat(x, y) {
		d = max(d, math.Abs(share(x, v)-share(y, v)))
	}
	return d
}

func TestExactKSAgainstEveryDivision(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		n, m := 1+rng.IntN(5), 1+rng.IntN(6)
		pooled := make([]float64, n+m)
		for i := range pooled {
			pooled[i] = float64(rng.IntN(7)) // many ties
		}
		d := plainD(pooled[:n], pooled[n:])
		var asFar, all float64
		for mask := range uint(1) << (n + m) {
			if bits.OnesCount(mask) != n {
				continue
			}
			var parts [2][]float64
			for i, v := range pooled {
				parts[mask>>i&1] = append(parts[mask>>i&1], v)
			}
			if all++; plainD(parts[0], parts[1]) > d-1e-12 {
				asFar++
			}
		}
		unchanged := slices.Clone(pooled)
		got, err := stats.KS(pooled[:n], pooled[n:])
		if err != nil || math.Abs(got.D-d) > 1e-12 || math.Abs(got.P-asFar/all) > 1e-12 || !slices.Equal(pooled, unchanged) {
			t.Errorf("KS(%v, %v) = %+v, %v; want D %v, P %v", pooled[:n], pooled[n:], got, err, d, asFar/all)
		}
	}
}

func ramp(n int, from float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = from + float64(i)
	}
	return x
}

func TestKSTails(t *testing.T) {
	apart, _ := stats.KS(ramp(50, 0), ramp(50, 100))
	approx.Near(t, "exact p", apart.P, 2/1.00891344545564193334812497256e29, 1e-9) // 2 / C(100, 50)
	shifted, _ := stats.KS(ramp(200, 0), ramp(200, 20))
	approx.Near(t, "P(K > 1)", shifted.P, 0.26999967167735456, 1e-9)
	if same, _ := stats.KS(ramp(200, 0), ramp(200, 0)); same.P != 1 || same.Exact {
		t.Errorf("equal samples give %+v", same)
	}
}

func TestClasses(t *testing.T) {
	wide := append(ramp(199, 0), 1e6)
	for _, c := range []struct {
		before, after []float64
		want          stats.Class
	}{
		{ramp(200, 100), ramp(200, 0), "L,NKS,SL"},
		{ramp(200, 0), ramp(200, 100), "S,NKS,SS"},
		{wide, ramp(200, 100), "L,NKS,NSL"},
		{ramp(200, 100), wide, "S,NKS,NSS"},
		{ramp(200, 20), ramp(200, 0), "L,KS,SL"},
		{ramp(200, 0), ramp(200, 20), "S,KS,SS"},
		{ramp(200, 1), ramp(200, 0), "L,KS,NSL"},
		{ramp(200, 0), ramp(200, 0), "S,KS,NSS"},
	} {
		got, err := stats.Compare(c.before, c.after, 0.05)
		if err != nil || got.Class != c.want || !slices.Contains(stats.Classes(), c.want) ||
			got.Class.DelayFell() != (got.Ratio > 1) {
			t.Errorf("got %+v, %v; want %s", got, err, c.want)
		}
	}
}

func TestUndefinedStatisticsAreErrors(t *testing.T) {
	for _, c := range []struct {
		before, after []float64
		want          error
	}{
		{nil, ramp(3, 0), stats.ErrSampleSize},
		{ramp(3, 0), ramp(1, 1), stats.ErrSampleSize},
		{[]float64{1, math.NaN()}, ramp(3, 0), stats.ErrNotFinite},
		{[]float64{1e308, -1e308}, ramp(3, 0), stats.ErrNotFinite},
		{slices.Repeat([]float64{0.1}, 100), slices.Repeat([]float64{0.7}, 100), stats.ErrZeroVariance},
		{ramp(3, 0), []float64{0, 0}, stats.ErrZeroMean},
	} {
		if _, err := stats.Compare(c.before, c.after, 0.05); !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
	if _, err := stats.Compare(ramp(3, 0), ramp(3, 0), math.NaN()); err == nil {
		t.Error("NaN was taken as a level")
	}
}

// An adjusted value is at most q exactly when the step-up procedure at level q
// rejects.
func TestAdjustFDRAgainstTheStepUpProcedure(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	p := make([]float64, 200)
	for i := range p {
		p[i] = math.Pow(rng.Float64(), 4)
	}
	p[7] = p[8]
	adjusted := stats.AdjustFDR(p)
	for _, q := range []float64{0.001, 0.05, 0.3, 0.9} {
		var cut float64
		for rank, v := range slices.Sorted(slices.Values(p)) {
			if v <= q*float64(rank+1)/float64(len(p)) {
				cut = v
			}
		}
		for i := range p {
			if (adjusted[i] <= q) != (p[i] <= cut) {
				t.Errorf("at %v, p = %v became %v, but the cut is %v", q, p[i], adjusted[i], cut)
			}
		}
	}
}

// The ranks are those of the usual tables for the sign test.
func TestMedian(t *testing.T) {
	for n, want := range map[int]stats.MedianResult{
		1: {1, 1, 1, 0}, 2: {1.5, 1, 2, 0.5}, 5: {3, 1, 5, 0.9375}, 6: {3.5, 1, 6, 0.95},
		20: {10.5, 6, 15, 0.95}, 100: {50.5, 40, 61, 0.95},
	} {
		got, err := stats.Median(ramp(n, 1), 0.95)
		got.Confidence = math.Round(got.Confidence*1e9) / 1e9
		if err != nil || got != want {
			t.Errorf("n = %d: got %v, %v; want %v", n, got, err, want)
		}
	}
}
