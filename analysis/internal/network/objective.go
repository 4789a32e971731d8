package network

import (
	"context"
	"math"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/parallel"
)

// An objective is the log-likelihood of some topics under one family of delays.
type objective struct {
	*degrees
	centre  typical
	family  fit.Family
	topics  []*topic
	threads int
	onPass  func()

	priorWidths vector
}

// widePrior has the deviations of a normal prior around 0. It is so wide that it
// matters only to what the data leave open: the exponents on a regular graph, or the
// scale of delays that are far longer than the watching.
var widePrior = vector{
	logR: 5, location: 10, logPrecision: 5, level: 20,
	inExponent: 2, outExponent: 2, outsideRootBefore: 10, outsideRootAfter: 10,
}

func (o *objective) model(at vector) *model { return newModel(o.degrees, o.centre, o.family, at) }

// byTopic scores each topic. If information is not nil, it gets each one's estimate of Fisher's.
func (o *objective) byTopic(ctx context.Context, at vector, information []matrix) ([]score, error) {
	o.onPass()
	m := o.model(at)
	scores := make([]score, len(o.topics))
	scratch := make([][]source, parallel.Threads(o.threads))
	err := parallel.For(ctx, o.threads, len(o.topics), func(worker, i int) error {
		e := evaluator{model: m, sources: scratch[worker]}
		if information != nil {
			e.information = &information[i]
		}
		scores[i] = e.score(o.topics[i])
		scratch[worker] = e.sources
		return nil
	})
	return scores, err
}

// total sums the topics, in order so that threads change no digit, and the prior.
// The value is −Inf wherever it cannot be computed.
func (o *objective) total(ctx context.Context, at vector, information []matrix) (score, error) {
	impossible := score{value: math.Inf(-1)}
	if at != at.clamped() {
		return impossible, nil
	}
	scores, err := o.byTopic(ctx, at, information)
	var sum score
	for _, s := range scores {
		sum.value += s.value
		sum.gradient.add(1, &s.gradient)
	}
	for i, width := range o.priorWidths {
		sum.value -= at[i] * at[i] / (2 * width * width)
		sum.gradient[i] -= at[i] / (width * width)
	}
	if size := sum.value + sum.gradient.dot(sum.gradient); math.IsNaN(size) || math.IsInf(size, 0) {
		return impossible, err
	}
	return sum, err
}

// withPrior sums the topics' curvatures, and adds minus the Hessian of the log prior.
func (o *objective) withPrior(curvatures []matrix) (a matrix) {
	for i, width := range o.priorWidths {
		a[i][i] = 1 / (width * width)
	}
	for i := range curvatures {
		a.add(1, &curvatures[i])
	}
	return a
}

// centreOn returns typical values for the topics, which must have an explained
// act that follows an active user.
func centreOn(d *degrees, topics []*topic) (centre typical) {
	var delay, watching, in, out mean
	var events, atRisk [2]float64
	for _, t := range topics {
		for v, a := range t.acts {
			watching.add(math.Log(max(t.end()-a.at, t.tick)))
			sources := t.sourcesOf(v)
			if !a.explained || len(sources) == 0 {
				continue
			}
			latest := t.acts[sources[len(sources)-1]]
			delay.add(math.Log(max(a.at-latest.at, t.tick)))
			in.add(d.logIn[d.class[a.node]])
			out.add(d.logOut(latest.node))
		}
		for side := range events {
			events[side] += float64(t.events[side])
			atRisk[side] += t.atRisk[side]
		}
	}
	centre = typical{logDelay: delay.value(), logSpan: watching.value(), logIn: in.value(), logOut: out.value()}
	for side := range events {
		if atRisk[side] > 0 {
			centre.rate[side] = events[side] / atRisk[side]
		}
	}
	return centre
}

type mean struct{ sum, count float64 }

func (m *mean) add(x float64)  { m.sum, m.count = m.sum+x, m.count+1 }
func (m *mean) value() float64 { return m.sum / m.count }

// addIf makes the mean a share.
func (m *mean) addIf(holds bool) {
	m.count++
	if holds {
		m.sum++
	}
}

// firstGuess lies between a constant probability and weighted cascade.
func firstGuess(topics []*topic) vector {
	var events, arcs float64
	for _, t := range topics {
		events += float64(t.explained())
		arcs += float64(t.arcs())
	}
	return vector{
		location: -0.5, logPrecision: -0.5, level: math.Log(min(events/arcs, 0.25)), inExponent: 0.5,
		outsideRootBefore: 0.5, outsideRootAfter: 0.5,
	}
}
