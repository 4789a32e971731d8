package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// describe turns a fit of all the topics into a Result, but for its check.
func (c *collection) describe(u *uncertainty, confidence float64) *Result {
	m := u.model(u.at)
	process := withinSolver(m.process())
	found := c.usersInGraph()
	r := &Result{
		Fit: &fit.Network{
			Basis: fit.BasisGraph, Confidence: confidence, Topics: len(c.topics), TrendTopics: c.trendTopics(),
			Delay: process.Delay, SpanHours: c.span(m), Prob: process.Prob, NoProb: c.noProb(m),
			OutsideShare: c.outsideShare(m), Draws: u.draws(),
			Nodes: c.graph.Nodes(), Arcs: c.graph.Arcs(), DegreeDigest: c.graph.DegreeDigest(),
		},
		Detail: &findings.NetworkDetail{
			Users: found + c.strangers, UsersInGraph: found, Retweets: c.rows, SkippedTopics: c.skipped,
		},
	}
	r.Fit.Doubts = c.warnings(m)
	r.Warnings = slices.Clone(r.Fit.Doubts)
	for _, t := range c.topics {
		r.Detail.ExposedArcs += t.arcs()
	}
	r.setRate(u)
	r.setIntervals(u, c)

	switch {
	case r.Fit.NoProb != "":
		r.keepDelaysAlone()
	case mostlyUnseen(r.Fit.Delay, r.Fit.SpanHours):
		r.Warnings = append(r.Warnings, fmt.Sprintf("most of the fitted delays are longer than the %s h for which arcs "+
			"were watched, so c and the delays' scale trade off, and mean something only together",
			words.Number(r.Fit.SpanHours)))
	}
	if r.Fit.OutsideShare > 0.5 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s of the retweets came by no arc of the graph, "+
			"and a plan counts only reach through it", words.Percent(r.Fit.OutsideShare)))
	}
	return r
}

// keepDelaysAlone drops the probabilities, which the fit needed but cannot vouch for.
func (r *Result) keepDelaysAlone() {
	n := r.Fit
	r.Warnings = append(r.Warnings, "the probabilities were not fitted: "+n.NoProb)
	n.Prob = nil
	for i := range n.Draws {
		n.Draws[i].Prob = nil
	}
	if !mostlyUnseen(n.Delay, n.SpanHours) {
		return
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("arcs were still firing when the watching ended, so the delay law is "+
		"that of the arcs that fired within %s h", words.Number(n.SpanHours)))
	r.Detail.Intervals.Shape, r.Detail.Intervals.Scale = nil, nil
	n.Delay = firedWithin(n.Delay, n.SpanHours)
	for i := range n.Draws {
		n.Draws[i].Delay = firedWithin(n.Draws[i].Delay, n.SpanHours)
	}
}

// mostlyUnseen reports whether most of a delay law lies beyond the observed span.
// Its scale then means nothing with any probabilities but those fitted with it.
func mostlyUnseen(l fit.Law, span float64) bool { return l.CDF(span) < 0.5 }

// firedWithin returns the law of l's family with the quartiles of l cut at span.
func firedWithin(l fit.Law, span float64) fit.Law {
	const least = 1e-12 // keeps the quartiles above 0
	fired := max(l.CDF(span), least)
	low, high := l.Quantile(0.25*fired), l.Quantile(0.75*fired)
	cut := fit.Law{Family: l.Family, Shape: 1, Scale: 1}
	spread := math.Log(high/low) / math.Log(cut.Quantile(0.75)/cut.Quantile(0.25))
	cut.Shape = spread
	if l.Family == fit.Weibull {
		cut.Shape = 1 / spread
	}
	cut.Scale = high / cut.Quantile(0.75)
	return cut
}

func (r *Result) setRate(u *uncertainty) {
	n := r.Fit
	switch {
	case n.TrendTopics == 0:
		n.Estimate = fit.Unbounded(1)
		for i := range n.Draws {
			n.Draws[i].R = 1
		}
	case n.TrendTopics < minTopics:
		n.Estimate = fit.Unbounded(math.Exp(u.at[logR]))
		r.Warnings = append(r.Warnings, fmt.Sprintf("the network fit has no interval for r, which needs %d topics "+
			"with retweets on both sides of a trend time, not %d", minTopics, n.TrendTopics))
	default:
		se := u.standardError(func(m *model) float64 { return m.at[logR] })
		rate := fit.Measurement{LogR: u.at[logR], Variance: se * se, DF: float64(n.TrendTopics - 1)}
		n.Estimate = rate.Interval(n.Confidence)
	}
}

func (r *Result) setIntervals(u *uncertainty, c *collection) {
	factor := studentFactor(r.Fit.Confidence, grown(u.topics))
	// interval is symmetric on the scale of f, and back takes a value from that scale.
	interval := func(f func(*model) float64, back func(float64) float64) *findings.Interval {
		value, margin := f(u.model(u.at)), factor*u.standardError(f)
		return &findings.Interval{Value: back(value), Low: back(value - margin), High: back(value + margin)}
	}
	plain := func(x float64) float64 { return x }
	share := func(x float64) float64 { return min(max(x, 0), 1) }
	positive := func(f func(*model) float64) *findings.Interval {
		const widest = 300 // keeps the ends finite
		logOf := func(m *model) float64 { return math.Log(f(m)) }
		return interval(logOf, func(x float64) float64 { return math.Exp(min(max(x, -widest), widest)) })
	}

	in := &r.Detail.Intervals
	in.Shape = positive(func(m *model) float64 { return m.process().Delay.Shape })
	in.Scale = positive(func(m *model) float64 { return m.process().Delay.Scale })
	in.OutsideShare = *interval(c.outsideShare, share)
	if r.Fit.NoProb != "" {
		return
	}
	in.C = positive(func(m *model) float64 { return m.process().Prob.C })
	in.InExponent = interval(func(m *model) float64 { return m.at[inExponent] }, plain)
	in.OutExponent = interval(func(m *model) float64 { return m.at[outExponent] }, plain)
	r.Detail.ChanceInSpan = interval(func(m *model) float64 {
		p, _ := capped(m.bySource(m.typical.logOut))
		return p * m.edgeAt(r.Fit.SpanHours, 0).fired
	}, share)
}

// trendTopics counts the topics that have an act to explain on each side of a trend.
func (c *collection) trendTopics() (count int) {
	for _, t := range c.topics {
		if t.events[before] > 0 && t.events[after] > 0 {
			count++
		}
	}
	return count
}

// outsideShare returns the expected arrivals from outside over the explained acts.
// At the peak, that is also the acts' mean chance of having come from outside.
func (c *collection) outsideShare(m *model) float64 {
	var arrivals float64
	for _, t := range c.topics {
		arrivals += m.outside[before]*t.atRisk[before] + m.outside[after]*t.atRisk[after]
	}
	return min(arrivals/float64(explained(c.topics)), 1)
}

// span returns the time on the clock for which the longest-watched tenth of the acts was followed.
func (c *collection) span(m *model) float64 {
	var spans []float64
	for _, t := range c.topics {
		for _, a := range t.acts {
			spans = append(spans, max(m.clock(t.end())-m.clock(a.at), t.tick))
		}
	}
	return quantile(spans, 0.9)
}

// quantile sorts values, which must not be empty, and returns the one that the share p precede.
func quantile(values []float64, p float64) float64 {
	slices.Sort(values)
	return values[min(int(p*float64(len(values))), len(values)-1)]
}
