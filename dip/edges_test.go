package dip

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// This file holds the edge cases of active nodes, values, free candidates and budgets.

func TestActiveNodesThatAreEnoughNeedNoSeeds(t *testing.T) {
	g := textGraph(t, stars(3, 4), GraphOptions{})
	everyone := []string{"h0", "h1", "h2"}
	for leaf := range 12 {
		everyone = append(everyone, fmt.Sprint("l", leaf))
	}
	for name, change := range map[string]func(*Problem, *Options){
		"on average":   func(*Problem, *Options) {},
		"at time 0":    func(p *Problem, _ *Options) { p.Goal = 2 },
		"r = 1":        func(p *Problem, _ *Options) { p.Stages = nil },
		"by chance":    func(p *Problem, _ *Options) { p.Chance = 0.9 },
		"under keep":   func(p *Problem, _ *Options) { p.KeepInFlight = true },
		"with costs":   func(p *Problem, _ *Options) { p.Candidates = []Candidate{{ID: "h2", Cost: 3}} },
		"no candidate": func(p *Problem, _ *Options) { p.Candidates = []Candidate{{ID: "h0"}} },
		"all active":   func(p *Problem, _ *Options) { p.Active, p.Goal = everyone, 15 },
		"paper":        func(p *Problem, o *Options) { p.Goal, o.Method = 9, Paper },
		"imm, all":     func(p *Problem, o *Options) { p.Active, o.Method = everyone, IMM },
	} {
		p := Problem{Active: []string{"h0", "h1"}, Stages: []Stage{{Active: 4, Rate: 2}}, Goal: 10, Deadline: 10}
		opts := Options{Baselines: true, Curves: true, Epsilon: 0.3, Runs: 100}
		change(&p, &opts)
		got := check(Solve(t.Context(), g, p, opts))(t)
		isFree := len(got.Seeds)+got.LowerBound+got.Baselines[0].Seeds == 0 && got.CostLowerBound == 0
		if !isFree || !got.StaticNeedsNone || got.FallsShort || len(got.Warnings) > 0 || got.Spread.Mean < 10 {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestActiveNodesCanBringTheTrendAtOnce(t *testing.T) {
	// At rate 1, a seed reaches one more node of the path by the deadline; at rate 4, four more.
	g := textGraph(t, "a b\nb a\n0 1\n1 2\n2 3\n3 4\n", GraphOptions{})
	p := Problem{Delay: ConstantDelay(1), Active: []string{"a", "b"}, Stages: []Stage{{Active: 2, Rate: 4}}}
	p.Goal, p.Deadline = 7, 1
	for _, method := range []Method{Certified, Paper} {
		for _, p.KeepInFlight = range []bool{false, true} {
			got := check(Solve(t.Context(), g, p, Options{Method: method, Runs: 100}))(t)
			isAtOnce := got.SpeedupTime == 0 && got.Spread.Trended == 1 && got.Spread.TrendTime == 0
			if !slices.Equal(got.Seeds, []string{"0"}) || len(got.StaticSeeds) != 3 || !isAtOnce {
				t.Errorf("%s: %+v", method, got)
			}
		}
	}
}

func TestActiveNodesThatIgniteAHugeCascadeFitLittleMemory(t *testing.T) {
	g := check(DemoGraph(t.Context()))(t)
	p := Problem{Prob: ConstantProbability(0.3), Active: []string{"1652", "773"}, Deadline: 100}
	alone := check(Simulate(t.Context(), g, p, nil, Options{Runs: 100}))(t).Spread.Mean
	p.Goal = int(alone) + 60
	got := check(Solve(t.Context(), g, p, Options{Epsilon: 0.3, MaxMemory: 40 << 20, Threads: 2}))(t)
	if seeds := len(got.Seeds); seeds == 0 || seeds > 35 { // by degree it takes hundreds
		t.Errorf("%d seeds add 60 nodes to %g", seeds, alone)
	}
}

func TestFreeCandidates(t *testing.T) {
	g := textGraph(t, stars(4, 4), GraphOptions{})
	mixed := []Candidate{{ID: "h0"}, {ID: "h1"}, {ID: "h2", Cost: 7}, {ID: "h3", Cost: 2}, {ID: "l0"}}
	for _, c := range []struct {
		candidates  []Candidate
		goal, seeds int
		cost        float64
	}{
		{candidates: mixed, goal: 5, seeds: 1},
		{candidates: mixed, goal: 10, seeds: 2},
		{candidates: mixed, goal: 14, seeds: 3, cost: 2},
		{candidates: mixed[:2], goal: 5, seeds: 1},
	} {
		p := Problem{Candidates: c.candidates, Goal: c.goal, Deadline: 10}
		got := check(Solve(t.Context(), g, p, Options{Baselines: true}))(t)
		if len(got.Seeds) != c.seeds || got.Cost != c.cost || got.CostLowerBound != c.cost || got.LooseBound {
			t.Errorf("goal %d: %+v", c.goal, got)
		}
	}
	got := check(Maximize(t.Context(), g, Problem{Candidates: mixed[:2], Budget: 1, Deadline: 10}, 0, Options{}))(t)
	if len(got.Seeds) != 2 || got.Cost != 0 || got.Ratio < 0.95 {
		t.Errorf("where all are free: %+v", got)
	}
}

func TestABudgetIsNotLostToABargain(t *testing.T) {
	// By gain for cost, the lone node comes first, and leaves too little for the hub.
	m := &oracle.Model{Nodes: 3, End: 2}
	m.AddStar(0, 50, 1)
	m.AddStar(2, 500, 1)
	g, p := fromModel(t, m)
	p.Candidates = []Candidate{{ID: "n0", Cost: 0.3}, {ID: "n1", Cost: 0.001}, {ID: "n2", Cost: 5}, {ID: "n3", Cost: 0.1}}
	for budget, want := range map[float64][]string{0.3: {"n0"}, 0.301: {"n0", "n1"}, 4: {"n0", "n1"}} {
		p.Budget = budget
		got := check(Maximize(t.Context(), g, p, 0, Options{Epsilon: 0.2, Curves: true}))(t)
		if !slices.Equal(slices.Sorted(slices.Values(got.Seeds)), want) || got.Ratio < 0.9 || got.Budget != budget {
			t.Errorf("for %g: %v with the ratio %g, want %v", budget, got.Seeds, got.Ratio, want)
		}
	}
}

func TestTheTrendCountsHeadsAndTheGoalValue(t *testing.T) {
	// The prize is in time only at rate 4, and only the worthless star can bring the trend.
	m := &oracle.Model{Nodes: 3, End: 2, Stages: one(20, 4), Arcs: []oracle.Arc{{From: 1, To: 2, Prob: 1, Scale: 4}}}
	m.AddStar(0, 30, 0.5)
	g, p := fromModel(t, m)
	p.Candidates, p.Values, p.GoalValue = firstCandidates(2), &Values{ByID: map[string]float64{"n2": 99.5}}, 99.5
	for _, method := range []Method{Certified, Paper} {
		got := check(Solve(t.Context(), g, p, Options{Method: method, Runs: 100, Curves: true}))(t)
		last := got.Timeline[len(got.Timeline)-1]
		if len(got.Seeds) != 2 || got.Spread.P05Value != 99.5 || last.Mean != 99.5 || got.Heads.Mean != 33 {
			t.Errorf("%s: %+v", method, got)
		}
		if got.SpeedupTime == m.End {
			t.Errorf("%s: the search did not see that the star brings the trend", method)
		}
	}
}

func TestDecimalValuesMeetTheirSum(t *testing.T) {
	g := textGraph(t, stars(2, 2), GraphOptions{})
	values := &Values{ByID: map[string]float64{"h0": 0.7, "l0": 0.1, "h1": 0.1, "l2": 0.2, "l3": 1e-6}}
	for goal, seeds := range map[float64]int{0.8: 1, 0.800001: 2, 1.100001: 2} {
		for _, chance := range []float64{0, 0.9} {
			p := Problem{Values: values, GoalValue: goal, Chance: chance, Deadline: 10}
			got := check(Solve(t.Context(), g, p, Options{Epsilon: 0.5}))(t)
			if len(got.Seeds) != seeds || got.Spread.Chance != 1 || got.TotalValue != 1.100001 {
				t.Errorf("goal %g, chance %g: %+v", goal, chance, got)
			}
		}
	}
}

func TestARareHugeValueIsNotRuledOut(t *testing.T) {
	// The mean is 100, all of it from one run in 100,000.
	g := textGraph(t, "a b 0.00001\n", GraphOptions{ProbColumn: 3})
	p := Problem{Prob: ColumnProbability(), Candidates: []Candidate{{ID: "a"}}, Goal: 50, Deadline: 10}
	p.Values = &Values{ByID: map[string]float64{"b": 1e7}, Others: 1}
	_, err := Solve(t.Context(), g, p, Options{Epsilon: 0.5})
	if refusal, ok := errors.AsType[*UnreachableError](err); !ok || !refusal.Unproven {
		t.Errorf("got %v", err)
	}
}

func TestThreadsAndSweepsChangeNoAnswerToTheseQuestions(t *testing.T) {
	q := newQuestion(t, "lt active values free", 3)
	stage, goal := q.problem.Stages[0], q.problem.GoalValue
	want := check(Solve(t.Context(), q.graph, q.problem, Options{Epsilon: 0.3, Threads: 1}))(t)
	grid := Sweep{Problem: q.problem, Rates: []float64{stage.Rate}, Trends: []int{stage.Active}}
	grid.GoalValues = []float64{goal / 2, goal}
	var got *Plan
	keepLast := func(_ int, p *Plan, unreachable error) error { got = p; return unreachable }
	err := grid.Run(t.Context(), q.graph, []int{0, 1}, Options{Epsilon: 0.3, Threads: 3}, keepLast)
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%v: got %+v\nwant %+v", err, got, want)
	}
}

func TestBadQuestionsAreNamed(t *testing.T) {
	g := textGraph(t, "a c\nb c\n", GraphOptions{})
	worth := func(a, others float64) *Values { return &Values{ByID: map[string]float64{"a": a}, Others: others} }
	priced, group := []Candidate{{ID: "a", Cost: 2.5}}, []Group{{Name: "g", Members: []string{"b"}, Goal: 2}}
	for want, p := range map[string]Problem{
		`the 2 arcs into "c" sum to 1.2`: {Model: LinearThreshold, Prob: ConstantProbability(0.6)},
		"must be ic or lt":               {Model: "sir"},
		`Problem.Active, "z"`:            {Active: []string{"z"}},
		"none to choose":                 {Active: []string{"a", "b", "c"}},
		`Problem.Values, "z"`:            {Values: &Values{ByID: map[string]float64{"z": 1}}},
		`the value of "a" must be`:       {Values: worth(math.NaN(), 1)},
		"Values.Others":                  {Values: worth(1, -1)},
		"every node worth 0":             {Values: worth(0, 0)},
		"too small to be added":          {Values: worth(1e15, 1e-3)},
		"total value of 2.5":             {Values: worth(0.5, 1), Goal: 3},
		"needs Problem.Values":           {GoalValue: 1.5},
		"drop one":                       {Values: worth(1, 1), Goal: 1, GoalValue: 1.5},
		"its members are worth 0":        {Values: worth(1, 0), Groups: group},
		"members' total value of 1.5":    {Values: worth(1, 1.5), Groups: group},
		"needs Problem.Candidates":       {Budget: 1},
		"the cheapest costs 2.5":         {Budget: 1, Candidates: priced},
		"give Problem.Budget":            {Candidates: priced},
		"Problem.Budget must be":         {Budget: -1},
	} {
		k := 1
		if p.Deadline = 1; p.Budget != 0 {
			k = 0
		}
		if _, err := Maximize(t.Context(), g, p, k, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAHugeValueBesideManySmallOnes(t *testing.T) {
	// The goal takes the node of great value and five of the stars, which the RR sets hardly see.
	g := textGraph(t, stars(20, 30)+"x y\n", GraphOptions{})
	p := Problem{Values: &Values{ByID: map[string]float64{"y": 1e12}, Others: 1}, GoalValue: 1e12 + 150, Deadline: 10}
	got := check(Solve(t.Context(), g, p, Options{Epsilon: 0.5}))(t)
	if !got.Certified || got.Spread.P05Value < p.GoalValue || got.LowerBound > 6 || !warns(got, "a few nodes have") {
		t.Errorf("%+v", got)
	}
}
