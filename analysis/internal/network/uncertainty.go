package network

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tapdip/tapdip/fit"
)

// An uncertainty is the covariance of the parameters at a peak, as independent
// axes that are each one standard error long.
type uncertainty struct {
	*objective
	at   vector
	axes [dimensions]vector
}

// uncertainty is a jackknife over topics, in which one Newton step stands in for
// each fit without a topic. So it allows for topics' differing in ways that the
// model leaves out. In no direction is it narrower than the model itself allows.
// It is nil if it cannot be computed.
func (o *objective) uncertainty(ctx context.Context, at vector) (*uncertainty, error) {
	scores, curvatures, err := o.curvatures(ctx, at)
	if err != nil {
		return nil, err
	}
	total := o.withPrior(curvatures)
	byModel, ok := total.inverse()
	if !ok {
		// Arcs on the corner of the probabilities can bend the Hessian either way, even at a peak.
		if curvatures, err = o.informations(ctx, at); err != nil {
			return nil, err
		}
		total = o.withPrior(curvatures)
		byModel, ok = total.inverse()
	}
	if !ok {
		return nil, nil
	}
	var jackknife matrix
	topics := float64(len(scores))
	for i, s := range scores {
		rest := total
		rest.add(-1, &curvatures[i])
		inverse, ok := rest.inverse()
		if !ok {
			inverse = byModel
		}
		step := inverse.times(s.gradient)
		jackknife.addOuter((topics-1)/topics, &step)
	}
	axes, ok := widerAxes(&byModel, &jackknife)
	if !ok {
		return nil, nil
	}
	return &uncertainty{objective: o, at: at, axes: axes}, nil
}

// curvatures returns each topic's score, and minus its Hessian by differences of the gradient.
func (o *objective) curvatures(ctx context.Context, at vector) ([]score, []matrix, error) {
	const step = capWidth / 2000
	scores, err := o.byTopic(ctx, at, nil)
	if err != nil {
		return nil, nil, err
	}
	curvatures := make([]matrix, len(scores))
	for j := range at {
		near := at
		near[j] += step
		moved, err := o.byTopic(ctx, near, nil)
		if err != nil {
			return nil, nil, err
		}
		for i := range scores {
			curvatures[i][j] = vector{}.plus(1/step, scores[i].gradient.plus(-1, moved[i].gradient))
		}
	}
	return scores, curvatures, nil
}

// informations returns each topic's estimate of Fisher's information.
func (o *objective) informations(ctx context.Context, at vector) ([]matrix, error) {
	informations := make([]matrix, len(o.topics))
	_, err := o.byTopic(ctx, at, informations)
	for i := range informations {
		o.floorOutside(&informations[i], o.topics[i:i+1])
	}
	return informations, err
}

// widerAxes finds axes on which both covariances are diagonal, and gives each the
// greater of its two lengths. The first covariance must be positive definite.
func widerAxes(floor, other *matrix) (axes [dimensions]vector, ok bool) {
	var factor mat.Cholesky
	var root, inverseRoot mat.TriDense
	if !factor.Factorize(floor.symmetric()) {
		return axes, false
	}
	factor.LTo(&root)
	if inverseRoot.InverseTri(&root) != nil {
		return axes, false
	}
	var relative, rotation, directions mat.Dense
	relative.Product(&inverseRoot, other.symmetric(), inverseRoot.T())
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(dimensions, relative.RawMatrix().Data), true) {
		return axes, false
	}
	eigen.VectorsTo(&rotation)
	directions.Mul(&root, &rotation)
	for j, variance := range eigen.Values(nil) {
		for i := range axes[j] {
			axes[j][i] = directions.At(i, j) * math.Sqrt(max(variance, 1))
		}
	}
	return axes, true
}

// standardError returns that of a function of the model, by the delta method.
func (u *uncertainty) standardError(f func(*model) float64) float64 {
	const step = 1e-3
	var variance float64
	for _, axis := range u.axes {
		slope := (f(u.model(u.at.plus(step, axis))) - f(u.model(u.at.plus(-step, axis)))) / (2 * step)
		variance += slope * slope
	}
	return math.Sqrt(variance)
}

// studentFactor returns how many standard errors an interval from so many topics reaches.
func studentFactor(confidence float64, topics int) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(topics - 1)}.Quantile((1 + confidence) / 2)
}

// draws returns a point on each side of the peak along each axis. At √axes standard
// errors from it, the points' covariance is the fit's.
func (u *uncertainty) draws() []fit.Process {
	length := math.Sqrt(dimensions)
	var draws []fit.Process
	for _, axis := range u.axes {
		for _, side := range []float64{-length, length} {
			draws = append(draws, withinSolver(u.model(u.at.plus(side, axis).clamped()).process()))
		}
	}
	return draws
}

// withinSolver keeps a process to what the solver takes. Only a fit that the data
// hardly constrain gets near these limits.
func withinSolver(p fit.Process) fit.Process {
	within := func(x, limit float64) float64 { return min(max(x, 1/limit), limit) }
	p.Prob.C, p.Delay.Scale = within(p.Prob.C, 1e9), within(p.Delay.Scale, 1e15)
	return p
}
