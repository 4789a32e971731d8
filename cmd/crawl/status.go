package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/crawler"
)

// toTheMinute is the layout of times in tables.
const toTheMinute = "2006-01-02 15:04"

// statusResult is what "crawl status --json" prints.
type statusResult struct {
	crawler.Status
	Warnings []string `json:"warnings"`
}

func newStatusCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "status DIR",
		Short: "Show each topic's users, coverage, gaps and cost",
		Long: `Status describes a dataset, and may be run while a crawl writes to it. BEFORE
and AFTER are the shares of the window's two halves that were collected. USERS is
the share of retweets that say who retweeted. It warns if the service's replies
have ever stopped making sense.`,
		Example: `  crawl status trends/
  crawl status trends/ --json`,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return cli.Usagef("name one folder: that of the dataset")
			}
			status, err := crawler.ReadStatus(args[0])
			if err != nil {
				return err
			}
			nameFlagsIn(app, status.Topics)
			result := statusResult{Status: status, Warnings: app.AllWithFlags(status.DatasetWarnings)}
			if status.Paused != "" {
				result.Warnings = append(result.Warnings, "the crawl is paused: "+status.Paused)
			}
			for _, a := range status.Anomalies {
				result.Warnings = append(result.Warnings, describeAnomaly(a))
			}
			app.Warn(result.Warnings...)
			return cli.Print(app, result, func(w io.Writer) {
				printTopics(w, status)
				printSummary(w, args[0], status)
			})
		},
	}
}

func describeAnomaly(a crawler.Anomaly) string {
	when := "have made no sense since " + a.First.Format(toTheMinute)
	if !a.Ongoing {
		when = "made no sense from " + a.First.Format(toTheMinute) + " to " + a.Last.Format(toTheMinute)
	}
	return fmt.Sprintf("the service's replies %s UTC: %s; %s", when, a.What, a.Effect)
}

// nameFlagsIn puts flags in place of the fields that the topics' problems name.
func nameFlagsIn(app *cli.App, topics []crawler.TopicStatus) {
	for i := range topics {
		topics[i].Problem = app.WithFlags(topics[i].Problem)
	}
}

// printTopics writes a row for each topic, and then what went wrong with any.
// The name comes last, as it may be wide or run right to left.
func printTopics(w io.Writer, s crawler.Status) {
	table := newTable(w, "STATE\tTREND TIME (UTC)\tRETWEETS\tBEFORE\tAFTER\tGAPS\tCOST\tUSERS\tTOPIC")
	var notes strings.Builder
	for _, t := range s.Topics {
		name := oneLine(t.Topic)
		fmt.Fprintln(table, strings.Join(append(topicCells(t), name), "\t"))
		for _, note := range []string{t.Problem, t.Warning} {
			if note != "" {
				fmt.Fprintf(&notes, "%s: %s\n", name, note)
			}
		}
		if n := len(t.Gaps); n > 0 {
			var lost time.Duration
			for _, gap := range t.Gaps {
				lost += gap.Duration()
			}
			fmt.Fprintf(&notes, "%s: %v is missing between %s and %s\n",
				name, lost, t.Gaps[0].Start.Format(toTheMinute), t.Gaps[n-1].End.Format(toTheMinute))
		}
	}
	table.Flush()
	if notes.Len() > 0 {
		fmt.Fprint(w, "\n", notes.String())
	}
	fmt.Fprintln(w)
}

// topicCells returns a topic's row of the table, up to its name.
func topicCells(t crawler.TopicStatus) []string {
	trend := t.TrendTime.Format(toTheMinute)
	if t.TrendTimeUnknown {
		trend = "unknown"
	} else if t.TrendTime.IsZero() {
		trend = "none"
	}
	before, after, gaps, cost, users := "-", "-", "-", "-", "-"
	crawled := t.State != crawler.Imported && t.State != crawler.Skipped
	if crawled {
		before, after, cost = percent(t.Before), percent(t.After), t.Cost.String()
	}
	if crawled || len(t.Gaps) > 0 {
		gaps = strconv.Itoa(len(t.Gaps))
	}
	if t.Retweets > 0 {
		users = percent(float64(t.WithUser) / float64(t.Retweets))
	}
	return []string{string(t.State), trend, strconv.Itoa(t.Retweets), before, after, gaps, cost, users}
}

// printSummary writes the totals, with which a run and a status both end.
func printSummary(w io.Writer, dir string, s crawler.Status) {
	counts := map[crawler.TopicState]int{}
	noTrendTime := 0
	for _, t := range s.Topics {
		counts[t.State]++
		if t.TrendTime.IsZero() {
			noTrendTime++
		}
	}
	var parts []string
	for _, state := range []crawler.TopicState{
		crawler.Done, crawler.Partial, crawler.Collecting, crawler.Waiting,
		crawler.Empty, crawler.Failed, crawler.Imported, crawler.Skipped,
	} {
		if counts[state] > 0 {
			parts = append(parts, fmt.Sprint(counts[state], " ", state))
		}
	}
	fmt.Fprintf(w, "%s holds %d retweets. Topics: %s.\n", dir, s.Retweets, cmp.Or(strings.Join(parts, ", "), "none"))
	printUsers(w, s)
	if slices.ContainsFunc(s.Anomalies, func(a crawler.Anomaly) bool { return a.Ongoing }) {
		fmt.Fprintf(w, "Some of the service's replies make no sense. \"crawl check --source %s\" tries each call.\n",
			s.Source)
	}
	if counts[crawler.Skipped] > 0 {
		fmt.Fprintln(w, "Skipped topics were already trending when first seen, so their trend times are unknown.")
	}
	if noTrendTime > 0 {
		fmt.Fprintf(w, "Topics with no trend time: %d. \"analyze --scan\" shows their course.\n", noTrendTime)
	}
	if s.KnownR != 0 {
		fmt.Fprintf(w, "The data is synthetic, with a true r of %g. Nothing was paid; X would have charged %v.\n",
			s.KnownR, s.Spent)
		printKnownNetwork(w, s.KnownNetwork)
		return
	}
	if s.Synthetic {
		fmt.Fprintln(w, "The data includes synthetic topics.")
	}
	if s.Spent > 0 {
		fmt.Fprintf(w, "Spent %v of %v", s.Spent, s.Budget)
		if s.Unconfirmed > 0 {
			fmt.Fprintf(w, ", of which no reply has confirmed %v", s.Unconfirmed)
		}
		fmt.Fprintln(w, ".")
	}
	if !s.LastPoll.IsZero() {
		fmt.Fprintf(w, "The last poll was at %s UTC.\n", s.LastPoll.Format(toTheMinute))
	}
}

// printUsers says how many retweets name their accounts.
func printUsers(w io.Writer, s crawler.Status) {
	if s.UserCounts != (crawler.UserCounts{}) {
		fmt.Fprintf(w, "Of those retweets, %d name the retweeter, %d the author and %d a parent.\n",
			s.WithUser, s.WithAuthor, s.WithParent)
	} else if s.Retweets > 0 && !s.NoUsers {
		fmt.Fprintln(w, "No retweet names its user.")
	}
	if s.NoUsers {
		fmt.Fprintln(w, "The crawl stores no account ids (--no-users).")
	}
}

// printKnownNetwork says what the analysis of a demo ought to find.
func printKnownNetwork(w io.Writer, n crawler.KnownNetwork) {
	if n == (crawler.KnownNetwork{}) {
		fmt.Fprintln(w, "An earlier release began this demo, so no network lies behind it. A new folder gets one.")
		return
	}
	fmt.Fprintf(w, "Its true process, with delays in hours, is --graph %s --prob %s --delay %s --trend %d.\n",
		n.Graph, n.Prob, n.Delay, n.Trend)
}

// printQuote writes the result of a dry run. A free source has topics and no prices.
func printQuote(w io.Writer, q crawler.Quote, free bool) {
	if free {
		for _, t := range q.Topics {
			fmt.Fprintln(w, oneLine(t.Topic))
		}
		fmt.Fprintf(w, "\nTopics: %d. This source is free.\n", len(q.Topics))
		return
	}
	table := newTable(w, "SO FAR\tEXPECTED\tCOST\tTOPIC")
	for _, t := range q.Topics {
		fmt.Fprintf(table, "%d\t%d\t%v\t%s\n", t.Counted, t.Retweets, t.Cost, oneLine(t.Topic))
	}
	table.Flush()
	if q.Cost == 0 {
		fmt.Fprintln(w, "\nNo topic could be priced.")
	} else {
		fmt.Fprintf(w, "\nTopics like these would cost about %v if retweets keep their pace; "+
			"without --max-retweets, a burst costs more.\n", q.Cost)
	}
	if q.PollsPerDay > 0 {
		fmt.Fprintf(w, "Polling costs %v a day.\n", q.PollsPerDay)
	}
	if q.Synthetic {
		fmt.Fprintln(w, "The data is synthetic, and nothing was paid.")
	} else {
		fmt.Fprintf(w, "This quote cost %v, which leaves %v of the budget.\n", q.Spent, q.Left)
	}
}

func newTable(w io.Writer, header string) *tabwriter.Writer {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, header)
	return table
}

// percent never rounds a part to all or nothing.
func percent(share float64) string {
	if share > 0 && share < 0.01 {
		return "<1%"
	}
	return fmt.Sprintf("%.0f%%", math.Floor(100*share))
}

func oneLine(name string) string { return strings.Join(strings.Fields(name), " ") }
