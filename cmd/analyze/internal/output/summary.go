package output

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/analysis"
	"github.com/tapdip/tapdip/internal/words"
)

// listedTopics is how many topics the summary lists, and how many skipped ones.
const listedTopics = 10

// Summary writes the result as short text.
func Summary(w io.Writer, r *analysis.Result) {
	fmt.Fprintf(w, "%s\n\n", wrap(r.Verdict.Text, 90))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Analysed\t%s\n", extent(r))
	fmt.Fprintf(table, "r, by %s\t%s (%s)\n", r.Rate.Estimator, words.Number(r.Rate.R), analysis.Interval(r.Rate))
	if r.NewTopic != nil {
		fmt.Fprintf(table, "A new topic\t%s, four times in five\n", likelyRange(r.NewTopic))
	}
	if c := r.Clock; c != nil {
		if p := c.Placebo; p != nil {
			fmt.Fprintf(table, "Placebo\t%s\n", estimate(p.Estimate))
		}
		fmt.Fprintf(table, "Delays\t%s (hours)\n", c.Delays[0].Law)
		fmt.Fprintf(table, "Clock's test\t%s faster and %s slower, after false-discovery control\n", words.Count(c.Faster), words.Count(c.Slower))
	}
	n := float64(len(r.Topics))
	fmt.Fprintf(table, "Paper's tests\tdelay fell in %s, significantly in %s", words.Percent(float64(r.Paper.DelayFell)/n), words.Percent(float64(r.Paper.Faster)/n))
	if r.Paper.Faster > 0 {
		fmt.Fprintf(table, "; their median ratio is %s", words.Number(r.Paper.Rate.R))
	}
	fmt.Fprint(table, "\n\n")
	listTopics(table, r)
	table.Flush()
	for i, s := range r.Skipped {
		if i == listedTopics/2 {
			fmt.Fprintf(w, "Skipped %s more.\n", words.Count(len(r.Skipped)-i))
			break
		}
		fmt.Fprintf(w, "Skipped %s: %s.\n", plain(s.Name), s.Reason)
	}
}

// listTopics puts the names last, as a terminal's width for them is unknown.
func listTopics(w io.Writer, r *analysis.Result) {
	topics := r.Topics
	if len(topics) > listedTopics {
		topics = slices.SortedStableFunc(slices.Values(topics), func(a, b analysis.Topic) int {
			return cmp.Compare(b.Before+b.After, a.Before+a.After)
		})[:listedTopics]
	}
	fmt.Fprintln(w, "before\tafter\tratio\tclass\tclock r\ttopic")
	for _, t := range topics {
		clock := "none"
		if t.Clock.ClockEstimate != nil {
			clock = estimate(t.Clock.Estimate)
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\n", words.Count(t.Before), words.Count(t.After), words.Number(t.Ratio), t.Class, clock, plain(t.Name))
	}
	if more := len(r.Topics) - len(topics); more > 0 {
		fmt.Fprintf(w, "and %s; --out or --json gives all.\n", words.Counted(more, "smaller topic"))
	}
}

func extent(r *analysis.Result) string {
	retweets := 0
	for _, t := range r.Topics {
		retweets += t.Before + t.After
	}
	text := words.Counted(len(r.Topics), "topic") + " with " + words.Counted(retweets, "retweet")
	if len(r.Skipped) > 0 {
		text += "; " + words.Counted(len(r.Skipped), "topic") + " skipped"
	}
	return text
}

func estimate(e fit.Estimate) string { return words.Number(e.R) + " (" + bounds(e) + ")" }

func bounds(e fit.Estimate) string { return words.Number(e.Low) + " to " + words.Number(e.High) }

// likelyRange gives the middle 80% of a forecast.
func likelyRange(f *fit.Forecast) string {
	return bounds(fit.Estimate{Low: f.Quantile(0.1), High: f.Quantile(0.9)})
}

func wrap(text string, columns int) string {
	var out strings.Builder
	used := 0
	for word := range strings.FieldsSeq(text) {
		n := utf8.RuneCountInString(word)
		switch {
		case used == 0:
		case used+1+n > columns:
			out.WriteByte('\n')
			used = 0
		default:
			out.WriteByte(' ')
			used++
		}
		out.WriteString(word)
		used += n
	}
	return out.String()
}

// plain keeps a name on one line.
func plain(name string) string { return strings.Join(strings.Fields(name), " ") }
