package cascade

import "slices"

// Stage is a speed-up: once Active nodes are active, the rate becomes Rate.
type Stage struct {
	Active int
	Rate   float64
}

// Target is a count to take: the active Members, or all active nodes if that
// is nil, at a real time.
type Target struct {
	Members  []uint32
	Deadline float64
	InValue  bool // each node counts for its value, and not for 1
}

// Process is the true DIP process, and what to observe of it.
type Process struct {
	Stages []Stage // by rising Active

	// Active nodes have the topic at time 0 in every run, just as its seeds do.
	Active []uint32

	// Values is by node, and nil if no target is in value. Any sum of them must be
	// exact, so that the order in which a search meets the nodes cannot matter.
	Values []float64

	// Keep lets messages that are under way at a speed-up keep their delay.
	Keep bool

	// RateQuantile, if set, draws the first stage's rate anew for each run.
	RateQuantile func(p float64) float64

	targets  []Target
	deadline float64 // the last one

	// The targets with members that node v is in are
	// memberOf[memberStart[v]:memberStart[v+1]].
	memberStart, memberOf []uint32
}

// NewProcess returns a process without stages on a graph of so many nodes.
func NewProcess(nodes int, targets []Target) *Process {
	p := &Process{targets: targets}
	for _, t := range targets {
		p.deadline = max(p.deadline, t.Deadline)
	}
	if !slices.ContainsFunc(targets, func(t Target) bool { return t.Members != nil }) {
		return p
	}
	// A counting sort of the memberships by node.
	p.memberStart = make([]uint32, nodes+1)
	for _, t := range targets {
		for _, v := range t.Members {
			p.memberStart[v]++
		}
	}
	for v := range nodes {
		p.memberStart[v+1] += p.memberStart[v]
	}
	p.memberOf = make([]uint32, p.memberStart[nodes])
	for i, t := range targets {
		for _, v := range t.Members {
			p.memberStart[v]--
			p.memberOf[p.memberStart[v]] = uint32(i)
		}
	}
	return p
}

// WithTargets returns the same process with other counts to take.
func (p *Process) WithTargets(nodes int, targets []Target) Process {
	other := *NewProcess(nodes, targets)
	other.Stages, other.Active, other.Values = p.Stages, p.Active, p.Values
	other.Keep, other.RateQuantile = p.Keep, p.RateQuantile
	return other
}

// Targets returns the number of counts that a run takes.
func (p *Process) Targets() int { return len(p.targets) }

func (p *Process) hasGroups() bool { return p.memberStart != nil }

// countMember adds an active node to the groups whose horizons it meets.
func (p *Process) countMember(hit Hit, horizons []float32, counts []float64) {
	for _, t := range p.memberOf[p.memberStart[hit.Node]:p.memberStart[hit.Node+1]] {
		worth := 1.0
		if p.targets[t].InValue {
			worth = p.Values[hit.Node]
		}
		counts[t] += worth * float64(oneIf(hit.Dist <= horizons[t]))
	}
}

// Clock relates real time to the cascade's own, in which distances are
// measured. It is a list of speed-ups in order; before the first, the rate is 1.
type Clock []Tick

// Tick is a speed-up at a real Time, when the cascade's clock reads Dist.
type Tick struct{ Time, Dist, Rate float64 }

// Horizon returns what the cascade's clock reads at real time t. For one
// speed-up at s, that is the paper's s + r(t - s).
func (c Clock) Horizon(t float64) float64 {
	for _, tick := range slices.Backward(c) {
		if tick.Time <= t {
			return tick.Dist + tick.Rate*(t-tick.Time)
		}
	}
	return t
}

// AtTime adds a speed-up at a real time.
func (c Clock) AtTime(t, rate float64) Clock {
	return append(c, Tick{Time: t, Dist: c.Horizon(t), Rate: rate})
}

// atDist adds a speed-up when the cascade's clock reads dist.
func (c Clock) atDist(dist, rate float64) Clock {
	last := Tick{Rate: 1}
	if len(c) > 0 {
		last = c[len(c)-1]
	}
	return append(c, Tick{Time: last.Time + (dist-last.Dist)/last.Rate, Dist: dist, Rate: rate})
}
