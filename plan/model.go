// Package plan hands a fit to the solver. It turns what an analysis measured into
// a model of spreading on one graph, and answers questions in that model.
//
// Make a [Model] with [NewModel], put a [Question] to [Model.Problem], and call
// [Model.Solve]. Every time in a model is in hours.
package plan

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
)

// Options overrides parts of a fit. The zero value uses all that was fitted.
type Options struct {
	// Delay, if set, is the law of an arc's delay, in hours.
	Delay *dip.Delay
	// Prob, if set, gives the arcs' probabilities.
	Prob *dip.Probability
	// Quantile, if not 0, plans for that quantile of a new topic's r, such as a
	// cautious 0.25, in place of the typical r.
	Quantile float64

	Seed    uint64 // decides all randomness
	Threads int    // 0 for all cores; never changes a result
}

// A Model is the process that a fit implies on a graph. It is immutable.
type Model struct {
	graph *dip.Graph
	file  *fit.File
	opts  Options

	prob  dip.Probability
	delay dip.Delay
	rate  float64 // may be below 1
}

// NewModel returns the model that f implies on g. It keeps f, which must not
// change afterwards.
func NewModel(ctx context.Context, g *dip.Graph, f *fit.File, opts Options) (*Model, error) {
	if err := opts.Check(f); err != nil {
		return nil, err
	}
	m := &Model{graph: g, file: f, opts: opts, rate: f.Rate.R}
	if opts.Prob != nil {
		m.prob = *opts.Prob
	}
	if opts.Delay != nil {
		m.delay = *opts.Delay
	} else {
		m.delay = arcDelay(*f.Delay)
	}
	if opts.Quantile != 0 {
		m.rate = f.NewTopic.Quantile(opts.Quantile)
	}
	return m, ctx.Err()
}

// Check reports the first reason why f and o make no model, on any graph.
func (o Options) Check(f *fit.File) error {
	switch {
	case !(o.Quantile >= 0 && o.Quantile < 1):
		return fmt.Errorf("the Options.Quantile must be above 0 and below 1, not %g", o.Quantile)
	case o.Delay == nil && f.Delay == nil:
		return errors.New("the fit.File has no delay law, as no topic had a clock fit; give one in hours with Options.Delay")
	case o.Quantile != 0 && f.NewTopic == nil:
		return errors.New("the fit.File has too few topics for a distribution of r, which Options.Quantile needs; " +
			"analyse more, or choose a cautious Stage.Rate")
	}
	return nil
}

// arcDelay returns a log-normal or Weibull law in the solver's terms.
func arcDelay(law fit.Law) dip.Delay {
	if law.Family == fit.LogNormal {
		return dip.LogNormalDelay(math.Log(law.Scale), law.Shape)
	}
	return dip.WeibullDelay(law.Shape, law.Scale)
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

// Problem returns q under the model, in hours. Groups, candidates and a chance
// may be added to it. A fitted r below 1 is used as 1.
func (m *Model) Problem(q Question) dip.Problem {
	p := dip.Problem{Prob: m.prob, Delay: m.delay, Goal: q.Goal, Deadline: q.Deadline.Hours()}
	if q.Trend != 0 {
		p.Stages = []dip.Stage{{Active: q.Trend, Rate: max(m.rate, 1)}}
	}
	return p
}
