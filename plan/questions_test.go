package plan_test

import (
	"math"
	"testing"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/plan"
)

func TestAFitServesThresholdsActiveNodesAndValues(t *testing.T) {
	model, err := plan.NewModel(t.Context(), star(t), starFit(), plan.Options{})
	ok(t, err)
	p := model.Problem(starQuestion)
	p.Model, p.Active, p.Values = dip.LinearThreshold, []string{"hub"}, &dip.Values{Others: 10}
	got, err := model.Solve(t.Context(), p, dip.Options{})
	ok(t, err)
	wantWarnings(t, got.Warnings, "made under the independent cascade")

	// Half of the leaves pick the hub, and at r = 2 their messages have one mean delay of time.
	want, reach := 10*(1+leaves/2*(1-1/math.E)), got.Fit.Reach
	if len(got.Seeds) > 0 || math.Abs(got.Spread.Mean/want-1) > 0.02 || !(reach.Low < want && want < reach.High) {
		t.Errorf("%v reach %g, in %+v; want %g", got.Seeds, got.Spread.Mean, reach, want)
	}
}
