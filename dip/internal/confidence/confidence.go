// Package confidence holds the bounds behind the certificates. None assumes a
// normal distribution: spreads have two modes when trending is a toss-up.
package confidence

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// bets is the number of stakes that LogEValue mixes: 1, 1/2, 1/4 and so on.
const bets = 12

// boldestShare is the part of the capital that goes on the stake 1. That is the best
// stake for large cascades, which vary little and whose runs are the dear ones.
const boldestShare = 0.7

// LogEValue tests whether independent, non-negative xs have a mean above m > 0.
// It returns the logarithm of an e-value: the capital of a gambler who starts with
// 1 and bets on each x being larger than m (Waudby-Smith and Ramdas, 2024).
//
// If the true mean is at most m, the capital is a supermartingale. So by Ville's
// inequality the chance that it ever reaches 1/alpha is at most alpha, however
// often it is looked at. It never falls when an x rises.
func LogEValue(xs []float64, m float64) float64 {
	var logs [bets]float64
	for j := range logs {
		stake := math.Ldexp(1, -j)
		share := boldestShare
		if j > 0 {
			share = (1 - boldestShare) * 2 / float64((j+1)*(j+2)) // the shares sum to less than 1
		}
		logs[j] = math.Log(share) + logCapital(xs, 1-stake, stake/m)
	}
	return floats.LogSumExp(logs[:])
}

// logCapital returns the logarithm of the product of kept + gain·x.
func logCapital(xs []float64, kept, gain float64) float64 {
	total, product := 0.0, 1.0
	for _, x := range xs {
		product *= kept + gain*x
		if product > 1e200 || product < 1e-200 { // a logarithm is taken only to stay in range
			total, product = total+math.Log(product), 1
		}
	}
	return total + math.Log(product)
}

// LowerMean returns the largest m, to five digits, that LogEValue puts below the
// mean at the error rate alpha.
func LowerMean(xs []float64, alpha float64) float64 {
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

// Mean returns the mean of xs, with a rounding that does not grow with their number.
func Mean(xs []float64) float64 { return floats.SumCompensated(xs) / float64(len(xs)) }

// StandardError returns that of the mean of xs, or 0 for a single value.
func StandardError(xs []float64) float64 {
	mean, n := Mean(xs), float64(len(xs))
	var squares float64
	for _, x := range xs {
		squares += (x - mean) * (x - mean)
	}
	return math.Sqrt(squares / max(n-1, 1) / n)
}

// alternatives are what LogEValueOfShare bets on: that misses are only so many times
// as likely as was claimed. Most weight is where a few hundred trials can tell.
var alternatives = [...]struct{ misses, weight float64 }{
	{misses: 0.25, weight: 0.15},
	{misses: 0.55, weight: 0.45},
	{misses: 0.75, weight: 0.2},
	{misses: 0.87, weight: 0.15},
	{misses: 0.94, weight: 0.05},
}

// LogEValueOfShare is LogEValue for trials that hit or miss: it tests whether the
// chance of a hit is above p, for 0 < p < 1. It mixes likelihood ratios, as in
// Wald's sequential test, and never falls when a miss becomes a hit.
func LogEValueOfShare(hits, trials int, p float64) float64 {
	var logs [len(alternatives)]float64
	for i, a := range alternatives {
		gain := (1 - a.misses) * min(1-p, 2*p) // where hits are the rare ones, it is they that tell
		onHit, onMiss := math.Log1p(gain/p), math.Log1p(-gain/(1-p))
		logs[i] = math.Log(a.weight) + float64(hits)*onHit + float64(trials-hits)*onMiss
	}
	return floats.LogSumExp(logs[:])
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
