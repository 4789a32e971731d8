package plan

import (
	"context"

	"github.com/tapdip/tapdip/dip"
)

// A Plan is the seeds that were chosen in a model. Its certificate and its lower
// bound hold within that model.
type Plan struct {
	dip.Plan
	Fit *Basis `json:"fit,omitempty"`
}

// A Score is how given seeds fare in a model.
type Score struct {
	dip.Score
	Fit *Basis `json:"fit,omitempty"`
}

// Solve is [dip.Solve] for a problem from [Model.Problem]. The plan's warnings
// begin with the model's.
func (m *Model) Solve(ctx context.Context, p dip.Problem, opts dip.Options) (*Plan, error) {
	found, err := dip.Solve(ctx, m.graph, p, m.withUncertainR(p, opts))
	if err != nil {
		return nil, err
	}
	return m.plan(ctx, p, found, opts)
}

// Maximize is [dip.Maximize] in the manner of [Model.Solve].
func (m *Model) Maximize(ctx context.Context, p dip.Problem, k int, opts dip.Options) (*Plan, error) {
	found, err := dip.Maximize(ctx, m.graph, p, k, m.withUncertainR(p, opts))
	if err != nil {
		return nil, err
	}
	return m.plan(ctx, p, found, opts)
}

// Simulate is [dip.Simulate] in the manner of [Model.Solve].
func (m *Model) Simulate(ctx context.Context, p dip.Problem, seeds []string, opts dip.Options) (*Score, error) {
	score, err := dip.Simulate(ctx, m.graph, p, seeds, m.withUncertainR(p, opts))
	if err != nil {
		return nil, err
	}
	basis, err := m.assess(ctx, p, score, opts)
	if err != nil {
		return nil, err
	}
	return &Score{Score: *score, Fit: basis}, nil
}

// withUncertainR has the seeds simulated under the r of a new topic too.
func (m *Model) withUncertainR(p dip.Problem, opts dip.Options) dip.Options {
	fitted := m.opts.R == 0 && measuresRate(m.file)
	if fitted && m.file.NewTopic != nil && len(p.Stages) == 1 && opts.RateQuantile == nil {
		opts.RateQuantile = m.newTopicRate
	}
	return opts
}

func (m *Model) plan(ctx context.Context, p dip.Problem, found *dip.Plan, opts dip.Options) (*Plan, error) {
	basis, err := m.assess(ctx, p, &found.Score, opts)
	if err != nil {
		return nil, err
	}
	return &Plan{Plan: *found, Fit: basis}, nil
}

// assess adds the model's warnings to a score, and returns its basis.
func (m *Model) assess(ctx context.Context, p dip.Problem, score *dip.Score, opts dip.Options) (*Basis, error) {
	score.Warnings = append(m.Warnings(p), score.Warnings...)
	reach, err := m.reach(ctx, p, score, opts)
	if err != nil {
		return nil, err
	}
	return m.Basis(p).withReach(reach, p.Values != nil), nil
}
