// Package explain measures what each seed of a plan buys, who could stand in for it,
// and where and when the plan reaches each node.
//
// Every figure is a difference between seed sets on the same realisations of the true
// process. Stand-ins are chosen on other draws than those that measure them.
package explain

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/whatif"
	"github.com/tapdip/tapdip/internal/footprint"
	"github.com/tapdip/tapdip/internal/parallel"
)

// Plan is a set of seeds that has been scored.
type Plan struct {
	Seeds []uint32
	Means []float64 // of its spread, for each of [whatif.Goals]
	Runs  int       // behind those. The more there are, the more an explanation may take
}

// Result is what was measured.
type Result struct {
	Effects   []Effect // by seed
	Runs      int      // behind them
	Footprint *footprint.Footprint
}

// explainer is one call of Explain.
type explainer struct {
	engine *engine.Engine
	task   engine.Task
	goals  []engine.Goal
	plan   Plan

	workers []worker
	survey  survey
}

// Explain measures a plan.
func Explain(ctx context.Context, e *engine.Engine, t engine.Task, plan Plan) (r Result, err error) {
	x := &explainer{engine: e, task: t, goals: whatif.Goals(t), plan: plan}
	x.workers = make([]worker, min(parallel.Threads(e.Threads), runsInBlock))
	if x.survey, err = x.takeSurvey(ctx); err != nil {
		return r, err
	}
	if len(plan.Seeds) > 0 {
		standIns, err := x.chooseStandIns(ctx)
		if err != nil {
			return r, err
		}
		if r.Effects, r.Runs, err = x.measureEffects(ctx, standIns); err != nil {
			return r, err
		}
	}
	r.Footprint, err = x.traceFootprint(ctx)
	return r, err
}

// scale is the factor by which ε asks for more work than by default.
func (x *explainer) scale() float64 {
	const mostFiner = 4 // or explaining a plan would take far longer than finding it
	finer := min(engine.DefaultEpsilon/x.engine.Epsilon, mostFiner)
	return finer * finer
}

// surplusWeight is what reach past a goal counts for. It only breaks ties.
const surplusWeight = 0.001

// worth is a term of the paper's f, by which stand-ins are ranked: a spread, up to goal g's need.
func (x *explainer) worth(g int, spread float64) float64 {
	need := x.goals[g].Need
	return min(spread, need) + surplusWeight*max(spread-need, 0)
}
