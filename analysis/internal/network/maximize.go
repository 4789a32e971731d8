package network

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"
)

// The search is BFGS with a weak Wolfe line search, which copes with the corner
// where probabilities reach 1 (Lewis and Overton, 2013). It starts from Fisher's
// information, so a good first guess needs only a few passes over the arcs.
// gonum's BFGS can do neither.

const (
	// tolerance is the gain in log-likelihood below which the search ends. A gain
	// of g lies √(2g) standard errors away.
	tolerance = 1e-3

	maxIterations = 200
	maxTrials     = 30 // in one line search
	longestStep   = 1  // in any parameter, at the first trial

	// The Wolfe conditions' constants.
	sufficientGain = 1e-4
	flatterSlope   = 0.9
)

// A peak is where a search ended.
type peak struct {
	at vector
	score
	converged bool
}

// maximize climbs from start. Where the peak is plainly far below rival, it finds it only roughly.
func (o *objective) maximize(ctx context.Context, start vector, rival float64) (peak, error) {
	// A root of 0 is a stationary point, from which no search would move.
	for _, root := range []int{outsideRootBefore, outsideRootAfter} {
		start[root] = max(math.Abs(start[root]), 0.02)
	}
	best := peak{at: start}
	// A restart forgets the curvature met on the way. Only a search that gains
	// nothing from a fresh start has found the peak.
	for budget := maxIterations; budget > 0 && !best.converged; {
		inverse, err := o.restart(ctx, &best)
		if err != nil || math.IsInf(best.value, -1) {
			return best, err
		}
		from := best.value
		steps, err := o.climb(ctx, &best, inverse, budget, rival)
		if err != nil {
			return best, err
		}
		budget -= max(steps, 1)
		best.converged = best.value-from < 10*enough(best.value, rival)
	}
	return best, nil
}

// enough returns the gain that is worth another step.
func enough(value, rival float64) float64 { return max(tolerance, (rival-value)/1000) }

// restart scores p, and returns the inverse of the information there.
func (o *objective) restart(ctx context.Context, p *peak) (inverse matrix, err error) {
	byTopic := make([]matrix, len(o.topics))
	if p.score, err = o.total(ctx, p.at, byTopic); err != nil {
		return matrix{}, err
	}
	information := o.withPrior(byTopic)
	o.floorOutside(&information, o.topics)
	if inverse, ok := information.inverse(); ok {
		return inverse, nil
	}
	p.value = math.Inf(-1)
	return matrix{}, nil
}

// floorOutside mends the topics' information on arrivals from outside. Near a root
// of 0 the outer products vanish, though the curvature does not.
func (o *objective) floorOutside(information *matrix, topics []*topic) {
	for side := range o.centre.rate {
		var expected float64
		for _, t := range topics {
			expected += o.centre.rate[side] * t.atRisk[side]
		}
		root := outsideRootBefore + side
		information[root][root] = max(information[root][root], expected)
	}
}

// climb takes BFGS steps until the next promises too little, and counts them.
func (o *objective) climb(ctx context.Context, p *peak, inverse matrix, budget int, rival float64) (int, error) {
	steps := 0
	for ; steps < budget; steps++ {
		direction := inverse.times(p.gradient)
		if direction.dot(p.gradient)/2 < enough(p.value, rival) {
			break
		}
		next, err := o.lineSearch(ctx, *p, direction)
		if err != nil || next.value <= p.value {
			return steps, err
		}
		inverse.update(next.at.plus(-1, p.at), p.gradient.plus(-1, next.gradient))
		*p = next
	}
	return steps, nil
}

// lineSearch returns a point that meets the weak Wolfe conditions, or else the
// best that it met, which may be from itself.
func (o *objective) lineSearch(ctx context.Context, from peak, direction vector) (peak, error) {
	slope := direction.dot(from.gradient)
	step, short, long := 1.0, 0.0, math.Inf(1)
	for _, change := range direction {
		step = min(step, longestStep/math.Abs(change))
	}
	best := from
	for trial := 0; trial < maxTrials && (long-short)*slope > tolerance/100; trial++ {
		at := from.at.plus(step, direction)
		s, err := o.total(ctx, at, nil)
		if err != nil {
			return from, err
		}
		switch gain := s.value - from.value; {
		case gain < sufficientGain*step*slope:
			long = step
			// The top of the parabola through what is known, kept well inside the bracket.
			top := slope * step * step / (2 * (slope*step - gain))
			step = min(max(top, short+(long-short)/10), (short+long)/2)
			if short > 0 {
				step = (short + long) / 2
			}
		case direction.dot(s.gradient) > flatterSlope*slope:
			best, short = peak{at: at, score: s}, step
			step = min(3*step, (short+long)/2)
		default:
			return peak{at: at, score: s}, nil
		}
	}
	return best, nil
}

// update is BFGS's, of the inverse Hessian, after a step that lowered the gradient by fall.
func (a *matrix) update(step, fall vector) {
	curvature := step.dot(fall)
	if curvature <= 0 {
		return
	}
	predicted := a.times(fall)
	weight := (1 + fall.dot(predicted)/curvature) / curvature
	for i := range a {
		a[i].add(weight*step[i]-predicted[i]/curvature, &step)
		a[i].add(-step[i]/curvature, &predicted)
	}
}

func (a *matrix) times(v vector) (product vector) {
	for i := range a {
		product[i] = a[i].dot(v)
	}
	return product
}

// symmetric returns the mean of a and its transpose.
func (a *matrix) symmetric() *mat.SymDense {
	s := mat.NewSymDense(dimensions, nil)
	for i := range a {
		for j := range i + 1 {
			s.SetSym(i, j, (a[i][j]+a[j][i])/2)
		}
	}
	return s
}

// inverse fails unless a is positive definite.
func (a *matrix) inverse() (inverse matrix, ok bool) {
	var factor mat.Cholesky
	var dense mat.SymDense
	if !factor.Factorize(a.symmetric()) || factor.InverseTo(&dense) != nil {
		return matrix{}, false
	}
	for i := range inverse {
		mat.Row(inverse[i][:], i, &dense)
	}
	return inverse, true
}
