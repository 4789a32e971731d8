// Package archiveflags holds the flags with which "crawl import" and "analyze"
// read archives.
package archiveflags

import (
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
	"Options.Columns": "--column",
	"Options.Gaps":    "--gap",

	"set Options.Topic":                       "pass --topic",
	"set Options.Topic and Options.TrendTime": "pass --topic and --trend-time",
	"set Options.SkipBad":                     "pass --skip-bad",
	"set Options.Columns":                     "pass --column NAME=HEADER",
	"open it with data.Open":                  "give it to analyze as it is",

	"ignore topic in Options.Columns":         "pass --column topic= to ignore it",
	"ignore retweet_id in Options.Columns":    "pass --column retweet_id= to ignore them",
	"ignore the times in Options.Columns":     "pass --column retweet_time= --column original_time=",
	"name it as author_id in Options.Columns": "pass --column author_id=author_id",
	"name it as user_id in Options.Columns":   "pass --column user_id=HEADER",
}

// Flags holds the values of the flags.
type Flags struct {
	Trends    string
	topic     string
	trendTime string
	gaps      []string
	columns   []string
	skipBad   bool
	reading   table.Options
}

const (
	topicsGroup  = "Topics and their trend times"
	readingGroup = "Reading files"
)

// Add registers all the flags.
func (f *Flags) Add(flags *pflag.FlagSet) {
	f.AddTopics(flags)
	flags.StringArrayVar(&f.gaps, "gap", nil,
		"time `FROM/TO` that the archive is missing, such as 2024-03-30/2024-03-31; repeatable")
	flags.StringArrayVar(&f.columns, "column", nil,
		"`NAME=HEADER` reads a column, such as retweet_time, from that header; NAME= ignores it; repeatable")
	flags.BoolVar(&f.skipBad, "skip-bad", false, "go past broken records, and count them")
	cli.Group(flags, topicsGroup, "trends", "topic", "trend-time", "gap")
	cli.Group(flags, readingGroup, "column", "skip-bad", "encoding", "timezone", "date-order")
}

// AddTopics registers only the flags that [Flags.Topics] needs.
func (f *Flags) AddTopics(flags *pflag.FlagSet) {
	flags.StringVar(&f.Trends, "trends", "", "`file` with the columns topic and trend_time")
	flags.StringVar(&f.topic, "topic", "", "`name` of the one topic, in place of --trends")
	flags.StringVar(&f.trendTime, "trend-time", "",
		"`time` at which --topic began to trend, such as 2024-03-31T14:05:00Z")
	cli.Group(flags, topicsGroup, "trends", "topic", "trend-time")
	cli.Group(flags, readingGroup, cli.AddReadingFlags(flags, &f.reading, cli.Times)...)
}

// Given reports whether any flag names a topic.
func (f *Flags) Given() bool { return f.Trends != "" || f.topic != "" || f.trendTime != "" }

var errGoTogether = cli.Usagef("--topic and --trend-time go together; put quotes around a name that starts with #")

// Topics is [archive.Topics] under the flags. Each topic must have a trend time.
func (f *Flags) Topics(app *cli.App) ([]data.Topic, []string, error) {
	opts, warnings, err := f.Options(app)
	if err != nil {
		return nil, nil, err
	}
	if opts.Topic != "" && opts.TrendTime.IsZero() {
		return nil, nil, errGoTogether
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
		SkipBad:   f.skipBad,
		Progress: func(path string, done, total int64) {
			app.Progress("reading "+filepath.Base(path), done, total)
		},
	}
	if opts.Columns, err = parseColumns(f.columns); err != nil {
		return opts, nil, err
	}
	if opts.Gaps, err = parseGaps(f.gaps, f.reading); err != nil {
		return opts, nil, err
	}
	if err := opts.Check(); err != nil {
		return opts, nil, cli.Usagef("%w", err)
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
	if opts.Topic == "" {
		return nil, errGoTogether
	}
	if f.trendTime == "" {
		return nil, nil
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
