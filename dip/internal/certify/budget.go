package certify

import (
	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// The spread certificate may be wrong with a chance of 1%, spent as follows.
//
// Two orders are tried, the plan's and the one for r = 1, on realisations that
// played no part in making them. Each may pass a prefix that is short of 99% of a
// goal with the chance orderError. In a monotone task, that one share covers all
// prefixes, all goals and all looks at the runs. For if any short prefix passes,
// the longest short prefix passes too, on a goal that it misses; and that is one
// fixed test, which [confidence.LogEValue] lets us repeat. Otherwise the share is
// divided among the tests. Prefix k has the number k, and the sets of keep.go,
// which are also chosen on other realisations, have those after the last prefix.
//
// The rest, lowError, buys bounds above 99% of the goal. It is always divided
// among the tests, because the prefix that is reported was picked by looking.
const (
	ErrorRate  = 0.01
	orderError = 0.0045
	lowError   = ErrorRate - 2*orderError

	certifiedShare = 0.99 // of each goal
)

// partFor returns the part of an error rate for the test with a given number.
// The parts for 1, 2, 3 and so on sum to the whole.
func partFor(test int, rate float64) float64 { return rate / (float64(test) * float64(test+1)) }

// passError returns the chance with which a test may wrongly pass.
func passError(t engine.Task, test int) float64 {
	if t.Monotone() {
		return orderError
	}
	return partFor(test, orderError)
}

// chanceRuns is the number of runs behind a certificate for a task's Chance. It
// depends on the task alone, as the Clopper–Pearson test requires.
func chanceRuns(t engine.Task) int {
	const (
		activations          = 2e8
		fewestRuns, mostRuns = 1024, 8192
		failures             = 40 // that seeds with just that chance are expected to show
	)
	return int(max(min(activations/t.RunSize(), mostRuns), fewestRuns, failures/(1-t.Chance)))
}

// LowerMean returns the bound on the mean spread of goal i that goes with a certificate.
func LowerMean(t engine.Task, c *engine.Certificate, i int) float64 {
	const orders = 2
	low := confidence.LowerMean(c.Runs.Counts[i], partFor(c.Test, lowError/float64(orders*len(t.Goals))))
	if t.Chance > 0 {
		return low
	}
	return max(low, certifiedShare*float64(t.Goals[i].Need))
}
