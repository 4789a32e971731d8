package whatif

import "github.com/tapdip/tapdip/internal/cascade"

// This file keeps the labels the lengths of shortest paths. Nodes send a level at a
// time, and again if they come nearer, as in the Bellman–Ford algorithm.

func (r *Run) setLabel(v uint32, label float32, parent uint32) {
	n := &r.nodes[v]
	n.label, n.parent = label, parent
	if !n.changed {
		n.changed, r.changed = true, append(r.changed, v)
	}
	r.enqueue(v)
}

// enqueue has v send, if it is near enough.
func (r *Run) enqueue(v uint32) {
	if n := &r.nodes[v]; n.label <= r.sendTo && !n.queued {
		n.queued, r.queue = true, append(r.queue, v)
	}
}

// sendLevel has the queued nodes send, which queues others.
func (r *Run) sendLevel() {
	r.level, r.queue = r.queue, r.level[:0]
	r.drawArcs(r.level)
	for _, v := range r.level {
		n := &r.nodes[v]
		n.queued = false
		if n.label > r.sendTo {
			continue // it has lost its path since it was queued
		}
		before := n.rate
		if n.rate = r.rateAt(n.label); n.rate < before {
			r.cutChildren(v)
		}
		for a := n.firstOut; a != none; a = r.arcs[a].nextOut {
			r.relax(&r.arcs[a])
		}
	}
	r.Steps += int64(len(r.level))
}

// relax records the path over an arc whose source has sent, if it is the shortest yet.
func (r *Run) relax(a *arc) {
	from := &r.nodes[a.from]
	if label := from.label + a.delay/from.rate; label < r.nodes[a.to].label && label <= r.lastLabel {
		r.setLabel(a.to, label, a.from)
	}
	r.Steps++
}

// drawArcs writes out the live arcs of those nodes that have not had theirs drawn.
func (r *Run) drawArcs(nodes []uint32) {
	r.undrawn, r.found = r.undrawn[:0], r.found[:0]
	for _, v := range nodes {
		if n := &r.nodes[v]; !n.drawn {
			n.drawn, r.undrawn, r.found = true, append(r.undrawn, n.id), append(r.found, v)
		}
	}
	r.live = r.simulator.AppendLiveArcs(r.live[:0], r.key, r.undrawn, r.longest)
	first := len(r.arcs)
	for _, live := range r.live { // a loop of its own, so that its cache misses overlap
		r.arcs = append(r.arcs, arc{from: r.found[live.From], to: r.place[live.To], delay: live.Delay})
	}
	for i, live := range r.live {
		at := uint32(first + i)
		a := &r.arcs[at]
		if a.to == none {
			a.to = r.meet(live.To)
		}
		from, to := &r.nodes[a.from], &r.nodes[a.to]
		a.nextOut, from.firstOut = from.firstOut, at
		a.nextIn, to.firstIn = to.firstIn, at
	}
}

// cutChildren takes back the paths through v, whose messages have become slower.
func (r *Run) cutChildren(v uint32) {
	r.found = r.found[:0]
	r.findChildren(v)
	r.cutFound()
}

// findChildren adds to r.found the nodes whose parent is v.
func (r *Run) findChildren(v uint32) {
	for a := r.nodes[v].firstOut; a != none; a = r.arcs[a].nextOut {
		if to := r.arcs[a].to; r.nodes[to].parent == v {
			r.nodes[to].parent = none // or a repeated arc would list it twice
			r.found = append(r.found, to)
		}
		r.Steps++
	}
}

// cutFound takes the labels from r.found and their descendants, and then gives each
// the shortest path over an arc from the rest.
func (r *Run) cutFound() {
	for i := 0; i < len(r.found); i++ {
		v := r.found[i]
		r.setLabel(v, cascade.Never, none)
		r.nodes[v].rate = 0
		r.findChildren(v)
	}
	for _, v := range r.found {
		for a := r.nodes[v].firstIn; a != none; a = r.arcs[a].nextIn {
			if in := &r.arcs[a]; r.nodes[in.from].rate > 0 {
				r.relax(in)
			}
		}
	}
	r.Steps += int64(len(r.found))
}
