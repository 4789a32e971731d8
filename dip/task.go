package dip

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/words"
)

// task is a checked Problem in terms of node numbers.
type task struct {
	goals   []goal  // the whole graph's, whose need may be 0, and then the groups'
	last    float64 // the last deadline, the paper's T
	market  cover.Market
	chance  float64
	process cascade.Process
}

type goal struct {
	cascade.Target
	name       string
	need       int // the paper's η|V|
	population int
}

func newTask(g *Graph, p Problem) (task, error) {
	if err := p.Check(); err != nil {
		return task{}, err
	}
	nodes := g.data().Nodes()
	if p.Prob.rule == cascade.Column && g.data().Out.Prob == nil {
		return task{}, invalidf("--prob column needs a graph that was read with a column of probabilities")
	}
	t := task{chance: p.Chance, goals: []goal{{cascade.Target{Deadline: p.Deadline}, "", p.Goal, nodes}}}
	numbers := g.numbers(p)
	for _, group := range p.Groups {
		next, err := newGoal(numbers, group, p.Deadline)
		if err != nil {
			return task{}, err
		}
		t.goals = append(t.goals, next)
	}
	var err error
	if t.market, err = newMarket(numbers, nodes, p.Candidates); err != nil {
		return task{}, err
	}
	var targets []cascade.Target
	for _, goal := range t.goals {
		targets, t.last = append(targets, goal.Target), max(t.last, goal.Deadline)
	}
	t.process = *cascade.NewProcess(nodes, targets)
	t.process.Keep = p.KeepInFlight
	return t.at(p)
}

// at returns t with the goal and the stages of p.
func (t task) at(p Problem) (task, error) {
	if p.Goal > t.nodes() {
		return t, invalidf("the goal of %s is more than the graph's %s; lower --goal", words.Count(p.Goal), words.Counted(t.nodes(), "node"))
	}
	t.goals, t.process.Stages = slices.Clone(t.goals), nil
	t.goals[0].need = p.Goal
	for _, s := range p.Stages {
		t.process.Stages = append(t.process.Stages, cascade.Stage(s))
	}
	return t, p.Check()
}

// numbers looks up every id that p mentions, in one pass over the graph.
func (g *Graph) numbers(p Problem) map[string]uint32 {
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
			return nil, fmt.Errorf("%s %s is not a node of the graph; ids must be spelt as in the graph's file", role, input.Quote(id))
		}
		if !seen[v] {
			nodes, seen[v] = append(nodes, v), true
		}
	}
	return nodes, nil
}

func newGoal(numbers map[string]uint32, group Group, deadline float64) (goal, error) {
	name := input.Quote(group.Name)
	members, err := resolve(numbers, group.Members, "in group "+name+", the member")
	if group.Deadline != 0 {
		deadline = group.Deadline
	}
	switch {
	case err != nil:
		return goal{}, err
	case group.Goal < 1 || group.Goal > len(members):
		return goal{}, invalidf("the goal of group %s must be from 1 to its %s, not %d", name, words.Counted(len(members), "member"), group.Goal)
	case !isTime(deadline):
		return goal{}, invalidf("the deadline of group %s must be a positive number (%s), not %g", name, timeRange, deadline)
	}
	slices.Sort(members)
	return goal{cascade.Target{Members: members, Deadline: deadline}, group.Name, group.Goal, len(members)}, nil
}

func newMarket(numbers map[string]uint32, nodes int, candidates []Candidate) (m cover.Market, err error) {
	if candidates == nil {
		return m, nil
	}
	if len(candidates) == 0 {
		return m, invalidf("the list of candidates is empty")
	}
	ids := make([]string, len(candidates))
	for i, c := range candidates {
		ids[i] = c.ID
	}
	if m.Candidates, err = resolve(numbers, ids, "the candidate"); err != nil {
		return m, err
	}
	slices.Sort(m.Candidates)
	if !slices.ContainsFunc(candidates, func(c Candidate) bool { return c.Cost != 0 }) {
		return m, nil
	}
	m.Costs = make([]float64, nodes)
	for _, c := range candidates {
		v := numbers[c.ID]
		switch {
		case !(c.Cost >= 1e-9 && c.Cost <= 1e15):
			return m, invalidf("the cost of candidate %s must be a positive number (from 1e-9 to 1e15), not %g", input.Quote(c.ID), c.Cost)
		case m.Costs[v] != 0 && m.Costs[v] != c.Cost:
			return m, invalidf("the candidate %s has two costs, %g and %g", input.Quote(c.ID), m.Costs[v], c.Cost)
		}
		m.Costs[v] = c.Cost
	}
	return m, nil
}

func (t task) nodes() int { return t.goals[0].population }

func (t task) hasGoal() bool { return t.goals[0].need > 0 || len(t.goals) > 1 }

// fastest returns the highest rate that the process can reach.
func (t task) fastest() float64 {
	rate := 1.0
	for _, s := range t.process.Stages {
		if s.Active <= t.nodes() {
			rate = s.Rate
		}
	}
	return rate
}

// static returns the task with r = 1.
func (t task) static() task {
	t.process.Stages = nil
	return t
}

// schedule is a planned time for each stage. The last deadline means never.
type schedule []float64

func (t task) never() schedule { return slices.Repeat(schedule{t.last}, len(t.process.Stages)) }

// threshold is a number of the nodes of one goal's population that must be
// within a horizon of the seeds. A list of them is an instance of MTAP.
type threshold struct {
	goal    int
	horizon float64
	need    float64
}

// thresholds returns what it takes to trigger the stages on schedule, and to
// meet the goals given that.
func (t task) thresholds(s schedule) (triggers, goals []threshold) {
	var clock cascade.Clock
	for i, stage := range t.process.Stages {
		// Reaching a later stage's count passes this one's too.
		if at := slices.Min(s[i:]); at < t.last && stage.Active <= t.nodes() {
			triggers = append(triggers, threshold{0, clock.Horizon(at), float64(stage.Active)})
			clock = clock.AtTime(at, stage.Rate)
		}
	}
	return triggers, t.goalsAt(clock)
}

// goalsAt returns the goals under a clock. Without any, it asks for all it can get.
func (t task) goalsAt(clock cascade.Clock) (goals []threshold) {
	if !t.hasGoal() {
		return []threshold{{0, clock.Horizon(t.last), math.Inf(1)}}
	}
	for i, g := range t.goals {
		if g.need > 0 {
			goals = append(goals, threshold{i, clock.Horizon(g.Deadline), float64(g.need)})
		}
	}
	return goals
}

// steady is the clock that runs at one rate from the start.
func steady(rate float64) cascade.Clock { return cascade.Clock{}.AtTime(0, rate) }
