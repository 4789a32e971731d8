package certify

import (
	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// The spread certificate may be wrong with a chance of 1%, spent as follows.
//
// Every set that is certified is a prefix of an order, and is tested on realisations
// that played no part in making that order. Each order has a share of passError, with
// which it may pass a prefix that is short of 99% of a goal, or of the chance.
//
// In a monotone task, that one share covers all prefixes, all goals and all looks
// at the runs. For if any short prefix passes, the longest short prefix passes too,
// on a goal that it misses; and that is one fixed test, which an e-value lets us
// repeat. Otherwise the share is divided among the prefixes, and most of it goes to
// those near an anchor: a length that was chosen without these realisations.
//
// The same share of lowError buys bounds above 99% of the goal. It is always
// divided among the prefixes, because the one that is reported was picked by looking.
const (
	ErrorRate = 0.01
	passError = 0.009
	lowError  = ErrorRate - passError

	certifiedShare = 0.99 // of each goal
)

// The orders' shares. There are two of each kind, so they sum to 1.
const (
	greedyShare   = 0.44 // the plan's order, and that for r = 1
	improvedShare = 0.05 // what improve makes of each of those
	baselineShare = 0.01 // the orders by degree and by chance
)

// partFor returns the part of an error rate for the test with a given number.
// The parts for 1, 2, 3 and so on sum to the whole.
func partFor(test int, rate float64) float64 { return rate / (float64(test) * float64(test+1)) }

// prefixShare returns prefix k's part of its order's share. The prefixes are
// numbered from the anchor outwards, the longer one first.
func prefixShare(test engine.Test, k int) float64 {
	if k > test.Anchor {
		return partFor(2*(k-test.Anchor), test.Share)
	}
	return partFor(2*(test.Anchor-k)+1, test.Share)
}

// numberAfterPrefixes returns the first number that no prefix of an order has.
func numberAfterPrefixes(order engine.Order) int { return 2*order.Len + 2 }

// errorOfPassing returns the chance with which prefix k may wrongly pass.
func errorOfPassing(t engine.Task, test engine.Test, k int) float64 {
	if t.Monotone() {
		return passError * test.Share
	}
	return passError * prefixShare(test, k)
}

// LowerMean returns the bound on the mean spread of goal i that goes with a certificate.
func LowerMean(t engine.Task, c *engine.Certificate, i int) float64 {
	low := confidence.LowerMean(c.Runs.Counts[i], lowError*prefixShare(c.Test, c.Len)/float64(len(t.Goals)))
	if t.Chance > 0 {
		return low
	}
	return max(low, certifiedShare*t.Goals[i].Need)
}
