package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/internal/snap"
	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/memory"
)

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
			p := parser{table: o.table}
			reading, _ := o.parse(&p)
			if err := errors.Join(p.err, atomicfile.NotOver(save, o.source)); err != nil {
				return err
			}
			g, err := o.load(cmd.Context(), app, reading)
			if err == nil && save != "" {
				err = atomicfile.Write(save, g.WriteBinary)
			}
			if err != nil {
				return asUsage(err)
			}
			result := struct {
				Graph    dip.GraphInfo `json:"graph"`
				Warnings []string      `json:"warnings"`
			}{g.Info(), append([]string{}, g.Warnings()...)}
			app.Warn(result.Warnings...)
			return cli.Print(app, result, func(w io.Writer) {
				fmt.Fprintln(w, planreport.DescribeGraph(result.Graph))
				if save != "" {
					fmt.Fprintln(w, "Saved a binary copy as", save)
				}
			})
		},
	}
	cmd.Flags().StringVar(&save, "save", "", "write a binary copy, which opens faster, to `FILE`")
	o.addFlags(cmd.Flags())
	return cmd
}

const usualMemory = 8 << 30

// parse returns how to read the graph, and its arcs' probabilities.
func (o *graphOptions) parse(p *parser) (dip.GraphOptions, dip.Probability) {
	reading := dip.GraphOptions{
		Undirected: o.undirected, Reverse: o.reverse, Header: strings.ToLower(o.header), DelayColumn: o.delayColumn,
		Encoding: o.table.Encoding, Decimal: o.table.Decimal, MaxMemory: usualMemory,
	}
	if o.source == "" {
		p.refuse("give a graph with --graph FILE, --graph snap:NAME or --graph demo")
	}
	if o.maxMemory != "" {
		var err error
		reading.MaxMemory, err = memory.Parse(o.maxMemory)
		p.fail("max-memory", o.maxMemory, err)
	} else if machine := memory.Machine(); machine > 0 {
		reading.MaxMemory = min(reading.MaxMemory, machine/5*4)
	}

	var prob dip.Probability
	switch rule, column, numbered := strings.Cut(strings.ToLower(o.prob), ":"); {
	case rule == "wc" && !numbered:
	case rule == "column":
		prob, reading.ProbColumn = dip.ColumnProbability(), 3
		if n, err := strconv.Atoi(column); numbered && (err != nil || n < 3) {
			p.fail("prob", o.prob, errors.New("the column must be a number from 3 up"))
		} else if numbered {
			reading.ProbColumn = n
		}
	default:
		value, err := p.finite(o.prob)
		if prob = dip.ConstantProbability(value); err != nil || value < 0 || value > 1 {
			p.fail("prob", o.prob, errors.New("must be wc, column, or a probability from 0 to 1"))
		}
	}
	return reading, prob
}

// load gets the graph, and holds the process to its threads and its memory.
func (o *graphOptions) load(ctx context.Context, app *cli.App, reading dip.GraphOptions) (*dip.Graph, error) {
	runtime.GOMAXPROCS(min(app.Threads, runtime.GOMAXPROCS(0)))
	debug.SetMemoryLimit(reading.MaxMemory - min(16<<20, reading.MaxMemory/4)) // the runtime does not count the program's code
	reading.Progress = app.Progress
	if o.source == "demo" {
		if reading.ProbColumn != 0 || reading.DelayColumn != 0 {
			return nil, cli.Usagef("the demo graph has no columns for --prob or --delay-column")
		}
		return dip.DemoGraph(ctx)
	}
	path := o.source
	if name, ok := strings.CutPrefix(path, "snap:"); ok {
		known, err := snap.Lookup(name)
		if err != nil {
			return nil, cli.Usagef("%w", err)
		}
		path, err = snap.Fetch(ctx, known, snap.Options{
			CacheDir: o.cacheDir, BaseURL: o.snapURL,
			Progress: func(done, total int64) { app.Progress("downloading "+known.Name, done, total) },
		})
		if err != nil {
			return nil, err
		}
		if known.Undirected {
			reading.Undirected, reading.Reverse = true, false
		}
	}
	return dip.ReadGraph(ctx, path, reading)
}

// asUsage gives the library's refusal of a setting the status of wrong usage.
func asUsage(err error) error {
	if errors.Is(err, dip.ErrInvalid) {
		return cli.Usagef("%w", err)
	}
	return err
}
