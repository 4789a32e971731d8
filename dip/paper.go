package dip

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
)

// This file is Algorithms 1 to 3 of the paper. Where they differ from the text,
// docs/model.md says why.

// point is H′ at a time: the seeds to trigger the speed-up by then (S*s), and
// the seeds to reach the goals given that (S*a).
type point struct{ time, trigger, goal float64 }

func (p point) sum() float64 { return p.trigger + p.goal }

// maxFASTPoints ends the search where noise keeps its intervals from closing.
const maxFASTPoints = 64

// fast is Algorithm 1. It minimises H′ over [0, deadline] by Lipschitz
// optimisation, and returns the points in the order in which it tried them.
func fast(deadline float64, at func(t float64) (point, error)) ([]point, error) {
	delta := deadline / 10
	var tried []point
	for next := []float64{deadline, 0}; len(tried) < maxFASTPoints; {
		for _, t := range next {
			p, err := at(t)
			if err != nil {
				return nil, err
			}
			tried = append(tried, p)
		}
		points := slices.SortedFunc(slices.Values(tried), func(a, b point) int { return cmp.Compare(a.time, b.time) })
		var a, b point
		lipschitz, least := 0.0, math.Inf(1)
		for i := 1; i < len(points); i++ {
			p, q := points[i-1], points[i]
			l := max(p.trigger-q.trigger, q.goal-p.goal, 0) / delta
			if bound := (p.sum()+q.sum())/2 - l*(q.time-p.time)/2; bound < least {
				a, b, lipschitz, least = p, q, l, bound
			}
		}
		width := b.time - a.time
		if width*lipschitz <= 1 {
			break
		}
		t := (a.time+b.time)/2 + (a.sum()-b.sum())/(2*lipschitz)
		next = []float64{min(max(t, a.time+width/10), b.time-width/10)}
	}
	return tried, nil
}

// mMinSeed is Algorithm 2. It returns the fewest seeds it finds that meet 1 − ε
// of every threshold, and whether they do.
func (m *mtap) mMinSeed(ctx context.Context) (seeds []uint32, met bool, err error) {
	var before float64
	for k, kBefore := 1, 0; ; {
		g, err := m.rule(ctx, k)
		if err != nil {
			return nil, false, err
		}
		var f, gap float64
		for i, t := range m.thresholds {
			f += min(g.Reach(i), t.need)
			gap += max((1-m.opts.Epsilon)*t.need-m.surely(g, i), 0)
		}
		if gap == 0 || len(g.Seeds) < k || k == m.candidates {
			return g.Seeds[:len(g.Seeds):len(g.Seeds)], gap == 0, nil
		}
		step := 1.0
		if f > before {
			step = math.Ceil(gap / ((f - before) / float64(k-kBefore)))
		}
		// A noisy gain could send k anywhere, so it at most doubles.
		k, kBefore, before = min(k+int(min(step, float64(k))), m.candidates), k, f
	}
}

// multiIM is Algorithm 3. It doubles each threshold's samples until the best k
// seeds cover γ of them.
func (m *mtap) multiIM(ctx context.Context, k int) (*cover.Greedy, error) {
	gamma := coverageBound(m.candidates, k, len(m.thresholds), m.opts.Epsilon, m.opts.Delta)
	for i := range m.thresholds {
		m.require(i, gamma)
	}
	for {
		g, err := m.greedy(ctx, k)
		if err != nil {
			return nil, err
		}
		more := false
		for i := range m.thresholds {
			if most := gamma * m.sparsest(i, k); float64(g.Covered(i)) < gamma && float64(m.sizes[i]) < most {
				m.require(i, min(2*float64(m.sizes[i]), 1.25*most))
				more = true
			}
		}
		if !more {
			return g, nil
		}
	}
}

// coverageBound is the paper's γ for k seeds among n and so many thresholds.
func coverageBound(n, k, thresholds int, epsilon, delta float64) float64 {
	l := float64(thresholds)
	sigma := math.Sqrt(math.Log(3 * l / delta))
	tau := math.Sqrt(greedyRatio * (logChoose(n, k) + math.Log(3*l/delta)))
	phi := (greedyRatio*sigma + tau) / epsilon
	return 2 * (phi*phi + math.Log(3*l*l/((2*l-1)*delta)))
}

const greedyRatio = 1 - 1/math.E
