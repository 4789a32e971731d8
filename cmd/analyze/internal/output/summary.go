package output

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/tapdip/tapdip/internal/words"
)

// How many rows the terminal gets of each list.
const (
	listedTopics  = 10
	listedSkipped = 5
)

// Summary writes the result as short text.
func Summary(w io.Writer, r *Result) {
	if len(r.Topics) == 0 {
		fmt.Fprintln(w, noVerdict)
		if len(r.Skipped) > 0 { // one reason is enough, as the network fit did use these topics
			fmt.Fprintf(w, "For %s, %s.\n", plain(r.Skipped[0].Name), r.Skipped[0].Reason)
		}
		fmt.Fprintln(w)
		listNetwork(w, r.Network, r.Graph)
		listGaps(w, r.Gaps())
		return
	}
	fmt.Fprintf(w, "%s\n\n", wrap(r.Verdict.Text))
	table := newTable(w)
	fmt.Fprintf(table, "Analysed\t%s\n", r.extent())
	listEstimates(table, r)
	fmt.Fprintln(table)
	if r.Network != nil {
		listNetwork(table, r.Network, r.Graph)
		fmt.Fprintln(table)
	}
	listTopics(table, r)
	table.Flush()
	listGaps(w, r.Gaps())
	listSkipped(w, r)
}

// noVerdict stands in for the verdict of a result that has no analysed topics.
const noVerdict = "There is no verdict, as no topic could be tested at a trend time."

// newTable lines up columns that are separated by tabs.
func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

func listEstimates(w io.Writer, r *Result) {
	fmt.Fprintf(w, "r, by %s\t%s (%s)\n", r.Rate.Estimator, words.Number(r.Rate.R), interval(r.Rate))
	if r.NewTopic != nil {
		fmt.Fprintf(w, "A new topic\t%s, four times in five\n", likelyRange(r.NewTopic))
	}
	if c := r.Clock; c != nil {
		if c.Placebo != nil {
			fmt.Fprintf(w, "Placebo\t%s\n", estimate(c.Placebo.Estimate))
		}
		if r.Timing != nil {
			fmt.Fprintf(w, "Timing test\t%s for a speed-up, and %s for a slow-down\n",
				words.P(r.Timing.PFaster), words.P(r.Timing.PSlower))
		}
		fmt.Fprintf(w, "Delays\t%s (hours, from post to retweet)\n", c.Delays[0].Law)
		fmt.Fprintf(w, "Clock's test\t%s faster and %s slower, after false-discovery control\n",
			words.Count(c.Faster), words.Count(c.Slower))
	}
	share := func(topics int) string { return words.Percent(float64(topics) / float64(len(r.Topics))) }
	fmt.Fprintf(w, "Paper's tests\tdelay fell in %s, significantly in %s", share(r.Paper.DelayFell), share(r.Paper.Faster))
	if r.Paper.Faster > 0 {
		fmt.Fprintf(w, "; their median ratio is %s", words.Number(r.Paper.Rate.R))
	}
	fmt.Fprintln(w)
}

// listTopics puts the names last, as a terminal's width for them is unknown.
func listTopics(w io.Writer, r *Result) {
	topics := r.Topics
	if len(topics) > listedTopics {
		topics = nil
		for _, i := range r.largest(listedTopics) {
			topics = append(topics, r.Topics[i])
		}
	}
	fmt.Fprintln(w, "before\tafter\tratio\tclass\tclock r\ttopic")
	for _, t := range topics {
		clock := "none"
		if t.Clock.ClockEstimate != nil {
			clock = topicEstimate(t.Clock.Estimate)
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\n",
			words.Count(t.Before), words.Count(t.After), words.Number(t.Ratio), t.Class, clock, plain(t.Name))
	}
	listSmaller(w, len(r.Topics)-len(topics))
}

// listSmaller ends a list of the largest topics that leaves out more.
func listSmaller(w io.Writer, more int) {
	if more > 0 {
		fmt.Fprintf(w, "and %s; --out or --json gives all.\n", words.Counted(more, "smaller topic"))
	}
}

func listSkipped(w io.Writer, r *Result) {
	for _, s := range r.Skipped[:min(listedSkipped, len(r.Skipped))] {
		fmt.Fprintf(w, "Skipped %s: %s.\n", plain(s.Name), s.Reason)
	}
	if more := len(r.Skipped) - listedSkipped; more > 0 {
		fmt.Fprintf(w, "Skipped %s more.\n", words.Count(more))
	}
}
