package dip

import (
	"errors"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// The only seed reaches the goal with the chance of its one arc.
func TestARefusalIsProvenOnlyWhereTheRunsShowIt(t *testing.T) {
	for _, c := range []struct {
		arc, chance    float64
		keep, unproven bool
	}{
		{arc: 0.904, chance: 0.9, unproven: true},
		{arc: 0.904, chance: 0.9, keep: true, unproven: true},
		{arc: 0.1, chance: 0.9},
		{arc: 0.8, chance: 0.9},
		{arc: 0.8, chance: 0.9, keep: true},
		{arc: 0.9}, // for the mean, one miss shows that 2 of 2 nodes are out of reach
	} {
		m := &oracle.Model{Nodes: 2, End: 10, Stages: one(2, 2), Keep: c.keep}
		m.Arcs = []oracle.Arc{{From: 0, To: 1, Prob: c.arc, Scale: 1}}
		g, p := fromModel(t, m)
		p.Goal, p.Chance, p.Candidates = 2, c.chance, firstCandidates(1)
		_, err := Solve(t.Context(), g, p, Options{})
		refusal, ok := errors.AsType[*UnreachableError](err)
		if !ok || refusal.Unproven != c.unproven || strings.Contains(err.Error(), "cannot be met") == c.unproven {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

// The plan is compared to others here, which must cope with a stage that can never speed anything up.
func TestAGoalOfAllNodesWithAStageThatDoesNothing(t *testing.T) {
	for _, stages := range [][]oracle.Stage{one(5, 1), one(500, 2)} {
		m := &oracle.Model{Nodes: 31, End: 10, Stages: stages}
		for leaf := 1; leaf < m.Nodes; leaf++ {
			m.Arcs = append(m.Arcs, oracle.Arc{From: 0, To: leaf, Prob: 0.999, Scale: 1})
		}
		g, p := fromModel(t, m)
		p.Goal = m.Nodes
		plan := check(Solve(t.Context(), g, p, Options{}))(t)
		if !strings.Contains(strings.Join(plan.Warnings, " "), "cliff") {
			t.Errorf("%+v: %d seeds, and the warnings %q", stages, len(plan.Seeds), plan.Warnings)
		}
	}
}
