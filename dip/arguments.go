package dip

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/compare"
	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/words"
)

// This file turns an entry point's arguments into the engine's terms, and
// describe.go turns its answers back.

// call is one call of an entry point.
type call struct {
	graph  *Graph
	opts   Options
	engine *engine.Engine
}

// newCall checks its arguments and prepares to work on them, and on problems that
// differ from p in having one of otherRates.
func newCall(g *Graph, p Problem, opts Options, otherRates ...float64) (*call, engine.Task, error) {
	if err := opts.Check(); err != nil {
		return nil, engine.Task{}, err
	}
	if opts.RateQuantile != nil && len(p.Stages) != 1 {
		return nil, engine.Task{}, invalidf("an uncertain r needs exactly one speed-up")
	}
	t, err := newTask(g, p)
	if err != nil {
		return nil, t, err
	}
	opts = opts.withDefaults(t.Nodes())
	budget, err := newBudget(opts.MaxMemory)
	if err == nil {
		err = budget.Reserve(g.data().Bytes()+cascade.NetworkBytes(g.data(), p.Prob.data().Rule), "the graph")
	}
	if err != nil {
		return nil, t, err
	}
	network := p.Prob.data().Network(g.data(), p.Delay.quantile, furthestHorizon(t, opts, otherRates))
	settings := engine.Settings{
		Epsilon: opts.Epsilon, Delta: opts.Delta, Seed: opts.Seed,
		Threads: opts.Threads, Budget: budget, Progress: opts.Progress,
	}
	return &call{graph: g, opts: opts, engine: engine.New(network, settings)}, t, nil
}

// furthestHorizon returns a distance that no search of a call goes past. It allows
// for a timeline in any case, so that asking for curves changes no result.
func furthestHorizon(t engine.Task, opts Options, otherRates []float64) float64 {
	fastest := slices.Max(append([]float64{t.FastestRate()}, otherRates...))
	if opts.RateQuantile != nil {
		fastest = max(fastest, opts.RateQuantile(math.Nextafter(1, 0)))
	}
	return fastest * t.End * compare.TimelineLength
}

// newBudget sets aside the memory that is not counted piece by piece: the program,
// small scratch space, and garbage that is not collected yet.
func newBudget(limit int64) (*memory.Budget, error) {
	budget := memory.NewBudget(limit)
	return budget, budget.Reserve(20<<20+limit/16, "the program itself")
}

func newTask(g *Graph, p Problem) (t engine.Task, err error) {
	if err := p.Check(); err != nil {
		return t, err
	}
	if p.Prob.data().Rule == cascade.Column && g.data().Out.Prob == nil {
		return t, invalidf("ColumnProbability needs a graph that was read with a column of probabilities")
	}
	nodes, numbers := g.data().Nodes(), g.nodeNumbers(p)
	goals := []engine.Goal{{Target: cascade.Target{Deadline: p.Deadline}, Population: nodes}}
	for _, group := range p.Groups {
		goal, err := newGoal(numbers, group, p.Deadline)
		if err != nil {
			return t, err
		}
		goals = append(goals, goal)
	}
	t = engine.NewTask(goals)
	t.Chance, t.Process.Keep = p.Chance, p.KeepInFlight
	if t.Candidates, err = newCandidates(numbers, nodes, p.Candidates); err != nil {
		return t, err
	}
	return withGoalAndStages(t, p)
}

// withGoalAndStages returns t with those of p, which are what a sweep varies.
func withGoalAndStages(t engine.Task, p Problem) (engine.Task, error) {
	if p.Goal > t.Nodes() {
		return t, invalidf("the goal of %s is more than the graph's %s; lower Problem.Goal",
			words.Count(p.Goal), words.Counted(t.Nodes(), "node"))
	}
	t = t.WithGoal(float64(p.Goal)).Static()
	for _, s := range p.Stages {
		t.Process.Stages = append(t.Process.Stages, cascade.Stage(s))
	}
	return t, p.Check()
}

// nodeNumbers looks up every id that p mentions, in one pass over the graph.
func (g *Graph) nodeNumbers(p Problem) map[string]uint32 {
	var ids []string
	for _, group := range p.Groups {
		ids = append(ids, group.Members...)
	}
	for _, c := range p.Candidates {
		ids = append(ids, c.ID)
	}
	if ids == nil {
		return nil
	}
	return g.data().Names.Find(ids)
}

// resolve returns the nodes with the given ids, in order and without repeats.
func resolve(numbers map[string]uint32, ids []string, role string) ([]uint32, error) {
	nodes, seen := make([]uint32, 0, len(ids)), make(map[uint32]bool, len(ids))
	for _, id := range ids {
		v, ok := numbers[id]
		if !ok {
			return nil, fmt.Errorf("%s %s is not a node of the graph; ids must be spelt as in the graph's file",
				role, input.Quote(id))
		}
		if !seen[v] {
			seen[v] = true
			nodes = append(nodes, v)
		}
	}
	return nodes, nil
}

func newGoal(numbers map[string]uint32, group Group, deadline float64) (goal engine.Goal, err error) {
	name := input.Quote(group.Name)
	members, err := resolve(numbers, group.Members, "in group "+name+", the member")
	if err != nil {
		return goal, err
	}
	if group.Goal < 1 || group.Goal > len(members) {
		return goal, invalidf("the goal of group %s must be from 1 to its %s, not %d",
			name, words.Counted(len(members), "member"), group.Goal)
	}
	if group.Deadline != 0 {
		deadline = group.Deadline
	}
	if !isTime(deadline) {
		return goal, invalidf("the deadline of group %s must be a positive number (%s), not %g", name, timeRange, deadline)
	}
	slices.Sort(members)
	target := cascade.Target{Members: members, Deadline: deadline}
	return engine.Goal{Target: target, Name: group.Name, Need: float64(group.Goal), Population: len(members)}, nil
}

func newCandidates(numbers map[string]uint32, nodes int, list []Candidate) (all cover.Candidates, err error) {
	if list == nil {
		return all, nil
	}
	if len(list) == 0 {
		return all, invalidf("the list of candidates is empty")
	}
	ids := make([]string, len(list))
	for i, c := range list {
		ids[i] = c.ID
	}
	if all.Nodes, err = resolve(numbers, ids, "the candidate"); err != nil {
		return all, err
	}
	slices.Sort(all.Nodes)
	if !slices.ContainsFunc(list, func(c Candidate) bool { return c.Cost != 0 }) {
		return all, nil
	}
	all.Costs = make([]float64, nodes)
	for _, c := range list {
		v := numbers[c.ID]
		switch {
		case !(c.Cost >= 1e-9 && c.Cost <= 1e15):
			return all, invalidf("the cost of candidate %s must be a positive number (from 1e-9 to 1e15), not %g",
				input.Quote(c.ID), c.Cost)
		case all.Costs[v] != 0 && all.Costs[v] != c.Cost:
			return all, invalidf("the candidate %s has two costs, %g and %g", input.Quote(c.ID), all.Costs[v], c.Cost)
		}
		all.Costs[v] = c.Cost
	}
	return all, nil
}
