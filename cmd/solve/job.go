package main

import (
	"context"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/solve/internal/nodelist"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/plan"
)

// job is the flags turned into a call of the library.
type job struct {
	graph   *dip.Graph
	problem dip.Problem
	options dip.Options

	reading         dip.GraphOptions
	goal, groupGoal nodelist.Amount
	stages          []stage
	lists           nodelist.Reader
	hours           bool // the unit of time is known

	// These are set only under --fit.
	fit       *fit.File
	overrides plan.Options
	model     *plan.Model
}

// parse checks everything that can be checked before the graph is read.
func (o *options) parse(p *parser) (*job, error) {
	j := &job{lists: nodelist.Reader{Options: o.table}}
	j.reading, j.problem.Prob = o.graphOptions.parse(p)
	var errFit error
	j.fit, errFit = o.readFit()
	o.resolveRivals(p, j.fit)
	if o.fit == "" {
		j.fit = nil
	}
	j.hours = o.fit != ""
	o.parseModel(p, j)
	o.parseAims(p, j)
	o.parseWorth(p, j)
	o.parseMethod(p, j)
	if o.mode != sweeping {
		j.goal = o.parseGoal(p, "goal", o.goal)
		o.parseStages(p, j)
	}
	if p.err != nil {
		return nil, p.err
	}
	if o.fit != "" {
		if errFit != nil {
			return nil, errFit
		}
		if err := o.overrideFit(j); err != nil {
			return nil, err
		}
	}
	if err := j.options.Check(); err != nil {
		return nil, asUsage(err)
	}
	return j, asUsage(j.problem.Check())
}

// resolveRivals lets a flag override its rival in a variable or a config file.
// Rivals are settings that cannot both hold.
func (o *options) resolveRivals(p *parser, f *fit.File) {
	values := map[string]*string{"r": &o.r, "fit": &o.fit, "stages": &o.stages, "trend": &o.trend}
	rivals := [][2]string{{"r", "fit"}, {"r", "stages"}, {"fit", "stages"}, {"trend", "stages"}}
	switch {
	case o.mode == sweeping:
		rivals = nil // there --fit supplies all but r
	case lacksRate(f):
		rivals = rivals[1:] // so --r may go with --fit
	}
	for _, pair := range rivals {
		switch a, b := pair[0], pair[1]; {
		case *values[a] == "" || *values[b] == "": // no conflict
		case o.app.Origin(a) > o.app.Origin(b):
			*values[b] = ""
		case o.app.Origin(a) < o.app.Origin(b):
			*values[a] = ""
		default:
			p.refuse("--%s and --%s both say how the topic speeds up; give one", a, b)
		}
	}
}

func (o *options) parseModel(p *parser, j *job) {
	var err error
	j.problem.Deadline, err = nodelist.ParseDeadline(o.deadline, j.hours, p.finite)
	p.fail("deadline", o.deadline, err)
	if o.delay != "" {
		j.problem.Delay, err = dip.ParseDelay(o.delay)
		p.fail("delay", o.delay, err)
	}
	j.problem.Model = dip.Model(strings.ToLower(o.model))
	inFlight := strings.ToLower(o.inFlight)
	j.problem.KeepInFlight = inFlight == "keep"
	if inFlight != "keep" && inFlight != "rescale" {
		p.refuse("--in-flight must be rescale or keep, not %q", o.inFlight)
	}
	j.overrides.Quantile = p.share("r-quantile", o.rQuantile)
	if o.rQuantile != "" && o.fit == "" {
		p.refuse("--r-quantile needs --fit, which holds the distribution of r")
	}
}

func (o *options) parseStages(p *parser, j *job) {
	only := stage{active: p.amount("trend", o.trend), rate: 1}
	if o.r != "" {
		only.rate = p.rate("r", o.r)
	}
	switch {
	case o.stages != "":
		j.stages = p.stages(o.stages)
	case o.r == "" && o.fit == "" && (o.mode == solving || o.trend != ""):
		p.refuse("say how much trending speeds the topic up, with --r X or --fit FILE")
	case o.trend != "":
		j.stages = []stage{only}
	case only.rate > 1 || o.fit != "" && !lacksRate(j.fit):
		p.refuse("say at how many active nodes the topic trends, with --trend N or --trend P%%")
	}
}

func (o *options) parseAims(p *parser, j *job) {
	j.problem.Chance = p.share("chance", o.chance)
	j.groupGoal = o.parseGoal(p, "group-goal", o.groupGoal)
	if o.groups == "" && (o.groupGoal != "" || o.groupGoals != "" || o.groupColumn != "") {
		p.refuse("--group-column, --group-goal and --group-goals need --groups, which lists the members")
	}
	if o.mode == solving && o.goal == "" && o.groups == "" {
		p.refuse("say how many nodes to reach, with --goal N or --goal P%%")
	}
}

func (o *options) parseMethod(p *parser, j *job) {
	j.options = dip.Options{
		Method:    dip.Method(strings.ToLower(o.method)),
		Epsilon:   p.share("epsilon", o.epsilon),
		Runs:      o.runs,
		Baselines: o.baselines,
		Curves:    o.out != "" && o.mode != sweeping,
		Seed:      o.app.Seed,
		Threads:   o.app.Threads,
		MaxMemory: j.reading.MaxMemory,
		Progress:  o.app.Progress,
	}
	if !strings.EqualFold(o.delta, "1/n") {
		j.options.Delta = p.share("delta", o.delta)
	}
	// A config file may hold these for another of the commands.
	proofDecidesRuns := j.options.Method == dip.Certified && o.mode != maximizing
	if proofDecidesRuns && o.app.Origin("runs") == cli.FromFlag {
		p.refuse("--method certified makes as many runs as its proof takes; " +
			"for more, give the seeds to 'solve simulate --runs'")
	}
}

// load reads the graph and the lists, and completes the problem.
func (o *options) load(ctx context.Context, j *job) (err error) {
	if j.graph, err = o.graphOptions.load(ctx, o.app, j.reading); err != nil {
		return err
	}
	nodes := j.graph.Info().Nodes
	if err := o.loadValues(j); err != nil {
		return err
	}
	j.problem.Goal, j.problem.GoalValue = j.goalOf(j.goal)
	for _, s := range j.stages {
		j.problem.Stages = append(j.problem.Stages, dip.Stage{Active: s.active.Of(nodes), Rate: s.rate})
	}
	if o.groups != "" {
		source := nodelist.GroupSource{
			Members: o.groups, Column: o.groupColumn, Goals: o.groupGoals, Default: j.groupGoal, Hours: j.hours,
		}
		source.Values = j.problem.Values
		if j.problem.Groups, err = j.lists.Groups(source, j.graph); err != nil {
			return err
		}
	}
	if err := o.loadCandidates(j); err != nil {
		return err
	}
	if o.active != "" {
		if j.problem.Active, err = j.lists.Seeds(o.active, j.graph); err != nil {
			return err
		}
	}
	if j.fit != nil {
		return j.applyFit(ctx)
	}
	return nil
}

// inputWarnings returns the warnings about the graph and the lists.
func (j *job) inputWarnings() []string {
	return slices.Concat(j.graph.Warnings(), j.lists.Warnings)
}
