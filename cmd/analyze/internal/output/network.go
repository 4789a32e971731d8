package output

import (
	"fmt"
	"io"
	"strings"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// A Network is the network fit as the result shows it: what the fit file holds but
// for its draws, and with a graph the details too.
type Network struct {
	fit.Network
	*findings.NetworkDetail
}

func newNetwork(fitted *fit.Network, detail *findings.NetworkDetail) *Network {
	if fitted == nil {
		return nil
	}
	n := &Network{Network: *fitted, NetworkDetail: detail}
	n.Draws, n.Doubts = nil, nil // the doubts are among the warnings
	return n
}

// A Line is a label with its text, for the terminal and the report alike.
type Line struct{ Label, Text string }

// Lines describes the fit.
func (n *Network) Lines() []Line {
	lines := []Line{{"Network fit", n.extent()}, {"r, on the arcs", n.rate()}, {"An arc's delay", n.delay()}}
	if n.Prob == nil {
		lines = append(lines, Line{"Probability", "not measured: " + n.NoProb})
	} else {
		in := n.Intervals
		lines = append(lines,
			Line{"Probability", "c · in-degree^−α · out-degree^−β, where weighted cascade is c = 1, α = 1, β = 0"},
			Line{"", fmt.Sprintf("c = %s, α = %s, β = %s", ranged(*in.C), exponent(*in.InExponent), exponent(*in.OutExponent))},
			Line{"", fmt.Sprintf("a typical arc fires within the %s h watched with the chance %s",
				words.Number(n.SpanHours), ranged(*n.ChanceInSpan))})
	}
	if n.NetworkDetail == nil {
		return lines
	}
	outside := n.Intervals.OutsideShare
	lines = append(lines, Line{"From outside", fmt.Sprintf("%s of the retweets (%s to %s)",
		words.Percent(outside.Value), words.Percent(outside.Low), words.Percent(outside.High))})
	if left := n.leftOut(); left != "" {
		lines = append(lines, Line{"Left out", left})
	}
	if c := n.Check; c != nil {
		lines = append(lines, Line{"Forecast", fmt.Sprintf(
			"%s new users in %s, and %s came; the median topic is off by a factor of %s",
			words.Number(c.Predicted), words.Counted(c.Topics, "held-out topic"), words.Number(c.Observed),
			words.Number(c.MedianFactor))})
	}
	return lines
}

func (n *Network) extent() string {
	topics := words.Counted(n.Topics, "topic")
	if n.NetworkDetail == nil {
		return topics + ", by the retweets whose parent is known"
	}
	return fmt.Sprintf("%s and %s; %s of %s are in the graph", topics, words.Counted(n.ExposedArcs, "exposed arc"),
		words.Count(n.UsersInGraph), words.Counted(n.Users, "user"))
}

func (n *Network) rate() string {
	switch {
	case n.TrendTopics == 0:
		return "not measured, as no topic has retweets on both sides of a trend time"
	case n.Estimate == fit.Unbounded(n.R):
		return words.Number(n.R) + " (too few topics for an interval)"
	}
	return fmt.Sprintf("%s (%s interval %s)", words.Number(n.R), words.Percent(n.Confidence), bounds(n.Estimate))
}

func (n *Network) delay() string {
	if n.NetworkDetail == nil || n.Intervals.Scale == nil {
		return fmt.Sprintf("%s (hours)", n.Delay)
	}
	shape, scale := "shape", "scale"
	if n.Delay.Family == fit.LogNormal {
		shape, scale = "σ", "median"
	}
	return fmt.Sprintf("%s, with %s %s and %s %s hours", familyName(n.Delay.Family),
		shape, ranged(*n.Intervals.Shape), scale, ranged(*n.Intervals.Scale))
}

// leftOut accounts for the rows and topics that the fit did not use.
func (n *Network) leftOut() (text string) {
	for _, part := range []struct {
		count        int
		noun, reason string
	}{
		{n.Retweets.Repeats, "retweet", "by users who were already active"},
		{n.Retweets.NotInGraph, "retweet", "by users who are not in the graph"},
		{n.Retweets.NoUser, "retweet", "with no user"},
		{n.Retweets.Negative, "retweet", "dated before the post"},
		{n.Retweets.Unwatched, "retweet", "after the watching ended"},
		{n.SkippedTopics, "topic", "in which no user of the graph was seen"},
	} {
		if part.count == 0 {
			continue
		}
		if text != "" {
			text += "; "
		}
		text += words.Counted(part.count, part.noun) + " " + part.reason
	}
	return text
}

func ranged(v findings.Interval) string {
	if v.High >= 1e6 {
		return fmt.Sprintf("%.3g (%.2g to %.2g)", v.Value, v.Low, v.High)
	}
	return fmt.Sprintf("%s (%s to %s)", words.Number(v.Value), words.Number(v.Low), words.Number(v.High))
}

// exponent keeps to two decimals, as an exponent is often near 0.
func exponent(v findings.Interval) string {
	return strings.ReplaceAll(fmt.Sprintf("%.2f (%.2f to %.2f)", v.Value, v.Low, v.High), "-0.00", "0.00")
}

func listNetwork(w io.Writer, n *Network, g *dip.GraphInfo) {
	if n == nil {
		return
	}
	table := newTable(w)
	if g != nil {
		fmt.Fprintf(table, "Graph\t%s, %s; %s\n",
			words.Counted(g.Nodes, "node"), words.Counted(g.Arcs, "arc"), strings.Join(g.Notes, "; "))
	}
	for _, l := range n.Lines() {
		fmt.Fprintf(table, "%s\t%s\n", l.Label, l.Text)
	}
	table.Flush()
}
