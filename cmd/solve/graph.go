package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/internal/graphflags"
	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/input/table"
)

// graphResult is the JSON of "solve graph".
type graphResult struct {
	Graph    dip.GraphInfo `json:"graph"`
	Warnings []string      `json:"warnings"`
}

func newGraphCommand(app *cli.App) *cobra.Command {
	var o graphOptions
	var save string
	cmd := &cobra.Command{
		Use:     "graph G",
		Short:   "Show what is read from a graph, and save a fast binary copy",
		Example: "  solve graph demo\n  solve graph snap:livejournal --undirected --save livejournal.tapdip",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			o.source = args[0]
			return o.describe(cmd.Context(), app, save)
		},
	}
	cmd.Flags().StringVar(&save, "save", "", "write a binary copy, which opens faster, to `FILE`")
	o.addFlags(app, cmd.Flags())
	return cmd
}

// describe prints what was read, and saves a binary copy if save names a file.
func (o *graphOptions) describe(ctx context.Context, app *cli.App, save string) error {
	p := parser{table: o.table}
	reading, _ := o.parse(&p)
	if err := errors.Join(p.err, atomicfile.NotOver(save, o.source)); err != nil {
		return err
	}
	g, err := o.load(ctx, app, reading)
	if err != nil {
		return err
	}
	if save != "" {
		if err := atomicfile.Write(save, g.WriteBinary); err != nil {
			return err
		}
	}
	result := graphResult{Graph: graphflags.Info(app, g), Warnings: app.AllWithFlags(g.Warnings())}
	app.Warn(result.Warnings...)
	return cli.Print(app, result, func(w io.Writer) {
		fmt.Fprintln(w, planreport.DescribeGraph(result.Graph))
		if save != "" {
			fmt.Fprintln(w, "Saved a binary copy as", save)
		}
	})
}

// graphOptions are the flags that say how to get the graph, and what its arcs carry.
type graphOptions struct {
	source, prob string
	repeats      string
	delayColumn  int
	shared       graphflags.Flags
	table        table.Options
}

func (o *graphOptions) addFlags(app *cli.App, f *pflag.FlagSet) {
	f.SortFlags = false
	shared := o.shared.Add(app, f)
	f.StringVar(&o.prob, "prob", "wc", "each arc's probability `P`: wc (1 / in-degree), a number, column[:COLUMN], "+
		"weights[:COLUMN] (shares of the target's total), trivalency or degree:c=X,in=X,out=X")
	f.StringVar(&o.repeats, "repeats", "",
		"whether a repeated arc keeps its first probability or joins them, `first|combine` (default first; weights add up)")
	f.IntVar(&o.delayColumn, "delay-column", 0, "scale each arc's delay by column `N`")
	text := cli.AddReadingFlags(f, &o.table, cli.Numbers)
	cli.Group(f, "The graph and other files", slices.Concat(shared, []string{"prob", "repeats", "delay-column"}, text)...)
}

// parse returns how to read the graph, and its arcs' probabilities.
func (o *graphOptions) parse(p *parser) (reading dip.GraphOptions, prob dip.Probability) {
	if o.source == "" {
		p.refuse("give a graph with --graph FILE, --graph snap:NAME or --graph demo")
	}
	reading, err := o.shared.Options(o.table)
	p.keep(err)
	reading.DelayColumn, reading.Repeats = o.delayColumn, strings.ToLower(o.repeats)
	if !slices.Contains([]string{"", "first", "combine"}, reading.Repeats) {
		p.fail("repeats", o.repeats, errors.New("must be first or combine"))
	}
	prob = p.probability(o.prob, &reading)
	return reading, prob
}

// trivalency is the model of Chen, Wang and Wang (2010), in which each arc draws one of these probabilities.
var trivalency = []float64{0.1, 0.01, 0.001}

// probability reads --prob. A rule that gives each arc a probability of its own is applied in reading the graph.
func (p *parser) probability(text string, reading *dip.GraphOptions) dip.Probability {
	const afterNodes = 3 // the first column that is not a node
	rule, argument, hasArgument := strings.Cut(text, ":")
	switch rule = strings.ToLower(rule); {
	case rule == "wc" && !hasArgument:
		return dip.Probability{}
	case rule == "trivalency" && !hasArgument:
		reading.ProbChoices = trivalency
		return dip.ColumnProbability()
	case rule == "column" || rule == "weights":
		reading.ProbName, reading.Weights = argument, rule == "weights"
		if !hasArgument {
			reading.ProbColumn = afterNodes
		} else if argument == "" {
			p.fail("prob", text, errors.New("give the column's header or number after the colon"))
		}
		return dip.ColumnProbability()
	case rule == "degree":
		prob, err := parseDegreeRule(strings.ToLower(argument))
		p.fail("prob", text, err)
		return prob
	}
	value, err := p.finite(text)
	if err != nil || value < 0 || value > 1 {
		p.fail("prob", text, errors.New("must be wc, column, weights, trivalency, degree:c=X,in=X,out=X, "+
			"or a probability from 0 to 1"))
	}
	if reading.Repeats == "combine" { // arcs then differ by their number of lines
		reading.ProbChoices = []float64{value}
		return dip.ColumnProbability()
	}
	return dip.ConstantProbability(value)
}

// parseDegreeRule reads "c=X,in=X,out=X", in any order. An exponent that is left out is 0.
func parseDegreeRule(list string) (dip.Probability, error) {
	errForm := errors.New("write the rule as degree:c=X,in=X,out=X, " +
		"for min(1, c / (the target's in-degree^in × the source's out-degree^out))")
	values := map[string]float64{}
	for item := range strings.SplitSeq(strings.ReplaceAll(list, " ", ""), ",") {
		name, number, _ := strings.Cut(item, "=")
		value, err := strconv.ParseFloat(number, 64)
		_, repeated := values[name]
		if err != nil || repeated || name != "c" && name != "in" && name != "out" {
			return dip.Probability{}, errForm
		}
		values[name] = value
	}
	if _, given := values["c"]; !given {
		return dip.Probability{}, errForm
	}
	return dip.DegreeProbability(values["c"], values["in"], values["out"]), nil
}

// load gets the graph, and holds the process to its threads and its memory.
func (o *graphOptions) load(ctx context.Context, app *cli.App, reading dip.GraphOptions) (*dip.Graph, error) {
	const codeBytes = 16 << 20 // of the program, which the runtime does not count
	runtime.GOMAXPROCS(min(app.Threads, runtime.GOMAXPROCS(0)))
	debug.SetMemoryLimit(reading.MaxMemory - min(codeBytes, reading.MaxMemory/4))
	g, err := o.shared.Open(ctx, app, o.source, reading)
	if err == nil && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent(g))
	}
	return g, err
}

// gcPercent keeps garbage from growing as large as a large graph before it is
// collected. The graph holds no pointers, so collecting is cheaper than new pages.
func gcPercent(g *dip.Graph) int {
	const smallGraph, leastPercent = 16_000_000, 10 // arcs, and the percentage for the largest graphs
	return int(max(100*smallGraph/max(g.Info().Arcs, smallGraph), leastPercent))
}
