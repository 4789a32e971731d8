package dip

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// Three rows cover a table. Greedy takes blocks of its columns, each a little more than
// a row of what is left, and none of those is needless. The table is too large for a search by simulation.
func TestSwapsFindTheRowsOfATable(t *testing.T) {
	var arcs strings.Builder
	cells := 0
	for block, columns := range []int{81, 54, 36, 24, 16, 11} {
		for range columns {
			for row := range 3 {
				fmt.Fprintf(&arcs, "block%d c%d\nrow%d c%d\n", block, cells, row, cells)
				cells++
			}
		}
	}
	p := Problem{Prob: ConstantProbability(1), Deadline: 10, Goal: cells}
	got := check(Solve(t.Context(), textGraph(t, arcs.String(), GraphOptions{}), p, Options{}))(t)
	if seeds := slices.Sorted(slices.Values(got.Seeds)); !slices.Equal(seeds, []string{"row0", "row1", "row2"}) {
		t.Errorf("got %v", seeds)
	}
}

// pricedStars returns a problem whose candidates are the hubs of stars with the given sizes and costs.
func pricedStars(t *testing.T, sizes []int, costs []float64) (*Graph, Problem) {
	m := &oracle.Model{Nodes: len(sizes), End: 3}
	for hub, size := range sizes {
		m.AddStar(hub, size-1, 1)
	}
	g, p := fromModel(t, m)
	p.Candidates = firstCandidates(len(sizes))
	for i, cost := range costs {
		p.Candidates[i].Cost = cost
	}
	return g, p
}

// The small stars are the better buy, until a last one is needed for a single node.
func TestOneDearSeedReplacesManyCheapOnes(t *testing.T) {
	g, p := pricedStars(t, []int{100, 100, 100, 100, 100, 420}, []float64{2, 2, 2, 2, 2, 9})
	p.Goal = 410
	got := check(Solve(t.Context(), g, p, Options{Baselines: true}))(t)
	if got.Cost != 9 || got.CostLowerBound != 8 && got.CostLowerBound != 9 { // what some sets cost
		t.Errorf("the plan costs %g, and the bound is %g", got.Cost, got.CostLowerBound)
	}
	p.Goal = 10 // a tenth of a star
	if got := check(Solve(t.Context(), g, p, Options{}))(t); got.CostLowerBound != 2 {
		t.Errorf("the bound is %g, where no candidate costs under 2", got.CostLowerBound)
	}
}

// RR sets cannot tell whether a set reaches such a goal or just misses it.
func TestAGoalThatASetReachesExactly(t *testing.T) {
	for seed := range uint64(12) {
		s := kinds["costs of stars"](t, seed)
		s.problem.Goal++
		_, cheapest := s.optimum()
		got := check(Solve(t.Context(), s.graph, s.problem, Options{Seed: seed}))(t)
		if got.Cost > cheapest+1e-9 || got.CostLowerBound > cheapest {
			t.Errorf("graph %d: the cost is %g and its bound %g, for %g", seed, got.Cost, got.CostLowerBound, cheapest)
		}
	}
}

// The first candidate reaches 290 nodes surely and 60 more by coins. For nine runs in ten it
// lacks a few, which the small stars supply for less than the large one, the better buy.
func TestAChanceIsNotOvershotWithADearSeed(t *testing.T) {
	m := &oracle.Model{Nodes: core, End: 3}
	m.AddStar(0, 349, 1)
	for i := range 60 {
		m.Arcs[i].Prob = 0.5
	}
	m.AddStar(1, 99, 1)
	for hub := 2; hub < core; hub++ {
		m.AddStar(hub, 2, 1)
	}
	g, p := fromModel(t, m)
	p.Candidates, p.Goal, p.Chance = firstCandidates(core), 319, 0.9
	for i, cost := range []float64{50, 20, 3, 3, 3, 3, 3} {
		p.Candidates[i].Cost = cost
	}
	// By the binomial law, one small star gives a chance of 88% and two give 97%.
	for seed := range uint64(4) {
		if got := check(Solve(t.Context(), g, p, Options{Seed: seed}))(t); got.Cost != 56 {
			t.Errorf("with the seed %d, %v cost %g", seed, got.Seeds, got.Cost)
		}
	}
}

// Greedy takes 100 gambles, for their means, before the seed that is enough alone.
// That is too far down its order to be swapped in, but has the highest degree.
func TestABaselineThatIsCheaperBecomesThePlan(t *testing.T) {
	const gambles = 100
	m := &oracle.Model{Nodes: 1, End: 3}
	m.AddStar(0, 4, 1)
	candidates := firstCandidates(1)
	for range gambles {
		gambler, hub := m.Nodes, m.Nodes+1
		m.Nodes += 2
		m.Arcs = append(m.Arcs, oracle.Arc{From: gambler, To: hub, Prob: 0.2, Scale: 1})
		m.AddStar(hub, 60, 1)
		candidates = append(candidates, Candidate{ID: names(gambler)[0]})
	}
	g, p := fromModel(t, m)
	p.Candidates, p.Goal, p.Chance = candidates, 5, 0.9
	alone := check(Solve(t.Context(), g, p, Options{}))(t)
	got := check(Solve(t.Context(), g, p, Options{Baselines: true}))(t)
	if len(alone.Seeds) == 1 {
		t.Fatal("the search finds the best seed, so this no longer tests the baselines")
	}
	if !slices.Equal(got.Seeds, names(0)) || !got.Certified || got.Spread.Mean != 5 || got.Baselines[0].Seeds != 1 {
		t.Errorf("got %v with a mean of %g, beside %+v", got.Seeds, got.Spread.Mean, got.Baselines)
	}
}

// One seed of the two, picked anew for each run, meets the goal on average, at half the cost.
// But that is no set that can be bought.
func TestNoBaselineIsAMixtureCheaperThanThePlan(t *testing.T) {
	g, p := pricedStars(t, []int{1, 100}, []float64{1, 100})
	p.Goal = 30
	for seed := range uint64(4) {
		got := check(Solve(t.Context(), g, p, Options{Baselines: true, Seed: seed}))(t)
		if got.Cost != 100 || got.Baselines[0].Cost < 100 || got.Baselines[1].Cost < 100 {
			t.Errorf("the plan costs %g, beside %+v", got.Cost, got.Baselines)
		}
	}
}

func TestAMeanOfAllNodesIsCalledACliff(t *testing.T) {
	// Each leaf of the star is too late in one run of a hundred.
	g := textGraph(t, stars(1, 11), GraphOptions{})
	p := Problem{Delay: WeibullDelay(1, 1), Deadline: 4.6, Goal: 12}
	got := check(Solve(t.Context(), g, p, Options{}))(t)
	if !warns(got, "cliff") || !warns(got, "a goal of 11 takes about 1 seed") {
		t.Errorf("%d seeds, with %q", len(got.Seeds), got.Warnings)
	}
	p.Delay = ConstantDelay(1)
	if got := check(Solve(t.Context(), g, p, Options{}))(t); len(got.Warnings) > 0 {
		t.Errorf("where every run is the same: %q", got.Warnings)
	}
}

// The hardest case for a chance: a seed that is a hair short of it.
func TestAShortChanceIsRarelyCertified(t *testing.T) {
	m := &oracle.Model{Nodes: 4, End: 3, Arcs: []oracle.Arc{{From: 0, To: 1, Prob: 0.8999, Scale: 1}}}
	g, p := fromModel(t, m)
	p.Goal, p.Chance, p.Candidates = 2, 0.9, []Candidate{{ID: "n0"}, {ID: "n3"}}
	runs, certified := 60, 0
	if testing.Short() {
		runs = 5
	}
	for seed := range runs {
		if len(check(Solve(t.Context(), g, p, Options{Seed: uint64(seed)}))(t).Seeds) == 1 {
			certified++
		}
	}
	if tooOften(certified, runs) {
		t.Errorf("certified %d times in %d", certified, runs)
	}
}
