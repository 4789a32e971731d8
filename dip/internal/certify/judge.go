package certify

import (
	"math"
	"sort"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// This file judges one prefix by its runs so far.

// Standard is how sure a search must be that a prefix meets the goals.
type Standard struct {
	test       *engine.Test // that proves it; nil if the mean alone will do
	fewestRuns int          // before any answer
	resolution float64      // prefixes closer than this share of their length are one
	screens    bool         // it is to foretell a proof, so it takes more runs where they are cheap
	isRival    bool         // there are certified seeds already, so a long proof is given up sooner
	forShow    bool         // the seeds are only set beside a plan's, so a few too many do no harm
}

// The standards that prove nothing.
var (
	Estimate  = Standard{fewestRuns: 64, resolution: 0.01}
	screening = Standard{fewestRuns: 64, resolution: 0.01, screens: true, isRival: true}
)

// runsOfProof is the fewest, so that they also describe the spread well.
const runsOfProof = 256

// proof returns the standard of a certificate.
func proof(test engine.Test) Standard {
	return Standard{test: &test, fewestRuns: runsOfProof, resolution: 0.001}
}

func proofOfRival(test engine.Test) Standard {
	s := proof(test)
	s.isRival = true
	return s
}

// CloseEstimate is the standard for a baseline that is near the plan but cannot take its place.
var CloseEstimate = proof(engine.Test{Share: greedyShare, Anchor: 1})

func (s Standard) proves() bool { return s.test != nil }

// Sizes of runs, in activations.
const (
	cheapRun    = 256 // costs next to nothing
	middlingRun = 1000
	largeRun    = 20_000 // varies little
)

// Margins, in standard errors, that steer a search. No certificate rests on them.
const (
	surely  = 3
	plainly = 6
)

// mostRuns is the number of runs after which a prefix that is not proved has failed.
func (t *trimmer) mostRuns() int {
	const activationsForScreen = 2.5e5
	size := t.Task.RunSize()
	if !t.standard.proves() && !t.Task.Monotone() {
		size *= prefixesAtOnce
	}
	switch {
	case t.standard.proves():
		return t.mostRunsOfProof()
	case size > largeRun:
		return 32
	case t.standard.screens:
		return int(min(max(activationsForScreen/size, 128), 1024))
	case size >= middlingRun && t.Task.Chance == 0:
		return 64
	}
	return 128
}

func (t *trimmer) mostRunsOfProof() int {
	activations, fewest, most := 2e9, 4096.0, 400_000.0
	if chance := t.Task.Chance; chance > 0 {
		const failures = 80 // that seeds with just that chance are expected to show
		activations, fewest, most = 4e8, max(2048, failures/(1-chance)), 16384
	}
	if t.standard.isRival {
		activations = 2e7
	}
	return int(max(min(activations/t.Task.RunSize(), most), fewest))
}

// requirement is a value for each run, whose mean must be at least need.
type requirement struct {
	values []float64
	need   float64

	isShare bool // the values are 0 and 1
	isAll   bool // no value can be above the need
}

func (t *trimmer) requirements(k int) []requirement {
	return requirementsOf(t.Task, t.Of(k), t.neededShare(k))
}

// requirementsOf returns what runs must meet: each goal on average, or under a
// chance all of them in the given share of runs.
func requirementsOf(t engine.Task, o *engine.Outcomes, share float64) (all []requirement) {
	if t.Chance > 0 {
		return []requirement{{values: o.Successes(t.Goals), need: share, isShare: true}}
	}
	for i, g := range t.Goals {
		if g.Need > 0 {
			all = append(all, requirement{values: o.Counts[i], need: g.Least(), isAll: g.Need >= g.Total})
		}
	}
	return all
}

// neededShare returns the share of runs in which prefix k must succeed. For a
// proof, that is the least with which it passes once it has had all its runs.
func (t *trimmer) neededShare(k int) float64 {
	var alpha float64
	switch {
	case t.Task.Chance > 0 && t.standard.proves():
		alpha = errorOfPassing(t.Task, *t.standard.test, k)
	case t.Task.Chance > 0 && t.standard.screens:
		alpha = passError * improvedShare
	default:
		return t.Task.Chance
	}
	runs := t.mostRunsOfProof()
	hits := sort.Search(runs+1, func(hits int) bool {
		return confidence.LogEValueOfShare(hits, runs, t.Task.Chance) >= -math.Log(alpha)
	})
	return float64(hits) / float64(runs)
}

func (t *trimmer) margin(k int) float64 { return marginOf(t.requirements(k), t.runs) }

// marginOf returns by how many standard errors so many runs clear the hardest requirement.
func marginOf(requirements []requirement, runs int) float64 {
	least := math.Inf(1)
	for _, r := range requirements {
		least = min(least, r.margin(runs))
	}
	return least
}

func (r requirement) margin(runs int) float64 {
	lead := confidence.Mean(r.values) - r.need
	if r.isAll && lead < 0 {
		return -2 * plainly // no later run can make up for a miss
	}
	// The second term keeps a few equal runs from looking certain.
	noise := confidence.StandardError(r.values) + r.need/float64(runs*runs)
	if r.isShare && lead > 0 { // a few runs without a miss are common even at the needed share
		noise = max(noise, math.Sqrt(r.need*(1-r.need)/float64(runs)))
	}
	return lead / noise
}

// seemsToMeet reports whether prefix k meets the goals so far, and is proved or still can be.
func (t *trimmer) seemsToMeet(k int) bool {
	return t.margin(k) >= 0 && (t.runs < t.mostRuns() || t.isProved(k))
}

// isProved reports whether the standard is met by a prefix whose margin is not negative.
func (t *trimmer) isProved(k int) bool { return !t.standard.proves() || t.evidence(k) >= 1 }

// evidence returns how far the proof for prefix k has come: the logarithm of its
// weakest e-value, as a share of what is enough.
func (t *trimmer) evidence(k int) float64 {
	weakest := math.Inf(1)
	for _, r := range t.requirements(k) {
		if r.isShare {
			runs := len(r.values)
			hits := int(math.Round(confidence.Mean(r.values) * float64(runs)))
			weakest = min(weakest, confidence.LogEValueOfShare(hits, runs, t.Task.Chance))
		} else {
			weakest = min(weakest, confidence.LogEValue(r.values, certifiedShare*r.need))
		}
	}
	return weakest / -math.Log(errorOfPassing(t.Task, *t.standard.test, k))
}
