package network

import "math"

// The fit has one rate of arrivals from outside for all topics, since a plan does
// not count them. But topics differ in it, and it fades as they age, so a forecast
// with that rate would be judged on what no plan uses. A forecast therefore scales
// it by
//
//	fading · (early arrivals + prior) / (expected early arrivals + prior)
//
// The fraction is the posterior mean of a topic's gamma-distributed multiplier.
// Both constants are chosen to forecast the training topics' arrivals best.
type outsideForecast struct {
	*model
	stretch
	prior, fading float64
}

// outsideArrivals counts a topic's arrivals from outside in a span of its life.
type outsideArrivals struct {
	seen     float64 // the acts' summed chances of having come from outside
	expected float64 // at the fitted rates
}

// arrivals returns those before the stretch, and within it. An act's chance
// depends only on earlier acts, so the early count knows nothing of later.
func (f *outsideForecast) arrivals(t *topic) (early, late outsideArrivals) {
	e := evaluator{model: f.model, fromOutside: make([]float64, len(t.acts))}
	e.score(t)
	within := func(whole span) (arrivals outsideArrivals) {
		for side, hours := range t.timeAtRisk(f.graph.Nodes(), whole) {
			arrivals.expected += f.outside[side] * hours
		}
		for i, a := range t.acts {
			if whole.from < a.at && a.at <= whole.to {
				arrivals.seen += e.fromOutside[i]
			}
		}
		return arrivals
	}
	now := t.began + f.from
	return within(span{math.Inf(-1), now}), within(span{now, t.began + f.to})
}

func (early outsideArrivals) multiplier(prior float64) float64 {
	return (early.seen + prior) / (early.expected + prior)
}

// learnOutside tries priors on a grid, by the Poisson likelihood of the late arrivals.
func learnOutside(m *model, s stretch, training []*topic) outsideForecast {
	f := outsideForecast{model: m, stretch: s, prior: 1e6, fading: 1}
	early, late := make([]outsideArrivals, len(training)), make([]outsideArrivals, len(training))
	for i, t := range training {
		early[i], late[i] = f.arrivals(t)
	}
	best := math.Inf(-1)
	for prior := 1e6; prior > 0.01; prior /= 1.5 {
		var seen, expected, likelihood float64
		for i := range training {
			multiplier := early[i].multiplier(prior)
			seen += late[i].seen
			expected += late[i].expected * multiplier
			likelihood += late[i].seen * math.Log(multiplier)
		}
		fading := seen / expected
		// With no arrivals, this is NaN and the fitted rates stand.
		if likelihood += seen * math.Log(fading); likelihood > best {
			best, f.prior, f.fading = likelihood, prior, fading
		}
	}
	return f
}

// rates returns a topic's rate for each user, on each side of the trend.
func (f *outsideForecast) rates(t *topic) [2]float64 {
	early, _ := f.arrivals(t)
	scale := f.fading * early.multiplier(f.prior)
	return [2]float64{scale * f.outside[before], scale * f.outside[after]}
}
