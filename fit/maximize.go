package fit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// noPost is the index to omit when every post counts.
const noPost = -1

// An optimum is where a search of the likelihood ended.
type optimum struct {
	at parameters
	term
}

// inBounds reports whether the likelihood can be computed without overflow.
func (p parameters) inBounds() bool {
	const maxMu, maxLogSigma = 60, 7
	return math.Abs(p[atLogR]) < math.Log(maxRate) && math.Abs(p[atMu]) < maxMu && math.Abs(p[atLogSigma]) < maxLogSigma
}

// size is the largest change that a step makes to any parameter.
func (p parameters) size() float64 {
	return max(math.Abs(p[atLogR]), math.Abs(p[atMu]), math.Abs(p[atLogSigma]))
}

// startingPoint fits the log delays by their moments, with r = 1. The spread is
// widened until no delay is so far out that its chance underflows.
func startingPoint(s *sample) parameters {
	var sum, squares float64
	longest := math.Inf(-1)
	add := func(n, y float64) {
		sum += n * y
		squares += n * y * y
		longest = max(longest, y)
	}
	for _, p := range s.posts {
		for _, rt := range p.points {
			add(1, rt.logDelay)
		}
		for _, c := range p.cells {
			add(float64(c.n), math.Log((max(c.from, p.at)+c.to)/2-p.at))
		}
	}
	mean := sum / float64(s.n)
	sd := math.Sqrt(max(squares/float64(s.n)-mean*mean, 0))
	return parameters{0, mean, math.Log(max(sd, (longest-mean)/4, 0.01))}
}

// maximize climbs the likelihood of all posts but omit by Newton's method.
func maximize(ctx context.Context, s *sample, family Family, start parameters, omit int) (optimum, error) {
	// The optimiser asks for the value, gradient and Hessian in turn, and one pass gives all three.
	last := optimum{at: parameters{math.NaN()}}
	evaluate := func(x []float64) *term {
		if at := parameters(x); at != last.at {
			last = optimum{at: at, term: term{value: math.NaN()}}
			if at.inBounds() {
				m := newModel(family, at)
				last.term = m.likelihood(s, omit)
			}
			if !finite(last.value) {
				last.term = term{value: math.Inf(-1)}
			}
		}
		return &last.term
	}
	// It minimises, and its thresholds suit a mean over retweets.
	scale := -1 / float64(s.n)
	problem := optimize.Problem{
		Func: func(x []float64) float64 { return scale * evaluate(x).value },
		Grad: func(grad, x []float64) {
			for i, v := range evaluate(x).grad {
				grad[i] = scale * v
			}
		},
		Hess: func(hess *mat.SymDense, x []float64) {
			upper := evaluate(x).hess[:]
			for i := range 3 {
				for j := i; j < 3; j++ {
					hess.SetSym(i, j, scale*upper[0])
					upper = upper[1:]
				}
			}
		},
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}
	settings := optimize.Settings{GradientThreshold: 1e-7, MajorIterations: 60, FuncEvaluations: 300}
	// A failed line search still leaves the best point so far, and the callers
	// judge that point by its own derivatives. So the optimiser's error is moot.
	result, _ := optimize.Minimize(problem, start[:], &settings, &optimize.Newton{Linesearcher: &optimize.Backtracking{}})
	if err := ctx.Err(); err != nil {
		return optimum{}, err
	}
	if result == nil || !finite(result.F) {
		evaluate(start[:])
	} else {
		evaluate(result.X)
	}
	return last, nil
}

// newton returns the step to the top of t's quadratic approximation, and the
// variances that its curvature implies. It fails unless t curves down in every
// direction.
func (t *term) newton() (step, variance parameters, ok bool) {
	// The information matrix has the rows (a b c), (b d e) and (c e f).
	a, b, c, d, e, f := -t.hess[0], -t.hess[1], -t.hess[2], -t.hess[3], -t.hess[4], -t.hess[5]
	cofactors := [3][3]float64{
		{d*f - e*e, c*e - b*f, b*e - c*d},
		{c*e - b*f, a*f - c*c, b*c - a*e},
		{b*e - c*d, b*c - a*e, a*d - b*b},
	}
	det := a*cofactors[0][0] + b*cofactors[0][1] + c*cofactors[0][2]
	if !(a > 0 && cofactors[2][2] > 0 && positive(det)) {
		return step, variance, false
	}
	for i, row := range cofactors {
		step[i] = (row[0]*t.grad[0] + row[1]*t.grad[1] + row[2]*t.grad[2]) / det
		variance[i] = row[i] / det
	}
	return step, variance, true
}

// converged reports whether o is a true peak. A small gradient is not enough:
// the likelihood of truncated delays can rise for ever, ever more gently, as the
// law's scale grows.
func (o *optimum) converged() bool {
	const maxStep, maxVariance = 1e-2, 400
	step, variance, ok := o.newton()
	for i := range step {
		ok = ok && math.Abs(step[i]) < maxStep && variance[i] < maxVariance
	}
	return ok
}
