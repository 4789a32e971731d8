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

// choice returns the seeds of a prefix that passed a test, with their certificate.
func (p Prefix) choice(ctx context.Context, o engine.Order, test engine.Test) (engine.Choice, error) {
	seeds, err := o.Prefix(ctx, p.Len)
	return engine.Choice{Seeds: seeds, Certificate: &engine.Certificate{Runs: p.Runs, Test: test, Len: p.Len}}, err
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
	givenUp   int // no prefix up to this length is looked at again
}

const (
	firstRuns = 8

	// prefixesAtOnce is the most in a window where each is a simulation of its own.
	prefixesAtOnce = 4
)

func findCrossing(ctx context.Context, trial *engine.Trial, guess int, s Standard) (Prefix, error) {
	fewest, whole := trial.Task.FewestSeeds(), trial.Order.Len
	guess = min(max(guess, fewest), whole)
	t := &trimmer{Trial: trial, standard: s, runs: firstRuns, givenUp: fewest - 1}
	t.low, t.high = max(guess*3/4, fewest), min(guess*5/4+2, whole)
	if s.proves() && !trial.Task.Monotone() {
		// The guess comes from other runs, and is good enough to start with the fewest prefixes.
		t.low, t.high, t.runs = max(guess-1-guess/64, fewest), guess, 4*firstRuns
	}
	if free := t.freePrefixes(); free > 0 && whole > 0 {
		// Noise can move the crossing far, and a prefix that is taken in later needs all the runs again.
		t.low, t.high = 1, min(max(2*guess, free/4), whole)
	}
	for {
		prefixes := t.spaceOut()
		if err := t.Observe(ctx, prefixes, t.runs); err != nil {
			return Prefix{}, err
		}
		prefixes = t.withoutDoubtful(prefixes)
		t.low, t.high = prefixes[0], prefixes[len(prefixes)-1]
		first := slices.IndexFunc(prefixes, t.seemsToMeet)
		switch {
		case first < 0 && t.high < whole:
			// All are too short: move the window up, and widen it.
			t.low, t.high = t.high, min(t.high+t.widening(), whole)
		case first < 0 && t.isHopeless(whole):
			// The whole order is too short, and more runs would not change that.
			return Prefix{Len: whole, Runs: t.Of(whole)}, nil
		case first < 0:
			// The whole order is short so far, perhaps by bad luck.
			t.low = whole
			t.addRuns()
		case first == 0 && t.low > t.givenUp+1:
			// Even the shortest is enough: move the window down, and widen it.
			t.low, t.high = max(t.low-t.widening(), t.givenUp+1), t.low
		case t.needsMoreRuns(prefixes, first):
			// The crossing is in the window, but noise could still move it.
			if k, err := t.nearlyShortest(ctx, prefixes, first); err != nil || k > 0 {
				return Prefix{Len: k, Passes: true, Runs: t.Of(k)}, err
			}
			t.narrow(prefixes, first)
			t.addRunsFor(prefixes[first])
		case first > 0 && prefixes[first]-prefixes[first-1] > t.finestStride():
			// It lies between two prefixes that are far apart: look between them.
			t.low, t.high = prefixes[first-1], prefixes[first]
		default:
			k := prefixes[first]
			return Prefix{Len: k, Passes: true, Runs: t.Of(k)}, nil
		}
	}
}

// freePrefixes returns how many prefixes add next to nothing to the work of a run.
func (t *trimmer) freePrefixes() int {
	const activationsForOne = 32
	if !t.IsUntimed() || t.Task.RunSize() <= middlingRun {
		return 0
	}
	return int(t.Task.RunSize() / activationsForOne)
}

// widening returns how far a window that has missed the crossing moves.
func (t *trimmer) widening() int {
	width := t.high - t.low + 1
	if !t.Task.Monotone() && t.runs > firstRuns {
		return max(width+width/2-1, 1) // each new prefix must catch up on all the runs
	}
	return 2 * width
}

// finestStride is a power of two, so that a narrower window reuses prefixes.
func (t *trimmer) finestStride() int {
	return 1 << (bits.Len(uint(max(float64(t.low)*t.standard.resolution, 1))) - 1)
}

// spaceOut returns the prefixes to simulate in the window.
func (t *trimmer) spaceOut() []int {
	mostStrides := 24
	switch {
	case !t.Task.Monotone():
		mostStrides = prefixesAtOnce - 1
	case t.runs > firstRuns:
		mostStrides = 96 // a further prefix adds 1% to a run, but if it comes later, all the runs are made again
	}
	mostStrides = max(mostStrides, t.freePrefixes())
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
	switch {
	case t.runs < runsOfProof:
		t.runs = min(4*t.runs, runsOfProof)
	case !t.standard.proves():
		t.runs *= 2
	default:
		t.runs += t.runs / 3
	}
	t.runs = min(t.runs, t.mostRuns())
}

// addRunsFor is addRuns, but goes straight to where prefix k looks set to be proved, if that is near.
func (t *trimmer) addRunsFor(k int) {
	const leastGrowth, mostGrowth = 1.04, 2
	if t.standard.proves() && t.runs >= runsOfProof && t.Task.Chance == 0 {
		// Evidence for a mean grows about in step with the runs.
		if evidence := t.evidence(k); evidence < 1 && evidence > 0.25 {
			growth := min(max(1/evidence, leastGrowth), mostGrowth)
			t.runs = min(int(float64(t.runs)*growth), t.mostRuns())
			return
		}
	}
	t.addRuns()
}

// isHopeless reports whether to give up on a prefix that does not seem to meet the goals.
func (t *trimmer) isHopeless(k int) bool {
	return t.runs >= t.mostRuns() || t.runs >= runsOfProof && t.margin(k) < -plainly && surelyMisses(t.Task, t.Of(k))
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
	case crossing == 0 || !t.standard.proves() || float64(t.runs)*t.Task.RunSize() > activationsForPrecision:
		return false
	case t.standard.forShow && t.Task.RunSize() > cheapRun:
		return false
	}
	first, last := prefixes[0], prefixes[len(prefixes)-1]
	marginPerSeed := (t.margin(last) - t.margin(first)) / float64(last-first)
	seedsWithinNoise := max(1, 1/marginPerSeed)
	shorterIsEnough := distuv.UnitNormal.CDF(t.margin(prefixes[crossing-1]))
	worthless := shorterIsEnough*seedsWithinNoise <= wasteAllowed*float64(k)
	return !worthless
}
