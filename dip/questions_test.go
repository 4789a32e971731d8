package dip

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// This file checks thresholds, active nodes, values, free candidates and budgets
// against enumeration, alone and together with each other and with the other aims.

// mixes lists the features that are tried together.
var mixes = []string{
	"lt", "active", "values", "free",
	"lt steady", "active steady", "values steady", "free steady", "lt active values free steady",
	"lt keep groups", "lt chance costs", "lt late",
	"active keep", "active chance free", "active groups stages", "active late costs",
	"values keep costs", "values chance groups", "values late", "values huge",
	"free keep", "free late",
	"lt active values free", "lt active values keep groups", "lt active values free chance stages",
}

// question is a small problem, with the exact outcome of every set of its candidates.
type question struct {
	model   *oracle.Model
	graph   *Graph
	problem Problem
	sets    []exactSet
}

type exactSet struct {
	seeds  []int
	cost   float64
	means  []float64 // of the whole graph, and of each group
	heads  float64
	chance float64 // of meeting every goal
}

const choices = 6 // the first so many nodes are the candidates

func newQuestion(t *testing.T, mix string, seed uint64) *question {
	has := func(feature string) bool { return slices.Contains(strings.Fields(mix), feature) }
	m, rng := oracle.Small(seed, choices+1, 8, 8), oracle.Seeded(seed+100)
	if has("lt") {
		m.AsWeights()
	}
	if has("active") {
		m.Active = []int{choices, int(seed % choices)}[:1+seed%2] // the second is a candidate too
	}
	trend := m.Nodes/4 + 1
	switch m.Keep, m.Stages = has("keep"), one(trend, 2.5); {
	case has("steady"): // where the bounds are close enough to be caught out
		m.Stages = nil
	case has("late"):
		m.Stages = one(m.Nodes*3/4, 4)
	case has("stages"):
		m.Stages = append(one(2, 1.5), one(trend+2, 3)...)
	}
	q := &question{model: m}
	q.graph, q.problem = fromModel(t, m)
	p := &q.problem
	p.Active, p.Candidates = names(m.Active...), firstCandidates(choices)
	if m.Thresholds {
		p.Model = LinearThreshold
	}
	if has("values") {
		p.Values = &Values{ByID: map[string]float64{}}
		for v := range m.Nodes {
			m.Values = append(m.Values, []float64{0, 0, 0.1, 0.3, 2.7}[rng.IntN(5)])
			if has("huge") && v == choices {
				m.Values[v] = 500 // only by luck can a candidate reach it
			}
			p.Values.ByID[names(v)[0]] = m.Values[v]
		}
	}
	for v := range p.Candidates {
		if has("free") && v%3 != 1 || !has("free") && has("costs") {
			p.Candidates[v].Cost = float64(2+rng.IntN(18)) / 2
		}
	}
	if has("chance") {
		p.Chance = 0.77
	}
	q.setGoals(has("groups"))
	q.enumerate()
	return q
}

// setGoals asks for a share of what all candidates reach.
func (q *question) setGoals(withGroup bool) {
	m, p, all := q.model, &q.problem, oracle.Subsets(choices)[1<<choices-2]
	goal := func(members []int, deadline float64) (int, float64) {
		need := 0.7 * m.Mean(all, members, deadline)
		if p.Values == nil {
			return int(math.Ceil(need)), 0
		}
		return 0, need
	}
	p.Goal, p.GoalValue = goal(nil, m.End)
	if withGroup {
		var members []int
		for v := 0; v < m.Nodes; v += 2 {
			members = append(members, v)
		}
		group := Group{Name: "even", Members: names(members...), Deadline: 2}
		group.Goal, group.GoalValue = goal(members, group.Deadline)
		p.Groups = []Group{group}
	}
}

// needs returns the goal of the whole graph, and of each group.
func (q *question) needs() []float64 {
	needs := []float64{float64(q.problem.Goal) + q.problem.GoalValue}
	for _, g := range q.problem.Groups {
		needs = append(needs, float64(g.Goal)+g.GoalValue)
	}
	return needs
}

func (q *question) enumerate() {
	m, needs := q.model, q.needs()
	hasCosts := slices.ContainsFunc(q.problem.Candidates, func(c Candidate) bool { return c.Cost > 0 })
	for _, seeds := range append([][]int{{}}, oracle.Subsets(choices)...) {
		if slices.ContainsFunc(seeds, func(v int) bool { return slices.Contains(m.Active, v) }) {
			continue
		}
		set := exactSet{seeds: seeds, means: make([]float64, len(needs))}
		for _, v := range seeds {
			if set.cost += q.problem.Candidates[v].Cost; !hasCosts {
				set.cost++
			}
		}
		m.Enumerate(seeds, func(r oracle.Run, p float64) {
			values := []float64{m.Value(r, nil, m.End)}
			for _, g := range q.problem.Groups {
				values = append(values, m.Value(r, numbered(g.Members), g.Deadline))
			}
			met := p
			for i, value := range values {
				if set.means[i] += p * value; value < needs[i]-1e-9 {
					met = 0
				}
			}
			set.chance, set.heads = set.chance+met, set.heads+p*float64(r.Count(nil, m.End))
		})
		q.sets = append(q.sets, set)
	}
}

// exact fails the test if the ids are not candidates, or are active.
func (q *question) exact(t *testing.T, ids []string) exactSet {
	t.Helper()
	seeds := slices.Sorted(slices.Values(numbered(ids)))
	i := slices.IndexFunc(q.sets, func(s exactSet) bool { return slices.Equal(s.seeds, seeds) })
	if i < 0 {
		t.Fatalf("%v cannot be the seeds", ids)
	}
	return q.sets[i]
}

func (q *question) meets(s exactSet, share float64) bool {
	if q.problem.Chance > 0 {
		return s.chance >= q.problem.Chance
	}
	for i, need := range q.needs() {
		if s.means[i] < share*need-1e-9 {
			return false
		}
	}
	return true
}

// objective is what Maximize maximises.
func (q *question) objective(s exactSet) (sum float64) {
	if q.problem.Groups == nil {
		return s.means[0]
	}
	for i, need := range q.needs() {
		sum += min(s.means[i], need)
	}
	return sum
}

func eachQuestion(t *testing.T, visit func(name string, seed uint64, q *question)) {
	graphs := uint64(2)
	if testing.Short() {
		graphs = 1
	}
	for i, mix := range mixes {
		for graph := range graphs {
			seed := uint64(i)*graphs + graph
			visit(fmt.Sprintf("%s, graph %d", mix, seed), seed, newQuestion(t, mix, seed))
		}
	}
}

func TestScoresOfEveryQuestionMatchEnumeration(t *testing.T) {
	const runs = 4000
	eachQuestion(t, func(name string, seed uint64, q *question) {
		want := q.sets[len(q.sets)/2]
		got := check(Simulate(t.Context(), q.graph, q.problem, names(want.seeds...), Options{Runs: runs, Seed: seed}))(t)
		spreads, means := []Spread{got.Spread}, want.means
		for _, g := range got.Groups {
			spreads = append(spreads, g.Spread)
		}
		if q.problem.Values != nil {
			spreads, means = append(spreads, *got.Heads), append(means, want.heads)
		}
		for i, s := range spreads {
			approx.WithinNoise(t, fmt.Sprint(name, ": mean ", i), s.Mean, means[i], standardError(s))
		}
		approx.WithinNoise(t, name+": chance", got.Spread.Chance, want.chance, 0.5/math.Sqrt(runs))
	})
}

func TestPlansForEveryQuestionAreCertifiedAndBounded(t *testing.T) {
	var plans, wrong, optimal int
	var steadyBounds, steadyOptima float64
	eachQuestion(t, func(name string, seed uint64, q *question) {
		fewest, cheapest := math.MaxInt, math.Inf(1)
		for _, s := range q.sets {
			if q.meets(s, 1) {
				fewest, cheapest = min(fewest, len(s.seeds)), min(cheapest, s.cost)
			}
		}
		p, err := Solve(t.Context(), q.graph, q.problem, Options{Seed: seed, Epsilon: 0.2, Baselines: true})
		if _, refused := errors.AsType[*UnreachableError](err); refused && math.IsInf(cheapest, 1) {
			return
		}
		got := q.exact(t, check(p, err)(t).Seeds)
		plans++
		if !p.Certified || !q.meets(got, 0.99) || p.LowerBound > fewest || p.CostLowerBound > cheapest+1e-9 {
			wrong++
			t.Logf("%s: %d seeds, or a cost of %g, are enough; got %+v\n%+v", name, fewest, cheapest, got, p)
		}
		if got.cost <= cheapest+1e-9 {
			optimal++
		} else {
			t.Logf("%s: costs %g, where %g is enough", name, got.cost, cheapest)
		}
		if q.model.Stages == nil {
			steadyBounds += cmp.Or(p.CostLowerBound, float64(p.LowerBound))
			steadyOptima += cheapest
		}
	})
	t.Logf("%d plans: %d wrong, %d optimal; bounds without a trend %g of %g",
		plans, wrong, optimal, steadyBounds, steadyOptima)
	isVacuous := steadyBounds < steadyOptima*2/3 // a bound of 0 would never be wrong
	if tooOften(wrong, plans) || optimal < plans*9/10 || isVacuous {
		t.Fail()
	}
}

func TestTheBestSeedsForEveryQuestionHaveTheirRatio(t *testing.T) {
	var plans, wrong int
	var reached, proved float64
	eachQuestion(t, func(name string, seed uint64, q *question) {
		p, k, limit := q.problem, 2, 2.0
		p.Chance = 0
		if slices.ContainsFunc(p.Candidates, func(c Candidate) bool { return c.Cost > 0 }) {
			k, limit, p.Budget = 0, 10, 10
		}
		var best float64
		for _, s := range q.sets {
			if s.cost <= limit {
				best = max(best, q.objective(s))
			}
		}
		plan := check(Maximize(t.Context(), q.graph, p, k, Options{Seed: seed, Epsilon: 0.3, Runs: 1000}))(t)
		got := q.exact(t, plan.Seeds)
		if got.cost > limit {
			t.Errorf("%s: %v cost %g", name, plan.Seeds, got.cost)
		}
		if plan.UpperBound < best-1e-9 || plan.Ratio*plan.UpperBound > q.objective(got)+1e-9 {
			wrong++
			t.Logf("%s: the best reach %g, and these %g: %+v", name, best, q.objective(got), plan)
		}
		if q.objective(got) < 0.99*best {
			t.Logf("%s: reaches %g of %g", name, q.objective(got), best)
		}
		plans, reached, proved = plans+1, reached+q.objective(got)/best, proved+plan.Ratio
	})
	reached, proved = reached/float64(plans), proved/float64(plans)
	t.Logf("%d plans: %d wrong; they reach %.3f of the best, and prove %.3f", plans, wrong, reached, proved)
	if tooOften(wrong, plans) || reached < 0.98 || proved < 0.7 {
		t.Fail()
	}
}
