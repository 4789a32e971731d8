package network

import "slices"

// An exposure lists a topic's exposed arcs: those whose source became active
// before their target did, whether or not the target ever did.
type exposure struct {
	// The arcs into act v come from the acts sources[sourceStart[v]:sourceStart[v+1]].
	sourceStart, sources []uint32
	// The arcs from act w to users who never acted are idle[idleStart[w]:idleStart[w+1]].
	// Only the class of their target's in-degree matters.
	idleStart []uint32
	idle      []uint16

	// atRisk is the watched hours of users who were not yet active, before and after the trend.
	atRisk [2]float64
	// events counts the explained acts, before and after the trend.
	events [2]int
	// Of those, forwardOnly follow an active user only as the arcs run, and
	// backwardOnly only if the arcs are reversed.
	forwardOnly, backwardOnly int
}

// The two sides of the trend.
const (
	before = 0
	after  = 1
)

func (a *act) side() int {
	if a.afterTrend {
		return after
	}
	return before
}

func (e *exposure) sourcesOf(v int) []uint32 { return e.sources[e.sourceStart[v]:e.sourceStart[v+1]] }
func (e *exposure) idleOf(w int) []uint16    { return e.idle[e.idleStart[w]:e.idleStart[w+1]] }
func (e *exposure) arcs() int64              { return int64(len(e.sources) + len(e.idle)) }
func (e *exposure) explained() int           { return e.events[before] + e.events[after] }

// An exposer is the scratch memory with which one goroutine finds exposed arcs.
type exposer struct {
	*degrees
	actOf   []uint32 // by node: its act's index plus 1, or 0
	between []arc    // exposed arcs between acts, by their indexes
	idle    []uint16
}

type arc struct{ from, to uint32 }

func (x *exposer) expose(t *topic) {
	if x.actOf == nil {
		x.actOf = make([]uint32, x.graph.Nodes())
	}
	for i, a := range t.acts {
		x.actOf[a.node] = uint32(i) + 1
	}
	x.between, x.idle = x.between[:0], x.idle[:0]
	t.idleStart = make([]uint32, 1, len(t.acts)+1)
	leadsToEarlier := make([]bool, len(t.acts))
	for w, a := range t.acts {
		for _, node := range x.graph.Out.Of(a.node) {
			switch v := int(x.actOf[node]) - 1; {
			case v < 0:
				x.idle = append(x.idle, x.class[node])
			case v > w:
				x.between = append(x.between, arc{uint32(w), uint32(v)})
			default:
				leadsToEarlier[w] = true
			}
		}
		t.idleStart = append(t.idleStart, uint32(len(x.idle)))
	}
	t.idle = slices.Clone(x.idle)
	t.groupByTarget(x.between)

	for v, a := range t.acts {
		x.actOf[a.node] = 0
		if !a.explained {
			continue
		}
		t.events[a.side()]++
		switch followsEarlier := len(t.sourcesOf(v)) > 0; {
		case followsEarlier && !leadsToEarlier[v]:
			t.forwardOnly++
		case leadsToEarlier[v] && !followsEarlier:
			t.backwardOnly++
		}
	}
	t.setCrowding(x.graph.Nodes())
	t.atRisk = t.timeAtRisk(x.graph.Nodes(), span{t.watched[0].from, t.end()})
}

// groupByTarget is a counting sort, which keeps each act's sources in order of time.
func (t *topic) groupByTarget(arcs []arc) {
	t.sourceStart, t.sources = make([]uint32, len(t.acts)+1), make([]uint32, len(arcs))
	for _, a := range arcs {
		t.sourceStart[a.to]++
	}
	for v := range t.acts {
		t.sourceStart[v+1] += t.sourceStart[v]
	}
	for _, a := range slices.Backward(arcs) {
		t.sourceStart[a.to]--
		t.sources[t.sourceStart[a.to]] = a.from
	}
}

// timeAtRisk returns the watched hours within whole of users who were not yet
// active, on each side of the trend.
func (t *topic) timeAtRisk(nodes int, whole span) (hours [2]float64) {
	add := func(users int, until float64) {
		for _, s := range t.watched {
			for side, part := range (span{max(s.from, whole.from), min(s.to, whole.to, until)}).sides() {
				hours[side] += float64(users) * part.hours()
			}
		}
	}
	add(nodes-len(t.acts), t.end())
	for _, a := range t.acts {
		add(1, a.at)
	}
	return hours
}
