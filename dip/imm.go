package dip

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/tapdip/tapdip/dip/internal/cover"
)

// imm is multiIM with the sample rule of IMM (Tang, Shi and Xiao, "Influence
// Maximization in Near-Linear Time", 2015), applied to each threshold: halve a
// guess x at the best spread until the samples confirm it, and then draw enough
// for that bound.
func (m *mtap) imm(ctx context.Context, k int) (*cover.Greedy, error) {
	epsilon, logSets, logError := m.opts.Epsilon, logChoose(m.candidates, k), -math.Log(m.opts.Delta/2)
	loose := math.Sqrt2 * epsilon
	alpha := math.Sqrt(logError + math.Ln2)
	beta := math.Sqrt(greedyRatio * (logSets + logError + math.Ln2))
	phi := (greedyRatio*alpha + beta) / epsilon
	final := 2 * phi * phi // λ*/n

	for i := range m.thresholds {
		m.require(i, 1)
	}
	for i, t := range m.thresholds {
		n := float64(m.task.goals[t.goal].population)
		guessing := (2 + 2*loose/3) * (logSets + logError + math.Log(math.Log2(max(n, 2)))) / (loose * loose) // λ′/n
		bound := n / m.sparsest(i, k)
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

func logChoose(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
