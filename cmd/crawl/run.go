package main

import (
	"context"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/archiveflags"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/crawler"
)

// runFlags are the settings of "crawl run".
type runFlags struct {
	config crawler.Config
	source *sourceFlags
	named  archiveflags.Flags
	budget float64
	dryRun bool
}

// flagNames gives the flags for the fields that the libraries' messages name.
var flagNames = cli.FlagNames{
	"Config.Budget":        "--budget",
	"Config.MaxRetweets":   "--max-retweets",
	"Config.NoUsers":       "--no-users",
	"Config.Poll":          "--poll",
	"x.Config.FullArchive": "--full-archive",
	"x.Config.Token":       "TAPDIP_X_TOKEN or the config file",
	"data.OpenWriter":      "crawl run or crawl import",
	"data.Writer":          "crawl",
}

func newRunCommand(app *cli.App, source *sourceFlags) *cobra.Command {
	r := runFlags{source: source}
	cmd := &cobra.Command{
		Use:   "run --source x|bluesky|demo --out DIR",
		Short: "Watch the trends, and collect each new topic's retweets",
		Long: `Run polls the trends, records when each topic first trends, and collects its
retweets from 72 hours before to 72 hours after. Stop it whenever you like: the
same command goes on from there. It stores IDs, times, and the account ids of the
retweeter and the author, which are personal data.

X needs a bearer token, in TAPDIP_X_TOKEN or as x-token in the config file, and
charges $5 for 1,000 posts. Bluesky is free. The demo is a simulated week that
needs no network. Before a long run, try "crawl check".`,
		Example: `  crawl run --source demo --out demo/
  crawl run --source bluesky --out bluesky/
  crawl run --source x --budget 50 --max-retweets 1000 --out trends/ --dry-run
  crawl run --source x --budget 50 --max-retweets 1000 --out trends/
  crawl run --source x --budget 20 --topic '#eclipse' --trend-time 2026-08-12T17:00:00Z --full-archive --out eclipse/`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return r.run(cmd.Context(), app) },
	}
	f, c := cmd.Flags(), &r.config
	f.StringVar(&r.source.name, "source", "", "`service` to crawl: x, bluesky or demo")
	f.StringVar(&c.Dir, "out", "", "`folder` of the dataset, which is created if need be")
	f.Float64Var(&r.budget, "budget", 0,
		"most `DOLLARS` that all runs on the folder may spend together; required for X")
	f.IntVar(&c.MaxRetweets, "max-retweets", 0, "sample time slices, so that a topic yields about `N` retweets")
	f.BoolVar(&r.dryRun, "dry-run", false,
		"price the current trends, and collect nothing; X charges half a cent a topic")
	f.BoolVar(&c.Once, "once", false, "poll, collect what is due, and exit, as for cron")
	f.BoolVar(&c.NoUsers, "no-users", false, "store no account ids; later runs on the folder must give it too")
	cli.Group(f, "Flags", "source", "out", "budget", "max-retweets", "dry-run", "once", "no-users")
	cli.DurationVar(f, &c.Poll, "poll", crawler.DefaultPoll,
		"`time` between polls; 0, the default with your own topics, for none")
	cli.DurationVar(f, &c.PollFor, "poll-for", 0,
		"stop polling this `time` after the folder's first poll, finish the topics, and exit")
	cli.DurationVar(f, &c.Window, "window", crawler.DefaultWindow,
		"`time` to collect on each side of a new topic's trend time")
	f.BoolVar(&c.CollectUnknown, "collect-unknown", false,
		"also collect topics that were already trending when first seen")
	cli.Group(f, "Schedule", "poll", "poll-for", "window", "collect-unknown")
	r.named.AddTopics(f)
	r.source.add(f)
	return cmd
}

func (r *runFlags) run(ctx context.Context, app *cli.App) error {
	warnings, err := r.complete(app)
	if err != nil {
		return err
	}
	closeSource, err := r.source.open(app, &r.config)
	if err != nil {
		return err
	}
	defer closeSource()
	if err := r.config.Check(); err != nil {
		return cli.Usagef("%w", err)
	}
	app.Warn(warnings...)
	if r.dryRun {
		quote, err := crawler.Estimate(ctx, r.config)
		if err != nil {
			return err
		}
		quote.Warnings = app.AllWithFlags(append(quote.Warnings, warnings...))
		free := r.config.Source.Terms().RetweetPrice == 0
		return cli.Print(app, quote, func(w io.Writer) { printQuote(w, quote, free) })
	}
	result, err := crawler.Run(ctx, r.config)
	if err != nil {
		return err
	}
	result.Warnings = app.AllWithFlags(append(result.Warnings, warnings...))
	nameFlagsIn(app, result.Topics)
	return cli.Print(app, result, func(w io.Writer) { printSummary(w, r.config.Dir, result.Status) })
}

// complete checks the flags, and fills in the settings that no flag sets directly.
func (r *runFlags) complete(app *cli.App) (warnings []string, err error) {
	c := &r.config
	switch {
	case c.Dir == "":
		return nil, cli.Usagef("--out is required: the folder of the dataset")
	case c.Window < time.Second:
		return nil, cli.Usagef("--window must be at least 1s, not %v", c.Window)
	case r.budget == 0 && app.Origin("budget") != cli.FromDefault:
		return nil, cli.Usagef("--budget must be above 0")
	}
	if c.Budget, err = crawler.Dollars(r.budget); err != nil {
		return nil, cli.Usagef("--budget: %w", err)
	}
	c.Seed, c.Note = app.Seed, app.Note
	c.Warn = func(message string) { app.Warn(message) }
	onlyNamedTopics := r.named.Given() && app.Origin("poll") == cli.FromDefault
	c.NoPoll = c.Poll == 0 || onlyNamedTopics
	if !r.named.Given() {
		return nil, nil
	}
	topics, warnings, err := r.named.Topics(app)
	for _, t := range topics {
		c.Topics = append(c.Topics, crawler.NamedTopic{Name: t.Name, TrendTime: t.TrendTime})
	}
	return warnings, err
}
