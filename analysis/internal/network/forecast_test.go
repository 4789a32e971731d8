package network

import (
	"fmt"
	"math"
	"testing"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
)

func TestForecastOfAStarIsExact(t *testing.T) {
	const leaves, p, mean, r = 1000, 0.6, 5.0, 3.0
	var arcs []dip.Arc
	for i := range leaves {
		arcs = append(arcs, dip.Arc{From: "hub", To: fmt.Sprint(i)})
	}
	g := graphOf(t, arcs)
	hub, _ := newNodeIndex(&g.Names).find("hub")
	// The hub posted 3 hours before the trend. The forecast runs from an hour before it to an hour after.
	star := &topic{acts: []act{{at: -3, known: -3, node: hub}}, watched: []span{{-3, 9}}, began: -3}
	f := forecaster{
		model:   newModel(newDegrees(g), typical{}, fit.LogNormal, vector{logR: math.Log(r)}),
		stretch: stretch{from: 2, to: 4},
		process: fit.Process{Delay: fit.Law{Family: fit.Weibull, Shape: 1, Scale: mean}, Prob: &fit.ProbRule{C: p}},
	}
	fired := func(x float64) float64 { return p * (1 - math.Exp(-x/mean)) }
	want := leaves * (fired(3+r) - fired(2)) / (1 - fired(2))
	within(t, "the new users", must(f.run(t.Context(), []*topic{star}, quiet))[0], want, 6)
}
