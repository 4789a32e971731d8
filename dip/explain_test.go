package dip

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

func explained(t *testing.T, g *Graph, p Problem, opts Options, seeds ...string) *Explanation {
	t.Helper()
	return check(Explain(t.Context(), g, p, check(Simulate(t.Context(), g, p, seeds, opts))(t), opts))(t)
}

// outcomeOf returns the exact outcome of some seeds.
func (q *question) outcomeOf(seeds []int) exactSet {
	sorted := slices.Sorted(slices.Values(seeds))
	if i := slices.IndexFunc(q.sets, func(s exactSet) bool { return slices.Equal(s.seeds, sorted) }); i >= 0 {
		return q.sets[i]
	}
	return exactSet{means: []float64{q.model.Mean(seeds, nil, q.model.End)}} // no seeds, or an active one among them
}

func withinError(t *testing.T, what string, got Estimate, want float64) {
	t.Helper()
	const unseen = 0.002 // what an outcome too rare for any run can add
	approx.WithinNoise(t, what, got.Mean, want, got.StandardError+unseen)
}

func TestExplanationsMatchEnumeration(t *testing.T) {
	for i, mix := range []string{
		"steady", "", "late", "stages", "keep", "keep stages", "keep late", "costs", "keep groups",
		"lt", "active", "values", "lt active values free keep", "values chance groups",
	} {
		t.Run(mix, func(t *testing.T) {
			q := newQuestion(t, mix, uint64(2*i)) // an even seed keeps the active node out of the candidates
			seeds := []int{i % choices, (i + 3) % choices, (i + 1) % choices}
			e := explained(t, q.graph, q.problem, Options{Seed: 1}, names(seeds...)...)
			for place := range seeds {
				q.checkSeed(t, e.Seeds[place], seeds, place)
			}
			q.checkNodes(t, e, seeds)
		})
	}
}

func (q *question) checkSeed(t *testing.T, got SeedEffect, seeds []int, place int) {
	mean := func(seeds []int) float64 { return q.outcomeOf(seeds).means[0] }
	cost := func(v int) float64 { return q.problem.Candidates[v].Cost }
	seed, others := seeds[place], slices.Delete(slices.Clone(seeds), place, place+1)
	followers := 0
	for _, a := range q.model.Arcs {
		if a.From == seed {
			followers++
		}
	}
	if got.ID != names(seed)[0] || got.Followers != followers || got.Cost != cost(seed) {
		t.Errorf("got %+v for the seed %d, with %d followers", got, seed, followers)
	}
	withinError(t, got.ID+"'s gain", got.Gain, mean(seeds[:place+1])-mean(seeds[:place]))
	withinError(t, got.ID+"'s loss", got.Loss, mean(seeds)-mean(others))

	chosen := others
	if s := got.StandIn; s != nil {
		v := numbered([]string{s.ID})[0]
		if v >= choices || slices.Contains(seeds, v) || cost(v) > cost(seed) || s.Cost != cost(v) {
			t.Fatalf("%+v cannot stand in for %s", s, got.ID)
		}
		chosen = append(slices.Clone(others), v)
		withinError(t, "the change with "+s.ID, s.Change, mean(chosen)-mean(seeds))
		withinError(t, "the reach with "+s.ID, s.Reach, mean(chosen))
		withinError(t, "the chance with "+s.ID, s.Chance, q.outcomeOf(chosen).chance)
		if groups := q.problem.Groups; groups != nil {
			need := max(float64(groups[0].Goal), groups[0].GoalValue)
			approx.WithinNoise(t, "the group's share", s.WeakestShare, q.outcomeOf(chosen).means[1]/need, 0.006)
		}
	}
	if q.problem.Groups != nil {
		return // the best then serves the goals, which another test checks
	}
	for v := range choices {
		rival := append(slices.Clone(others), v)
		if !slices.Contains(seeds, v) && cost(v) <= cost(seed) && mean(rival) > 1.01*mean(chosen) {
			t.Errorf("for %s, %v reach %g, and %v only %g", got.ID, rival, mean(rival), chosen, mean(chosen))
		}
	}
}

func (q *question) checkNodes(t *testing.T, e *Explanation, seeds []int) {
	m, f := q.model, handle.Open(e)
	chances, times, squares := make([]float64, m.Nodes), make([]float64, m.Nodes), make([]float64, m.Nodes)
	middle := len(f.Times) / 2
	var byMiddle, byMiddleSquared float64
	m.Enumerate(seeds, func(r oracle.Run, p float64) {
		for v, at := range r {
			chances[v], times[v], squares[v] = chances[v]+p, times[v]+p*at, squares[v]+p*at*at
		}
		count := float64(r.Count(nil, f.Times[middle]))
		byMiddle, byMiddleSquared = byMiddle+p*count, byMiddleSquared+p*count*count
	})
	runs, last, listed := float64(e.NodeRuns), 1.0, 0
	for n := range e.Nodes() {
		v := numbered([]string{n.ID})[0]
		chance, time := chances[v], times[v]/chances[v]
		approx.WithinNoise(t, n.ID+"'s chance", n.Chance, chance, math.Sqrt(max(chance*(1-chance), 0)/runs))
		if n.Chance > 0 {
			variance := max(squares[v]/chance-time*time, 0)
			approx.WithinNoise(t, n.ID+"'s time", n.Time, time, math.Sqrt(variance/(n.Chance*runs))+1e-6)
		}
		if n.Seed != slices.Contains(seeds, v) || n.Chance > last || math.IsNaN(n.Time) != (n.Chance == 0) {
			t.Errorf("%+v follows the chance %g", n, last)
		}
		last, listed = n.Chance, listed+1
	}
	reached := make([]float64, len(f.Times))
	for v := range uint32(m.Nodes) {
		f.AddChances(reached, v)
	}
	noise := math.Sqrt(max(byMiddleSquared-byMiddle*byMiddle, 0) / runs)
	approx.WithinNoise(t, "the nodes reached by the middle time", reached[middle], byMiddle, noise)
	if listed != m.Nodes {
		t.Errorf("%d nodes are listed, of %d", listed, m.Nodes)
	}
}

// sure returns a model in which every arc passes the topic on, with stars of the given sizes at nodes 0, 1, ….
func sure(stars ...int) *oracle.Model {
	m := &oracle.Model{Nodes: len(stars), End: 3}
	for hub, leaves := range stars {
		m.AddStar(hub, leaves, 1)
	}
	return m
}

func standInOf(e *Explanation, seed int) string {
	if s := e.Seeds[seed].StandIn; s != nil {
		return s.ID
	}
	return "nobody"
}

func TestAStandInRespectsCostsAndTheBudget(t *testing.T) {
	g, p := fromModel(t, sure(9, 8, 6, 4, 2))
	for v, cost := range []float64{10, 12, 10.5, 10, 1} {
		p.Candidates = append(p.Candidates, Candidate{ID: names(v)[0], Cost: cost})
	}
	for budget, want := range map[float64]string{0: "n3 nobody", 11.5: "n2 nobody", 20: "n1 n3"} {
		p.Budget = 0
		score := check(Simulate(t.Context(), g, p, names(0, 4), Options{Runs: 2}))(t)
		p.Budget = budget
		e := check(Explain(t.Context(), g, p, score, Options{Epsilon: 0.9}))(t)
		if got := standInOf(e, 0) + " " + standInOf(e, 1); got != want {
			t.Errorf("with the budget %g the stand-ins are %s, want %s", budget, got, want)
		}
	}
}

func TestAStandInServesWhatThePlanIsFor(t *testing.T) {
	opts := Options{Runs: 2000, Epsilon: 0.3}

	// Forty stars are larger than the second, which alone is in the seed's group.
	m := sure(append([]int{5, 4}, slices.Repeat([]int{7}, 40)...)...)
	g, p := fromModel(t, m)
	p.Groups = []Group{{Name: "g", Members: names(0, 1, 42, 43, 44, 45, 46, 47, 48, 49, 50), Goal: 6}}
	if s := explained(t, g, p, opts, "n0").Seeds[0].StandIn; s.ID != "n1" || s.WeakestShare != 5.0/6 {
		t.Errorf("for a group, the stand-in is %+v", s)
	}

	// Node 1 has the higher mean, but reaches the goal in only half of the runs.
	m = sure(9, 0, 9, 40)
	m.Arcs = append(m.Arcs, oracle.Arc{From: 1, To: 3, Prob: 0.5, Scale: 1})
	g, p = fromModel(t, m)
	p.Goal, p.Candidates = 10, firstCandidates(3)
	for chance, want := range map[float64]string{0: "n1", 0.9: "n2"} {
		if p.Chance = chance; standInOf(explained(t, g, p, opts, "n0"), 0) != want {
			t.Errorf("for the chance %g the stand-in is not %s", chance, want)
		}
	}

	// Node 2 reaches more than node 1 at any fixed horizon, but too late for the trend that seed 3 needs.
	m = sure(6, 5, 0, 0)
	m.AddStar(2, 9, 2.9)
	m.AddStar(3, 30, 8)
	m.Stages = one(7, 4)
	g, p = fromModel(t, m)
	if got := standInOf(explained(t, g, p, opts, "n0", "n3"), 0); got != "n1" {
		t.Errorf("for the trend, the stand-in is %s", got)
	}
}

// Among many candidates, only the RR sets can find the one that reaches the seed's own followers.
func TestAStandInIsFoundAmongThousands(t *testing.T) {
	m := sure(append([]int{60, 0, 0, 70}, slices.Repeat([]int{30}, 100)...)...)
	for _, a := range slices.Clone(m.Arcs) {
		if a.From == 0 || a.From == 3 { // 1 shares the followers of 0, and 2 those of 3
			m.Arcs = append(m.Arcs, oracle.Arc{From: 1 + a.From/3, To: a.To, Prob: 0.9, Scale: 1})
		}
	}
	g, p := fromModel(t, m)
	e := explained(t, g, p, Options{Runs: 2, Epsilon: 0.3}, "n0", "n3", "n4")
	if got := standInOf(e, 0) + " " + standInOf(e, 1); got != "n1 n2" || e.Seeds[2].StandIn.Change != (Estimate{}) {
		t.Errorf("the stand-ins are %s, and %+v", got, e.Seeds[2].StandIn)
	}
}

func TestTheSeedOfAHugeCascadeHasAStandInThatStartsItToo(t *testing.T) {
	m := oracle.WithHubs(1, 1500, 15_000)
	m.Nodes++
	m.AddStar(m.Nodes-1, 20, 1) // what is left for a further seed
	g, p := fromModel(t, m)
	p.Prob, p.Deadline = ConstantProbability(0.5), 100
	seed := explained(t, g, p, Options{Runs: 64, Epsilon: 0.5}, "n0").Seeds[0]
	if seed.Loss.Mean < 1000 || seed.StandIn.Change.Mean < -0.05*seed.Loss.Mean {
		t.Errorf("the seed is worth %v, and its stand-in is %+v", seed.Loss, seed.StandIn)
	}
}

func TestUnderKeepASeedCanDoHarm(t *testing.T) {
	// The example of docs/model.md: node 1 must send after the trend.
	m := sure(2, 0)
	m.Arcs = append(m.Arcs, oracle.Arc{From: 0, To: 1, Prob: 1, Scale: 1})
	m.AddStar(1, 20, 10)
	m.Stages, m.Keep = one(4, 10), true
	g, p := fromModel(t, m)
	p.Candidates = firstCandidates(3)
	got := explained(t, g, p, Options{Runs: 2, Epsilon: 0.9}, "n0", "n1").Seeds[1]
	if harm := (Estimate{Mean: -20}); got.Gain != harm || got.Loss != harm || got.StandIn != nil {
		t.Errorf("got %+v", got)
	}
}

func TestAnActiveSeedBuysNothing(t *testing.T) {
	g, p := fromModel(t, sure(3, 2))
	p.Active = names(0)
	opts := Options{Runs: 2, Epsilon: 0.9}
	for _, seeds := range [][]string{names(0), nil} {
		e := explained(t, g, p, opts, seeds...)
		var reach float64
		for n := range e.Nodes() {
			reach += n.Chance
		}
		if reach != 4 || len(e.Seeds) != len(seeds) || seeds != nil && e.Seeds[0].Gain.Mean+e.Seeds[0].Loss.Mean != 0 {
			t.Errorf("the seeds %v reach %g, with %+v", seeds, reach, e.Seeds)
		}
	}
}

func TestThreadsDoNotChangeAnExplanation(t *testing.T) {
	g, p := fromModel(t, oracle.WithHubs(2, 400, 1600))
	p.Delay, p.Stages, p.KeepInFlight = Delay{}, []Stage{{Active: 30, Rate: 2}}, true
	var first string
	for _, threads := range []int{1, 3, 20} {
		e := explained(t, g, p, Options{Runs: 100, Epsilon: 0.4, Threads: threads}, names(3, 50, 7, 200)...)
		var all strings.Builder
		for _, s := range e.Seeds {
			fmt.Fprintln(&all, s.Gain, s.Loss, *s.StandIn)
		}
		fmt.Fprintln(&all, slices.Collect(e.Nodes()), *handle.Open(e))
		if threads == 1 {
			first = all.String()
		} else if all.String() != first {
			t.Errorf("%d threads give another explanation", threads)
		}
	}
}

func TestExplainRefuses(t *testing.T) {
	g, p := fromModel(t, sure(3, 2))
	score := check(Simulate(t.Context(), g, p, names(0), Options{Runs: 2}))(t)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, errEnded := Explain(ended, g, p, score, Options{})
	_, errMemory := Explain(t.Context(), g, p, score, Options{MaxMemory: 22 << 20})
	_, errScore := Explain(t.Context(), g, p, &Score{Seeds: names(0)}, Options{})
	for got, want := range map[error]error{errEnded: context.Canceled, errMemory: memory.ErrExceeded} {
		if !errors.Is(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	if !errors.Is(errScore, ErrInvalid) || slices.Collect(new(Explanation).Nodes()) != nil {
		t.Errorf("a score without runs gives %v", errScore)
	}
}
