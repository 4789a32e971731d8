package compare

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/certify"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
)

const (
	curvePoints = 48
	curveRuns   = 200

	deadlinePoint = curvePoints * 5 / 6 // of a timeline
)

// TimelineLength is how many deadlines a timeline goes on for.
const TimelineLength = float64(curvePoints) / deadlinePoint

// Moment is the number of active nodes at a time, with the band of nine runs in ten.
type Moment struct {
	Time, Mean float64
	P05, P95   float64
}

// Timeline counts the active nodes, or sums their values, from time 0 to a little past the deadline.
func Timeline(ctx context.Context, e *engine.Engine, t engine.Task, seeds []uint32) ([]Moment, error) {
	targets := make([]cascade.Target, curvePoints+1)
	for i := range targets {
		targets[i] = cascade.Target{Deadline: t.End * (float64(i) / deadlinePoint), InValue: t.HasValues()}
	}
	t.Process = t.Process.WithTargets(t.Nodes(), targets)
	o, err := e.Simulate(ctx, t, engine.ForCurves, seeds, curveRuns)
	if err != nil {
		return nil, err
	}
	moments := make([]Moment, len(targets))
	for i, target := range targets {
		moments[i] = Moment{Time: target.Deadline, Mean: o.Mean(i)}
		moments[i].P05, moments[i].P95 = o.Band(i)
	}
	return moments, nil
}

// ReachCurve is the mean spread against the number of seeds, for one order.
type ReachCurve struct {
	Name  string
	Seeds []int
	Mean  []float64
	Cost  []float64 // nil where candidates have no costs
}

// ReachCurves follows the seeds, and each obvious order as far as its baseline,
// or without baselines as far as the seeds, or as a budget pays for.
// An order that is followed for no seeds has no curve.
// The more nodes the seeds reach, which is size, the fewer the runs.
func ReachCurves(
	ctx context.Context, e *engine.Engine, t engine.Task, seeds []uint32, size float64, baselines []Baseline,
) ([]ReachCurve, error) {
	const fewestRuns, activations = 48, 5e6
	runs := int(min(max(activations/size, fewestRuns), curveRuns))
	points := curvePoints
	if t.Process.Keep {
		points /= 4 // each is a simulation of its own
	}
	plan := namedOrder{name: "plan", Order: engine.FixedOrder(seeds)}
	var curves []ReachCurve
	for i, o := range append([]namedOrder{plan}, obviousOrders(e, t)...) {
		longest := len(seeds)
		if i > 0 && baselines != nil {
			longest = baselines[i-1].Seeds
		}
		if i > 0 && t.Budget > 0 {
			var err error
			if longest, err = certify.CheaperPrefix(ctx, t, o.Order, t.Budget*(1+1e-8)); err != nil { // or as dear
				return nil, err
			}
		}
		if longest == 0 {
			continue
		}
		c := ReachCurve{Name: o.name, Seeds: engine.LogSpaced(longest, points)}
		trial := e.NewTrial(t, engine.ForCurves, o.Order, "drawing curves")
		if err := trial.Observe(ctx, c.Seeds, runs); err != nil {
			return nil, err
		}
		for _, k := range c.Seeds {
			c.Mean = append(c.Mean, trial.Of(k).Mean(0))
			if t.Candidates.Costs != nil {
				cost, err := o.Cost(ctx, t, k)
				if err != nil {
					return nil, err
				}
				c.Cost = append(c.Cost, cost)
			}
		}
		curves = append(curves, c)
	}
	return curves, nil
}
