package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

// A checker is a source that can try each of its calls once.
type checker interface {
	crawler.Source
	CheckPrice() crawler.Money
	Check(ctx context.Context, topic string) (crawler.CheckReport, error)
}

// checkFlags are the settings of "crawl check".
type checkFlags struct {
	source     *sourceFlags
	budget     float64
	topic, out string
}

// checkResult is what "crawl check --json" prints, and what --out saves.
type checkResult struct {
	Version string `json:"version"` // of the program
	crawler.CheckReport
	Warnings []string `json:"warnings"`
}

func newCheckCommand(app *cli.App, source *sourceFlags) *cobra.Command {
	c := checkFlags{source: source}
	cmd := &cobra.Command{
		Use:   "check --source x|bluesky",
		Short: "Try each call to a service once, and say what is not as expected",
		Long: `Check makes each call that a crawl makes, compares the reply with what the client
expects, and says what any difference means for a crawl. It stores no data, and
exits with 1 unless a crawl would get retweets.

On X it says which route to retweets works today. That costs some cents, so it
needs --budget, and states the most that it can cost before it asks for anything.`,
		Example: `  crawl check --source bluesky
  crawl check --source x --budget 1
  crawl check --source x --budget 1 --out shapes.json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return c.run(cmd.Context(), app) },
	}
	f := cmd.Flags()
	f.StringVar(&source.name, "source", "", "`service` to check: x or bluesky")
	f.Float64Var(&c.budget, "budget", 0, "most `DOLLARS` that the check may spend; required for X")
	f.StringVar(&c.topic, "topic", "",
		"`topic` to try the calls on, or on Bluesky a feed's address (default the first trend)")
	f.StringVar(&c.out, "out", "",
		"JSON `file` for a bug report: the replies' shapes, with no token, text or account id")
	cli.Group(f, "Flags", "source", "budget", "topic", "out")
	source.add(f)
	return cmd
}

func (c *checkFlags) run(ctx context.Context, app *cli.App) error {
	if c.source.name != "x" && c.source.name != "bluesky" {
		return cli.Usagef("--source must be x or bluesky, not %q", c.source.name)
	}
	if app.Origin("out") != cli.FromFlag {
		c.out = "" // elsewhere it names the dataset of "crawl run"
	}
	if info, err := os.Stat(c.out); err == nil && info.IsDir() {
		return cli.Usagef("--out names a file for the report, and %s is a folder", c.out)
	}
	budget, err := crawler.Dollars(c.budget)
	if err != nil {
		return cli.Usagef("--budget: %w", err)
	}
	source, closeSource, err := c.source.openChecker(app)
	if err != nil {
		return err
	}
	defer closeSource()
	if price := source.CheckPrice(); price > budget {
		return cli.Usagef("this check costs at most %v, so it needs a --budget of that or more", price)
	} else if price > 0 {
		app.Note(fmt.Sprintf("this check costs at most %v", price))
	}
	if _, err := source.Query(c.topic); c.topic != "" && err != nil {
		return cli.Usagef("--topic: %w", err)
	}
	report, err := source.Check(ctx, c.topic)
	if err != nil {
		return err
	}
	return c.report(app, report)
}

// report prints the result, and then saves it, so that a file that cannot be written loses nothing.
func (c *checkFlags) report(app *cli.App, report crawler.CheckReport) error {
	shown := resultOf(report, func(call *crawler.CallCheck) {
		call.Replies = nil
		for i, f := range call.Findings {
			call.Findings[i].Detail = app.WithFlags(f.Detail)
		}
	})
	if err := cli.Print(app, shown, func(w io.Writer) { printCheck(w, shown.CheckReport) }); err != nil {
		return err
	}
	if c.out != "" {
		saved := resultOf(report, func(call *crawler.CallCheck) {
			for i := range call.Findings {
				call.Findings[i].Detail = "" // it may quote the service
			}
		})
		if err := atomicfile.Write(c.out, func(w io.Writer) error { return cli.WriteJSON(w, saved) }); err != nil {
			return err
		}
		app.Note(c.out + " holds the shapes of the replies")
	}
	if !report.Ready {
		return errors.New("a crawl would get no retweets; mend what fails, or try again later or with another --topic")
	}
	return nil
}

// resultOf returns a copy of a report, in which edit has changed each call.
func resultOf(report crawler.CheckReport, edit func(*crawler.CallCheck)) checkResult {
	report.Calls = slices.Clone(report.Calls)
	for i := range report.Calls {
		call := &report.Calls[i]
		call.Findings = slices.Clone(call.Findings)
		edit(call)
	}
	return checkResult{Version: cli.Version(), CheckReport: report, Warnings: []string{}}
}

func printCheck(w io.Writer, r crawler.CheckReport) {
	table := newTable(w, "CALL\tRESULT")
	for _, call := range r.Calls {
		var findings []string
		for _, f := range call.Findings {
			findings = append(findings, strings.TrimSuffix(cmp.Or(f.Detail, f.What)+"; "+f.Effect, "; "))
		}
		result := strings.TrimSuffix(call.Outcome+": "+strings.Join(findings, ". Also, "), ": ")
		fmt.Fprintf(table, "%s\t%s\n", call.Call, oneLine(result))
	}
	table.Flush()
	fmt.Fprintln(w)
	if r.Ready {
		fmt.Fprintf(w, "A crawl can get retweets. The best route that works now is %s.\n", r.Route)
	}
	if r.Spent > 0 {
		fmt.Fprintf(w, "This check cost %v.\n", r.Spent)
	}
}
