package dip

import (
	"encoding/json"
	"errors"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// Runs that are large and untimed watch their prefixes in another way, and costs give the baselines a price.
func TestActiveNodesCanLeaveNoCandidate(t *testing.T) {
	const leaves = 1200
	g := textGraph(t, stars(1, leaves), GraphOptions{})
	for _, c := range []struct {
		goal int
		cost float64
	}{{goal: 2, cost: 5}, {goal: leaves}} {
		p := Problem{Goal: c.goal, Deadline: 1000, Active: []string{"h0"}, Candidates: []Candidate{{ID: "h0", Cost: c.cost}}}
		plan := check(Solve(t.Context(), g, p, Options{Baselines: true, Epsilon: 0.4}))(t)
		if _, err := json.Marshal(plan); err != nil || len(plan.Seeds) > 0 || !plan.Certified {
			t.Errorf("%+v: got the seeds %v, and in JSON %v", c, plan.Seeds, err)
		}
	}
}

// Node 0 reaches a node of great value in one run of 500, which makes a mean of four times the goal.
func TestARareNodeOfGreatValueIsWaitedFor(t *testing.T) {
	for _, keep := range []bool{false, true} {
		m := &oracle.Model{Nodes: 4, End: 10, Stages: one(3, 2), Keep: keep}
		m.Arcs = []oracle.Arc{{From: 0, To: 2, Prob: 0.002, Scale: 1}, {From: 1, To: 3, Prob: 0.5, Scale: 1}}
		g, p := fromModel(t, m)
		p.GoalValue, p.Candidates = 50, firstCandidates(2)
		p.Values = &Values{ByID: map[string]float64{"n2": 1e5}, Others: 1}
		for seed := range uint64(8) {
			plan, err := Solve(t.Context(), g, p, Options{Seed: seed, Epsilon: 0.4})
			if err != nil || !slices.Contains(plan.Seeds, "n0") {
				t.Errorf("keep %v, seed %d: %v", keep, seed, err)
			}
		}
	}
}

// A cascade that is too rare for the search among sets can still show in the runs that describe the best of them.
func TestARefusalIsNotProvenAgainstItsOwnFigures(t *testing.T) {
	const leaves = 400
	m := &oracle.Model{Nodes: 3 + leaves, End: 2.5, Stages: one(3, 10), Keep: true}
	m.Arcs = []oracle.Arc{{From: 0, To: 1, Prob: 1, Scale: 1}, {From: 1, To: 2, Prob: 0.005, Scale: 1}}
	for leaf := range leaves { // in time only after the trend, so that r = 1 has no answer to fall back on
		m.Arcs = append(m.Arcs, oracle.Arc{From: 2, To: 3 + leaf, Prob: 1, Scale: 2})
	}
	g, p := fromModel(t, m)
	p.Goal, p.Candidates = 3, firstCandidates(1) // the true mean is 4
	for seed := range uint64(12) {
		_, err := Solve(t.Context(), g, p, Options{Seed: seed, Epsilon: 0.4})
		if refusal, ok := errors.AsType[*UnreachableError](err); ok && !refusal.Unproven && refusal.Most >= 3 {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

// Results state a goal to ten digits, which here rounds it up.
func TestSeedsThatReachAllTheValueDoNotFallShort(t *testing.T) {
	p := Problem{GoalValue: 2.0 / 3, Deadline: 10, Values: &Values{Others: 1.0 / 3}}
	g := textGraph(t, stars(1, 1), GraphOptions{})
	if plan := check(Solve(t.Context(), g, p, Options{Method: Paper, Epsilon: 0.4}))(t); plan.FallsShort {
		t.Errorf("%v fall short: %q", plan.Seeds, plan.Warnings)
	}
}
