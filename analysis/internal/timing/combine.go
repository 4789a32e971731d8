package timing

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// exactTopics is the most topics for which the null distribution is computed exactly.
	exactTopics = 100
	// scoreUnit makes Fisher's scores whole numbers, fine enough to tell all ranks apart.
	scoreUnit = 64
)

// score is Fisher's −log p for a rank, in whole units.
func score(rank, of int) int {
	return int(math.Round(scoreUnit * math.Log(float64(of)/float64(rank))))
}

// combine returns the p-values of a speed-up and of a slow-down at the trend
// times of independent topics, of which there must be at least one.
//
// It adds up −log p over the topics, as Fisher's rule does, and compares the sum
// with what uniform ranks give. Fisher's χ² would be far too cautious for ranks,
// whose −log p is smaller on average than that of a continuous p.
func combine(topics []ranks) (pFaster, pSlower float64) {
	if len(topics) == 1 { // without rounding, as 2 of 40 is exactly the usual level
		t := topics[0]
		return float64(t.faster) / float64(t.of), float64(t.slower) / float64(t.of)
	}
	var faster, slower int
	for _, t := range topics {
		faster += score(t.faster, t.of)
		slower += score(t.slower, t.of)
	}
	null := exactTail
	if len(topics) > exactTopics {
		null = gammaTail
	}
	tail := null(topics)
	return tail(faster), tail(slower)
}

// exactTail returns the chance of each total score or more, by convolution.
func exactTail(topics []ranks) func(total int) float64 {
	chances := []float64{1} // of each total so far
	for _, t := range topics {
		next := make([]float64, len(chances)+score(1, t.of))
		for rank := 1; rank <= t.of; rank++ {
			shifted := next[score(rank, t.of):][:len(chances)]
			floats.AddScaled(shifted, 1/float64(t.of), chances)
		}
		chances = next
	}
	return func(total int) float64 { return min(floats.Sum(chances[total:]), 1) }
}

// gammaTail stands in for exactTail with the gamma law of the same mean and
// variance. Its upper tail is a little too heavy, so it errs towards caution.
func gammaTail(topics []ranks) func(total int) float64 {
	var mean, variance float64
	for _, t := range topics {
		scores := make([]float64, t.of)
		for i := range scores {
			scores[i] = float64(score(i+1, t.of))
		}
		m, v := stat.PopMeanVariance(scores, nil)
		mean += m
		variance += v
	}
	if variance == 0 {
		return func(int) float64 { return 1 }
	}
	law := distuv.Gamma{Alpha: mean * mean / variance, Beta: mean / variance}
	return func(total int) float64 { return law.Survival(float64(total)) }
}
