package dip

// Problem is a model of spreading, and what the seeds must achieve in it.
type Problem struct {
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
}

// Model is the rule by which a node becomes active.
type Model string

// IndependentCascade lets each arc pass the topic on with its probability, whatever the others do.
const IndependentCascade Model = "ic"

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
}

// Candidate is a node that can be a seed. If candidates have costs, all must,
// and the total cost is minimised in place of the number of seeds.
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
	switch {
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
