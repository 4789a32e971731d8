// Package plan hands a fit to the solver. It turns what an analysis measured into
// a model of spreading on one graph, and answers questions in that model.
//
// Make a [Model] with [NewModel], put a [Question] to [Model.Problem], and call
// [Model.Solve]. Every time in a model is in hours.
//
// A network fit gives r, an arc's delay law and, where it could measure them, the
// arcs' probabilities. Any other fit knows only the delays from posts to their
// retweets, which span whole paths. The model then finds the arc's law, and r,
// under which topics simulated on the graph show those delays. Each answer says
// what was measured and what was assumed: see [Basis].
package plan

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/plan/internal/match"
)

// Options overrides parts of a fit. The zero value uses all that was fitted.
type Options struct {
	// Delay, if set, is the law of an arc's delay, in hours.
	Delay *dip.Delay
	// Prob, if set, gives the arcs' probabilities. Where neither it nor the fit
	// does, they are weighted cascade's.
	Prob *dip.Probability
	// R, if not 0, is the speed-up. It serves a fit that could not measure one.
	R float64
	// Quantile, if not 0, plans for that quantile of a new topic's r, such as a
	// cautious 0.25, in place of the typical r.
	Quantile float64

	Seed    uint64 // decides all randomness
	Threads int    // 0 for all cores; never changes a result
	// Progress, if set, is told of long work. A total of 0 is unknown.
	Progress func(stage string, done, total int64)
}

// Check reports the first reason why f and o make no model, on any graph.
func (o Options) Check(f *fit.File) error {
	if f == nil {
		return errors.New("there is no fit to plan with")
	}
	if err := f.Write(io.Discard); err != nil { // which validates it
		return err
	}
	switch {
	case !(o.Quantile >= 0 && o.Quantile < 1):
		return fmt.Errorf("the Options.Quantile must be above 0 and below 1, not %g", o.Quantile)
	case o.R != 0 && !(o.R >= 1):
		return fmt.Errorf("the Options.R must be at least 1, which means no speed-up, not %g", o.R)
	case o.Quantile != 0 && o.R != 0:
		return errors.New("both Options.R and Options.Quantile set r; drop one")
	case o.Delay == nil && f.Delay == nil && f.Network == nil:
		return errors.New("the fit.File has no delay law, as no topic had a clock fit; give one in hours with Options.Delay")
	case o.Quantile != 0 && (f.NewTopic == nil || !measuresRate(f)):
		return errors.New("the fit.File has too few topics for a distribution of r, which Options.Quantile needs; " +
			"analyse more, or choose a cautious Stage.Rate")
	}
	return o.override(process{}).check()
}

// measuresRate is false if no topic has retweets on both sides of a trend time.
func measuresRate(f *fit.File) bool { return f.Network == nil || f.Network.TrendTopics > 0 }

// override returns p with the parts that the options give.
func (o Options) override(p process) process {
	if o.Delay != nil {
		p.delay = *o.Delay
	}
	if o.Prob != nil {
		p.prob = *o.Prob
	}
	if o.R != 0 {
		p.r = o.R
	}
	return p
}

// A Model is the process that a fit implies on a graph. It is immutable.
type Model struct {
	graph *dip.Graph
	file  *fit.File
	opts  Options

	fitted  estimate
	process process // the fitted one, under the options

	// Where the delays were to be matched, one of these is set.
	matched     *match.Result
	matchFailed bool
}

// NewModel returns the model that f implies on g. Matching the delays takes a
// second or a few. The model keeps f, which must not change afterwards.
func NewModel(ctx context.Context, g *dip.Graph, f *fit.File, opts Options) (*Model, error) {
	if err := opts.Check(f); err != nil {
		return nil, err
	}
	if opts.Progress == nil {
		opts.Progress = func(string, int64, int64) {}
	}
	m := &Model{graph: g, file: f, opts: opts}
	if err := m.estimate(ctx); err != nil {
		return nil, err
	}
	m.process = m.planned(m.fitted.process)
	if err := m.process.check(); err != nil {
		return nil, fmt.Errorf("the fit.File is beyond what the solver takes: %w", err)
	}
	return m, nil
}

// planned returns a value of the fitted process under the options.
func (m *Model) planned(p process) process {
	if m.opts.Quantile != 0 {
		p.r = m.newTopicRate(m.opts.Quantile) * (p.r / m.fitted.r)
	}
	return m.opts.override(p)
}

// newTopicRate is the quantile function of a new topic's r. The fit centres that
// on its own Rate, so it is moved as far as the model's r is from that.
func (m *Model) newTopicRate(p float64) float64 {
	return m.file.NewTopic.Quantile(p) * (m.fitted.r / m.file.Rate.R)
}

// A Question is what the seeds must achieve.
type Question struct {
	// Goal nodes, seeds included, must be active by Deadline on average.
	Goal     int
	Deadline time.Duration
	// Trend is the number of active nodes at which the topic trends, or 0 if it
	// never does.
	Trend int
}

// Problem returns q under the model, in hours. Groups, candidates, a chance
// and the like may be added to it. A fitted r below 1 is used as 1.
func (m *Model) Problem(q Question) dip.Problem {
	p := dip.Problem{Goal: q.Goal, Deadline: q.Deadline.Hours()}
	if q.Trend != 0 {
		p.Stages = []dip.Stage{{Active: q.Trend}}
	}
	return m.process.applyTo(p)
}
