package plan

import (
	"fmt"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/words"
)

// Warnings returns the reasons to doubt the model's answer to p. Those about a
// fitted r are left out if p has no speed-up.
func (m *Model) Warnings(p dip.Problem) []string {
	w := warnings{}
	if m.file.Synthetic {
		w.add("the fit is from synthetic data, and says nothing about real topics")
	}
	switch source := m.rateSource(); {
	case source == Assumed:
		w.add("the fit has no topic with retweets on both sides of a trend time, " +
			"so it has no measured r; r = 1 is used, and Options.R gives another")
	case !measuresRate(m.file) && m.process.r > 1 && m.delaySource() == Measured && len(p.Stages) > 0:
		w.add("the delays were fitted as if no topic had trended; if some had, the delays hold their speed-up " +
			"already, and Options.R counts it twice, which buys too few seeds")
	case source != Given && len(p.Stages) > 0:
		m.warnOfRate(&w)
	}
	if m.file.Network != nil {
		m.warnOfNetwork(&w)
	} else {
		m.warnOfMatch(&w)
	}
	m.warnOfSpan(&w, p)
	if p.Model == dip.LinearThreshold {
		w.add("the fit was made under the independent cascade, so that its figures hold under Problem.Model lt " +
			"is an assumption, which nothing has checked")
	}
	return w
}

type warnings []string

func (w *warnings) add(format string, args ...any) { *w = append(*w, fmt.Sprintf(format, args...)) }

func (m *Model) warnOfRate(w *warnings) {
	f, e := m.file, m.fitted
	if f.NewTopic == nil {
		w.add("the fit has too few topics for a distribution of r, so the seeds were not tried under other values of r")
	}
	if m.process.r <= 1 {
		what := "the fitted r"
		switch {
		case m.opts.Quantile != 0:
			what = fmt.Sprintf("the %g quantile of r", m.opts.Quantile)
		case m.correctsRate():
			what = "r, once matched on the graph,"
		}
		w.add("%s is %s, which is no speed-up; r = 1 is used", what, words.Number(m.process.r))
	}
	includesOne := e.low <= 1 && e.high >= 1
	switch {
	case e.high == 0:
		w.add("the fit has no interval for r, so the data cannot rule out r = 1, no speed-up; analyse more topics")
	case includesOne:
		w.add("the interval for r, %s to %s, includes 1, so the data cannot rule out that there is no speed-up; "+
			"the answer for r = 1 is the safe one", words.Number(e.low), words.Number(e.high))
	}
	if f.Network == nil && f.Rate.Estimator == fit.EstimatorRatio {
		w.add("r is the paper's ratio of mean delays, which can be far from the model's r; fit.EstimatorClock fits that")
	}
	if f.Conclusion != "inconclusive" || !includesOne { // or it has just been said
		warnOfVerdict(w, f)
	}
}

// warnOfVerdict passes on any verdict but "supported". A fit of version 1 states
// none, and has only its placebo. Nor does a network fit of topics too small to test.
func warnOfVerdict(w *warnings, f *fit.File) {
	const advice = "so the speed-up may not be real; the answer for r = 1 is the safe one"
	placeboFailed := f.Placebo != nil && f.Placebo.Doubt
	switch f.Conclusion {
	case "supported":
	case "":
		if f.Network != nil {
			w.add("the analysis gave no verdict, as no topic had enough retweets on each side of its trend time, " +
				"so no timing test or placebo ties r to the trend")
		}
		if placeboFailed {
			w.add("the analysis could not tell the change at the trend time from that at a false one (its placebo), " +
				"so the speed-up may not be real")
		}
	case "contradicted":
		w.add("the analysis found that topics spread more slowly once they trend, " +
			"so even the answer for r = 1 may fall short")
	case "doubtful":
		timing, placebo := "no timing test", "no placebo"
		if t := f.Timing; t != nil {
			timing = "timing test: p = " + words.Number(min(t.PFaster, t.PSlower))
		}
		if placeboFailed {
			placebo = "a placebo finds much the same"
		} else if f.Placebo != nil {
			placebo = "the placebo agrees"
		}
		w.add("the analysis could not tie the change in speed to the trend time (%s; %s), %s", timing, placebo, advice)
	default:
		w.add("the analysis's verdict is %q, %s", f.Conclusion, advice)
	}
}

func (m *Model) warnOfNetwork(w *warnings) {
	n := m.file.Network
	for _, doubt := range n.Doubts {
		w.add("the analysis warned that %s", doubt)
	}
	m.warnOfOtherGraph(w)
	switch m.probSource() {
	case Assumed:
		w.add("the fit could not measure the arcs' probabilities (%s), so weighted cascade is assumed and no forecast "+
			"was checked; Options.Prob gives others", n.NoProb)
		return
	case Given:
		if n.Prob != nil && m.delaySource() == Measured {
			w.add("the delay law was fitted and checked together with the probabilities that Options.Prob replaces, " +
				"and may not suit others")
		}
		return
	}
	if m.delaySource() == Given {
		w.add("the probabilities were fitted and checked together with the delay law that Options.Delay replaces, " +
			"and may not suit another")
	}
	switch c := n.Check; {
	case c == nil:
		w.add("the fitted model's forecasts were not checked against held-out topics; analyse more topics")
	case c.Poor():
		w.add("the fitted model forecasts badly: %s new users where %s were observed, in %s, with a median factor of "+
			"error of %s; do not rely on this reach",
			words.Number(c.Predicted), words.Number(c.Observed), words.Counted(c.Topics, "held-out topic"),
			words.Number(c.MedianFactor))
	}
}

func (m *Model) warnOfOtherGraph(w *warnings) {
	n, g := m.file.Network, m.graph.Info()
	if n.Basis != fit.BasisGraph {
		return
	}
	if g.Nodes == n.Nodes && g.Arcs == n.Arcs {
		if n.DegreeDigest != "" && n.DegreeDigest != handle.Open(m.graph).DegreeDigest() {
			w.add("this graph has the size of the fitted one, but other ids or degrees; if its arcs now run " +
				"the other way, the plan is wrong, so read it as the analysis did")
		}
		return
	}
	sizes := fmt.Sprintf("a graph of %s and %s, and this one has %s and %s",
		words.Counted(n.Nodes, "node"), words.Counted(n.Arcs, "arc"), words.Count(g.Nodes), words.Count(g.Arcs))
	switch {
	case m.probSource() == Measured:
		w.add("the probabilities were fitted on %s; they depend on degrees, so plan on that graph, read the same way", sizes)
	case m.delaySource() == Measured:
		w.add("the arc delays were fitted on %s; they hold only if an arc means the same in both, "+
			"which it does not if one joins authors straight to their retweeters", sizes)
	}
}

func (m *Model) warnOfMatch(w *warnings) {
	const pathForArc = "the delay from post to retweet, a whole path, is used for each arc, " +
		"which understates the reach and can call for several times the seeds that are needed"
	like := m.file.Typical
	switch {
	case m.delaySource() == Assumed && m.matchFailed:
		w.add("the delays could not be matched, as topics simulated on this graph with these probabilities hardly "+
			"spread, or reach everyone at once; so %s; check Options.Prob and the graph's direction", pathForArc)
	case m.delaySource() == Assumed:
		w.add("the fit does not describe its topics, as no file of version 1 does, so its delays cannot be matched "+
			"on the graph: %s; analyse the data again, or give an arc's law with Options.Delay", pathForArc)
	}
	if m.matched == nil {
		return
	}
	if !m.matched.Close {
		w.add("no arc delays on this graph give quite the delays that were observed; the closest were used")
	}
	if farApart(m.matched.Posts, like.Posts) || farApart(m.matched.Retweets, like.Retweets) {
		w.add("topics simulated on this graph get about %s retweets of %s posts, and the observed ones %s of %s; "+
			"so the graph or its probabilities are not theirs, and the matched delays are a rough guide",
			words.Number(m.matched.Retweets), words.Number(m.matched.Posts),
			words.Number(like.Retweets), words.Number(like.Posts))
	}
	if like.Topics == 1 {
		w.add("one topic cannot show how uncertain the delays are, so the range of the reach is too narrow")
	}
}

func farApart(a, b float64) bool { return a > 2*b || b > 2*a }

// warnOfSpan compares the delays that can count by a deadline with those that were seen.
func (m *Model) warnOfSpan(w *warnings, p dip.Problem) {
	span := m.fitted.spanHours
	if span == 0 || m.delaySource() == Given {
		return
	}
	deadline, rate := p.Deadline, 1.0
	for _, g := range p.Groups {
		deadline = max(deadline, g.Deadline)
	}
	for _, stage := range p.Stages {
		rate = max(rate, stage.Rate)
	}
	// The speed-up brings longer delays within the deadline, which matters if there are any to speak of.
	const notableShare = 0.05
	spedPastSpan := deadline*rate > span && m.fitted.pastSpan > notableShare
	if deadline <= span && !spedPastSpan {
		return
	}
	when := words.Number(deadline) + " h"
	if deadline <= span {
		when += fmt.Sprintf(", or up to %s h of delay at r = %s", words.Number(deadline*rate), words.Number(rate))
	}
	w.add("the deadline (%s) lies beyond the %s h for which delays were observed, so the delay law is extrapolated",
		when, words.Number(span))
}
