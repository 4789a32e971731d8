// Package archiveflags holds the flags with which "crawl import" and "analyze"
// read archives.
package archiveflags

import (
	"context"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/internal/input/table"
)

// flagNames turns what package archive says of its options into flags.
var flagNames = cli.FlagNames{
	"set Options.Topic and Options.TrendTime": "pass --topic and --trend-time",
	"open it with data.Open":                  "give it to analyze as it is",
}

// Flags holds the values of the flags.
type Flags struct {
	Trends    string
	topic     string
	trendTime string
	reading   table.Options
}

// Add registers the flags.
func (f *Flags) Add(flags *pflag.FlagSet) {
	flags.StringVar(&f.Trends, "trends", "", "`file` with the columns topic and trend_time")
	flags.StringVar(&f.topic, "topic", "", "`name` of the one topic, in place of --trends")
	flags.StringVar(&f.trendTime, "trend-time", "", "`time` at which --topic began to trend, such as 2024-03-31T14:05:00Z")
	cli.Group(flags, "Topics and their trend times", "trends", "topic", "trend-time")
	cli.Group(flags, "Reading files", cli.AddReadingFlags(flags, &f.reading, cli.Times)...)
}

// Given reports whether any flag names a topic.
func (f *Flags) Given() bool { return f.Trends != "" || f.topic != "" || f.trendTime != "" }

// Read is [archive.Read] under the flags. It shows progress, but no warnings.
func (f *Flags) Read(ctx context.Context, app *cli.App, batch *data.Batch, paths []string) (archive.Report, error) {
	opts, warnings, err := f.options(app)
	if err != nil {
		return archive.Report{}, err
	}
	opts.Progress = func(path string, done, total int64) { app.Progress("reading "+filepath.Base(path), done, total) }
	defer app.EndProgress()
	report, err := archive.Read(ctx, batch, paths, opts)
	report.Warnings = app.AllWithFlags(append(report.Warnings, warnings...))
	return report, err
}

// Topics is [archive.Topics] under the flags.
func (f *Flags) Topics(app *cli.App) ([]data.Topic, []string, error) {
	opts, warnings, err := f.options(app)
	if err != nil {
		return nil, nil, err
	}
	topics, more, err := archive.Topics(opts)
	return topics, app.AllWithFlags(append(warnings, more...)), err
}

func (f *Flags) options(app *cli.App) (opts archive.Options, warnings []string, err error) {
	app.NameFlags(flagNames)
	if err := f.reading.Check(); err != nil {
		return opts, nil, cli.Usagef("%w", err)
	}
	opts = archive.Options{
		Trends: f.Trends, Topic: strings.TrimSpace(f.topic),
		Encoding: f.reading.Encoding, Timezone: f.reading.Timezone, DateOrder: f.reading.DateOrder,
	}
	// One way of naming topics overrides the other from a lower source, such as a config file.
	trends, topic := app.Origin("trends"), max(app.Origin("topic"), app.Origin("trend-time"))
	switch {
	case !f.Given():
		return opts, nil, cli.Usagef("archives do not say when their topics trended; pass --trends FILE, or --topic NAME and --trend-time TIME")
	case f.Trends != "" && (trends > topic || f.topic+f.trendTime == ""):
		opts.Topic = ""
		return opts, nil, nil
	case f.Trends != "" && trends == topic:
		return opts, nil, cli.Usagef("pass either --trends, or --topic and --trend-time, but not both")
	case opts.Topic == "" || f.trendTime == "":
		return opts, nil, cli.Usagef("--topic and --trend-time go together; put quotes around a name that starts with #")
	}
	times, err := table.NewTimeParser(f.reading)
	if err != nil {
		return opts, nil, err
	}
	var unit time.Duration
	if opts.TrendTime, unit, err = times.Parse([]byte(strings.TrimSpace(f.trendTime))); err != nil {
		return opts, nil, cli.Usagef("--trend-time: %w", err)
	}
	opts.Trends = ""
	if unit == table.Day {
		warnings = []string{"--trend-time is a date alone, and so was taken as " + opts.TrendTime.Format(time.RFC3339)}
	}
	return opts, warnings, nil
}
