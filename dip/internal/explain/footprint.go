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
	f := footprint.New(x.task.Nodes(), x.survey.times)
	sorted := slices.Sorted(slices.Values(x.plan.Seeds))
	f.Seeds, f.Active = x.plan.Seeds, slices.DeleteFunc(slices.Clone(x.task.Process.Active), func(v uint32) bool {
		_, isSeed := slices.BinarySearch(sorted, v)
		return isSeed
	})
	var held reservation
	_, _, err := study[footprint.Visit]{
		purpose: engine.ForFootprint, label: "tracing the plan",
		fewestRuns: max(256, x.plan.Runs/4), mostRuns: 4096, effort: 7e9,
		observe: x.observeVisits,
		add: func(visits []footprint.Visit) error {
			f.AddRun(visits)
			return held.growTo(x.engine.Budget, f.Bytes(), "the nodes' chances")
		},
	}.run(ctx, x)
	return f, err
}

func (x *explainer) observeVisits(
	ctx context.Context, r *whatif.Run, visits []footprint.Visit,
) ([]footprint.Visit, error) {
	r.Add(x.plan.Seeds...)
	if _, err := r.Counts(ctx); err != nil {
		return nil, err
	}
	times := x.survey.times
	limits := make([]float32, len(times)-1) // whatever is past these is by the deadline
	for i := range limits {
		limits[i] = cascade.Slack(times[i])
	}
	deadline := float32(times[len(limits)])
	for a := range r.Active {
		step, _ := slices.BinarySearch(limits, a.Time)
		visit := footprint.Visit{Node: a.Node, Source: a.Source, Time: min(a.Time, deadline), Step: uint8(step)}
		visits = append(visits, visit)
	}
	return visits, nil
}
