package paper

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/tapdip/tapdip/dip/internal/cover"
)

// IMM is MultiIM with the sample rule of Tang, Shi and Xiao, "Influence
// Maximization in Near-Linear Time" (2015), applied to each threshold: halve a
// guess x at the best spread until the RR sets confirm it, and then draw enough
// for that lower bound.
func IMM(ctx context.Context, m *MTAP, k int) (*cover.Greedy, error) {
	logSets, logError := logChoose(m.candidates, k), -math.Log(m.delta/2)
	loose := math.Sqrt2 * m.epsilon // ε′
	alpha := math.Sqrt(logError + math.Ln2)
	beta := math.Sqrt(greedyRatio * (logSets + logError + math.Ln2))
	phi := (greedyRatio*alpha + beta) / m.epsilon
	final := 2 * phi * phi // λ*/n

	for i := range m.thresholds {
		m.require(i, 1)
	}
	for i := range m.thresholds {
		n := m.population(i)
		logGuesses := math.Log(math.Log2(max(n, 2)))
		guessing := (2 + 2*loose/3) * (logSets + logError + logGuesses) / (loose * loose) // λ′/n
		bound := n / m.mostSetsPerCovered(i, k)
		for x := n / 2; x > bound; x /= 2 {
			m.require(i, guessing*n/x)
			g, err := m.greedy(ctx, k)
			if err != nil {
				return nil, err
			}
			if g.Reach(i) >= (1+loose)*x {
				bound = g.Reach(i) / (1 + loose)
			}
		}
		m.require(i, final*n/bound)
	}
	return m.greedy(ctx, k)
}

// logChoose counts one set if there are fewer than k to choose from.
func logChoose(n, k int) float64 {
	return combin.LogGeneralizedBinomial(float64(n), float64(min(k, n)))
}
