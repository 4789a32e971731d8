package main

import (
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/tapdip/tapdip/cmd/solve/internal/planmap"
	"github.com/tapdip/tapdip/cmd/solve/internal/planreport"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/memory"
)

// explain adds what each seed buys, and the map, to a result. If there is no memory for
// them, it says so in a warning, since the seeds have been paid for in time and are still good.
func (o *options) explain(ctx context.Context, j *job, r *planreport.Result) (err error) {
	runtime.GC() // each step has the whole of --max-memory, so the one before must be gone
	lacking := "each seed's figures, nodes.csv, plan.gexf and the drawing of the network"
	if r.Score.Explanation, err = dip.Explain(ctx, j.graph, j.problem, r.Score, j.options); err == nil {
		lacking = "plan.gexf and the drawing of the network"
		r.Map, err = o.newMap(ctx, j, r.Score.Explanation)
	}
	if errors.Is(err, memory.ErrExceeded) {
		debug.FreeOSMemory() // for the report that is left
		r.Score.Warnings = append(r.Score.Warnings, "left out "+lacking+": "+o.app.WithFlags(err.Error()))
		return nil
	}
	return err
}

func (o *options) newMap(ctx context.Context, j *job, e *dip.Explanation) (*planmap.Map, error) {
	g, footprint := handle.Open(j.graph), handle.Open(e)
	limit := j.options.MaxMemory
	bytes := memory.Overhead(limit) + g.Bytes() + footprint.Bytes() + planmap.Bytes(g)
	if err := memory.NewBudget(limit).Fits(bytes, "the communities"); err != nil {
		return nil, err
	}
	runtime.GC()
	o.app.Progress("drawing the network", 0, 0)
	return planmap.New(ctx, g, footprint)
}

// costs returns the candidates' costs by id, or nil if they have none.
func (j *job) costs() map[string]float64 {
	hasCost := func(c dip.Candidate) bool { return c.Cost != 0 }
	if j.problem.Budget == 0 && !slices.ContainsFunc(j.problem.Candidates, hasCost) {
		return nil
	}
	costs := make(map[string]float64, len(j.problem.Candidates))
	for _, c := range j.problem.Candidates {
		costs[c.ID] = c.Cost
	}
	return costs
}
