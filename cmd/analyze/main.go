// Analyze tests whether topics spread faster once they trend, and fits the rate
// increase r that solve needs.
package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/cmd/analyze/internal/output"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/fit"
)

func main() { cli.Main(newCommand) }

func newCommand(app *cli.App) *cobra.Command {
	app.NameFlags(flagNames)
	var f flags
	cmd := &cobra.Command{
		Use:   "analyze INPUT... [--trends FILE | --topic NAME --trend-time TIME] [--out DIR]",
		Short: "Test whether topics spread faster once they trend, and fit r",
		Long: `Analyze compares each topic's retweet delays before and after it trended. It
gives the paper's tests and ratio, the clock estimate of the rate increase r with
its interval, a placebo at a false trend time, and a verdict.

An input is a dataset folder, or any file that "crawl import" reads. The plainest
is a table with the columns topic, retweet_id, original_id, retweet_time and
original_time, of which either the IDs or the times may be missing.`,
		Example: `  analyze trends/ --out study/
  analyze retweets.csv.gz --trends trends.csv --out study/
  analyze tweets.jsonl --topic '#Brexit' --trend-time 2021-09-22T16:00:00Z --window 12h
  analyze trends/ --paper-only --json`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, paths []string) error { return run(cmd.Context(), app, &f, paths) },
	}
	f.add(cmd.Flags())
	return cmd
}

func run(ctx context.Context, app *cli.App, f *flags, paths []string) error {
	options, err := f.options(app)
	if err != nil {
		return err
	}
	if len(paths) == 0 {
		return cli.Usagef("name a dataset folder or a file of retweets; " +
			"`crawl run --source demo --out demo` makes one to try")
	}
	if err := checkOut(f.out, append([]string{f.archives.Trends}, paths...)); err != nil {
		return err
	}
	var in inputs
	defer in.close()
	if err := in.open(ctx, app, &f.archives, paths); err != nil {
		return err
	}
	app.Warn(in.warnings...)
	analysed, err := analysis.Run(ctx, in.sources, options)
	app.EndProgress()
	if err != nil {
		return err
	}
	result := output.NewResult(analysed, app.WithFlags)
	result.Archives = in.report
	result.Warnings = append(app.AllWithFlags(in.warnings), result.Warnings...)
	if f.out != "" {
		run := output.Run{Version: cli.Version(), Settings: f.describe(app, options, paths), Threads: app.Threads}
		if err := output.Save(ctx, f.out, result, run); err != nil {
			return err
		}
	}
	app.Warn(analysed.Warnings...)
	return cli.Print(app, result, func(w io.Writer) {
		output.Summary(w, result)
		if f.out != "" {
			fmt.Fprintf(w, "\nOpen %s, and pass --fit %s to solve.\n",
				filepath.Join(f.out, output.ReportName), filepath.Join(f.out, fit.FileName))
		}
	})
}
