package network

import (
	"math"

	"github.com/tapdip/tapdip/fit"
)

// The parameters. Both delay families are location–scale laws of log x, so with
//
//	z = location + precision · log(x / typical delay)
//
// z is standard normal for the log-normal, and has the distribution 1 − exp(−eᶻ)
// for the Weibull. An arc's probability is min(1, exp(ℓ)), with
//
//	ℓ = level − log F(typical span) − α · log(in / typical in) − β · log(out / typical out)
//
// So level is the log of the chance that a typical arc fires while it is watched.
// Data measure that well, even where they cannot tell a rare, quick arc from a
// likely, slow one.
const (
	logR = iota
	location
	logPrecision
	level
	inExponent  // α
	outExponent // β
	// Arrivals from outside have the rate root² · (retweets / time at risk) on each
	// side of the trend. By the root, a rate of 0 is an ordinary point.
	outsideRootBefore
	outsideRootAfter

	dimensions
)

// A vector holds the parameters, or the derivatives by them.
type vector [dimensions]float64

func (v *vector) add(weight float64, u *vector) {
	for i := range v {
		v[i] += weight * u[i]
	}
}

func (v vector) plus(weight float64, u vector) vector {
	v.add(weight, &u)
	return v
}

func (v vector) dot(u vector) (sum float64) {
	for i := range v {
		sum += v[i] * u[i]
	}
	return sum
}

// limits bounds the parameters' sizes. The exponents' is the solver's own.
var limits = vector{
	logR: 9, location: 30, logPrecision: 3, level: 30,
	inExponent: 3, outExponent: 3, outsideRootBefore: 30, outsideRootAfter: 30,
}

func (v vector) clamped() vector {
	for i, limit := range limits {
		v[i] = min(max(v[i], -limit), limit)
	}
	return v
}

// typical holds the values on which the parameters are centred, which keeps them
// nearly uncorrelated. No estimate depends on them.
type typical struct {
	logDelay, logSpan float64
	logIn, logOut     float64
	rate              [2]float64 // of retweets, for a user at risk and an hour
}

// A model is the process at one value of the parameters.
type model struct {
	*degrees
	typical
	at      vector
	weibull bool

	r, precision float64
	outside      [2]float64 // λ, for a user at risk and an hour
	spanEdge     edge       // the law at the typical span
	byClass      []float64  // the target's factor of an arc's probability
}

func newModel(d *degrees, centre typical, family fit.Family, at vector) *model {
	m := &model{
		degrees: d, typical: centre, at: at, weibull: family == fit.Weibull,
		r: math.Exp(at[logR]), precision: math.Exp(at[logPrecision]),
	}
	for side, root := range at[outsideRootBefore:] {
		m.outside[side] = root * root * centre.rate[side]
	}
	m.spanEdge = m.edgeAt(math.Exp(centre.logSpan), 0)
	for _, logIn := range d.logIn {
		m.byClass = append(m.byClass, math.Exp(-at[inExponent]*(logIn-centre.logIn)))
	}
	return m
}

// bySource returns the source's factor of an arc's probability, given the log of its out-degree.
func (m *model) bySource(logOut float64) float64 {
	return math.Exp(m.at[level]-m.at[outExponent]*(logOut-m.typical.logOut)) / m.spanEdge.fired
}

// capWidth is how far on each side of ℓ = 0 the corner of min(1, exp(ℓ)) is
// rounded off. Weighted cascade puts every user with one in-arc on that corner,
// where a search could not settle. Rounding moves no probability by over 0.05%.
const capWidth = 0.002

// capFrom is the product of the two factors at which the rounding begins.
var capFrom = math.Exp(-capWidth)

// capped returns an arc's probability p, and the derivative of log p by ℓ.
func capped(product float64) (p, slope float64) {
	if product <= capFrom {
		return product, 1
	}
	return cappedNearOne(product)
}

func cappedNearOne(product float64) (p, slope float64) {
	if product*capFrom >= 1 {
		return 1, 0
	}
	short := capWidth - math.Log(product)
	return math.Exp(-short * short / (4 * capWidth)), short / (2 * capWidth)
}

// An edge is the delay law at one delay x on the clock.
type edge struct {
	fired, pending float64 // F(x) and 1 − F(x), each with all its digits
	density        float64 // of z
	densitySlope   float64 // the derivative of its log by z
	stretch        float64 // z − location, which is also the derivative of z by logPrecision
	lateShare      float64 // of x, after the trend; the derivative of log x by logR
	x              float64
}

// leastPending keeps a product of survival chances from reaching 0 in one step.
const leastPending = 1e-100

func (m *model) edgeAt(x, lateShare float64) edge {
	e := edge{x: x, lateShare: lateShare, stretch: m.precision * (math.Log(x) - m.logDelay)}
	z := m.at[location] + e.stretch
	if m.weibull {
		hazard := math.Exp(min(z, 300))
		e.pending = math.Exp(-hazard)
		e.fired = 1 - e.pending
		if hazard < 1e-4 {
			e.fired = hazard * (1 - hazard/2*(1-hazard/3))
		}
		e.density, e.densitySlope = hazard*e.pending, 1-hazard
	} else {
		e.pending = math.Erfc(math.Abs(z)/math.Sqrt2) / 2
		e.fired = 1 - e.pending
		if z < 0 {
			e.fired, e.pending = e.pending, e.fired
		}
		e.density, e.densitySlope = math.Exp(-z*z/2)/(math.Sqrt2*math.SqrtPi), -z
	}
	e.pending = max(e.pending, leastPending)
	return e
}

// clock returns u(t): the real time before the trend, and r times that after it.
func (m *model) clock(t float64) float64 {
	if t > 0 {
		return m.r * t
	}
	return t
}

// edge returns the law at the time t, for an arc whose source acted at from.
func (m *model) edge(from, t float64) edge {
	if t <= from {
		return edge{pending: 1}
	}
	early, late := min(t, 0)-min(from, 0), m.r*(max(t, 0)-max(from, 0))
	return m.edgeAt(early+late, late/(early+late))
}

// process returns the parameters as the solver takes them.
func (m *model) process() fit.Process {
	scale := math.Exp(m.logDelay - m.at[location]/m.precision)
	delay := fit.Law{Family: fit.LogNormal, Shape: 1 / m.precision, Scale: scale}
	if m.weibull {
		delay = fit.Law{Family: fit.Weibull, Shape: m.precision, Scale: scale}
	}
	return fit.Process{R: m.r, Delay: delay, Prob: &fit.ProbRule{
		C:           m.bySource(0) * math.Exp(m.at[inExponent]*m.typical.logIn),
		InExponent:  m.at[inExponent],
		OutExponent: m.at[outExponent],
	}}
}
