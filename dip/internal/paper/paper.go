// Package paper is the method of Pan, Kuhnle, Li and Thai, "Popular Topics Spread
// Faster". This file is its Algorithms 1 to 3: FAST, MMinSeed and MultiIM. Where
// they differ from the text, docs/model.md says why.
package paper

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
)

// Point is H′ at a time: the seeds to trigger the speed-up by then (S*s), and
// the seeds to reach the goals given that (S*a).
type Point struct{ Time, Trigger, Goal float64 }

func (p Point) sum() float64 { return p.Trigger + p.Goal }

// maxFASTPoints ends the search where noise keeps its intervals from closing.
const maxFASTPoints = 64

// FAST is Algorithm 1. It minimises H′ over [0, deadline] by Lipschitz
// optimisation, and returns the points in the order in which it tried them.
func FAST(deadline float64, evaluate func(t float64) (Point, error)) ([]Point, error) {
	delta := deadline / 10
	var tried []Point
	for next := []float64{deadline, 0}; len(tried) < maxFASTPoints; {
		for _, t := range next {
			p, err := evaluate(t)
			if err != nil {
				return nil, err
			}
			tried = append(tried, p)
		}
		a, b, lipschitz := lowestInterval(tried, delta)
		width := b.Time - a.Time
		if width*lipschitz <= 1 {
			break // not one seed can be saved there
		}
		t := (a.Time+b.Time)/2 + (a.sum()-b.sum())/(2*lipschitz)
		next = []float64{min(max(t, a.Time+width/10), b.Time-width/10)}
	}
	return tried, nil
}

// lowestInterval returns the neighbouring points between which H′ could be
// lowest, and its Lipschitz constant there.
func lowestInterval(tried []Point, delta float64) (a, b Point, lipschitz float64) {
	points := slices.SortedFunc(slices.Values(tried), func(p, q Point) int { return cmp.Compare(p.Time, q.Time) })
	lowest := math.Inf(1)
	for i := 1; i < len(points); i++ {
		p, q := points[i-1], points[i]
		l := max(p.Trigger-q.Trigger, q.Goal-p.Goal, 0) / delta
		if bound := (p.sum()+q.sum())/2 - l*(q.Time-p.Time)/2; bound < lowest {
			a, b, lipschitz, lowest = p, q, l, bound
		}
	}
	return a, b, lipschitz
}

// MMinSeed is Algorithm 2. It returns the fewest seeds it finds that meet 1 − ε
// of every threshold, and whether they do.
func MMinSeed(ctx context.Context, m *MTAP, bestSeeds Maximizer) (seeds []uint32, met bool, err error) {
	kBefore, fBefore := 0, 0.0
	for k := 1; ; {
		g, err := bestSeeds(ctx, m, k)
		if err != nil {
			return nil, false, err
		}
		var f, gap float64
		for i, t := range m.thresholds {
			f += min(g.Reach(i), t.Need)
			gap += max((1-m.epsilon)*t.Need-m.sureReach(g, i), 0)
		}
		noMoreHelp := len(g.Seeds) < k || k >= m.candidates
		if gap == 0 || noMoreHelp {
			return slices.Clip(g.Seeds), gap == 0, nil
		}
		step := 1.0
		if f > fBefore {
			gainPerSeed := (f - fBefore) / float64(k-kBefore)
			step = min(math.Ceil(gap/gainPerSeed), float64(k)) // a noisy gain could send k anywhere
		}
		kBefore, fBefore = k, f
		k = min(k+int(step), m.candidates)
	}
}

// MultiIM is Algorithm 3. It doubles each threshold's RR sets until the best k
// seeds cover γ of them.
func MultiIM(ctx context.Context, m *MTAP, k int) (*cover.Greedy, error) {
	gamma := coverageBound(m.candidates, k, len(m.thresholds), m.epsilon, m.delta)
	for i := range m.thresholds {
		m.require(i, gamma)
	}
	for {
		g, err := m.greedy(ctx, k)
		if err != nil {
			return nil, err
		}
		doubled := false
		for i := range m.thresholds {
			size, useful := float64(m.sizes[i]), gamma*m.mostSetsPerCovered(i, k)
			if float64(g.Covered(i)) < gamma && size < useful {
				m.require(i, min(2*size, 1.25*useful))
				doubled = true
			}
		}
		if !doubled {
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

// greedyRatio is the share of the best coverage that greedy is sure of.
const greedyRatio = 1 - 1/math.E
