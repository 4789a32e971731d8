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
	"github.com/tapdip/tapdip/cmd/internal/graphflags"
	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/plan"
)

// prepare turns the flags into a job with its graph.
func (o *options) prepare(ctx context.Context, p *parser) (*job, error) {
	j, err := o.parse(p)
	if err != nil {
		return nil, err
	}
	if err := checkOut(o.out, o.mode); err != nil {
		return nil, err
	}
	return j, o.load(ctx, j)
}

// checkOut finds a wrong --out before the work rather than after it.
func checkOut(out string, m mode) error {
	if out == "" {
		return nil
	}
	if info, err := os.Stat(out); err == nil && !info.IsDir() {
		return fmt.Errorf("--out %s is a file; name a folder", out)
	}
	_, err := os.Stat(filepath.Join(out, "seeds.txt"))
	holdsPlan, makesPlan := err == nil, m == solving || m == maximizing
	if holdsPlan && !makesPlan {
		return fmt.Errorf("--out %s holds a plan, whose report this would replace; name another folder", out)
	}
	return nil
}

// choose runs a command that chooses seeds.
func (o *options) choose(cmd *cobra.Command, method func(*job) (*plan.Plan, error)) error {
	j, err := o.prepare(cmd.Context(), &parser{table: o.table})
	if err != nil {
		return err
	}
	chosen, err := method(j)
	if err != nil {
		return asUsage(err)
	}
	return finish(o, cmd, j, chosen, chosen.Fit, planreport.Result{Score: &chosen.Score, Plan: &chosen.Plan})
}

// finish saves and prints a result. Its JSON form is value, into which r points.
func finish[T *plan.Plan | *plan.Score](
	o *options, cmd *cobra.Command, j *job, value T, basis *plan.Basis, r planreport.Result, inputs ...string,
) error {
	r.Score.Graph = graphflags.Info(o.app, j.graph)
	r.Score.Warnings = o.app.AllWithFlags(append(j.inputWarnings(), r.Score.Warnings...))
	r.Context, r.Chance = o.context(cmd, j), j.problem.Chance
	r.Fit, r.Costs = o.nameProb(basis), j.costs()
	if o.out != "" {
		if err := o.explain(cmd.Context(), j, &r); err != nil {
			return err
		}
		files, err := r.Files(cmd.Context())
		if err != nil {
			return err
		}
		writeJSON := func(w io.Writer) error { return cli.WriteJSON(w, value) }
		files = append(files, atomicfile.File{Name: "result.json", Write: writeJSON})
		if err := o.save(o.spareUsersFiles(files, r, inputs), inputs...); err != nil {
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
	inputs = o.withInputFlags(inputs)
	for _, f := range files {
		if err := atomicfile.NotOver(filepath.Join(o.out, f.Name), inputs...); err != nil {
			return err
		}
	}
	_, err := os.Stat(filepath.Join(o.out, "result.json"))
	holdsResult := err == nil
	if err := atomicfile.WriteAll(o.out, files...); err != nil {
		return err
	}
	if holdsResult {
		o.removeStale(files, inputs)
	}
	return nil
}

// withInputFlags adds the files that the shared flags name to a command's own.
func (o *options) withInputFlags(inputs []string) []string {
	return append(inputs, o.source, o.fit, o.candidates, o.groups, o.groupGoals, o.active, o.values)
}

// spareUsersFiles leaves out, with a warning, each further file of a result that would replace
// one of the user's. Many have a nodes.csv of their own, and a plan is not refused for that.
func (o *options) spareUsersFiles(files []atomicfile.File, r planreport.Result, inputs []string) []atomicfile.File {
	further := []string{planreport.NodesFile, planreport.GEXFFile}
	if r.Plan == nil {
		further = append(further, planreport.SeedsFile)
	}
	return slices.DeleteFunc(files, func(f atomicfile.File) bool {
		isSpared := slices.Contains(further, f.Name) && o.isUsersFile(f.Name, o.withInputFlags(inputs))
		if isSpared {
			r.Score.Warnings = append(r.Score.Warnings, fmt.Sprintf("did not write %s, since the one in --out "+
				"is an input or is not from an earlier result; name another folder", f.Name))
		}
		return isSpared
	})
}

func (o *options) isUsersFile(name string, inputs []string) bool {
	return atomicfile.NotOver(filepath.Join(o.out, name), inputs...) != nil || planreport.IsForeign(o.out, name)
}

// removeStale removes what an earlier result in --out had, and this one has not.
func (o *options) removeStale(written []atomicfile.File, inputs []string) {
	for _, name := range planreport.OptionalFiles {
		isWritten := slices.ContainsFunc(written, func(f atomicfile.File) bool { return f.Name == name })
		if !isWritten && !o.isUsersFile(name, inputs) {
			_ = os.Remove(filepath.Join(o.out, name)) // mostly it is not there
		}
	}
}

// incidental lists the flags that cannot change a result.
var incidental = []string{"out", "threads", "json", "quiet", "config", "max-memory", "cache-dir", "snap-url", "shard"}

// context gathers every setting needed to repeat the run.
func (o *options) context(cmd *cobra.Command, j *job) planreport.Context {
	graph := graphflags.Info(o.app, j.graph)
	prob := o.prob
	if j.model != nil && j.overrides.Prob == nil {
		prob = j.problem.Prob.String()
	}
	probName := "Arc probability"
	if j.problem.Model == dip.LinearThreshold {
		probName = "Arc weight"
	}
	settings := []report.Setting{
		{Name: "Command", Value: o.commandLine(cmd)},
		{Name: "Graph", Value: planreport.DescribeGraph(graph)},
		{Name: "Model", Value: planreport.DescribeModel(j.problem.Model)},
		{Name: probName, Value: prob},
		{Name: "Delay law", Value: j.problem.Delay.String()},
		{Name: "Messages under way", Value: o.inFlight},
		{Name: "Method", Value: o.method},
		{Name: "ε", Value: o.epsilon},
		{Name: "δ", Value: o.delta},
		{Name: "Version", Value: cli.Version()},
	}
	return planreport.Context{
		Hours:     j.hours,
		Synthetic: graph.Synthetic || j.fit != nil && j.fit.Synthetic,
		Version:   cli.Version(),
		Settings:  slices.DeleteFunc(settings, func(s report.Setting) bool { return s.Value == "" }),
	}
}

// commandLine spells the run out as flags, wherever its settings came from. The
// seed always comes last, even if it is the default.
func (o *options) commandLine(cmd *cobra.Command) string {
	command := []string{cmd.CommandPath()}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		value := f.Value.String()
		if !f.Changed || value == "" || f.Name == "rng-seed" || slices.Contains(incidental, f.Name) {
			return
		}
		switch {
		case f.Value.Type() != "bool":
			command = append(command, "--"+f.Name, shellQuote(value))
		case value == "true":
			command = append(command, "--"+f.Name)
		default:
			command = append(command, "--"+f.Name+"="+value)
		}
	})
	command = append(command, "--rng-seed", strconv.FormatUint(o.app.Seed, 10))
	return strings.Join(command, " ")
}

func shellQuote(s string) string {
	if strings.Trim(strings.ToLower(s), "abcdefghijklmnopqrstuvwxyz0123456789%+,-./:=@_") == "" {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
