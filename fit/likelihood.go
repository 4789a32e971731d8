package fit

import "math"

// The clock model. With time in hours from the trend, the clock reads u(t) = t
// before it and r·t after. A retweet at t of a post made at o has the clock
// delay x = u(t) − u(o), with density f and distribution F. Given that the
// retweet was seen, its likelihood is
//
//	f(x)·u′(t) / Σ [F(u(b) − u(o)) − F(max(0, u(a) − u(o)))]
//
// summed over the watched intervals [a, b). Both families are location–scale
// laws of log x: z = (log x − μ)/σ is standard normal for the log-normal, and
// has the distribution 1 − exp(−eᶻ) for the Weibull, whose shape is 1/σ. So one
// set of exact derivatives serves both.

// parameters are log r, μ and log σ, in that order.
type parameters [3]float64

// Where each parameter is in a vector.
const (
	atLogR = iota
	atMu
	atLogSigma
)

// Where each second derivative is in a term's Hessian.
const (
	byRR = iota
	byRMu
	byRSigma
	byMuMu
	byMuSigma
	bySigmaSigma
)

// leastChance is the smallest chance whose derivatives can be divided by it.
const leastChance = 1e-290

// A term is a function of the parameters, with its gradient and the upper
// triangle of its Hessian, row by row.
type term struct {
	value float64
	grad  [3]float64
	hess  [6]float64
}

func (t *term) add(weight float64, u *term) {
	t.value += weight * u.value
	for i, v := range u.grad {
		t.grad[i] += weight * v
	}
	for i, v := range u.hess {
		t.hess[i] += weight * v
	}
}

// addLog adds weight·log(u). If u is too small for that, t becomes NaN.
func (t *term) addLog(weight float64, u *term) {
	if !(u.value > leastChance) {
		t.value = math.NaN()
		return
	}
	inverse := 1 / u.value
	a, b, c := u.grad[0]*inverse, u.grad[1]*inverse, u.grad[2]*inverse
	log := term{value: math.Log(u.value), grad: [3]float64{a, b, c}}
	for i, outer := range [6]float64{a * a, a * b, a * c, b * b, b * c, c * c} {
		log.hess[i] = u.hess[i]*inverse - outer
	}
	t.add(weight, &log)
}

// A model is a family at one value of the parameters.
type model struct {
	weibull               bool
	logR, r, mu, logSigma float64
	precision             float64 // 1/σ
}

func newModel(family Family, p parameters) model {
	return model{
		weibull:   family == Weibull,
		logR:      p[atLogR],
		r:         math.Exp(p[atLogR]),
		mu:        p[atMu],
		logSigma:  p[atLogSigma],
		precision: math.Exp(-p[atLogSigma]),
	}
}

// clockDelay returns x = u(t) − u(o) for t > o, and the share of x that passed
// after the trend, which is also the derivative of log x by log r.
func (m *model) clockDelay(o, t float64) (x, share float64) {
	switch {
	case t <= 0:
		return t - o, 0
	case o >= 0:
		return m.r * (t - o), 1
	}
	x = m.r*t - o
	return x, m.r * t / x
}

// logDensity returns the log density of z and its first two derivatives.
func (m *model) logDensity(z float64) (g, g1, g2 float64) {
	if m.weibull {
		e := math.Exp(z)
		return z - e, 1 - e, -e
	}
	const logRootTwoPi = 0.918938533204672741780329736406
	return -z*z/2 - logRootTwoPi, -z, -1
}

// chain adds to t the derivatives of h(z), given h′ and h″ at z.
func (m *model) chain(t *term, z, share, h1, h2 float64) {
	k := m.precision
	zByR := share * k // the derivative of z by log r
	mixed := h2*z + h1
	t.grad[atLogR] += h1 * zByR
	t.grad[atMu] -= h1 * k
	t.grad[atLogSigma] -= h1 * z
	t.hess[byRR] += (h2*zByR + h1*(1-share)) * zByR
	t.hess[byRMu] -= h2 * zByR * k
	t.hess[byRSigma] -= mixed * zByR
	t.hess[byMuMu] += h2 * k * k
	t.hess[byMuSigma] += mixed * k
	t.hess[bySigmaSigma] += mixed * z
}

// edge adds sign times the derivatives of F(u(t) − u(o)) to sum. It returns F as
// whole + part, where whole is 0 or 1, so that the difference of two values
// keeps its digits in either tail.
func (m *model) edge(sum *term, sign, o, t float64) (whole, part float64) {
	if t <= o {
		return 0, 0
	}
	x, share := m.clockDelay(o, t)
	z := (math.Log(x) - m.mu) * m.precision
	g, g1, g2 := m.logDensity(z)
	const underflow = -700 // of exp
	if g > underflow {
		density := sign * math.Exp(g)
		m.chain(sum, z, share, density, density*g1)
	}
	switch { // for the Weibull, g2 is −eᶻ
	case m.weibull && z > 0:
		return 1, -math.Exp(g2)
	case m.weibull:
		return 0, -math.Expm1(g2)
	case z > 0:
		return 1, -math.Erfc(z/math.Sqrt2) / 2
	}
	return 0, math.Erfc(-z/math.Sqrt2) / 2
}

// chance returns the chance that a retweet of a post made at o falls in one of
// the disjoint intervals.
func (m *model) chance(o float64, intervals ...interval) term {
	var sum term
	for _, in := range intervals {
		if in.to > o {
			wholeTo, partTo := m.edge(&sum, 1, o, in.to)
			wholeFrom, partFrom := m.edge(&sum, -1, o, in.from)
			sum.value += (wholeTo - wholeFrom) + (partTo - partFrom)
		}
	}
	return sum
}

// cellChance returns the chance of a retweet's tick. The post may have been made
// anywhere in its own tick, whose middle is o, so the chance is averaged over
// that by three-point Gauss–Legendre quadrature. Taking the middle alone biases
// r when many delays are shorter than a tick or two.
func (m *model) cellChance(o float64, tick interval) term {
	const node = 0.3872983346207417 // √0.15
	var mean term
	for _, at := range [...]struct{ offset, weight float64 }{{-node, 5.0 / 18}, {0, 8.0 / 18}, {node, 5.0 / 18}} {
		one := m.chance(o+at.offset*(tick.to-tick.from), tick)
		mean.add(at.weight, &one)
	}
	return mean
}

// postLikelihood returns the log-likelihood of one post's retweets, as a
// density in hours. Its value is NaN where it is too small to compute.
func (m *model) postLikelihood(s *sample, p *post) term {
	var sum term
	for _, rt := range p.points {
		logX, share := rt.logDelay, 0.0
		switch {
		case p.at >= 0:
			logX, share = logX+m.logR, 1
		case rt.at >= 0:
			var x float64
			x, share = m.clockDelay(p.at, rt.at)
			logX = math.Log(x)
			sum.hess[byRR] -= share * (1 - share)
		}
		z := (logX - m.mu) * m.precision
		g, g1, g2 := m.logDensity(z)
		m.chain(&sum, z, share, g1, g2)
		sum.value += g - logX - m.logSigma
		sum.grad[atLogR] -= share
		if rt.at >= 0 { // u′(t) = r
			sum.value += m.logR
			sum.grad[atLogR]++
		}
	}
	sum.grad[atLogSigma] -= float64(len(p.points))
	for _, c := range p.cells {
		inCell := m.cellChance(p.at, c.interval)
		sum.addLog(float64(c.n), &inCell)
		sum.value -= float64(c.n) * math.Log(c.to-c.from)
	}
	seen := m.chance(p.at, s.watched...)
	sum.addLog(-float64(p.n), &seen)
	return sum
}

// likelihood sums over every post but the one with the index omit.
func (m *model) likelihood(s *sample, omit int) term {
	var sum term
	for i := range s.posts {
		if i != omit {
			one := m.postLikelihood(s, &s.posts[i])
			sum.add(1, &one)
		}
	}
	return sum
}
