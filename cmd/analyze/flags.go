package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/cmd/internal/archiveflags"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
)

// flagNames gives the command's words for what package analysis says.
var flagNames = cli.FlagNames{
	"Options.Window":         "--window",
	"Options.MinRetweets":    "--min-retweets",
	"Options.Alpha":          "--alpha",
	"Options.Estimator":      "--estimator",
	"Options.PaperOnly":      "--paper-only",
	"Options.Gaps":           "--gap",
	"Options.IncludeUnknown": "--include-unknown",

	"data.OpenWriter": "crawl run or crawl import",
	"data.Writer":     "crawl",
	"call Scan":       "pass --scan",
	"set Topic.TrendTime": "pass --trends FILE, or --topic NAME and --trend-time TIME.\n" +
		"For a dataset, give those flags to `crawl import --out DIR`",
	"scan another topic on its own": "--topic NAME scans another",
	"an import can merge":           "`crawl import` can merge",
	"the input holds no topics":     "the input holds no topics; `crawl status DIR` shows what a dataset has",
}

type flags struct {
	out, window, estimator   string
	minRetweets              int
	alpha                    float64
	paperOnly, unknown, scan bool
	archives                 archiveflags.Flags
	network                  networkFlags
	set                      *pflag.FlagSet
}

func (f *flags) add(app *cli.App, set *pflag.FlagSet) {
	f.set = set
	set.StringVar(&f.out, "out", "", "`folder` for report.html, fit.json, topics.csv, topics.parquet and the figures")
	set.StringVar(&f.window, "window", "72h", "`time` to look at on each side of the trend, such as 12h or 3d")
	set.IntVar(&f.minRetweets, "min-retweets", findings.DefaultMinRetweets,
		"skip topics with fewer than `N` retweets on either side")
	set.Float64Var(&f.alpha, "alpha", findings.DefaultAlpha,
		"significance `level` of the tests; intervals are at 1 minus it")
	set.StringVar(&f.estimator, "estimator", string(fit.EstimatorClock),
		"`name` of the r for solve: clock (the model's r) or ratio (the paper's)")
	set.BoolVar(&f.paperOnly, "paper-only", false,
		"run only the paper's tests, which is faster; implies --estimator ratio")
	set.BoolVar(&f.unknown, "include-unknown", false, "also analyse topics that were already trending when first seen")
	set.BoolVar(&f.scan, "scan", false,
		"show dates, hashtags, volume, gaps and r at each candidate time; needs no trend time, and gives no verdict")
	cli.Group(set, "Analysis",
		"out", "scan", "window", "min-retweets", "alpha", "estimator", "paper-only", "include-unknown")
	f.network.add(app, set)
	f.archives.Add(set)
}

// options checks the flags before any input is read.
func (f *flags) options(app *cli.App) (analysis.Options, error) {
	o := analysis.Options{
		MinRetweets:    f.minRetweets,
		Alpha:          f.alpha,
		Estimator:      fit.Estimator(strings.ToLower(f.estimator)),
		PaperOnly:      f.paperOnly,
		IncludeUnknown: f.unknown,
		Seed:           app.Seed,
		Threads:        app.Threads,
		Progress:       app.Progress,
	}
	var ok bool
	o.Window, ok = parseWindow(f.window)
	if !ok {
		return o, cli.Usagef("--window must be a time with its unit, from 1s to 3650d, such as 72h or 3d, not %q", f.window)
	}
	if err := findings.CheckTests(o.MinRetweets, o.Alpha); err != nil {
		return o, cli.Usagef("%w", err)
	}
	// A flag overrides the other's value from a lower source, such as a config file.
	insistsOnClock := o.Estimator == fit.EstimatorClock && app.Origin("estimator") >= app.Origin("paper-only")
	switch {
	case o.Estimator != fit.EstimatorClock && o.Estimator != fit.EstimatorRatio:
		return o, cli.Usagef("--estimator must be clock or ratio, not %q", f.estimator)
	case f.scan && max(app.Origin("paper-only"), app.Origin("estimator")) == cli.FromFlag:
		return o, cli.Usagef("--scan gives no r for the solver, so it takes neither --estimator nor --paper-only")
	case o.PaperOnly && insistsOnClock:
		return o, cli.Usagef("--paper-only leaves out the fits that --estimator clock needs; drop one of the two")
	case o.PaperOnly:
		o.Estimator = fit.EstimatorRatio
	}
	err := f.network.check(app, f.scan, &o)
	return o, err
}

// parseWindow also checks the window's range.
func parseWindow(s string) (time.Duration, bool) {
	window, err := cli.ParseDuration(s)
	inRange := window >= findings.MinWindow && window <= findings.MaxWindow
	return window.Round(time.Millisecond), err == nil && inRange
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
	listedIfGiven := []string{
		"scan", "paper-only", "include-unknown", "trends", "topic", "trend-time",
		"gap", "column", "skip-bad", "encoding", "timezone", "date-order",
		"graph", "undirected", "reverse", "source-column", "target-column", "layout", "header",
		"check-from", "check-to",
	}
	for _, name := range listedIfGiven {
		if app.Origin(name) != cli.FromDefault {
			list = append(list, report.Setting{Name: "--" + name, Value: f.set.Lookup(name).Value.String()})
		}
	}
	return list
}
