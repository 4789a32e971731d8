package certify

import (
	"context"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

// Prefix is the start of an order, with its runs.
type Prefix struct {
	Len    int
	Passes bool
	Runs   *engine.Outcomes
}

func (p Prefix) certificate() *engine.Certificate {
	return &engine.Certificate{Runs: p.Runs, Test: p.Len}
}

// Trim returns the shortest prefix of a trial's order that meets the goals in the
// true process, or the whole order if none does. It starts near the length guess.
//
// If the task is not monotone, only trying every prefix could find the shortest
// for sure. Trim then does so, on a few runs, only where that is cheap.
func Trim(ctx context.Context, trial *engine.Trial, guess int, s Standard) (Prefix, error) {
	found, err := findCrossing(ctx, trial, guess, s)
	if err != nil || trial.Task.Monotone() {
		return found, err
	}
	return beforeADip(ctx, trial, found, s)
}

// trimmer looks for the crossing: a prefix that passes where the one before does
// not. It keeps a window of prefixes around it, and narrows the window as it adds runs.
type trimmer struct {
	*engine.Trial
	standard  Standard
	low, high int // the window
	runs      int

	testOffset int // prefix k takes the test with the number k + testOffset
}

func findCrossing(ctx context.Context, trial *engine.Trial, guess int, s Standard) (Prefix, error) {
	const firstRuns = 8
	whole := trial.Order.Len
	guess = min(max(guess, 1), whole)
	t := &trimmer{Trial: trial, standard: s, low: max(guess*3/4, 1), high: min(guess*5/4+2, whole), runs: firstRuns}
	for {
		prefixes := t.spaceOut()
		if err := t.Observe(ctx, prefixes, t.runs); err != nil {
			return Prefix{}, err
		}
		t.low, t.high = prefixes[0], prefixes[len(prefixes)-1]
		width := t.high - t.low + 1
		first := slices.IndexFunc(prefixes, t.seemsToMeet)
		switch {
		case first < 0 && t.high < whole:
			// All are too short: move the window up, and widen it.
			t.low, t.high = t.high, min(t.high+2*width, whole)
		case first < 0 && t.isHopeless(whole):
			// The whole order is too short, and more runs would not change that.
			return Prefix{Len: whole, Runs: t.Of(whole)}, nil
		case first < 0:
			// The whole order is short so far, perhaps by bad luck.
			t.low = whole
			t.addRuns()
		case first == 0 && t.low > 1:
			// Even the shortest is enough: move the window down, and widen it.
			t.low, t.high = max(t.low-2*width, 1), t.low
		case t.needsMoreRuns(prefixes, first):
			// The crossing is in the window, but noise could still move it.
			t.narrow(prefixes, first)
			t.addRuns()
		case first > 0 && prefixes[first]-prefixes[first-1] > t.finestStride():
			// It lies between two prefixes that are far apart: look between them.
			t.low, t.high = prefixes[first-1], prefixes[first]
		default:
			k := prefixes[first]
			return Prefix{Len: k, Passes: true, Runs: t.Of(k)}, nil
		}
	}
}

// finestStride is a power of two, so that a narrower window reuses prefixes.
func (t *trimmer) finestStride() int {
	return 1 << (bits.Len(uint(max(float64(t.low)*t.standard.resolution, 1))) - 1)
}

// spaceOut returns the prefixes to simulate in the window.
func (t *trimmer) spaceOut() []int {
	mostStrides := 24
	if t.Task.Process.Keep {
		mostStrides = 3 // each prefix is a simulation of its own
	}
	stride := t.finestStride()
	for t.high-t.low > mostStrides*stride {
		stride *= 2
	}
	prefixes := []int{t.low}
	for k := (t.low/stride + 1) * stride; k < t.high; k += stride {
		prefixes = append(prefixes, k)
	}
	return slices.Compact(append(prefixes, t.high))
}

// narrow drops the prefixes that are surely too short or needlessly long. A
// wrong call only costs a wider window later.
func (t *trimmer) narrow(prefixes []int, crossing int) {
	for _, k := range prefixes[:crossing] {
		if t.margin(k) < -surely {
			t.low = k
		}
	}
	for _, k := range prefixes[crossing:] {
		if t.margin(k) > surely {
			t.high = k
			return
		}
	}
}

// addRuns is quick up to the fewest runs of a proof, and then careful not to overshoot.
func (t *trimmer) addRuns() {
	if t.runs < Proof.fewestRuns {
		t.runs = min(4*t.runs, Proof.fewestRuns)
	} else {
		t.runs += t.runs / 3
	}
	t.runs = min(t.runs, t.mostRuns())
}

// isHopeless reports whether to give up on a prefix that does not seem to meet the goals.
func (t *trimmer) isHopeless(k int) bool {
	return t.runs >= t.mostRuns() || t.runs >= Proof.fewestRuns && t.margin(k) < -plainly
}

// needsMoreRuns reports whether the crossing is yet to be proved, or could move
// by enough seeds to be worth the runs.
func (t *trimmer) needsMoreRuns(prefixes []int, crossing int) bool {
	const (
		wasteAllowed            = 0.003 // the share of the seeds that noise may be expected to add
		activationsForPrecision = 1e7   // past these, no run is spent on saving a seed
	)
	k := prefixes[crossing]
	switch {
	case t.runs >= t.mostRuns():
		return false
	case t.runs < t.standard.fewestRuns || !t.isProved(k):
		return true
	case crossing == 0 || !t.standard.prove || float64(t.runs)*t.Task.RunSize() > activationsForPrecision:
		return false
	}
	first, last := prefixes[0], prefixes[len(prefixes)-1]
	marginPerSeed := (t.margin(last) - t.margin(first)) / float64(last-first)
	seedsWithinNoise := max(1, 1/marginPerSeed)
	shorterIsEnough := distuv.UnitNormal.CDF(t.margin(prefixes[crossing-1]))
	worthless := shorterIsEnough*seedsWithinNoise <= wasteAllowed*float64(k)
	return !worthless
}
