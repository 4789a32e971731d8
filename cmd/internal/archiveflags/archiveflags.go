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
	flags.StringVar(&f.trendTime, "trend-time", "",
		"`time` at which --topic began to trend, such as 2024-03-31T14:05:00Z")
	cli.Group(flags, "Topics and their trend times", "trends", "topic", "trend-time")
	cli.Group(flags, "Reading files", cli.AddReadingFlags(flags, &f.reading, cli.Times)...)
}

// Given reports whether any flag names a topic.
func (f *Flags) Given() bool { return f.Trends != "" || f.topic != "" || f.trendTime != "" }

// Read is [archive.Read] under the flags. It shows progress, but no warnings.
func (f *Flags) Read(ctx context.Context, app *cli.App, batch *data.Batch, paths []string) (archive.Report, error) {
	opts, warnings, err := f.Options(app)
	if err != nil {
		return archive.Report{}, err
	}
	if !f.Given() {
		return archive.Report{}, cli.Usagef("archives do not say when their topics trended; " +
			"pass --trends FILE, or --topic NAME and --trend-time TIME")
	}
	defer app.EndProgress()
	report, err := archive.Read(ctx, batch, paths, opts)
	report.Warnings = app.AllWithFlags(append(report.Warnings, warnings...))
	return report, err
}

// Topics is [archive.Topics] under the flags.
func (f *Flags) Topics(app *cli.App) ([]data.Topic, []string, error) {
	opts, warnings, err := f.Options(app)
	if err != nil {
		return nil, nil, err
	}
	topics, more, err := archive.Topics(opts)
	return topics, app.AllWithFlags(append(warnings, more...)), err
}

// Options returns what the flags ask of [archive.Read], and has app name the
// flags in its messages. Reading under them shows progress, which the caller ends.
func (f *Flags) Options(app *cli.App) (opts archive.Options, warnings []string, err error) {
	app.NameFlags(flagNames)
	if err := f.reading.Check(); err != nil {
		return opts, nil, cli.Usagef("%w", err)
	}
	opts = archive.Options{
		Encoding:  f.reading.Encoding,
		Timezone:  f.reading.Timezone,
		DateOrder: f.reading.DateOrder,
		Progress: func(path string, done, total int64) {
			app.Progress("reading "+filepath.Base(path), done, total)
		},
	}
	warnings, err = f.nameTopics(app, &opts)
	return opts, warnings, err
}

// nameTopics sets either the trends table or the one topic. If both are given, the
// one from the higher origin wins, so that a flag can override a config file.
func (f *Flags) nameTopics(app *cli.App, opts *archive.Options) (warnings []string, err error) {
	hasTable, hasTopic := f.Trends != "", f.topic != "" || f.trendTime != ""
	tableOrigin, topicOrigin := app.Origin("trends"), max(app.Origin("topic"), app.Origin("trend-time"))
	switch {
	case !hasTopic, hasTable && tableOrigin > topicOrigin:
		opts.Trends = f.Trends
		return nil, nil
	case hasTable && tableOrigin == topicOrigin:
		return nil, cli.Usagef("pass either --trends, or --topic and --trend-time, but not both")
	}
	opts.Topic = strings.TrimSpace(f.topic)
	if opts.Topic == "" || f.trendTime == "" {
		return nil, cli.Usagef("--topic and --trend-time go together; put quotes around a name that starts with #")
	}
	times, err := table.NewTimeParser(f.reading)
	if err != nil {
		return nil, err
	}
	trendTime, unit, err := times.Parse([]byte(strings.TrimSpace(f.trendTime)))
	if err != nil {
		return nil, cli.Usagef("--trend-time: %w", err)
	}
	opts.TrendTime = trendTime
	if unit == table.Day {
		warnings = []string{"--trend-time is a date alone, and so was taken as " + trendTime.Format(time.RFC3339)}
	}
	return warnings, nil
}
