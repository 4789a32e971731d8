package network

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// mostHeldOut is as many topics as the check forecasts.
const mostHeldOut = 500

// A checker forecasts held-out topics with a model that was fitted without them.
type checker struct {
	model             *model
	training, heldOut []*topic
	span              float64 // see [fit.Network.SpanHours]
	options           Options
}

// A stretch is the part of each topic that is forecast, as ages in hours.
type stretch struct{ from, to float64 }

// addTo adds the check to a result, or a warning of why there is none.
func (c checker) addTo(ctx context.Context, r *Result) error {
	if len(c.heldOut) == 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the network fit was not checked by a forecast, "+
			"which needs %d topics that grew", 2*minTopics))
		return nil
	}
	s := c.stretch()
	topics := s.watchedThrough(c.heldOut)
	topics = evenly(topics, mostHeldOut)
	forecasts := &findings.Forecasts{FromHours: s.from, ToHours: s.to}
	observed := 0
	for _, t := range topics {
		forecasts.Topics = append(forecasts.Topics, s.outcome(t))
		observed += s.outcome(t).New
	}
	if len(topics) < minTopics || observed == 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the network fit was not checked by a forecast, as too few held-out "+
			"topics were watched and grew from the age of %s h to %s h; see Options.CheckFrom and Options.CheckTo",
			words.Number(s.from), words.Number(s.to)))
		return nil
	}
	if err := c.forecast(ctx, s, topics, forecasts); err != nil {
		return err
	}

	own := forecasts.Methods[0]
	check := &fit.NetworkCheck{
		Topics: len(topics), Predicted: own.Predicted, Observed: float64(observed), MedianFactor: own.MedianFactor,
	}
	r.Fit.Check, r.Detail.Forecasts = check, forecasts
	if check.Poor() {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the network fit forecasts held-out topics badly: %s new users where "+
			"there were %s, and the median topic off by a factor of %s; a plan from it is a rough guide at best",
			words.Number(check.Predicted), words.Count(observed), words.Number(check.MedianFactor)))
	}
	return nil
}

func (c checker) forecast(ctx context.Context, s stretch, topics []*topic, into *findings.Forecasts) error {
	process := withinSolver(c.model.process())
	process.Prob.C *= c.openShare(s)
	weighted := process
	weighted.Prob = &fit.ProbRule{C: 1, InExponent: 1}
	if mostlyUnseen(process.Delay, c.span) {
		weighted.Delay = firedWithin(process.Delay, c.span)
	}
	outside := learnOutside(c.model, s, evenly(s.watchedThrough(c.training), 4*mostHeldOut))
	for _, method := range []struct {
		name string
		forecaster
	}{
		{findings.ByNetworkFit, forecaster{process: process, outside: &outside}},
		{findings.ByGraphOnly, forecaster{process: process}},
		{findings.ByWeightedCascade, forecaster{process: weighted}},
	} {
		method.model, method.stretch = c.model, s
		news, err := method.run(ctx, topics, c.options)
		if err != nil {
			return err
		}
		into.Methods = append(into.Methods, judge(method.name, news, into.Topics))
	}
	if news := regress(s, s.watchedThrough(c.training), into.Topics); news != nil {
		into.Methods = append(into.Methods, judge(findings.ByRegression, news, into.Topics))
	}
	into.Methods = append(into.Methods, judge(findings.ByNoGrowth, make([]float64, len(topics)), into.Topics))
	return nil
}

// openShare corrects for whom a forecast's arcs can reach, by its mean in the
// training topics. The simulator wrongly leaves hidden authors open. It wrongly
// closes the users who are given, who were open until they acted. Both matter only
// where authors are a good part of the graph.
func (c checker) openShare(s stretch) float64 {
	var share mean
	for _, t := range c.training {
		givenLater := 0
		for i, a := range slices.Backward(t.acts) {
			switch age := a.at - t.began; {
			case age <= s.from || age > s.to:
			case a.explained:
				inactive := float64(c.model.graph.Nodes() - i)
				notHidden := c.model.notHidden(float64(a.crowding), c.model.class[a.node])
				share.add(notHidden * inactive / (inactive - float64(givenLater)))
			default:
				givenLater++
			}
		}
	}
	if share.count == 0 {
		return 1
	}
	return share.value()
}

// stretch chooses from the training topics alone. It ends when nine acts in ten
// are in, or sooner if over a fifth of the topics are no longer watched by then.
// It starts when a third of the acts up to its end are in.
func (c checker) stretch() stretch {
	var lives, ages []float64
	for _, t := range c.training {
		lives = append(lives, t.end()-t.began)
		for _, a := range t.acts {
			if a.explained {
				ages = append(ages, a.at-t.began)
			}
		}
	}
	s := stretch{from: c.options.CheckFrom.Hours(), to: c.options.CheckTo.Hours()}
	if s.to == 0 {
		s.to = max(min(quantile(ages, 0.9), quantile(lives, 0.2)), 2*s.from)
	}
	if s.from == 0 {
		ages = slices.DeleteFunc(ages, func(age float64) bool { return age >= s.to })
		s.from = quantile(append(ages, s.to), 1.0/3)
	}
	return s
}

func (s stretch) watchedThrough(topics []*topic) []*topic {
	return slices.DeleteFunc(slices.Clone(topics), func(t *topic) bool {
		return t.watched[0].from > t.began+s.from || t.end() < t.began+s.to
	})
}

// evenly returns at most limit of the topics, evenly spaced.
func evenly(topics []*topic, limit int) []*topic {
	some := make([]*topic, min(len(topics), limit))
	for i := range some {
		some[i] = topics[i*len(topics)/len(some)]
	}
	return some
}

// outcome counts a topic's users. Later authors and their first retweeters are
// given to the forecast, as seeds are to a plan, so they are not among the new.
func (s stretch) outcome(t *topic) findings.HeldOut {
	out := findings.HeldOut{Topic: t.name}
	for _, a := range t.acts {
		switch age := a.at - t.began; {
		case age <= s.from:
			out.Early++
		case age <= s.to && a.explained:
			out.New++
		}
	}
	return out
}

func judge(name string, news []float64, topics []findings.HeldOut) findings.ForecastMethod {
	factors := make([]float64, len(topics))
	for i, t := range topics {
		ratio := t.Size(news[i]) / t.Size(float64(t.New))
		factors[i] = max(ratio, 1/ratio)
	}
	slices.Sort(factors)
	median := (factors[len(factors)/2] + factors[(len(factors)-1)/2]) / 2
	return findings.ForecastMethod{Name: name, New: news, Predicted: floats.Sum(news), MedianFactor: median}
}

// regress forecasts without a model: the log of a topic's late size is linear in
// that of its early size (Szabo and Huberman, 2010). It is nil with too few topics.
func regress(s stretch, training []*topic, heldOut []findings.HeldOut) []float64 {
	if len(training) < minTopics {
		return nil
	}
	var early, late []float64
	for _, t := range training {
		out := s.outcome(t)
		early, late = append(early, math.Log(out.Size(0))), append(late, math.Log(out.Size(float64(out.New))))
	}
	intercept, slope := stat.Mean(late, nil), 0.0
	if slices.Min(early) < slices.Max(early) {
		intercept, slope = stat.LinearRegression(early, late, nil, false)
	}
	news := make([]float64, len(heldOut))
	for i, t := range heldOut {
		const largest = 25 // a log size beyond any graph
		news[i] = max(math.Exp(min(intercept+slope*math.Log(t.Size(0)), largest))-float64(t.Early), 0)
	}
	return news
}
