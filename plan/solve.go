package plan

import (
	"context"

	"github.com/tapdip/tapdip/dip"
)

// A Plan is the seeds that were chosen in a model.
type Plan struct {
	dip.Plan
}

// A Score is how given seeds fare in a model.
type Score struct {
	dip.Score
}

// Solve is [dip.Solve] for a problem from [Model.Problem]. The plan's warnings
// begin with the model's.
func (m *Model) Solve(ctx context.Context, p dip.Problem, opts dip.Options) (*Plan, error) {
	found, err := dip.Solve(ctx, m.graph, p, m.withUncertainR(p, opts))
	if err != nil {
		return nil, err
	}
	m.annotate(p, &found.Score)
	return &Plan{Plan: *found}, nil
}

// Maximize is [dip.Maximize] in the manner of [Model.Solve].
func (m *Model) Maximize(ctx context.Context, p dip.Problem, k int, opts dip.Options) (*Plan, error) {
	found, err := dip.Maximize(ctx, m.graph, p, k, m.withUncertainR(p, opts))
	if err != nil {
		return nil, err
	}
	m.annotate(p, &found.Score)
	return &Plan{Plan: *found}, nil
}

// Simulate is [dip.Simulate] in the manner of [Model.Solve].
func (m *Model) Simulate(ctx context.Context, p dip.Problem, seeds []string, opts dip.Options) (*Score, error) {
	score, err := dip.Simulate(ctx, m.graph, p, seeds, m.withUncertainR(p, opts))
	if err != nil {
		return nil, err
	}
	m.annotate(p, score)
	return &Score{Score: *score}, nil
}

// withUncertainR has the seeds simulated under the r of a new topic too.
func (m *Model) withUncertainR(p dip.Problem, opts dip.Options) dip.Options {
	if m.file.NewTopic != nil && len(p.Stages) == 1 && opts.RateQuantile == nil {
		opts.RateQuantile = m.file.NewTopic.Quantile
	}
	return opts
}

func (m *Model) annotate(p dip.Problem, score *dip.Score) {
	score.Warnings = append(m.Warnings(p), score.Warnings...)
}
