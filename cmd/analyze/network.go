package main

import (
	"context"
	"time"

	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/internal/graphflags"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/input/table"
)

// networkFlags are the flags of the network fit.
type networkFlags struct {
	graph              string
	reading            graphflags.Flags
	checkFrom, checkTo string
	// names lists the flags that mean nothing without --graph.
	names []string
}

func (f *networkFlags) add(app *cli.App, set *pflag.FlagSet) {
	app.NameFlags(cli.FlagNames{
		"Options.Graph":     "--graph",
		"Options.CheckFrom": "--check-from",
		"Options.CheckTo":   "--check-to",

		"with a user_id column": "with a user_id column, which --column user_id=HEADER can name",

		// The fit measures the probabilities, so the reader's advice on them does not apply.
		"not used; if it holds probabilities, set GraphOptions.ProbColumn to 3": "not used",
		"not used; if it holds counts or weights, set GraphOptions.Weights":     "not used",
	})
	set.StringVar(&f.graph, "graph", "",
		"fit each arc's delay and probability on the graph `G` of the users: a file, snap:NAME or demo")
	set.StringVar(&f.checkFrom, "check-from", "",
		"forecast held-out topics from this `age`, such as 6h (default: when a third of the users are in)")
	set.StringVar(&f.checkTo, "check-to", "", "forecast them up to this `age` (default: when nine in ten are in)")
	f.names = append(f.reading.Add(app, set), "check-from", "check-to")
	cli.Group(set, "The network fit", append([]string{"graph"}, f.names...)...)
}

// check checks the flags before any input is read, and puts the ages in o.
func (f *networkFlags) check(app *cli.App, scan bool, o *analysis.Options) (err error) {
	// A config file may name the graph for every command, so only a flag insists on it.
	insists := app.Origin("graph") == cli.FromFlag
	switch {
	case insists && scan:
		return cli.Usagef("--scan fits nothing, so it takes no --graph")
	case insists && o.Estimator == fit.EstimatorRatio:
		return cli.Usagef("--graph fits the model's own r, so it takes neither --estimator ratio nor --paper-only")
	case scan || o.Estimator == fit.EstimatorRatio:
		f.graph = ""
	}
	for _, name := range f.names {
		if f.graph == "" && app.Origin(name) == cli.FromFlag {
			return cli.Usagef("--%s is for the network fit, which needs --graph", name)
		}
	}
	if o.CheckFrom, err = parseAge("check-from", f.checkFrom); err != nil {
		return err
	}
	if o.CheckTo, err = parseAge("check-to", f.checkTo); err != nil {
		return err
	}
	if o.CheckTo != 0 && o.CheckTo <= o.CheckFrom {
		return cli.Usagef("--check-to must be later than --check-from")
	}
	return nil
}

func parseAge(flag, text string) (time.Duration, error) {
	if text == "" {
		return 0, nil
	}
	age, err := cli.ParseDuration(text)
	if err != nil || age <= 0 {
		return 0, cli.Usagef("--%s must be a positive time with its unit, such as 6h or 90d, not %q", flag, text)
	}
	return age, nil
}

// open returns nil if no graph was named.
func (f *networkFlags) open(ctx context.Context, app *cli.App, encoding string) (*dip.Graph, error) {
	if f.graph == "" {
		return nil, nil
	}
	options, err := f.reading.Options(table.Options{Encoding: encoding})
	if err != nil {
		return nil, err
	}
	defer app.EndProgress()
	return f.reading.Open(ctx, app, f.graph, options)
}
