package dip

import (
	"fmt"
	"testing"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

// Each of 400 pairs gives two nodes for one seed, so a goal of 600 takes 300 seeds. The
// paper's method stops near 1 − ε of it, which here is about 210.
func TestTheBoundIsNotLoweredToSeedsThatFallShort(t *testing.T) {
	g, opts := textGraph(t, stars(400, 1), GraphOptions{}), Options{Method: Paper, Epsilon: 0.3, Runs: 10}
	everyone := Group{Name: "everyone", Goal: 600}
	for i := range 400 {
		everyone.Members = append(everyone.Members, fmt.Sprint("h", i), fmt.Sprint("l", i))
	}
	plans := map[string]*Plan{
		"one goal": check(Solve(t.Context(), g, Problem{Deadline: 10, Goal: 600}, opts))(t),
		"a group":  check(Solve(t.Context(), g, Problem{Deadline: 10, Goal: 5, Groups: []Group{everyone}}, opts))(t),
	}
	sweep := Sweep{Problem: Problem{Deadline: 10}, Rates: []float64{1}, Goals: []int{600}, Trends: []int{5}}
	err := sweep.Run(t.Context(), g, []int{0}, opts, func(_ int, p *Plan, unreachable error) error {
		plans["a sweep"] = p
		return unreachable
	})
	if err != nil {
		t.Fatal(err)
	}
	for name, p := range plans {
		if p.LowerBound <= len(p.Seeds) || p.LowerBound > 300 || !p.FallsShort || !warns(p, "fall short") {
			t.Errorf("%s: %d seeds, a bound of %d, FallsShort %t, %q",
				name, len(p.Seeds), p.LowerBound, p.FallsShort, p.Warnings)
		}
	}
}

func TestWhichPlansFallShort(t *testing.T) {
	missedGroup := []GroupSpread{{Name: "g", Members: 9, Goal: 5, Spread: Spread{Mean: 4.9}}}
	for _, c := range []struct {
		certified bool
		groups    []GroupSpread
		bounds    engine.Bounds
		warning   string // empty for a plan that does not fall short
	}{
		{certified: true, bounds: engine.Bounds{Seeds: 2, Cost: 10}},
		{certified: false, bounds: engine.Bounds{Seeds: 1.5}},
		{certified: true, bounds: engine.Bounds{Seeds: 2.1}, warning: "at least 3 seeds; they are certified for 99%"},
		{certified: true, bounds: engine.Bounds{Seeds: 2, Cost: 10.1}, warning: "more than they cost"},
		{certified: false, bounds: engine.Bounds{Seeds: 3}, warning: "at least 3 seeds"},
		{certified: false, bounds: engine.Bounds{Seeds: 2}, groups: missedGroup, warning: `in group "g"`},
	} {
		score := Score{Seeds: []string{"a", "b"}, Cost: 10, Goal: 100, Spread: Spread{Mean: 100}, Groups: c.groups}
		p := &Plan{Score: score, Certified: c.certified}
		p.setBounds(c.bounds)
		p.Warnings = shortfallWarnings(engine.Task{}, p)
		short := c.warning != ""
		if p.FallsShort != short || (p.Warnings != nil) != short || !warns(p, c.warning) {
			t.Errorf("%+v: FallsShort is %t, with %q", c, p.FallsShort, p.Warnings)
		}
	}
}
