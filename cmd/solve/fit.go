package main

import (
	"context"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/plan"
)

// readFit reads --fit. It returns the fault rather than stopping at it, since
// wrong usage is reported first, and a rival flag may yet set the fit aside.
func (o *options) readFit() (*fit.File, error) {
	if o.fit == "" {
		return nil, nil
	}
	return fit.ReadFile(o.fit)
}

// lacksRate is true of a fit from topics with no trend times. --r may then go with it.
func lacksRate(f *fit.File) bool { return f != nil && f.Network != nil && f.Network.TrendTopics == 0 }

// overrideFit notes which flags take the place of what was fitted.
func (o *options) overrideFit(j *job) error {
	over := &j.overrides
	over.Seed, over.Threads, over.Progress = o.app.Seed, o.app.Threads, o.app.Progress
	if o.delay != "" {
		over.Delay = new(j.problem.Delay)
	}
	if o.app.Origin("prob") != cli.FromDefault {
		over.Prob = new(j.problem.Prob)
	}
	switch {
	case o.mode == sweeping:
		over.R = 1 // the grid has its own
	case o.r != "" && len(j.stages) > 0:
		over.R = j.stages[0].rate
	}
	o.app.NameFlags(cli.FlagNames{"the fit.File": o.fit})
	return asUsage(over.Check(j.fit))
}

// applyFit gives the problem the model that the fit implies on the graph. A
// sweep has no stages yet, and keeps its own r.
func (j *job) applyFit(ctx context.Context) (err error) {
	if j.model, err = plan.NewModel(ctx, j.graph, j.fit, j.overrides); err != nil {
		return err
	}
	var question plan.Question
	if len(j.problem.Stages) > 0 {
		question.Trend = j.problem.Stages[0].Active
	}
	fitted := j.model.Problem(question)
	j.problem.Prob, j.problem.Delay, j.problem.Stages = fitted.Prob, fitted.Delay, fitted.Stages
	return nil
}

// nameProb spells a basis's probabilities as --prob did, where the library sees only a column of the graph.
func (o *options) nameProb(basis *plan.Basis) *plan.Basis {
	if basis != nil && basis.Prob == dip.ColumnProbability().String() {
		basis.Prob = o.prob
	}
	return basis
}

func (j *job) solve(ctx context.Context) (*plan.Plan, error) {
	if j.model != nil {
		return j.model.Solve(ctx, j.problem, j.options)
	}
	return withoutFit(dip.Solve(ctx, j.graph, j.problem, j.options))
}

func (j *job) maximize(ctx context.Context, k int) (*plan.Plan, error) {
	if j.model != nil {
		return j.model.Maximize(ctx, j.problem, k, j.options)
	}
	return withoutFit(dip.Maximize(ctx, j.graph, j.problem, k, j.options))
}

func (j *job) simulate(ctx context.Context, seeds []string) (*plan.Score, error) {
	if j.model != nil {
		return j.model.Simulate(ctx, j.problem, seeds, j.options)
	}
	score, err := dip.Simulate(ctx, j.graph, j.problem, seeds, j.options)
	if err != nil {
		return nil, err
	}
	return &plan.Score{Score: *score}, nil
}

func withoutFit(found *dip.Plan, err error) (*plan.Plan, error) {
	if err != nil {
		return nil, err
	}
	return &plan.Plan{Plan: *found}, nil
}
