package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/solve/internal/nodelist"
	"github.com/tapdip/tapdip/cmd/solve/internal/sweep"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

func newSweepCommand(app *cli.App) *cobra.Command {
	o := newOptions(app, sweeping)
	var shard string
	cmd := &cobra.Command{
		Use:   "sweep --graph G --r LIST --trend LIST --goal LIST --out DIR",
		Short: "Solve a grid of r, trend and goal, and draw the paper's figures",
		Long: `Sweep solves every combination of the lists, on shared samples. With --out it saves each answer as it
comes, so the same command resumes after an interruption.`,
		Example: `  solve sweep --graph snap:facebook --r 1.5:4:0.5 --trend 100:500:100 --goal 1000:2000:200 --out grid/
  solve sweep --graph demo --deadline 3 --r 2,3 --trend 50,100 --goal 10%,20% --out grid/ --shard 1/2`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return o.sweep(cmd, shard) },
	}
	cmd.Flags().StringVar(&shard, "shard", "",
		"solve only part `I/N` of the grid, from 1/N to N/N; 'solve sweep merge' joins the parts")
	o.addFlags(cmd, "shard")
	cmd.AddCommand(newMergeCommand(app))
	return cmd
}

func (o *options) sweep(cmd *cobra.Command, shardText string) error {
	p := &parser{table: o.table}
	if o.r == "" || o.trend == "" || o.goal == "" {
		p.refuse("a sweep needs lists for --r, --trend and --goal; --fit supplies the rest of the model")
	}
	var grid dip.Sweep
	for _, item := range p.list("r", o.r) {
		grid.Rates = append(grid.Rates, p.rate("r", item))
	}
	trends := p.amounts("trend", o.trend)
	var goals []nodelist.Amount
	for _, item := range p.list("goal", o.goal) {
		goals = append(goals, o.parseGoal(p, "goal", item))
	}
	if len(grid.Rates)*len(trends)*len(goals) > maxSettings {
		p.refuse("a sweep can have at most %d settings", maxSettings)
	}
	shard := p.shard(shardText)
	if shardText != "" && o.out == "" {
		p.refuse("--shard needs --out, where the part is kept for 'solve sweep merge'")
	}
	j, err := o.prepare(cmd.Context(), p)
	if err != nil {
		return err
	}
	grid.Problem = j.problem
	for _, trend := range trends {
		grid.Trends = append(grid.Trends, trend.Of(j.graph.Info().Nodes))
	}
	for _, goal := range goals {
		if nodes, value := j.goalOf(goal); j.problem.Values == nil {
			grid.Goals = append(grid.Goals, nodes)
		} else {
			grid.GoalValues = append(grid.GoalValues, value)
		}
	}
	result, err := o.sweepJob(cmd, j, grid, shard).Run(cmd.Context())
	if err != nil {
		return asUsage(err)
	}
	if shard.Of > 1 {
		next := fmt.Sprintf("When all %d shards are done, run: solve sweep merge %s", shard.Of, shellQuote(o.out))
		return printSweep(o.app, result, next)
	}
	return saveSweep(o.app, result, o.out)
}

func (o *options) sweepJob(cmd *cobra.Command, j *job, grid dip.Sweep, shard sweep.Shard) sweep.Job {
	run := sweep.Job{
		Graph:     j.graph,
		Grid:      grid,
		Options:   j.options,
		Shard:     shard,
		Dir:       o.out,
		Context:   o.context(cmd, j),
		Warnings:  j.inputWarnings(),
		WithFlags: o.app.WithFlags,
	}
	if j.model != nil {
		run.Warnings = append(run.Warnings, j.model.Warnings(grid.Problem)...)
		run.Context.Fit = o.nameProb(new(j.model.Basis(grid.Problem)))
	}
	if o.out != "" {
		run.Program = sweep.Program(cli.Version())
	}
	return run
}

func (p *parser) amounts(flag, text string) (all []nodelist.Amount) {
	for _, item := range p.list(flag, text) {
		all = append(all, p.amount(flag, item))
	}
	return all
}

func (p *parser) shard(text string) sweep.Shard {
	if text == "" {
		return sweep.Shard{Index: 1, Of: 1}
	}
	left, right, _ := strings.Cut(text, "/")
	index, _ := strconv.Atoi(left)
	of, _ := strconv.Atoi(right)
	if index < 1 || index > of || of > maxSettings {
		p.refuse("--shard %s: write I/N, with I from 1 to N", text)
	}
	return sweep.Shard{Index: index, Of: of}
}

func newMergeCommand(app *cli.App) *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:     "merge DIR...",
		Short:   "Join the shards of a sweep into its table and report",
		Example: "  solve sweep merge grid/\n  solve sweep merge part1/ part2/ --out grid/",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, dirs []string) error {
			if out == "" && len(dirs) > 1 {
				return cli.Usagef("say where to put the joined table, with --out DIR")
			}
			if out == "" {
				out = dirs[0]
			}
			if err := checkOut(out, sweeping); err != nil {
				return err
			}
			result, err := sweep.Merge(dirs)
			if err != nil {
				return err
			}
			return saveSweep(app, result, out)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "write the table and the report to `DIR` (default: the one folder given)")
	return cmd
}

func saveSweep(app *cli.App, result *sweep.Result, out string) error {
	if out == "" {
		return printSweep(app, result, "Add --out DIR for the table and the figures.")
	}
	files, err := result.Files()
	if err != nil {
		return err
	}
	if err := atomicfile.WriteAll(out, files...); err != nil {
		return err
	}
	table, report := filepath.Join(out, "sweep.csv"), filepath.Join(out, "report.html")
	return printSweep(app, result, fmt.Sprintf("The table is %s, and the report %s", table, report))
}

func printSweep(app *cli.App, result *sweep.Result, next string) error {
	app.Warn(result.Warnings...)
	return cli.Print(app, result, func(w io.Writer) {
		result.WriteSummary(w)
		fmt.Fprintf(w, "\n%s\n", next)
	})
}
