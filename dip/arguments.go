package dip

import (
	"cmp"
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
	model  Model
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
		err = budget.Reserve(modelBytes(g, p), "the graph")
	}
	if err != nil {
		return nil, t, err
	}
	network, err := newNetwork(g, p, furthestHorizon(t, opts, otherRates))
	if err != nil {
		return nil, t, err
	}
	settings := engine.Settings{
		Epsilon: opts.Epsilon, Delta: opts.Delta, Seed: opts.Seed,
		Threads: opts.Threads, Budget: budget, Progress: opts.Progress,
	}
	model := cmp.Or(p.Model, IndependentCascade)
	return &call{graph: g, model: model, opts: opts, engine: engine.New(network, settings)}, t, nil
}

// modelBytes is the memory of g, and of what p adds to each of its nodes and arcs.
func modelBytes(g *Graph, p Problem) int64 {
	bytes := g.data().Bytes() + cascade.NetworkBytes(g.data(), p.Prob.data().Rule)
	if p.Model == LinearThreshold {
		bytes += cascade.ThresholdBytes(g.data())
	}
	if p.Values != nil {
		bytes += 8 * int64(g.data().Nodes())
	}
	return bytes
}

// newNetwork prepares g for searches that go no further than horizon.
func newNetwork(g *Graph, p Problem, horizon float64) (*cascade.Network, error) {
	if p.Model != LinearThreshold {
		return p.Prob.data().Network(g.data(), p.Delay.quantile, horizon), nil
	}
	network, overweight := p.Prob.data().Network(g.data(), p.Delay.quantile, math.Inf(1)).AsThreshold()
	if overweight != nil {
		v := overweight.Heaviest
		return nil, invalidf("under Problem.Model lt the weights of the arcs into a node must sum to at most 1, "+
			"but they sum past it at %s: the %s into %s sum to %.5g; use weighted cascade or other shares for Problem.Prob",
			words.Counted(overweight.Nodes, "node"), words.Counted(int(g.data().In.Degree(v)), "arc"),
			input.Quote(g.data().Names.Name(v)), overweight.Sum)
	}
	return network, nil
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

// newBudget sets aside the memory that is not counted piece by piece.
func newBudget(limit int64) (*memory.Budget, error) {
	budget := memory.NewBudget(limit)
	return budget, budget.Reserve(memory.Overhead(limit), "the program itself")
}

func newTask(g *Graph, p Problem) (t engine.Task, err error) {
	if err := p.Check(); err != nil {
		return t, err
	}
	if p.Prob.data().Rule == cascade.Column && g.data().Out.Prob == nil {
		return t, invalidf("ColumnProbability needs a graph that was read with a column of probabilities")
	}
	valued := p.Values.ids()
	nodes, numbers := g.data().Nodes(), g.nodeNumbers(p, valued)
	goals := []engine.Goal{{Target: cascade.Target{Deadline: p.Deadline}, Population: nodes}}
	for _, group := range p.Groups {
		goal, err := newGoal(numbers, group, p.Deadline)
		if err != nil {
			return t, err
		}
		goals = append(goals, goal)
	}
	t = engine.NewTask(goals)
	t.Chance, t.Budget, t.Process.Keep = p.Chance, p.Budget, p.KeepInFlight
	if p.Values != nil {
		values, err := p.Values.byNode(g, valued, numbers)
		if err != nil {
			return t, err
		}
		t = t.WithValues(values)
	}
	for i, group := range p.Groups {
		if t.Groups()[i].Need, err = p.needOfGroup(group, t.Groups()[i]); err != nil {
			return t, err
		}
	}
	if t.Candidates, err = newCandidates(numbers, nodes, p); err != nil {
		return t, err
	}
	active, err := resolve(numbers, p.Active, "in Problem.Active,")
	if err != nil {
		return t, err
	}
	return withGoalAndStages(t.WithActive(active), p)
}

// withGoalAndStages returns t with those of p, which are what a sweep varies.
func withGoalAndStages(t engine.Task, p Problem) (engine.Task, error) {
	need, isPossible := needOf(t.Goals[0], p.Goal, p.GoalValue)
	if !isPossible {
		all := words.Counted(t.Nodes(), "node")
		if t.HasValues() {
			all = "total value of " + amount(t.Goals[0].Total)
		}
		return t, invalidf("the goal of %s is more than the graph's %s; lower Problem.Goal", amount(need), all)
	}
	t = t.WithGoal(need).Static()
	for _, s := range p.Stages {
		t.Process.Stages = append(t.Process.Stages, cascade.Stage(s))
	}
	return t, p.Check()
}

// nodeNumbers looks up every id that p mentions, in one pass over the graph. Valued is those of its values.
func (g *Graph) nodeNumbers(p Problem, valued []string) map[string]uint32 {
	ids := slices.Concat(p.Active, valued)
	for _, group := range p.Groups {
		ids = append(ids, group.Members...)
	}
	for _, c := range p.Candidates {
		ids = append(ids, c.ID)
	}
	if len(ids) == 0 {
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

// newGoal returns a group's goal without its need.
func newGoal(numbers map[string]uint32, group Group, deadline float64) (goal engine.Goal, err error) {
	name := input.Quote(group.Name)
	members, err := resolve(numbers, group.Members, "in group "+name+", the member")
	if err != nil {
		return goal, err
	}
	if group.Deadline != 0 {
		deadline = group.Deadline
	}
	if !isTime(deadline) {
		return goal, invalidf("the deadline of group %s must be a positive number (%s), not %g", name, timeRange, deadline)
	}
	slices.Sort(members)
	target := cascade.Target{Members: members, Deadline: deadline}
	return engine.Goal{Target: target, Name: group.Name, Population: len(members)}, nil
}

func (p Problem) needOfGroup(group Group, g engine.Goal) (float64, error) {
	if err := p.checkGoalValue("Group", group.Goal, group.GoalValue); err != nil {
		return 0, err
	}
	need, isPossible := needOf(g, group.Goal, group.GoalValue)
	switch name := input.Quote(group.Name); {
	case need > 0 && isPossible:
		return need, nil
	case !g.InValue:
		return 0, invalidf("the goal of group %s must be from 1 to its %s, not %d",
			name, words.Counted(g.Population, "member"), group.Goal)
	case g.Total == 0:
		return 0, invalidf("under Problem.Values the goal of group %s is in value, but its members are worth 0", name)
	default:
		return 0, invalidf("the goal of group %s must be above 0 and at most its members' total value of %s, not %s",
			name, amount(g.Total), amount(need))
	}
}

func newCandidates(numbers map[string]uint32, nodes int, p Problem) (all cover.Candidates, err error) {
	list := p.Candidates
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
	if p.Budget == 0 && !slices.ContainsFunc(list, func(c Candidate) bool { return c.Cost != 0 }) {
		return all, nil
	}
	all.Costs = make([]float64, nodes)
	for _, c := range list {
		if !isValue(c.Cost) {
			return all, invalidf("the cost of candidate %s must be %s, not %g", input.Quote(c.ID), valueRange, c.Cost)
		}
		all.Costs[numbers[c.ID]] = c.Cost
	}
	for _, c := range list {
		if last := all.Costs[numbers[c.ID]]; last != c.Cost {
			return all, invalidf("the candidate %s has two costs, %g and %g", input.Quote(c.ID), c.Cost, last)
		}
	}
	return all, nil
}
