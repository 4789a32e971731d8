package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/internal/cascade"
)

// Task is a problem that has been checked, in terms of node numbers.
type Task struct {
	Goals      []Goal  // the whole graph's, whose Need may be 0, then the groups', then see Heads
	End        float64 // the last deadline, the paper's T
	Candidates cover.Candidates
	Chance     float64 // 0 if the goals are for the mean
	Budget     float64 // what the best seeds may cost; 0 if they are counted
	Process    cascade.Process

	usualValue float64 // see usualOf; 0 without values
}

// Goal is a number of a population's nodes, or a sum of their values, that must be active by a deadline.
type Goal struct {
	cascade.Target
	Name       string
	Need       float64 // the paper's η|V|
	Population int
	Total      float64 // what a run counts if the whole population is active; set by NewTask
	TopValue   float64 // of any of its nodes; 0 without values
}

// Least returns the count that meets g. It allows for the rounding of decimal values.
func (g Goal) Least() float64 { return g.Need * (1 - 1e-14) }

// NewTask returns a task with the given goals, whose process has no stages yet.
func NewTask(goals []Goal) Task {
	t := Task{Goals: goals}
	for i, g := range goals {
		goals[i].Total = float64(g.Population)
		t.End = max(t.End, g.Deadline)
	}
	return t.countingItsGoals()
}

// countingItsGoals returns t with a process that takes a count for each goal.
func (t Task) countingItsGoals() Task {
	var targets []cascade.Target
	for _, g := range t.Goals {
		targets = append(targets, g.Target)
	}
	t.Process = t.Process.WithTargets(t.Nodes(), targets)
	return t
}

// WithActive returns t with nodes that are active at time 0 whatever the seeds, and so are no candidates.
func (t Task) WithActive(active []uint32) Task {
	t.Candidates = t.Candidates.WithActive(t.Nodes(), active)
	t.Process.Active = t.Candidates.Active
	return t
}

// FewestSeeds returns how few seeds a plan can have: none if some nodes are active without them.
func (t Task) FewestSeeds() int {
	if len(t.Process.Active) > 0 {
		return 0
	}
	return 1
}

// WithGoal returns t with another goal for the whole graph.
func (t Task) WithGoal(need float64) Task {
	t.Goals = slices.Clone(t.Goals)
	t.Goals[0].Need = need
	return t
}

// Static returns the task with r = 1.
func (t Task) Static() Task {
	t.Process.Stages = nil
	return t
}

// Nodes returns the number of nodes in the graph.
func (t Task) Nodes() int { return t.Goals[0].Population }

// HasGoal reports whether the whole graph or a group has a goal.
func (t Task) HasGoal() bool { return t.Goals[0].Need > 0 || len(t.Groups()) > 0 }

// Groups returns the groups' goals. The i-th of them is goal i + 1.
func (t Task) Groups() []Goal {
	if heads := t.Heads(); heads > 0 {
		return t.Goals[1:heads]
	}
	return t.Goals[1:]
}

// CandidateCount returns the number of nodes that can be seeds.
func (t Task) CandidateCount() int { return t.Candidates.Count(t.Nodes()) }

// AllCandidates returns a new list of the nodes that can be seeds.
func (t Task) AllCandidates() []uint32 {
	all := make([]uint32, t.CandidateCount())
	for i := range all {
		all[i] = t.Candidates.At(i)
	}
	return all
}

// FastestRate returns the highest rate that the process can reach.
func (t Task) FastestRate() float64 { return t.rateWith(t.Nodes()) }

// rateWith returns the rate once so many nodes are active.
func (t Task) rateWith(active int) float64 {
	rate := 1.0
	for _, s := range t.Process.Stages {
		if s.Active <= active {
			rate = s.Rate
		}
	}
	return rate
}

// SpeedsUp reports whether the rate can rise at all.
func (t Task) SpeedsUp() bool { return t.FastestRate() > 1 }

// Monotone reports whether no run does worse with a further seed. That fails if
// messages under way keep their delay: a node that becomes active just before a
// speed-up sends slowly, where it would have sent fast just after.
func (t Task) Monotone() bool {
	return !t.Process.Keep || t.rateWith(len(t.Process.Active)) == t.FastestRate()
}

// AllCandidatesAreBest reports whether no set of candidates does better than all
// of them. Even if t is not monotone, that is so if they are enough to bring the
// fastest rate at time 0.
func (t Task) AllCandidatesAreBest() bool {
	if t.Monotone() {
		return true
	}
	count := t.CandidateCount()
	return count == 0 || t.rateWith(count+len(t.Process.Active)) == t.FastestRate()
}

// Ceiling returns a task in which all candidates together do at least as well as
// any set of them does in t. A message is never later for speeding up on its way,
// and where messages do, a further seed never hurts.
func (t Task) Ceiling() (Task, Basis) {
	if t.AllCandidatesAreBest() {
		return t, AllCandidates
	}
	t.Process.Keep = false
	return t, AllCandidatesSpedUp
}

// RunSize is about how many nodes a run activates, which is what it costs.
func (t Task) RunSize() (nodes float64) {
	for _, g := range t.Goals {
		nodes += min(g.Need/cmp.Or(t.usualValue, 1), float64(g.Population))
	}
	return max(nodes, float64(len(t.Process.Active)), 1)
}

// Schedule is a planned time for each stage. The task's End means never.
type Schedule []float64

// Never returns the schedule in which no seeds make a stage begin.
func (t Task) Never() Schedule {
	times := make(Schedule, len(t.Process.Stages))
	for i := t.StagesBegun(); i < len(times); i++ {
		times[i] = t.End
	}
	return times
}

// StagesBegun returns the number of stages that the active nodes begin at time 0.
func (t Task) StagesBegun() (begun int) {
	for _, s := range t.Process.Stages {
		if s.Active <= len(t.Process.Active) {
			begun++
		}
	}
	return begun
}

// Threshold is a number of the nodes of one goal's population that must be
// within a horizon of the seeds. A list of them is an instance of the paper's MTAP.
type Threshold struct {
	Goal    int // an index into Task.Goals
	Horizon float64
	Need    float64 // under values, in nodes of the mean value
}

// Thresholds returns what it takes to trigger the stages on schedule, and to
// meet the goals given that.
func (t Task) Thresholds(s Schedule) (triggers, goals []Threshold) {
	var clock cascade.Clock
	for i, stage := range t.Process.Stages {
		at := slices.Min(s[i:]) // reaching a later stage's count passes this one's too
		switch {
		case i < t.StagesBegun():
			clock = clock.AtTime(0, stage.Rate)
		case at < t.End && stage.Active <= t.Nodes():
			triggers = append(triggers, Threshold{Goal: t.Heads(), Horizon: clock.Horizon(at), Need: float64(stage.Active)})
			clock = clock.AtTime(at, stage.Rate)
		}
	}
	return triggers, t.GoalsAt(clock)
}

// GoalsAt returns the goals under a clock. Without any, it asks for all it can get.
func (t Task) GoalsAt(clock cascade.Clock) (goals []Threshold) {
	if !t.HasGoal() {
		return []Threshold{{Horizon: clock.Horizon(t.End), Need: math.Inf(1)}}
	}
	for i, g := range t.Goals {
		if g.Need > 0 {
			goals = append(goals, Threshold{Goal: i, Horizon: clock.Horizon(g.Deadline), Need: g.Need / t.MeanValue()})
		}
	}
	return goals
}

// SteadyClock runs at one rate from the start.
func SteadyClock(rate float64) cascade.Clock { return cascade.Clock{}.AtTime(0, rate) }
