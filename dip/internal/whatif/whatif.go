// Package whatif simulates one realisation while its seeds are added and removed.
//
// A change repairs only the part of the shortest-path forest that it touches, after
// Ramalingam and Reps (1996). So leaving out each of k seeds in turn costs a few
// runs, and not k. The live arcs are the simulator's, and so are the results.
//
// A node's label is its distance on the cascade's clock. Where messages keep their
// delay it is the real time, and an arc's length then depends on its source's rate.
package whatif

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/random"
)

// none is the index of no node and of no arc. Place 0 of both lists is unused.
const none = 0

// pollEvery is the number of steps between looks at the context and the memory.
const pollEvery = 1 << 12

// node is a node that the run has met. Nodes and arcs refer to each other by their
// places in the run's lists.
type node struct {
	label  float32 // the shortest path found, or cascade.Never
	rate   float32 // at which it has sent its messages; 0 if it has not
	parent uint32  // on that path
	booked float32 // the label by which it was last counted

	firstOut, firstIn uint32
	id                uint32 // in the graph

	drawn, queued, changed bool
}

// arc is a live arc, in its source's list and in its target's.
type arc struct {
	from, to        uint32
	nextOut, nextIn uint32
	delay           float32
}

// Run is a realisation with a set of seeds. It is scratch memory for one goroutine.
type Run struct {
	// Steps counts the work since Start, in nodes and arcs visited.
	Steps int64

	task      engine.Task
	hold      func(bytes int64) error
	keep      bool    // messages keep their delay, and there is a speed-up to make that matter
	longest   float32 // no longer delay can be in time
	lastLabel float32 // no larger label can be in time

	nextPoll  int64
	simulator *cascade.Simulator
	key       random.Stream
	place     []uint32 // in nodes, by the graph's number
	nodes     []node
	arcs      []arc

	sendTo  float32  // nodes up to this label have sent, or are queued
	queue   []uint32 // nodes that must send anew
	changed []uint32 // nodes whose label may differ from the booked one

	tally

	level, found, undrawn []uint32
	live                  []cascade.Arc
}

// New returns scratch memory for runs of t. As that grows, it tells hold about how
// many bytes it has in all, and gives up if hold fails.
func New(t engine.Task, hold func(bytes int64) error) *Run {
	r := &Run{task: t, hold: hold, keep: !t.Monotone(), place: make([]uint32, t.Nodes())}
	r.longest = cascade.Slack(t.FastestRate() * t.End)
	r.lastLabel = r.longest
	if r.keep {
		r.lastLabel = cascade.Slack(t.End)
	}
	r.prepareTally()
	return r
}

func (r *Run) bytes() int64 {
	const lists = 32 // for a node's entries in the queues and in the order
	nodes := int64(cap(r.nodes)) * int64(unsafe.Sizeof(node{})+lists)
	arcs := int64(cap(r.arcs))*int64(unsafe.Sizeof(arc{})) + int64(cap(r.live))*int64(unsafe.Sizeof(cascade.Arc{}))
	return int64(unsafe.Sizeof(order{})) + 4*int64(len(r.place)) + nodes + arcs
}

// Start begins the realisation of key, with the task's active nodes and no seeds.
func (r *Run) Start(s *cascade.Simulator, key random.Stream) {
	r.clearTally()
	for _, n := range r.nodes {
		r.place[n.id] = none
	}
	r.nodes, r.arcs = append(r.nodes[:0], node{booked: cascade.Never}), append(r.arcs[:0], arc{})
	r.queue, r.changed = r.queue[:0], r.changed[:0]
	r.simulator, r.key, r.Steps, r.nextPoll = s, key, 0, 0
	r.sendTo = cascade.Slack(r.task.End)
	r.Add(r.task.Process.Active...)
}

// Add makes nodes seeds, unless they are.
func (r *Run) Add(seeds ...uint32) {
	for _, id := range seeds {
		if v := r.meet(id); r.nodes[v].label > 0 || r.nodes[v].parent != none {
			r.setLabel(v, 0, none)
		}
	}
}

// Remove undoes Add for one seed. One of the task's active nodes stays.
func (r *Run) Remove(seed uint32) {
	if _, isActive := slices.BinarySearch(r.task.Process.Active, seed); isActive {
		return
	}
	r.found = append(r.found[:0], r.place[seed])
	r.cutFound()
}

// Counts returns the spread of the present seeds for each of [Goals]. It
// is valid until the next call.
func (r *Run) Counts(ctx context.Context) ([]float64, error) {
	for settled := false; !settled; {
		for len(r.queue) > 0 {
			r.sendLevel()
			if r.Steps < r.nextPoll {
				continue
			}
			r.nextPoll = r.Steps + pollEvery
			if err := cmp.Or(ctx.Err(), r.hold(r.bytes())); err != nil {
				return nil, err
			}
		}
		r.book()
		r.timeStages()
		settled = len(r.queue) == 0
	}
	r.moveHorizons()
	r.Steps += int64(len(r.counts))
	return r.counts, nil
}

// Activation is a node that became active, at a real time. A seed is its own source.
type Activation struct {
	Node, Source uint32
	Time         float32
}

// Active yields the nodes that were active by the whole graph's deadline, at the last call of Counts.
func (r *Run) Active(yield func(Activation) bool) {
	for _, n := range r.nodes[1:] {
		if n.label > r.horizons[0] {
			continue
		}
		a := Activation{Node: n.id, Source: n.id, Time: n.label}
		if n.parent != none {
			a.Source = r.nodes[n.parent].id
		}
		if !r.keep {
			a.Time = float32(realTime(r.clock, float64(n.label)))
		}
		if !yield(a) {
			return
		}
	}
}

// Clock returns the speed-ups at the last call of Counts. It is valid until the next.
func (r *Run) Clock() cascade.Clock { return r.clock }

// meet returns the place of the graph's node v, and gives it one if it is new.
func (r *Run) meet(v uint32) uint32 {
	if r.place[v] == none {
		r.place[v] = uint32(len(r.nodes))
		r.nodes = append(r.nodes, node{id: v, label: cascade.Never, booked: cascade.Never})
	}
	return r.place[v]
}
