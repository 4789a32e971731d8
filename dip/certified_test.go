package dip

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

const core = 7

// scenario is a problem whose every seed set can be scored exactly.
type scenario struct {
	model   *oracle.Model
	graph   *Graph
	problem Problem
	costs   []float64 // by node; 1 each without costs
}

// newScenario returns a random graph, and a goal at a share of what all of its
// core reaches. With leaves, only the core can be seeds.
func newScenario(
	t *testing.T, seed uint64, leaves int, share float64, stages func(goal int) []oracle.Stage, keep bool,
) *scenario {
	m := oracle.Small(seed, core, 8, leaves)
	everyone := oracle.Subsets(core)[1<<core-2]
	goal := int(math.Ceil(share * m.Mean(everyone, nil, m.End)))
	m.Stages, m.Keep = stages(goal), keep
	s := &scenario{model: m, costs: slices.Repeat([]float64{1}, core)}
	s.graph, s.problem = fromModel(t, m)
	s.problem.Goal = goal
	if leaves > 0 {
		s.problem.Candidates = firstCandidates(core)
	}
	return s
}

func (s *scenario) withCosts(seed uint64) *scenario {
	rng := oracle.Seeded(seed)
	for v := range s.costs {
		s.costs[v] = 1 + 9*rng.Float64()
		s.problem.Candidates[v].Cost = s.costs[v]
	}
	return s
}

// truth returns the exact mean of the whole graph and of each group, and the
// chance of meeting all goals.
func (s *scenario) truth(seeds []int) (means []float64, chance float64) {
	groups := append([]Group{{Goal: s.problem.Goal, Deadline: s.problem.Deadline}}, s.problem.Groups...)
	means = make([]float64, len(groups))
	s.model.Enumerate(seeds, func(r oracle.Run, p float64) {
		met := p
		for i, g := range groups {
			var members []int
			if i > 0 {
				members = numbered(g.Members)
			}
			count := r.Count(members, g.Deadline)
			means[i] += p * float64(count)
			if count < g.Goal {
				met = 0
			}
		}
		chance += met
	})
	return means, chance
}

// meets reports whether seeds truly reach the given share of every goal.
func (s *scenario) meets(seeds []int, share float64) bool {
	means, chance := s.truth(seeds)
	if s.problem.Chance > 0 {
		return chance >= s.problem.Chance
	}
	for i, g := range s.problem.Groups {
		if means[i+1] < share*float64(g.Goal)-1e-9 {
			return false
		}
	}
	return means[0] >= share*float64(s.problem.Goal)-1e-9
}

func (s *scenario) cost(seeds []int) (cost float64) {
	for _, v := range seeds {
		cost += s.costs[v]
	}
	return cost
}

// optimum returns the fewest seeds, and the least cost, that meet the goals.
func (s *scenario) optimum() (seeds int, cost float64) {
	seeds, cost = math.MaxInt, math.Inf(1)
	for _, set := range oracle.Subsets(core) {
		if (len(set) < seeds || s.cost(set) < cost) && s.meets(set, 1) {
			seeds, cost = min(seeds, len(set)), min(cost, s.cost(set))
		}
	}
	return seeds, cost
}

func one(active int, rate float64) []oracle.Stage {
	return []oracle.Stage{{Active: active, Rate: rate}}
}

// kinds lists the kinds of scenario in which the certificates must hold.
var kinds = map[string]func(t *testing.T, seed uint64) *scenario{
	"any seeds": func(t *testing.T, seed uint64) *scenario {
		return newScenario(t, seed, 0, 0.7, func(int) []oracle.Stage { return one(3, 2) }, false)
	},
	"early trend": func(t *testing.T, seed uint64) *scenario {
		return newScenario(t, seed, 12, 0.8, func(goal int) []oracle.Stage { return one(goal/4+1, 2) }, false)
	},
	"toss-up": func(t *testing.T, seed uint64) *scenario {
		return newScenario(t, seed, 12, 0.7, func(goal int) []oracle.Stage { return one(goal*3/4, 6) }, false)
	},
	"trend above goal": func(t *testing.T, seed uint64) *scenario {
		return newScenario(t, seed, 12, 0.6, func(goal int) []oracle.Stage { return one(goal+1, 4) }, false)
	},
	"r = 1": func(t *testing.T, seed uint64) *scenario {
		return newScenario(t, seed, 12, 0.7, func(int) []oracle.Stage { return one(2, 1) }, false)
	},
	"keep": func(t *testing.T, seed uint64) *scenario {
		return newScenario(t, seed, 12, 0.8, func(goal int) []oracle.Stage { return one(goal/4+1, 3) }, true)
	},
	"stages": func(t *testing.T, seed uint64) *scenario {
		two := func(goal int) []oracle.Stage { return append(one(goal/4+1, 1.5), one(goal/2+2, 4)...) }
		return newScenario(t, seed, 12, 0.95, two, false)
	},
	"chance": func(t *testing.T, seed uint64) *scenario {
		s := newScenario(t, seed, 12, 0.7, func(goal int) []oracle.Stage { return one(goal/2, 2) }, false)
		s.problem.Chance = 0.8
		return s
	},
	"costs": func(t *testing.T, seed uint64) *scenario {
		s := newScenario(t, seed, 12, 0.8, func(goal int) []oracle.Stage { return one(goal/3+1, 2) }, false)
		return s.withCosts(seed)
	},
	// The goal takes nearly a whole number of equal stars, so the cost bound is close enough to be caught out.
	"costs of stars": func(t *testing.T, seed uint64) *scenario {
		s := &scenario{model: &oracle.Model{Nodes: core, End: 3}, costs: make([]float64, core)}
		for hub := range core {
			s.model.AddStar(hub, 9, 1)
		}
		s.graph, s.problem = fromModel(t, s.model)
		s.problem.Goal, s.problem.Candidates = 10*int(1+seed%3)-1, firstCandidates(core)
		return s.withCosts(seed)
	},
	"degree rule": func(t *testing.T, seed uint64) *scenario {
		s := newScenario(t, seed, 0, 0.7, func(int) []oracle.Stage { return one(3, 2) }, false)
		s.model.DegreeRule(0.8, 0.9, 0.2)
		s.problem.Prob = DegreeProbability(0.8, 0.9, 0.2)
		return s
	},
	"groups": func(t *testing.T, seed uint64) *scenario {
		s := newScenario(t, seed, 12, 0.3, func(goal int) []oracle.Stage { return one(goal, 2) }, false)
		for i, deadline := range []float64{2, 3} {
			var members []int
			for v := i; v < s.model.Nodes; v += 2 {
				members = append(members, v)
			}
			most := s.model.Mean(oracle.Subsets(core)[1<<core-2], members, deadline)
			group := Group{Name: fmt.Sprint(i), Members: names(members...), Goal: int(0.65 * most), Deadline: deadline}
			s.problem.Groups = append(s.problem.Groups, group)
		}
		return s
	},
}

// tooOften reports whether so many failures refute a stated rate of 1%.
func tooOften(failures, runs int) bool {
	return failures > 0 && distuv.Binomial{N: float64(runs), P: 0.01}.Survival(float64(failures-1)) < 0.001
}

// tally counts how plans compare with the truth.
type tally struct {
	runs, wrongSpread, wrongBound, optimal, tight int
	excess                                        float64 // summed cost over the optimum's
}

func (c *tally) add(t *testing.T, s *scenario, p *Plan, fewest int, cheapest float64) {
	seeds := numbered(p.Seeds)
	means, _ := s.truth(seeds)
	wrong := !s.meets(seeds, 0.99) || p.Spread.Low > means[0]+1e-9
	for i, g := range p.Groups {
		wrong = wrong || g.Spread.Low > means[i+1]+1e-9
	}
	if !p.Certified || s.problem.Chance == 0 && (p.Spread.Mean < float64(p.Goal) || p.Spread.Low < 0.99*float64(p.Goal)) {
		t.Errorf("the plan does not claim its goal: %+v", p)
	}
	count := func(counter *int, happened bool) {
		if happened {
			*counter++
		}
	}
	c.runs++
	count(&c.wrongSpread, wrong)
	count(&c.wrongBound, p.LowerBound > fewest || p.CostLowerBound > cheapest)
	count(&c.optimal, s.cost(seeds) <= cheapest+1e-9)
	count(&c.tight, p.LowerBound == fewest)
	c.excess += s.cost(seeds)/cheapest - 1
}

func TestCertificatesAreHonest(t *testing.T) {
	graphs, repeats := uint64(12), uint64(4)
	if testing.Short() {
		graphs, repeats = 2, 1
	}
	var all tally
	for name, kind := range kinds {
		var c tally
		for graph := range graphs {
			s := kind(t, graph)
			fewest, cheapest := s.optimum()
			for repeat := range repeats {
				p := check(Solve(t.Context(), s.graph, s.problem, Options{Seed: graph*100 + repeat}))(t)
				c.add(t, s, p, fewest, cheapest)
				all.add(t, s, p, fewest, cheapest)
			}
		}
		t.Logf("%-16s %+v", name, c)
		if tooOften(c.wrongSpread, c.runs) || tooOften(c.wrongBound, c.runs) {
			t.Errorf("%s: the certificates fail too often: %+v", name, c)
		}
		if name == "r = 1" && c.tight < c.runs/2 { // a bound of 1 would never be wrong
			t.Errorf("%s: the bound is seldom the optimum: %+v", name, c)
		}
		if !testing.Short() && c.excess/float64(c.runs) > 0.1 {
			t.Errorf("%s: plans cost over a tenth more than the best: %+v", name, c)
		}
	}
	t.Logf("%-16s %+v", "all", all)
	if tooOften(all.wrongSpread, all.runs) || tooOften(all.wrongBound, all.runs) {
		t.Errorf("in all: %+v", all)
	}
}

// The hardest case for the claim: one seed whose true mean is a hair under 99% of
// the goal, and whose runs have two modes. It must be certified at most 1% of the time.
func TestAShortSeedIsRarelyCertified(t *testing.T) {
	m := &oracle.Model{Nodes: 22, End: 3, Arcs: []oracle.Arc{{From: 0, To: 1, Prob: (0.9899*20 - 1) / 20, Scale: 1}}}
	for leaf := 2; leaf < 21; leaf++ {
		m.Arcs = append(m.Arcs, oracle.Arc{From: 1, To: leaf, Prob: 1, Scale: 1})
	}
	g, p := fromModel(t, m)
	p.Goal, p.Candidates = 20, []Candidate{{ID: "n0"}, {ID: "n21"}}
	runs, certified := 200, 0
	if testing.Short() {
		runs = 10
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

func TestUnreachableGoalSaysHowFarCandidatesGet(t *testing.T) {
	s := kinds["early trend"](t, 1)
	s.problem.Candidates, s.problem.Goal = s.problem.Candidates[:2], s.model.Nodes
	for _, method := range []Method{Certified, Paper} {
		_, err := Solve(t.Context(), s.graph, s.problem, Options{Method: method})
		unreachable, ok := errors.AsType[*UnreachableError](err)
		if !ok {
			t.Fatalf("%s: got %v", method, err)
		}
		most := s.model.Mean([]int{0, 1}, nil, s.model.End)
		approx.WithinNoise(t, "the most", unreachable.Most, most, 0.02*most)
	}
}

func TestGoalThatNeedsTheTrend(t *testing.T) {
	g := textGraph(t, "a b\nb c\nc d\nd e\n", GraphOptions{})
	p := Problem{Delay: ConstantDelay(1), Stages: []Stage{{Active: 2, Rate: 3}}, Deadline: 2, Goal: 5}
	p.Candidates = []Candidate{{ID: "a"}}
	got := check(Solve(t.Context(), g, p, Options{}))(t)
	if len(got.Seeds) != 1 || len(got.StaticSeeds) != 0 || len(got.Warnings) != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestBaselinesMatchEnumeration(t *testing.T) {
	// Three stars of 10 nodes and, with the highest degrees, a clique of 12 whose
	// arcs are too slow. Degree needs the clique and two hubs for 30 nodes.
	m := &oracle.Model{Nodes: 42, End: 1}
	for v := range m.Nodes {
		for u := 30; u < m.Nodes && v >= 30; u++ {
			m.Arcs = append(m.Arcs, oracle.Arc{From: v, To: u, Prob: 1, Scale: 9})
		}
		if v < 30 && v%10 != 0 {
			m.Arcs = append(m.Arcs, oracle.Arc{From: v - v%10, To: v, Prob: 1, Scale: 1})
		}
	}
	g, p := fromModel(t, m)
	p.Goal = 30
	got := check(Solve(t.Context(), g, p, Options{Baselines: true}))(t)
	// A share q of the nodes reaches 15q + 27(1 − (1 − q)²) or so: 30 at 24 seeds.
	if len(got.Seeds) != 3 || got.Baselines[0].Seeds != 14 || got.Baselines[1].Seeds < 23 || got.Baselines[1].Seeds > 25 {
		t.Errorf("%d seeds, and baselines %+v", len(got.Seeds), got.Baselines)
	}
}
