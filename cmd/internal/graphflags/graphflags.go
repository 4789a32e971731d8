// Package graphflags holds the flags with which solve and analyze read a graph,
// and opens the graph that the user names: a file, snap:NAME or demo.
package graphflags

import (
	"bytes"
	"context"
	"errors"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/internal/snap"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/input/table"
	"github.com/tapdip/tapdip/internal/memory"
)

// defaultMemory is --max-memory on a machine that has more.
const defaultMemory = 8 << 30

// Flags holds the values of the flags.
type Flags struct {
	undirected, reverse bool
	source, target      string // the columns
	header, layout      string
	cacheDir, snapURL   string
	maxMemory           string
}

// Add registers the flags, and returns their names. The command has its own
// flags for the graph's name and for the encoding, which serves its other files too.
func (f *Flags) Add(app *cli.App, flags *pflag.FlagSet) []string {
	app.NameFlags(fields)
	flags.BoolVar(&f.undirected, "undirected", false, "read each line as an arc both ways, as the paper does")
	flags.BoolVar(&f.reverse, "reverse", false,
		`read a line "u v" as v influences u, as in follower lists; =false insists on u (default: as the file says)`)
	flags.StringVar(&f.source, "source-column", "", "the `COLUMN` of those who influence, by header or number")
	flags.StringVar(&f.target, "target-column", "", "the `COLUMN` of those who are influenced")
	flags.StringVar(&f.layout, "layout", "", "what a table's rows are, `edges|adjacency|matrix` (default: detect)")
	flags.StringVar(&f.header, "header", "", "whether the first row is a header, `yes|no` (default: detect)")
	flags.StringVar(&f.cacheDir, "cache-dir", "", "`DIR` for snap: graphs (default: tapdip/snap in the user's cache)")
	flags.StringVar(&f.snapURL, "snap-url", "", "`URL` of a mirror of SNAP's files")
	flags.StringVar(&f.maxMemory, "max-memory", "",
		"refuse work that needs more than `SIZE` (default 8GB, or less if the machine has less)")
	return []string{
		"undirected", "reverse", "source-column", "target-column", "layout", "header", "cache-dir", "snap-url", "max-memory",
	}
}

// fields puts the messages of the graph's reader in terms of flags. Only solve
// reads the columns after the nodes, so its flags stand for those.
var fields = cli.FlagNames{
	"GraphOptions.Undirected":   "--undirected",
	"GraphOptions.Reverse":      "--reverse",
	"GraphOptions.Forward":      "--reverse=false",
	"GraphOptions.SourceColumn": "--source-column",
	"GraphOptions.TargetColumn": "--target-column",
	"GraphOptions.Layout":       "--layout",
	"GraphOptions.Header":       "--header",
	"GraphOptions.ProbColumn":   "--prob",
	"GraphOptions.ProbName":     "--prob column:NAME",
	"GraphOptions.Weights":      "--prob weights",
	"GraphOptions.DelayColumn":  "--delay-column",
	"GraphOptions.Repeats":      "--repeats",
	"Graph.WriteBinary":         "'solve graph --save'",

	"set GraphOptions.Reverse":         "pass --reverse",
	"set GraphOptions.Forward":         "pass --reverse=false",
	"set GraphOptions.SourceColumn":    "pass --source-column",
	"set GraphOptions.Layout to":       "pass --layout",
	"set GraphOptions.Header to":       "pass --header",
	"set GraphOptions.ProbColumn to 3": "pass --prob column",
	"set GraphOptions.Weights":         "pass --prob weights",
	"set GraphOptions.Repeats to":      "pass --repeats",

	"name the weights in GraphOptions.ProbName":                "name one with --prob weights:NAME",
	"leave GraphOptions.ProbColumn at 0, for weighted cascade": "use --prob wc",
}

// Options returns how to read the graph, given how the command reads text.
func (f *Flags) Options(text table.Options) (dip.GraphOptions, error) {
	opts := dip.GraphOptions{
		Undirected:   f.undirected,
		Reverse:      f.reverse,
		SourceColumn: f.source,
		TargetColumn: f.target,
		Layout:       strings.ToLower(f.layout),
		Header:       strings.ToLower(f.header),
		Encoding:     text.Encoding,
		Decimal:      text.Decimal,
		MaxMemory:    defaultMemory,
	}
	if f.maxMemory != "" {
		var err error
		if opts.MaxMemory, err = memory.Parse(f.maxMemory); err != nil {
			return opts, cli.Usagef("--max-memory %s: %w", f.maxMemory, err)
		}
	} else if machine := memory.Machine(); machine > 0 {
		opts.MaxMemory = min(opts.MaxMemory, machine/5*4)
	}
	return opts, nil
}

// Open gets the graph that source names. It shows progress, but no warnings.
func (f *Flags) Open(ctx context.Context, app *cli.App, source string, opts dip.GraphOptions) (*dip.Graph, error) {
	opts.Forward = !f.reverse && app.Origin("reverse") != cli.FromDefault
	opts.Seed, opts.Progress = app.Seed, app.Progress
	if source == "demo" {
		return openDemo(ctx, opts)
	}
	path := source
	if name, ok := strings.CutPrefix(source, "snap:"); ok {
		known, err := snap.Lookup(name)
		if err != nil {
			return nil, cli.Usagef("%w", err)
		}
		path, err = snap.Fetch(ctx, known, snap.Options{
			CacheDir: f.cacheDir,
			BaseURL:  f.snapURL,
			Progress: func(done, total int64) { app.Progress("downloading "+known.Name, done, total) },
		})
		if err != nil {
			return nil, err
		}
		followSNAP(app, known, &opts)
	}
	g, err := dip.ReadGraph(ctx, path, opts)
	if errors.Is(err, dip.ErrInvalid) {
		return nil, cli.Usagef("%w", err)
	}
	return g, err
}

// followSNAP gives the arcs the direction that SNAP documents, unless a flag has set one.
func followSNAP(app *cli.App, known snap.Graph, opts *dip.GraphOptions) {
	flagsDecide := opts.Undirected || opts.Reverse || opts.Forward || opts.SourceColumn != "" || opts.TargetColumn != ""
	switch {
	case known.Undirected:
		opts.Undirected, opts.Reverse = true, false
		app.NameFlags(cli.FlagNames{"as GraphOptions.Undirected says": "as SNAP says"})
	case known.Follows && !flagsDecide:
		opts.Reverse = true
		app.NameFlags(cli.FlagNames{
			"as GraphOptions.Reverse says": "as SNAP lists who follows whom (--reverse=false reads it the other way)",
		})
	}
}

func openDemo(ctx context.Context, opts dip.GraphOptions) (*dip.Graph, error) {
	if opts.ProbColumn != 0 || opts.ProbName != "" || opts.Weights || opts.DelayColumn != 0 {
		return nil, cli.Usagef("the demo graph has no columns for --prob or --delay-column")
	}
	g, err := dip.DemoGraph(ctx)
	if err != nil || opts.ProbChoices == nil {
		return g, err
	}
	var copied bytes.Buffer // probabilities are drawn as a graph is read
	if err := g.WriteBinary(&copied); err != nil {
		return nil, err
	}
	return dip.DecodeGraph(ctx, "demo", &copied, dip.GraphOptions{ProbChoices: opts.ProbChoices, Seed: opts.Seed})
}

// Info is g.Info with notes that name flags.
func Info(app *cli.App, g *dip.Graph) dip.GraphInfo {
	info := g.Info()
	if info.Notes != nil {
		info.Notes = app.AllWithFlags(info.Notes)
	}
	return info
}
