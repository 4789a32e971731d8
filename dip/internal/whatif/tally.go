package whatif

import (
	"slices"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
)

// tally follows the labels: when each stage begins, and who is in time for each goal.
type tally struct {
	goals    []engine.Goal
	counts   []float64 // by goal, of the booked labels within its horizon
	horizons []float32 // by goal
	moved    []float32 // scratch memory for the next horizons

	stages []stage
	clock  cascade.Clock
	order  *order // of the booked labels; nil without stages
}

// stage is a speed-up with the label at which its threshold is passed.
type stage struct {
	cascade.Stage
	label        float32 // of the Active-th nearest node, or cascade.Never
	before, upTo int     // the numbers of booked labels below that, and not above it
	fastFrom     float32 // nodes from this label on send at its rate, if messages keep their delay
}

// Goals returns those of t that a run counts for: the whole graph's, and then the groups'.
func Goals(t engine.Task) []engine.Goal { return t.Goals[:1+len(t.Groups())] }

func (r *Run) prepareTally() {
	r.goals = Goals(r.task)
	goals := len(r.goals)
	r.counts, r.horizons, r.moved = make([]float64, goals), make([]float32, goals), make([]float32, goals)
	if r.task.SpeedsUp() {
		r.stages, r.order = make([]stage, len(r.task.Process.Stages)), new(order)
	}
}

func (r *Run) clearTally() {
	clear(r.counts)
	r.clock = r.clock[:0]
	for i, g := range r.goals {
		r.horizons[i] = cascade.Slack(g.Deadline)
	}
	for i := range r.stages {
		r.stages[i] = stage{Stage: r.task.Process.Stages[i], label: cascade.Never, fastFrom: cascade.Never}
	}
	if r.order != nil {
		r.order.clear()
	}
}

// book counts the changed nodes by their new labels.
func (r *Run) book() {
	for _, v := range r.changed {
		n := &r.nodes[v]
		n.changed = false
		if n.label == n.booked {
			continue
		}
		if n.booked != cascade.Never {
			r.count(n, -1)
			r.rank(n.booked, -1)
			r.order.remove(v, n.booked)
		}
		if n.booked = n.label; n.booked != cascade.Never {
			r.count(n, +1)
			r.rank(n.booked, +1)
			r.order.insert(v, n.booked)
		}
	}
	r.changed = r.changed[:0]
}

// count adds n to the goals that it is in time for, or with the sign -1 takes it out.
func (r *Run) count(n *node, sign float64) {
	worth := sign
	if values := r.task.Process.Values; values != nil {
		worth *= values[n.id] // their sums are exact, so nothing drifts
	}
	if n.booked <= r.horizons[0] {
		r.counts[0] += worth
	}
	for _, g := range r.task.Process.GroupsOf(n.id) {
		if n.booked <= r.horizons[g] {
			r.counts[g] += worth
		}
	}
}

// rank is count for the stages' thresholds.
func (r *Run) rank(label float32, sign int) {
	for i := range r.stages {
		s := &r.stages[i]
		if label < s.label {
			s.before += sign
		}
		if label <= s.label {
			s.upTo += sign
		}
	}
}

// timeStages sets the clock from the labels. If that changes who sends, or how
// fast, it queues those nodes, and must be called again once they have sent.
//
// Where messages keep their delay, the labels and the stages' times depend on each
// other. Both are right up to the first node that has the wrong rate, so each
// round mends at least that node.
func (r *Run) timeStages() {
	r.clock = r.clock[:0]
	horizon := cascade.Slack(r.task.End)
	for i := range r.stages {
		s := &r.stages[i]
		if isKth := s.before < s.Active && s.Active <= s.upTo; !isKth {
			s.label, s.before, s.upTo = r.order.kth(s.Active)
			r.Steps += int64(len(r.order.scratch))
		}
		switch begins := s.label <= horizon; {
		case r.keep && begins:
			r.clock = r.clock.AtTime(float64(s.label), s.Rate)
			r.setFastFrom(s, firstOfInstant(s.label, i))
		case r.keep:
			r.setFastFrom(s, cascade.Never)
		case begins:
			r.clock = r.clock.AtTime(realTime(r.clock, float64(s.label)), s.Rate)
			horizon = cascade.Slack(r.clock.Horizon(r.task.End))
		default:
			return
		}
		if horizon > r.sendTo { // the next stage's label is not final yet
			sent := r.sendTo
			r.sendTo = horizon
			r.enqueueBetween(sent, horizon)
			if len(r.queue) > 0 {
				return
			}
		}
	}
}

// firstOfInstant returns the least label that counts as simultaneous with that of stage i.
// Up to the first stage, labels are the simulator's own sums. After it, dividing by a rate can break a tie.
func firstOfInstant(label float32, i int) float32 {
	const rounding = 1e-6
	if i == 0 {
		return label
	}
	return label * (1 - rounding)
}

func (r *Run) setFastFrom(s *stage, label float32) {
	if before := s.fastFrom; label != before {
		s.fastFrom = label
		r.enqueueBetween(min(before, label), max(before, label))
	}
}

// enqueueBetween queues the nodes in a range of labels that have not sent at their rate.
func (r *Run) enqueueBetween(low, high float32) {
	r.found = r.order.appendBetween(r.found[:0], low, high)
	for _, v := range r.found {
		if n := &r.nodes[v]; n.rate != r.rateAt(n.label) {
			r.enqueue(v)
		}
	}
	r.Steps += int64(len(r.found))
}

// rateAt returns the rate by which a node with that label divides its arcs' delays.
func (r *Run) rateAt(label float32) float32 {
	rate := float32(1)
	for i := range r.stages {
		if s := &r.stages[i]; label >= s.fastFrom {
			rate = float32(s.Rate)
		}
	}
	return rate
}

// moveHorizons sets each goal's horizon by the clock, and counts anew the nodes that one passes.
func (r *Run) moveHorizons() {
	if r.keep {
		return // labels are real times
	}
	r.found = r.found[:0]
	for i, g := range r.goals {
		from, to := r.horizons[i], cascade.Slack(r.clock.Horizon(g.Deadline))
		r.moved[i] = to
		likeTheLast := i > 0 && g.Deadline == r.goals[i-1].Deadline
		if from != to && !likeTheLast {
			r.found = r.order.appendBetween(r.found, min(from, to), max(from, to))
		}
	}
	if len(r.counts) > 1 { // the ranges can overlap
		slices.Sort(r.found)
		r.found = slices.Compact(r.found)
	}
	for _, v := range r.found {
		r.count(&r.nodes[v], -1)
	}
	r.horizons, r.moved = r.moved, r.horizons
	for _, v := range r.found {
		r.count(&r.nodes[v], +1)
	}
	r.Steps += int64(len(r.found))
}

// realTime is the inverse of [cascade.Clock.Horizon].
func realTime(c cascade.Clock, dist float64) float64 {
	for _, tick := range slices.Backward(c) {
		if tick.Dist <= dist {
			return tick.Time + (dist-tick.Dist)/tick.Rate
		}
	}
	return dist
}
