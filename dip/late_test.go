package dip

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// slowStars returns a model whose candidates each reach a few leaves in time, and
// many more only if the topic trends by time 2.
func slowStars(quick, slow int) *oracle.Model {
	m := &oracle.Model{Nodes: core, End: 3}
	for hub := range core - 1 {
		m.AddStar(hub, quick, 1)
		m.AddStar(hub, slow, 6)
	}
	return m
}

func scenarioOf(t *testing.T, m *oracle.Model, trend, goal int) *scenario {
	m.Stages = one(trend, 4)
	s := &scenario{model: m, costs: slices.Repeat([]float64{1}, core)}
	s.graph, s.problem = fromModel(t, m)
	s.problem.Goal, s.problem.Candidates = goal, firstCandidates(core)
	return s
}

// withGamble lets the last candidate, with some chance, start a star of so many nodes
// at time 1. Their prize, of further leaves, is then in time only if the topic trends.
func withGamble(m *oracle.Model, chance float64, star, prize int) *oracle.Model {
	hub := m.Nodes
	m.Nodes++
	m.Arcs = append(m.Arcs, oracle.Arc{From: core - 1, To: hub, Prob: chance, Scale: 0.5})
	m.AddStar(hub, star-2, 0.5)
	m.AddStar(hub, prize, 8)
	return m
}

// withCrowd lets every hub reach the same further leaves in time, which a count for each seed would take several times.
func withCrowd(m *oracle.Model, leaves int) *oracle.Model {
	for range leaves {
		for hub := range core - 1 {
			m.Arcs = append(m.Arcs, oracle.Arc{From: hub, To: m.Nodes, Prob: 1, Scale: 1})
		}
		m.Nodes++
	}
	return m
}

// In each of these the bound at the horizon rT is 1 seed.
func TestTheBoundKnowsWhoCanTrend(t *testing.T) {
	forAChance := func(s *scenario, chance float64) *scenario {
		s.problem.Chance = chance
		return s
	}
	keeping := slowStars(9, 60)
	keeping.Keep = true
	for name, c := range map[string]struct {
		*scenario
		least int // that the bound must be
	}{
		"nobody can trend":            {scenarioOf(t, slowStars(9, 60), 70, 50), 5},
		"nobody can trend, with keep": {scenarioOf(t, keeping, 70, 50), 5},
		"nobody can, for a chance":    {forAChance(scenarioOf(t, slowStars(9, 60), 70, 50), 0.9), 4},
		"trending takes more seeds":   {scenarioOf(t, slowStars(9, 60), 60, 40), 4},
		"the seeds share a crowd":     {scenarioOf(t, withCrowd(slowStars(9, 60), 60), 150, 110), 4},
		"three seeds just trend":      {scenarioOf(t, slowStars(9, 60), 30, 50), 3},
		"three seeds do not":          {scenarioOf(t, slowStars(9, 60), 36, 50), 4},

		// One seed meets the goal through the rare runs that trend, and reach the most.
		"a rare trend":                {scenarioOf(t, withGamble(slowStars(1, 6), 0.002, 40, 3000), 40, 6), 1},
		"a trend in one run of three": {forAChance(scenarioOf(t, withGamble(slowStars(9, 60), 0.35, 70, 0), 70, 50), 0.3), 1},
		"a trend too rare to count":   {scenarioOf(t, withGamble(slowStars(9, 60), 1e-7, 70, 100), 70, 50), 4},
	} {
		fewest, _ := c.optimum()
		got := check(Solve(t.Context(), c.graph, c.problem, Options{}))(t).LowerBound
		if got > fewest || got < c.least {
			t.Errorf("%s: the bound is %d, for an optimum of %d; want at least %d", name, got, fewest, c.least)
		}
	}
}

// The goal is what some set just reaches, so a bound that is a little too high is caught.
func TestLateBoundsAgainstEverySet(t *testing.T) {
	graphs := uint64(16)
	if testing.Short() {
		graphs = 4
	}
	wrong, raised := 0, 0
	for seed := range graphs {
		m, rng := oracle.Small(seed, core, 5, 12), oracle.Seeded(seed)
		for v := range core {
			m.AddStar(v, rng.IntN(15), 4+4*rng.Float64())
		}
		some := rng.Perm(core)[:3+rng.IntN(3)]
		trend := int((0.8 + 0.8*rng.Float64()) * m.Mean(some, nil, m.End))
		m.Stages = one(trend, 4) // for the goal
		s := scenarioOf(t, m, trend, int(m.Mean(some, nil, m.End)))
		if seed%2 == 1 {
			s.withCosts(seed)
		}
		fewest, cheapest := s.optimum()
		p := check(Solve(t.Context(), s.graph, s.problem, Options{Seed: seed}))(t)
		if p.LowerBound > fewest || p.CostLowerBound > cheapest {
			t.Logf("graph %d: the bounds are %d and %g, for %d and %g", seed, p.LowerBound, p.CostLowerBound, fewest, cheapest)
			wrong++
		}
		s.problem.Stages[0].Active = 1
		atOnce := check(Solve(t.Context(), s.graph, s.problem, Options{Seed: seed}))(t)
		if p.LowerBound > atOnce.LowerBound || p.CostLowerBound > atOnce.CostLowerBound {
			raised++
		}
	}
	if wrong > 1 || raised < int(graphs)/2 {
		t.Errorf("of %d bounds, %d are wrong, and %d are above that for a trend at time 0", graphs, wrong, raised)
	}
}

// In a clique whose arcs all pass, the branching process explodes. But a trend takes nearly every node.
func TestTheBoundForAThresholdNearTheWholeGraph(t *testing.T) {
	m := &oracle.Model{Nodes: 3, End: 3, Stages: one(140, 4)}
	for v := range 3 {
		m.Arcs = append(m.Arcs, oracle.Arc{From: v, To: (v + 1) % 3, Prob: 1})
	}
	for range 8 {
		hub := m.Nodes
		m.Nodes++
		m.AddStar(hub, 4, 1)
		m.AddStar(hub, 13, 6)
	}
	g, p := fromModel(t, m)
	p.Goal = 30 // of 147 nodes: six stars, or two if the topic trended at once
	if got := check(Solve(t.Context(), g, p, Options{}))(t); got.LowerBound != 6 || got.LooseBound {
		t.Errorf("the bound is %d, and LooseBound %t", got.LowerBound, got.LooseBound)
	}
}

func TestALooseBoundIsMarked(t *testing.T) {
	// For a chance of a half, the bound is against half the goal.
	g := textGraph(t, stars(20, 4), GraphOptions{})
	for chance, want := range map[float64]string{0: "10 10 false", 0.5: "10 5 true"} {
		p := check(Solve(t.Context(), g, Problem{Deadline: 100, Goal: 50, Chance: chance}, Options{}))(t)
		if got := fmt.Sprint(len(p.Seeds), p.LowerBound, p.LooseBound); got != want {
			t.Errorf("for the chance %g, the seeds, the bound and LooseBound are %s, want %s", chance, got, want)
		}
	}
}
