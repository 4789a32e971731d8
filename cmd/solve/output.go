package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

// prepare turns the flags into a job with its graph.
func (o *options) prepare(ctx context.Context, p *parser) (*job, error) {
	j, err := o.parse(p)
	if err == nil {
		err = o.checkOut()
	}
	if err != nil {
		return nil, err
	}
	return j, o.load(ctx, j)
}

// checkOut finds a wrong --out before the work rather than after it.
func (o *options) checkOut() error {
	if info, err := os.Stat(o.out); err == nil && !info.IsDir() {
		return fmt.Errorf("--out %s is a file; name a folder", o.out)
	}
	if _, err := os.Stat(filepath.Join(o.out, "seeds.txt")); err == nil && o.out != "" && (o.mode == simulating || o.mode == sweeping) {
		return fmt.Errorf("--out %s holds a plan, whose report this would replace; name another folder", o.out)
	}
	return nil
}

// plan runs a command that chooses seeds.
func (o *options) plan(cmd *cobra.Command, choose func(context.Context, *job) (*dip.Plan, error)) error {
	j, err := o.prepare(cmd.Context(), &parser{table: o.table})
	if err != nil {
		return err
	}
	plan, err := choose(cmd.Context(), j)
	if err != nil {
		return asUsage(err)
	}
	return finish(o, cmd, j, plan, planreport.Result{Score: &plan.Score, Plan: plan})
}

// finish saves and prints a result, whose JSON form is value.
func finish[T *dip.Plan | *dip.Score](o *options, cmd *cobra.Command, j *job, value T, r planreport.Result, inputs ...string) error {
	r.Score.Warnings = append(append([]string{}, j.inputWarnings()...), r.Score.Warnings...)
	r.Context, r.Chance = o.context(cmd, j), j.problem.Chance
	if o.out != "" {
		r.Costs = map[string]float64{}
		for _, c := range j.problem.Candidates {
			r.Costs[c.ID] = c.Cost
		}
		files, err := r.Files()
		if err != nil {
			return err
		}
		files = append(files, atomicfile.File{Name: "result.json", Write: func(w io.Writer) error { return cli.WriteJSON(w, value) }})
		if err := o.save(files, inputs...); err != nil {
			return err
		}
	}
	o.app.Warn(r.Score.Warnings...)
	return cli.Print(o.app, value, func(w io.Writer) {
		r.WriteSummary(w)
		if o.out != "" {
			fmt.Fprintf(w, "\nThe report is %s\n", filepath.Join(o.out, "report.html"))
		}
	})
}

// save writes files to --out, but never over an input.
func (o *options) save(files []atomicfile.File, inputs ...string) error {
	inputs = append(inputs, o.source, o.fit, o.candidates, o.groups, o.groupGoals)
	for _, f := range files {
		if err := atomicfile.NotOver(filepath.Join(o.out, f.Name), inputs...); err != nil {
			return err
		}
	}
	if err := atomicfile.WriteAll(o.out, files...); err != nil {
		return err
	}
	// An earlier plan may have had a search, where this one has none.
	if !slices.ContainsFunc(files, func(f atomicfile.File) bool { return f.Name == planreport.SearchFile }) {
		_ = os.Remove(filepath.Join(o.out, planreport.SearchFile))
	}
	return nil
}

// incidental lists the flags that cannot change a result.
var incidental = []string{"out", "threads", "json", "quiet", "config", "max-memory", "cache-dir", "snap-url", "shard", "rng-seed"}

// context gathers every setting needed to repeat the run.
func (o *options) context(cmd *cobra.Command, j *job) planreport.Context {
	command := []string{cmd.CommandPath()}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		switch value := f.Value.String(); {
		case !f.Changed || value == "" || slices.Contains(incidental, f.Name):
		case f.Value.Type() != "bool":
			command = append(command, "--"+f.Name, shellQuote(value))
		case value == "true":
			command = append(command, "--"+f.Name)
		default:
			command = append(command, "--"+f.Name+"="+value)
		}
	})
	command = append(command, "--rng-seed", strconv.FormatUint(o.app.Seed, 10))
	c := planreport.Context{Hours: j.hours, Synthetic: j.synthetic || j.graph.Info().Synthetic, Version: cli.Version()}
	for _, s := range [][2]string{
		{"Command", strings.Join(command, " ")}, {"Graph", planreport.DescribeGraph(j.graph.Info())},
		{"Arc probability", o.prob}, {"Delay law", j.problem.Delay.String()}, {"Messages under way", o.inFlight},
		{"Method", o.method}, {"ε", o.epsilon}, {"δ", o.delta}, {"Version", c.Version},
	} {
		if s[1] != "" {
			c.Settings = append(c.Settings, report.Setting{Name: s[0], Value: s[1]})
		}
	}
	return c
}

func shellQuote(s string) string {
	if strings.Trim(strings.ToLower(s), "abcdefghijklmnopqrstuvwxyz0123456789%+,-./:=@_") == "" {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
