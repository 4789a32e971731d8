package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/cmd/analyze/internal/output"
	"github.com/tapdip/tapdip/cmd/internal/archiveflags"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/analysis"
)

const maxWindow = 3650 * 24 * time.Hour

type flags struct {
	out, window, estimator string
	minRetweets            int
	alpha                  float64
	paperOnly, unknown     bool
	archives               archiveflags.Flags
	set                    *pflag.FlagSet
}

func (f *flags) add(set *pflag.FlagSet) {
	f.set = set
	set.StringVar(&f.out, "out", "", "`folder` for report.html, fit.json, topics.csv, topics.parquet and the figures")
	set.StringVar(&f.window, "window", "72h", "`time` to look at on each side of the trend, such as 12h or 3d")
	set.IntVar(&f.minRetweets, "min-retweets", 100, "skip topics with fewer than `N` retweets on either side")
	set.Float64Var(&f.alpha, "alpha", 0.05, "significance `level` of the tests; intervals are at 1 minus it")
	set.StringVar(&f.estimator, "estimator", string(fit.EstimatorClock), "`name` of the r for solve: clock (the model's r) or ratio (the paper's)")
	set.BoolVar(&f.paperOnly, "paper-only", false, "run only the paper's tests, which is faster; implies --estimator ratio")
	set.BoolVar(&f.unknown, "include-unknown", false, "also analyse topics that were already trending when first seen")
	cli.Group(set, "Analysis", "out", "window", "min-retweets", "alpha", "estimator", "paper-only", "include-unknown")
	f.archives.Add(set)
}

func (f *flags) options(app *cli.App) (analysis.Options, error) {
	o := analysis.Options{
		MinRetweets: f.minRetweets, Alpha: f.alpha, Estimator: fit.Estimator(strings.ToLower(f.estimator)),
		PaperOnly: f.paperOnly, Unknown: f.unknown, Threads: app.Threads, Seed: app.Seed,
		Progress: func(done, total int64) { app.Progress("analysing topics", done, total) },
	}
	if f.out != "" {
		o.Details = output.DetailedTopics
	}
	var ok bool
	switch o.Window, ok = parseWindow(f.window); {
	case !ok:
		return o, cli.Usagef("--window must be a time with its unit, from 1s to 3650d, such as 72h or 3d, not %q", f.window)
	case o.MinRetweets < 2:
		return o, cli.Usagef("--min-retweets must be at least 2, which the t-test needs, not %d", o.MinRetweets)
	case !(o.Alpha >= 1e-9 && o.Alpha <= 0.5):
		return o, cli.Usagef("--alpha must be from 1e-9 to 0.5, such as 0.05 for 95%% intervals, not %v", o.Alpha)
	case o.Estimator != fit.EstimatorClock && o.Estimator != fit.EstimatorRatio:
		return o, cli.Usagef("--estimator must be clock or ratio, not %q", f.estimator)
	case o.PaperOnly && o.Estimator == fit.EstimatorClock && app.Origin("estimator") >= app.Origin("paper-only"):
		return o, cli.Usagef("--paper-only leaves out the fits that --estimator clock needs; drop one of the two")
	case o.PaperOnly:
		o.Estimator = fit.EstimatorRatio
	}
	return o, nil
}

// parseWindow also checks the window's range.
func parseWindow(s string) (time.Duration, bool) {
	window, err := cli.ParseDuration(s)
	return window.Round(time.Millisecond), err == nil && window >= time.Second && window <= maxWindow
}

// describe lists what a reader of the report needs to repeat the run.
func (f *flags) describe(app *cli.App, o analysis.Options, paths []string) []report.Setting {
	list := []report.Setting{
		{Name: "Inputs", Value: strings.Join(paths, ", ")},
		{Name: "--window", Value: f.window},
		{Name: "--min-retweets", Value: fmt.Sprint(o.MinRetweets)},
		{Name: "--alpha", Value: fmt.Sprint(o.Alpha)},
		{Name: "--estimator", Value: string(o.Estimator)},
		{Name: "--rng-seed", Value: fmt.Sprint(o.Seed)},
	}
	for _, name := range []string{"paper-only", "include-unknown", "trends", "topic", "trend-time", "encoding", "timezone", "date-order"} {
		if app.Origin(name) != cli.FromDefault {
			list = append(list, report.Setting{Name: "--" + name, Value: f.set.Lookup(name).Value.String()})
		}
	}
	return list
}
