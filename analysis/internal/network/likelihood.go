package network

import "math"

// The likelihood of the continuous-time independent cascade (Saito, Kimura, Ohara
// and Motoda, 2009), on the clock u that runs r times as fast after the trend.
// For an arc from w, active at t_w, with probability p, let x = u(t) − u(t_w):
//
//	S(t) = 1 − p F(x)              the arc has not fired by t
//	h(t) = p f(x) u′(t) / S(t)     its hazard
//
//	log L = Σ over exposed arcs, and the spans [a, b) in which each was watched,  log S(b) − log S(a)
//	      + Σ over explained acts  log(λ + Σ over the arcs into it  h)
//	      − λ · time at risk
//
// An arc is watched from when its source is known until its target acts. Where
// an act's parent is known, that one arc, or λ, stands in for the sum.

// A score is a log-likelihood with its gradient.
type score struct {
	value    float64
	gradient vector
}

// A matrix is symmetric, with a row for each parameter.
type matrix [dimensions]vector

func (a *matrix) addOuter(weight float64, v *vector) {
	for i := range a {
		a[i].add(weight*v[i], v)
	}
}

func (a *matrix) add(weight float64, b *matrix) {
	for i := range a {
		a[i].add(weight, &b[i])
	}
}

// A logProduct adds up logarithms by multiplying, and takes one only when it must.
type logProduct struct{ log, product float64 }

func (l *logProduct) times(factor float64) {
	l.product *= factor
	if l.product < 1e-200 {
		l.log, l.product = l.log+math.Log(l.product), 1
	}
}

func (l *logProduct) total() float64 { return l.log + math.Log(l.product) }

// source is what an act gives to each of its arcs.
type source struct {
	factor   float64 // of the probability
	logOut   float64 // less the typical one
	crowding float64
}

// An evaluator scores one topic after another, on one goroutine. While it works,
// derivatives treat F(typical span) as fixed; withSpan then completes them.
type evaluator struct {
	*model
	topic   *topic
	sources []source

	// The survival terms at the ends of watched spans, and at their starts.
	ends, starts logProduct
	sum          score
	// information, if not nil, gains the outer product of each act's gradient of
	// its log hazard. That estimates Fisher's information.
	information *matrix
	// fromOutside, if not nil, gets each explained act's chance of having come from outside.
	fromOutside []float64
}

func (e *evaluator) score(t *topic) score {
	e.topic, e.sources, e.sum = t, e.sources[:0], score{}
	e.ends, e.starts = logProduct{product: 1}, logProduct{product: 1}
	for _, a := range t.acts {
		logOut := e.degrees.logOut(a.node)
		e.sources = append(e.sources, source{
			factor: e.bySource(logOut), logOut: logOut - e.typical.logOut, crowding: float64(a.crowding),
		})
	}
	for i := range t.acts {
		e.addIdleArcs(i)
		e.addArcsInto(i)
	}
	for side, hours := range t.atRisk {
		e.sum.value -= e.outside[side] * hours
		e.sum.gradient[outsideRootBefore+side] -= e.outsideSlope(side) * hours
	}
	return score{e.sum.value + e.ends.total() - e.starts.total(), e.withSpan(e.sum.gradient)}
}

// outsideSlope returns the derivative of λ by its root.
func (e *evaluator) outsideSlope(side int) float64 {
	return 2 * e.at[outsideRootBefore+side] * e.rate[side]
}

func (e *evaluator) withSpan(gradient vector) vector {
	e.addByZ(&gradient, &e.spanEdge, -gradient[level]*e.spanEdge.density/e.spanEdge.fired)
	return gradient
}

// addByZ turns a derivative by z, at an edge, into those by the parameters.
func (e *evaluator) addByZ(gradient *vector, at *edge, byZ float64) {
	gradient[logR] += byZ * e.precision * at.lateShare
	gradient[location] += byZ
	gradient[logPrecision] += byZ * at.stretch
}

// A link is an arc between two acts.
type link struct {
	p, slope      float64 // see capped
	logIn, logOut float64 // less the typical ones
}

// addByLogP turns a derivative by log p into those by the parameters.
func (l *link) addByLogP(gradient *vector, byLogP float64) {
	byLevel := byLogP * l.slope
	gradient[level] += byLevel
	gradient[inExponent] -= byLevel * l.logIn
	gradient[outExponent] -= byLevel * l.logOut
}

// survival returns 1 − p·F in a form that keeps its digits when both are near 1.
func survival(p float64, at *edge) float64 { return 1 - p + p*at.pending }

// addIdleArcs adds the arcs from act w to users who never acted.
func (e *evaluator) addIdleArcs(w int) {
	a, classes := &e.topic.acts[w], e.topic.idleOf(w)
	for _, s := range e.topic.watched {
		from := max(s.from, a.known)
		if len(classes) == 0 || from >= s.to {
			continue
		}
		e.addIdleSurvival(e.sources[w], classes, e.edge(a.at, s.to), &e.ends, 1)
		if from > a.at {
			e.addIdleSurvival(e.sources[w], classes, e.edge(a.at, from), &e.starts, -1)
		}
	}
}

// addIdleSurvival is addSurvival for all of a source's idle arcs, which share one
// edge. They are most of the arcs, so the loop leaves the chain rule to the end.
func (e *evaluator) addIdleSurvival(from source, classes []uint16, at edge, logs *logProduct, sign float64) {
	var odds, freeOdds, freeOddsByIn float64 // sums of p/S; the free ones are not capped
	product := *logs
	for _, class := range classes {
		p, slope := capped(from.factor * e.byClass[class])
		p *= e.notHidden(from.crowding, class)
		s := survival(p, &at)
		product.times(s)
		ratio := p / s
		odds += ratio
		freeOdds += ratio * slope
		freeOddsByIn += ratio * slope * e.degrees.logIn[class]
	}
	*logs = product

	gradient := &e.sum.gradient
	e.addByZ(gradient, &at, -sign*odds*at.density)
	gradient[level] -= sign * at.fired * freeOdds
	gradient[inExponent] += sign * at.fired * (freeOddsByIn - freeOdds*e.typical.logIn)
	gradient[outExponent] += sign * at.fired * freeOdds * from.logOut
}

// addSurvival adds sign · log S for one arc.
func (e *evaluator) addSurvival(l *link, at *edge, logs *logProduct, sign float64) {
	s := survival(l.p, at)
	logs.times(s)
	e.addByZ(&e.sum.gradient, at, -sign*l.p/s*at.density)
	l.addByLogP(&e.sum.gradient, -sign*l.p/s*at.fired)
}

// addArcsInto adds the arcs into act v, and the act itself if it is explained.
func (e *evaluator) addArcsInto(v int) {
	t := e.topic
	target := &t.acts[v]
	class := e.class[target.node]
	var hazard score // not its log
	parent, fromParent := int32(unknownUser), false
	if t.byParent {
		parent = target.parent
	}
	for _, w := range t.sourcesOf(v) {
		from := &t.acts[w]
		if from.known > target.at {
			continue
		}
		l := link{logIn: e.degrees.logIn[class] - e.typical.logIn, logOut: e.sources[w].logOut}
		l.p, l.slope = capped(e.sources[w].factor * e.byClass[class])
		l.p *= e.notHidden(e.sources[w].crowding, class)
		last := e.edge(from.at, target.at)
		e.addWatching(&l, from, target.at, &last)

		isParent := parent == int32(w)
		if target.explained && (isParent || parent == unknownUser) {
			e.addHazard(&hazard, &l, from.at, target, &last)
			fromParent = isParent
		}
	}
	if !target.explained {
		return
	}
	if side := target.side(); !fromParent {
		hazard.value += e.outside[side]
		hazard.gradient[outsideRootBefore+side] += e.outsideSlope(side)
		if e.fromOutside != nil {
			e.fromOutside[v] = e.outside[side] / hazard.value
		}
	}
	e.sum.value += math.Log(hazard.value)
	e.sum.gradient.add(1/hazard.value, &hazard.gradient)
	if e.information != nil {
		ofLog := e.withSpan(vector{}.plus(1/hazard.value, hazard.gradient))
		e.information.addOuter(1, &ofLog)
	}
}

// addWatching adds one arc's survival until its target acts, when the law is at last.
func (e *evaluator) addWatching(l *link, from *act, until float64, last *edge) {
	for _, s := range e.topic.watched {
		start := max(s.from, from.known)
		switch {
		case start >= min(s.to, until):
			continue
		case s.to < until:
			end := e.edge(from.at, s.to)
			e.addSurvival(l, &end, &e.ends, 1)
		default:
			e.addSurvival(l, last, &e.ends, 1)
		}
		if start > from.at {
			first := e.edge(from.at, start)
			e.addSurvival(l, &first, &e.starts, -1)
		}
	}
}

// coarseTicks is the delay, in ticks, below which the density changes too much
// within a tick to be taken at its middle.
const coarseTicks = 4.5

// addHazard adds one arc's h to sum, at the time of its target's act.
func (e *evaluator) addHazard(sum *score, l *link, from float64, target *act, at *edge) {
	s := survival(l.p, at)
	var h float64
	if tick := e.topic.tick; target.at-from < coarseTicks*tick {
		// The density is its mean over the tick, which is finite at a delay of 0.
		low, high := e.edge(from, target.at-tick/2), e.edge(from, target.at+tick/2)
		weight := l.p / (s * tick)
		h = weight * (high.fired - low.fired)
		e.addByZ(&sum.gradient, &high, weight*high.density)
		e.addByZ(&sum.gradient, &low, -weight*low.density)
	} else {
		h = l.p / s * at.density * e.precision / at.x
		if target.afterTrend {
			h *= e.r
			sum.gradient[logR] += h
		}
		e.addByZ(&sum.gradient, at, h*at.densitySlope)
		sum.gradient[logPrecision] += h
		sum.gradient[logR] -= h * at.lateShare
	}
	sum.value += h
	e.addByZ(&sum.gradient, at, h*l.p/s*at.density)
	l.addByLogP(&sum.gradient, h/s)
}
