// Package confidence holds the bounds behind the certificates. None assumes a
// normal distribution: spreads have two modes when trending is a toss-up.
package confidence

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// bets is the number of stakes that LogEValue mixes: 1, 1/2, 1/4 and so on.
const bets = 12

// LogEValue tests whether independent, non-negative xs have a mean above m > 0.
// It returns the logarithm of an e-value: the capital of a gambler who starts with
// 1 and bets on each x being larger than m (Waudby-Smith and Ramdas, 2024).
//
// If the true mean is at most m, the capital is a supermartingale. So by Ville's
// inequality the chance that it ever reaches 1/alpha is at most alpha, however
// often it is looked at. It never falls when an x rises.
func LogEValue(xs []int32, m float64) float64 {
	var logs [bets]float64
	top := math.Inf(-1)
	for j := range logs {
		stake := math.Ldexp(1, -j)
		share := 1 / float64((j+1)*(j+2)) // these sum to less than 1
		logs[j] = math.Log(share) + logCapital(xs, 1-stake, stake/m)
		top = max(top, logs[j])
	}
	var sum float64 // of the capitals, over the largest so that none overflows
	for _, l := range logs {
		sum += math.Exp(l - top)
	}
	return top + math.Log(sum)
}

// logCapital returns the logarithm of the product of kept + gain·x.
func logCapital(xs []int32, kept, gain float64) float64 {
	total, product := 0.0, 1.0
	for _, x := range xs {
		product *= kept + gain*float64(x)
		if product > 1e200 || product < 1e-200 { // a logarithm is taken only to stay in range
			total, product = total+math.Log(product), 1
		}
	}
	return total + math.Log(product)
}

// LowerMean returns the largest m, to five digits, that LogEValue puts below the
// mean at the error rate alpha.
func LowerMean(xs []int32, alpha float64) float64 {
	low, high := 0.0, Mean(xs)
	for i := 0; i < 18 && high > 0; i++ {
		if m := (low + high) / 2; LogEValue(xs, m) >= -math.Log(alpha) {
			low = m
		} else {
			high = m
		}
	}
	return low
}

// Mean returns the mean of xs.
func Mean(xs []int32) float64 {
	var sum int64
	for _, x := range xs {
		sum += int64(x)
	}
	return float64(sum) / float64(len(xs))
}

// StandardError returns that of the mean of xs, or 0 for a single value.
func StandardError(xs []int32) float64 {
	mean, n := Mean(xs), float64(len(xs))
	var squares float64
	for _, x := range xs {
		squares += (float64(x) - mean) * (float64(x) - mean)
	}
	return math.Sqrt(squares / max(n-1, 1) / n)
}

// LowerShare returns the one-sided Clopper–Pearson bound for a probability that
// gave so many hits. The number of trials must have been fixed beforehand.
func LowerShare(hits, trials int, alpha float64) float64 {
	if hits == 0 {
		return 0
	}
	return mathext.InvRegIncBeta(float64(hits), float64(trials-hits+1), alpha)
}

// FewestHits returns a number of hits that so many trials of probability p fall
// below with a chance of at most alpha. It is Chernoff's bound, which also holds
// for trials that are spread evenly over a population.
func FewestHits(trials int, p, alpha float64) float64 {
	if p >= 1 {
		return float64(trials)
	}
	low, high := 0.0, p
	for range 50 {
		q := (low + high) / 2
		divergence := q*math.Log(q/p) + (1-q)*math.Log((1-q)/(1-p)) // Kullback–Leibler
		if float64(trials)*divergence >= -math.Log(alpha) {
			low = q
		} else {
			high = q
		}
	}
	return low * float64(trials)
}
