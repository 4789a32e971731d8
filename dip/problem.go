package dip

// Problem is a model of spreading, and what the seeds must achieve in it.
type Problem struct {
	Model Model // IndependentCascade if empty
	Prob  Probability
	Delay Delay

	// Stages lists the speed-ups, by rising Active. The paper has one, whose
	// Active is the trending threshold and whose Rate is r.
	Stages []Stage

	// KeepInFlight lets messages that are under way at a speed-up keep their
	// delay. Otherwise they speed up too. If they keep it, a further seed can
	// lower the spread, by making a node send before the speed-up and not after.
	KeepInFlight bool

	// Goal nodes, seeds included, must be active by Deadline on average. Goal may
	// be 0 where there are Groups, and in Simulate and Maximize.
	Goal     int
	Deadline float64

	// Groups have goals of their own, which must all be met too.
	Groups []Group

	// Chance, if not 0, asks that the goals be reached in this share of runs, in
	// place of on average.
	Chance float64

	// Candidates lists the nodes that can be seeds; nil allows all.
	Candidates []Candidate

	// Active nodes have the topic already. They pass it on from time 0 and count
	// towards the trend and the goals, as seeds do, but are in no plan and cost nothing.
	Active []string

	// Values, if not nil, puts every goal and spread in value, the groups' too. The
	// thresholds of Stages still count nodes.
	Values *Values
	// GoalValue takes the place of Goal, for a value that need not be whole.
	GoalValue float64

	// Budget, if not 0, is what the seeds of [Maximize] may cost together.
	Budget float64
}

// Values says what each node is worth once it is active: from 0 to 1e15.
type Values struct {
	ByID   map[string]float64
	Others float64 // the value of each node that ByID leaves out
}

// Model is the rule by which a node becomes active.
type Model string

// The models. In both, a node that becomes active sends a message along each of its arcs, which arrives after a delay.
const (
	// IndependentCascade lets each message activate its target with the arc's probability.
	IndependentCascade Model = "ic"
	// LinearThreshold takes the probabilities as weights, whose sum into a node must be at most 1. A node becomes
	// active once the weights of the messages that it has received reach its threshold, which is uniform from 0 to 1.
	LinearThreshold Model = "lt"
)

// Stage is a speed-up: once Active nodes are active, the rate becomes Rate.
type Stage struct {
	Active int     `json:"active"`
	Rate   float64 `json:"rate"`
}

// Group is a set of nodes with a goal. Groups may overlap.
type Group struct {
	Name     string
	Members  []string
	Goal     int
	Deadline float64 // 0 for the problem's

	GoalValue float64 // takes the place of Goal, as the problem's does
}

// Candidate is a node that can be a seed. If any candidate has a cost, the total
// cost is minimised in place of the number of seeds, and those without are free.
type Candidate struct {
	ID   string
	Cost float64
}

// Times and rates are bounded so that their products fit single precision.
const (
	timeRange = "from 1e-12 to 1e12"
	maxRate   = 1e6
	maxChance = 0.9999
)

func isTime(t float64) bool { return t >= 1e-12 && t <= 1e12 }

// Check reports the first fault in p that shows without a graph.
func (p Problem) Check() error {
	if err := p.Delay.check(); err != nil {
		return invalidError{err}
	}
	if err := p.Prob.check(); err != nil {
		return err
	}
	if err := p.checkGoalValue("Problem", p.Goal, p.GoalValue); err != nil {
		return err
	}
	switch {
	case p.Model != "" && p.Model != IndependentCascade && p.Model != LinearThreshold:
		return invalidf("Problem.Model must be ic or lt, not %q", p.Model)
	case !(p.Budget >= 0 && p.Budget <= maxTotal):
		return invalidf("Problem.Budget must be a positive number (up to 1e18), not %g", p.Budget)
	case p.Values != nil && !isValue(p.Values.Others):
		return invalidf("Values.Others must be %s, not %g", valueRange, p.Values.Others)
	case !isTime(p.Deadline):
		return invalidf("Problem.Deadline must be a positive number (%s), not %g", timeRange, p.Deadline)
	case p.Goal < 0:
		return invalidf("Problem.Goal must be positive, not %d", p.Goal)
	case !(p.Chance >= 0 && p.Chance <= maxChance):
		return invalidf("Problem.Chance must be a share above 0 and at most %g, not %g", maxChance, p.Chance)
	}
	last := Stage{Rate: 1}
	for _, s := range p.Stages {
		switch {
		case !(s.Rate >= 1 && s.Rate <= maxRate):
			return invalidf("r must be at least 1, which means no speed-up, and at most %.0f, not %g", maxRate, s.Rate)
		case s.Active < 1:
			return invalidf("a speed-up needs at least 1 active node, not %d", s.Active)
		case s.Active <= last.Active || s.Rate < last.Rate:
			return invalidf("each of Problem.Stages must need more active nodes than the one before, and be at least as fast")
		}
		last = s
	}
	return nil
}

// checkGoalValue checks the two goal fields of a type.
func (p Problem) checkGoalValue(owner string, goal int, value float64) error {
	switch {
	case value == 0:
		return nil
	case p.Values == nil:
		return invalidf("%s.GoalValue needs Problem.Values", owner)
	case goal != 0:
		return invalidf("both %s.Goal and %[1]s.GoalValue give the goal; drop one", owner)
	case !(value > 0):
		return invalidf("%s.GoalValue must be positive, not %g", owner, value)
	}
	return nil
}
