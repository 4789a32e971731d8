package certify

import (
	"math"
	"slices"
	"sort"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// This file judges one prefix by its runs so far.

// Standard is how sure a search must be that a prefix meets the goals.
type Standard struct {
	prove      bool    // by the test of budget.go, and not by the mean alone
	fewestRuns int     // before any answer
	resolution float64 // prefixes closer than this share of their length are one
}

// The standards.
var (
	Proof    = Standard{prove: true, fewestRuns: 256, resolution: 0.001}
	Estimate = Standard{fewestRuns: 64, resolution: 0.01}
)

// Margins, in standard errors, that steer a search. No certificate rests on them.
const (
	surely  = 3
	plainly = 6
)

// mostRuns is the number of runs after which a prefix that is not proved has failed.
func (t *trimmer) mostRuns() int {
	const (
		largeRun            = 20_000 // cascades of this size vary little
		activationsForProof = 2e9
	)
	switch {
	case !t.standard.prove && t.Task.RunSize() > largeRun:
		return 32
	case !t.standard.prove:
		return 128
	case t.Task.Chance > 0:
		return chanceRuns(t.Task)
	}
	return int(min(max(activationsForProof/t.Task.RunSize(), 4096), 400_000))
}

// requirement is a value for each run, whose mean must be at least need.
type requirement struct {
	values []int32
	need   float64
}

func (t *trimmer) requirements(k int) []requirement {
	return requirementsOf(t.Task, t.Of(k), t.neededShare(k))
}

// requirementsOf returns what runs must meet: each goal on average, or under a
// chance all of them in the given share of runs.
func requirementsOf(t engine.Task, o *engine.Outcomes, share float64) (all []requirement) {
	if t.Chance > 0 {
		return []requirement{{values: o.Successes(t.Goals), need: share}}
	}
	for i, g := range t.Goals {
		if g.Need > 0 {
			all = append(all, requirement{values: o.Counts[i], need: float64(g.Need)})
		}
	}
	return all
}

// neededShare returns the share of runs in which prefix k must succeed. For a
// proof, that is the least whose Clopper–Pearson bound is the task's Chance.
func (t *trimmer) neededShare(k int) float64 {
	if !t.standard.prove || t.Task.Chance == 0 {
		return t.Task.Chance
	}
	runs := chanceRuns(t.Task)
	hits := sort.Search(runs+1, func(hits int) bool {
		return confidence.LowerShare(hits, runs, t.passError(k)) >= t.Task.Chance
	})
	return float64(hits) / float64(runs)
}

func (t *trimmer) passError(k int) float64 { return passError(t.Task, k+t.testOffset) }

func (t *trimmer) margin(k int) float64 { return marginOf(t.requirements(k), t.runs) }

// marginOf returns by how many standard errors so many runs clear the hardest requirement.
func marginOf(requirements []requirement, runs int) float64 {
	least := math.Inf(1)
	for _, r := range requirements {
		// The second term keeps a few equal runs from looking certain.
		noise := confidence.StandardError(r.values) + r.need/float64(runs*runs)
		least = min(least, (confidence.Mean(r.values)-r.need)/noise)
	}
	return least
}

// seemsToMeet reports whether prefix k meets the goals so far, and is proved or still can be.
func (t *trimmer) seemsToMeet(k int) bool {
	return t.margin(k) >= 0 && (t.runs < t.mostRuns() || t.isProved(k))
}

// isProved reports whether the standard is met by a prefix whose margin is not negative.
func (t *trimmer) isProved(k int) bool {
	if !t.standard.prove {
		return true
	}
	if t.Task.Chance > 0 {
		return t.runs == chanceRuns(t.Task) // neededShare is the test
	}
	return !slices.ContainsFunc(t.requirements(k), func(r requirement) bool {
		return confidence.LogEValue(r.values, certifiedShare*r.need) < -math.Log(t.passError(k))
	})
}
