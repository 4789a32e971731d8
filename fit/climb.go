package fit

import "context"

// Limits of [climb].
const (
	maxEvaluations = 40
	// longestStep is the most by which one step may change a parameter.
	longestStep = 1.0
	// The last step is not tried if it is this short and promises this little log-likelihood.
	lastStep, lastGain = 0.1, 0.1
)

// climb maximises a likelihood by a damped Newton's method, in as few
// evaluations as it can: near the peak it trusts the quadratic approximation,
// and returns the top of that. [maximize] is slower, and exact to more digits.
func climb(ctx context.Context, likelihood func(parameters) term, start parameters) (optimum, error) {
	best := optimum{at: start, term: likelihood(start)}
	damping := 1.0
	for range maxEvaluations {
		if err := ctx.Err(); err != nil || !finite(best.value) {
			return best, err
		}
		step, concave := best.ascent()
		var gain float64
		for i := range step {
			gain += best.grad[i] * step[i] / 2
		}
		if concave && step.size() < lastStep && gain < lastGain {
			top := term{value: best.value + gain, hess: best.hess}
			return optimum{at: best.at.plus(1, step), term: top}, nil
		}
		next := best.at.plus(damping*min(1, longestStep/step.size()), step)
		if next.inBounds() {
			if there := likelihood(next); there.value > best.value {
				best, damping = optimum{at: next, term: there}, min(2*damping, 1)
				continue
			}
		}
		damping /= 4
	}
	return best, nil
}

// ascent returns Newton's step. Where t does not curve down in every direction,
// it first adds curvature until t does, as Levenberg's method does.
func (t term) ascent() (step parameters, concave bool) {
	step, _, concave = t.newton()
	for extra, ok := 1e-3, concave; !ok && finite(extra); extra *= 4 {
		for _, diagonal := range [...]int{byRR, byMuMu, bySigmaSigma} {
			t.hess[diagonal] -= extra
		}
		step, _, ok = t.newton()
	}
	return step, concave
}

// plus returns p + scale·step.
func (p parameters) plus(scale float64, step parameters) parameters {
	for i := range p {
		p[i] += scale * step[i]
	}
	return p
}
