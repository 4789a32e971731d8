package explain

import (
	"context"
	"slices"
	"strconv"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/whatif"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/footprint"
)

// survey is what a few runs show of the plan, to size and aim the rest.
type survey struct {
	steps    float64   // of a run
	horizons []float64 // by goal, on average
	times    []float64 // at which to count the active nodes
}

// glimpse is one run of a survey.
type glimpse struct {
	clock cascade.Clock
	times []float32 // of some of its activations after the start
}

func (x *explainer) takeSurvey(ctx context.Context) (s survey, err error) {
	var times []float32
	s.horizons = make([]float64, len(x.goals))
	runs, steps, err := study[glimpse]{
		purpose: engine.ForSurvey, label: "surveying the plan", mostRuns: 256, effort: 4e6,
		observe: x.observeGlimpse,
		add: func(observed []glimpse) error {
			for i, g := range x.goals {
				s.horizons[i] += observed[0].clock.Horizon(g.Deadline)
			}
			times = append(times, observed[0].times...)
			return nil
		},
	}.run(ctx, x)
	for i := range s.horizons {
		s.horizons[i] /= float64(runs)
	}
	s.steps, s.times = steps, spacedTimes(times, x.goals[0].Deadline)
	return s, err
}

func (x *explainer) observeGlimpse(ctx context.Context, r *whatif.Run, into []glimpse) ([]glimpse, error) {
	const smallRun = 4096 // steps; a larger run gives only a share of its times
	r.Add(x.plan.Seeds...)
	if _, err := r.Counts(ctx); err != nil {
		return nil, err
	}
	g, stride, seen := glimpse{clock: slices.Clone(r.Clock())}, 1+r.Steps/smallRun, int64(0)
	for a := range r.Active {
		if seen++; a.Time > 0 && seen%stride == 0 {
			g.times = append(g.times, a.Time)
		}
	}
	return append(into, g), nil
}

// spacedTimes returns round times from 0 to the deadline, with about equally many
// activations between them. Even steps would put all in one if the deadline is far off.
func spacedTimes(activations []float32, deadline float64) []float64 {
	const between = footprint.MaxTimes - 2
	slices.Sort(activations)
	times := []float64{0}
	for i := 1; i <= between && len(activations) > 0; i++ {
		quantile := float64(activations[(len(activations)-1)*i/between])
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(quantile, 'g', 2, 64), 64) // what is formatted parses
		if rounded < deadline {
			times = append(times, rounded)
		}
	}
	return append(slices.Compact(times), deadline)
}
