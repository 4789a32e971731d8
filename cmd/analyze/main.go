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
	"github.com/tapdip/tapdip/cmd/internal/graphflags"
	"github.com/tapdip/tapdip/fit"
)

func main() { cli.Main(newCommand) }

func newCommand(app *cli.App) *cobra.Command {
	app.NameFlags(flagNames)
	var f flags
	cmd := &cobra.Command{
		Use:   "analyze INPUT... [--trends FILE | --topic NAME --trend-time TIME | --scan] [--graph G] [--out DIR]",
		Short: "Test whether topics spread faster once they trend, and fit r",
		Long: `Analyze compares each topic's retweet delays before and after it trended. It
gives the paper's tests and ratio, the clock estimate of the rate increase r with
its interval, and a verdict. That is firm only if the trend time stands out among
the topic's other moments, and a placebo at a false trend time agrees.

With --graph it also fits the process that solve runs: the delay and probability of
one arc. It checks that fit by forecasting held-out topics. Plan from such a fit
where you can; it needs the columns user_id and author_id.

With no trend time, --scan shows the dates, hashtags, volume and gaps, and r at
each candidate time. It gives no verdict.

An input is a dataset folder, or any file that "crawl import" reads. The plainest
is a table with the columns topic, retweet_id, original_id, retweet_time and
original_time, of which either the IDs or the times may be missing.`,
		Example: `  analyze trends/ --out study/
  analyze trends/ --graph followers.csv --reverse --out study/
  analyze retweets.csv.gz --trends trends.csv --out study/
  analyze tweets.jsonl --topic '#Brexit' --trend-time 2021-09-22T16:00:00Z --window 12h
  analyze tweets.jsonl --scan --out look/
  analyze trends/ --paper-only --json`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, paths []string) error { return run(cmd.Context(), app, &f, paths) },
	}
	f.add(app, cmd.Flags())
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
	if err := checkOut(f.out, append([]string{f.archives.Trends, f.network.graph}, paths...), f.scan); err != nil {
		return err
	}
	in, err := f.open(ctx, app, paths, &options)
	if err != nil {
		return err
	}
	defer in.Close()
	j := job{app: app, in: in, options: options, out: f.out}
	j.run = output.Run{Version: cli.Version(), Settings: f.describe(app, options, paths), Threads: app.Threads}
	if f.scan {
		return j.scan(ctx)
	}
	return j.analyse(ctx)
}

// A job is the command's work, once its flags are checked and its inputs open.
type job struct {
	app     *cli.App
	in      *analysis.Input
	options analysis.Options
	out     string // the folder for files, if any
	run     output.Run
}

func (j job) analyse(ctx context.Context) error {
	analysed, err := analysis.Run(ctx, j.in.Sources, j.options)
	j.app.EndProgress()
	if err != nil {
		return err
	}
	result := output.NewResult(analysed, j.in, j.app.WithFlags)
	if j.options.Graph != nil {
		result.Graph = new(graphflags.Info(j.app, j.options.Graph))
	}
	if j.out != "" {
		if err := output.Save(ctx, j.out, result, j.run); err != nil {
			return err
		}
	}
	j.app.Warn(analysed.Warnings...)
	return cli.Print(j.app, result, func(w io.Writer) {
		output.Summary(w, result)
		if j.out != "" {
			fmt.Fprintf(w, "\nOpen %s, and pass --fit %s to solve.\n",
				filepath.Join(j.out, output.ReportName), filepath.Join(j.out, fit.FileName))
		}
	})
}

func (j job) scan(ctx context.Context) error {
	overview, err := analysis.Scan(ctx, j.in.Sources, j.options)
	j.app.EndProgress()
	if err != nil {
		return err
	}
	scan := output.NewScan(overview, j.in, j.app.WithFlags)
	if j.out != "" {
		if err := output.SaveScan(j.out, scan, j.run); err != nil {
			return err
		}
	}
	j.app.Warn(overview.Warnings...)
	return cli.Print(j.app, scan, func(w io.Writer) {
		output.ScanSummary(w, scan)
		if j.out != "" {
			fmt.Fprintf(w, "\nOpen %s.\n", filepath.Join(j.out, output.ReportName))
		}
	})
}
