package match

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tapdip/tapdip/fit"
)

// The package plan tests matching as a whole, against a plain simulator.

func TestQueueSorts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var q queue
	var held []float64
	for range 2000 {
		if len(held) == 0 || rng.IntN(5) < 3 {
			reading := float64(rng.IntN(100))
			q.push(event{reading: reading})
			held = append(held, reading)
			continue
		}
		slices.Sort(held)
		if got := q.pop().reading; got != held[0] {
			t.Fatalf("got %g, want %g", got, held[0])
		}
		held = held[1:]
	}
}

func TestPointHoldsTheMomentsOfTheLogDelay(t *testing.T) {
	for _, family := range []fit.Family{fit.Weibull, fit.LogNormal} {
		law := fit.Law{Family: family, Shape: 0.7, Scale: 3}
		logs := make([]float64, 20_000)
		for i := range logs {
			logs[i] = math.Log(law.Quantile((float64(i) + 0.5) / float64(len(logs))))
		}
		mean, deviation := stat.MeanStdDev(logs, nil)
		got := pointOf(2, law)
		if got.minus(point{math.Log(2), mean, math.Log(deviation)}).size() > 1e-3 {
			t.Errorf("%v: got %v, want the mean %g and the deviation %g", law, got, mean, deviation)
		}
		if back := got.process(family).Delay; math.Abs(back.Shape-0.7)+math.Abs(back.Scale-3) > 1e-12 {
			t.Errorf("%v comes back as %v", law, back)
		}
	}
}

func TestSolveInvertsTheJacobian(t *testing.T) {
	slopes := jacobian{{0.9, 0.1, -0.05}, {0.2, 0.8, 0.1}, {-0.1, 0.6, 0.5}}
	effect := func(step point) (change point) {
		for i, column := range slopes {
			change = change.plus(step[i], column)
		}
		return change
	}
	want := point{0.3, -0.2, -0.4}
	if got := slopes.solve(point{}, effect(want)); got.minus(want).size() > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}

	// Where the spread can go no lower, r and the location are still matched.
	from := point{logSpread: lowest[logSpread]}
	step := slopes.solve(from, effect(want)).minus(from)
	miss := effect(step).minus(effect(want))
	if step[logSpread] != 0 || math.Hypot(miss[logRate], miss[location]) > 1e-12 {
		t.Errorf("the step %v misses by %v", step, miss)
	}
}
