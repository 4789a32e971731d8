package dip

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/internal/cascade"
)

const (
	curvePoints = 48
	curveRuns   = 200
)

// timeline counts the active nodes from time 0 to a little past the deadline.
func (e *engine) timeline(ctx context.Context, t task, seeds []uint32) ([]Moment, error) {
	const deadlineAt = curvePoints * 5 / 6
	targets := make([]cascade.Target, curvePoints+1)
	for i := range targets {
		targets[i].Deadline = t.last * (float64(i) / deadlineAt)
	}
	timed := cascade.NewProcess(t.nodes(), targets)
	timed.Stages, timed.Keep = t.process.Stages, t.process.Keep
	t.process = *timed
	o, err := e.simulate(ctx, t, forCurves, seeds, curveRuns)
	if err != nil {
		return nil, err
	}
	moments := make([]Moment, len(targets))
	for i, counts := range o.counts {
		moments[i] = Moment{Time: targets[i].Deadline, Mean: confidence.Mean(counts)}
		moments[i].P05, moments[i].P95 = band(counts)
	}
	return moments, nil
}

// reachCurves follows the seeds, and each obvious order as far as its baseline.
func (e *engine) reachCurves(ctx context.Context, t task, seeds []uint32, baselines []Baseline) ([]ReachCurve, error) {
	var curves []ReachCurve
	for i, o := range append([]obvious{{"plan", fixedOrder(seeds)}}, e.obviousOrders(t)...) {
		longest := len(seeds)
		if i > 0 && baselines != nil {
			longest = baselines[i-1].Seeds
		}
		points := curvePoints
		if t.process.Keep {
			points /= 4 // each is a simulation of its own
		}
		c := ReachCurve{Name: o.name, Seeds: logSpaced(longest, points)}
		tr := e.newTrial(t, forCurves, o.order)
		tr.stage = "drawing curves"
		if err := tr.observe(ctx, c.Seeds, curveRuns); err != nil {
			return nil, err
		}
		for _, k := range c.Seeds {
			c.Mean = append(c.Mean, confidence.Mean(tr.seen[k].counts[0]))
		}
		curves = append(curves, c)
	}
	return curves, nil
}

// logSpaced returns up to so many whole numbers from 1 to last.
func logSpaced(last, points int) []int {
	values := make([]int, points)
	for i := range values {
		values[i] = int(math.Round(math.Pow(float64(last), float64(i)/float64(points-1))))
	}
	return slices.Compact(values)
}
