package explain

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/whatif"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/footprint"
)

// traceFootprint counts the runs that reach each node.
func (x *explainer) traceFootprint(ctx context.Context) (*footprint.Footprint, error) {
	const enoughPasses = 1 << 17
	f := footprint.New(x.task.Nodes(), x.survey.times)
	sorted := slices.Sorted(slices.Values(x.plan.Seeds))
	f.Seeds, f.Active = x.plan.Seeds, slices.DeleteFunc(slices.Clone(x.task.Process.Active), func(v uint32) bool {
		_, isSeed := slices.BinarySearch(sorted, v)
		return isSeed
	})
	limits := make([]float32, len(f.Times)-1) // whatever is past these is by the deadline
	for i := range limits {
		limits[i] = cascade.Slack(f.Times[i])
	}
	var held reservation
	_, _, err := study[whatif.Activation]{
		purpose: engine.ForFootprint, label: "tracing the plan",
		fewestRuns: max(256, x.plan.Runs/4), mostRuns: 4096, effort: 7e9,
		observe: x.observeActive,
		add: func(active []whatif.Activation) error {
			f.Runs++
			for _, a := range active {
				step, _ := slices.BinarySearch(limits, a.Time)
				f.Visit(a.Node, min(float64(a.Time), x.goals[0].Deadline), step)
			}
			if len(f.Passes) < enoughPasses {
				f.Passes = appendPasses(f.Passes, active)
				f.PassRuns++
			}
			return held.growTo(x.engine.Budget, f.Bytes(), "the nodes' chances")
		},
	}.run(ctx, x)
	return f, err
}

func appendPasses(passes []footprint.Pass, active []whatif.Activation) []footprint.Pass {
	for _, a := range active {
		if a.Source != a.Node {
			passes = append(passes, footprint.Pass{From: a.Source, To: a.Node})
		}
	}
	return passes
}
