package graph

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"github.com/tapdip/tapdip/internal/memory"
)

// Direction says how a line "u v" is read.
type Direction int

// The directions.
const (
	Forward Direction = iota // u influences v
	Reverse                  // v influences u
	Both                     // each influences the other
)

// Build is [Rules.Build] under the zero rules.
func Build(ctx context.Context, e *Edges, direction Direction) (*Graph, error) {
	return Rules{}.Build(ctx, e, direction)
}

// Build makes the graph, and empties e. Unless repeated arcs are combined, it keeps
// the first that was written, in preference to the mirror image of another.
func (r Rules) Build(ctx context.Context, e *Edges, direction Direction) (*Graph, error) {
	if e.Names.Len() == 0 {
		return nil, errors.New("the graph has no nodes")
	}
	arcs, copies := e.count+e.mutual, int64(1)
	if direction == Both {
		arcs, copies = 2*e.count, 2
	}
	if arcs > MaxArcs {
		return nil, errTooManyArcs
	}
	hasProb := e.hasProb || r.Choices != nil
	in, err := newLists(e.Names.Len(), arcs, hasProb, e.hasScale, e.budget)
	if err != nil {
		return nil, err
	}
	g := &Graph{Names: e.Names, SelfLoops: e.selfLoops, Symmetric: direction == Both && !hasProb && !e.hasScale}
	if e.restated, err = e.gather(ctx, in, direction); err != nil {
		return nil, err
	}
	e.chunks, e.last = nil, nil
	discard(e.budget, e.reserved)

	if r.Choices != nil {
		if err := r.draw(ctx, in, &g.Names, e.budget); err != nil {
			return nil, err
		}
	}
	if err := in.mergeRepeats(ctx, r); err != nil {
		return nil, err
	}
	g.In, g.Repeats = *in, (arcs-int64(len(in.Other)))/copies
	*in = Lists{} // so that deriveOut can free the arrays of a symmetric graph
	return g, g.deriveOut(ctx, e.budget)
}

// discard returns memory that is no longer referenced. Collecting it at once
// lets the next large array take its place.
func discard(budget *memory.Budget, bytes int64) {
	const worthCollecting = 4 << 20
	budget.Release(bytes)
	if bytes > worthCollecting {
		runtime.GC()
	}
}

func newLists(nodes int, arcs int64, hasProb, hasScale bool, budget *memory.Budget) (*Lists, error) {
	if err := budget.Reserve(4*int64(nodes+1)+arcs*arcBytes(hasProb, hasScale), "the graph"); err != nil {
		return nil, err
	}
	l := &Lists{Start: make([]uint32, nodes+1), Other: make([]uint32, arcs)}
	if hasProb {
		l.Prob = make([]float32, arcs)
	}
	if hasScale {
		l.Scale = make([]float32, arcs)
	}
	return l, nil
}

// openSlots turns the degrees in Start[v+1] into the position of v's first
// slot. Filling every slot through Start[v+1]++ then leaves Start correct.
func (l *Lists) openSlots() {
	var total uint32
	for v, degree := range l.Start[1:] {
		l.Start[v+1] = total
		total += degree
	}
}

// setColumns gives the arc at slot the values at position i of prob and scale.
func (l *Lists) setColumns(slot uint32, prob, scale []float32, i uint32) {
	if prob != nil {
		l.Prob[slot] = prob[i]
	}
	if scale != nil {
		l.Scale[slot] = scale[i]
	}
}

// gather sorts the edges into the lists of their targets. It is a counting sort:
// one pass takes the degrees, and a second places the arcs, mirror images last.
// If the edges have probabilities, it counts those that repeat an earlier one as written.
func (e *Edges) gather(ctx context.Context, in *Lists, direction Direction) (restated int64, err error) {
	flip := direction == Reverse
	for _, place := range []bool{false, true} {
		if err := e.deal(ctx, in, pass{place: place, flip: flip}); err != nil {
			return 0, err
		}
		var writtenEnds []uint32
		if place && e.hasProb {
			writtenEnds = slices.Clone(in.Start[1:])
		}
		if direction == Both || e.mutual > 0 {
			if err := e.deal(ctx, in, pass{place: place, flip: !flip, onlyMutual: direction != Both}); err != nil {
				return 0, err
			}
		}
		if !place {
			in.openSlots()
		}
		restated = in.countRepeats(writtenEnds)
	}
	return restated, nil
}

// A pass is one walk through the edges.
type pass struct {
	place      bool // or else only count
	flip       bool
	onlyMutual bool
}

func (e *Edges) deal(ctx context.Context, in *Lists, p pass) error {
	for _, c := range e.chunks {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if !p.onlyMutual {
			c.deal(in, p, 0, len(c.edges))
			continue
		}
		for i, mutual := range c.mutual {
			if mutual {
				c.deal(in, p, i, i+1)
			}
		}
	}
	return nil
}

// deal counts or places some of a chunk's edges.
func (c *chunk) deal(in *Lists, p pass, from, to int) {
	next, other, edges := in.Start[1:], in.Other, c.edges[from:to]
	if !p.place {
		for _, arc := range edges {
			next[arc.turned(p.flip).to]++
		}
		return
	}
	for i, arc := range edges {
		arc = arc.turned(p.flip)
		slot := next[arc.to]
		next[arc.to]++
		other[slot] = arc.from
		in.setColumns(slot, c.prob, c.scale, uint32(from+i))
	}
}

func (e edge) turned(flip bool) edge {
	if flip {
		return edge{from: e.to, to: e.from}
	}
	return e
}

// countRepeats counts the repeated arcs in each node's list, up to the position in ends.
func (l *Lists) countRepeats(ends []uint32) (repeats int64) {
	seenBy := make([]uint32, len(ends)) // 1 + the last node whose list held this one
	for v, end := range ends {
		for _, u := range l.Other[l.Start[v]:end] {
			if seenBy[u] == uint32(v)+1 {
				repeats++
			}
			seenBy[u] = uint32(v) + 1
		}
	}
	return repeats
}

// cancelled polls ctx on every so many nodes.
func cancelled(ctx context.Context, i int) bool {
	const pollEvery = 4096
	return i%pollEvery == 0 && ctx.Err() != nil
}

// mergeRepeats leaves one arc between each pair of nodes, with the probability that the rules give it.
func (l *Lists) mergeRepeats(ctx context.Context, rules Rules) error {
	keptAt := make([]uint32, len(l.Start)-1) // 1 + the last position of an arc from this node
	var numbers []float64                    // of the current list, as sums of counts outgrow single precision
	var kept, from uint32
	for v, to := range l.Start[1:] {
		if cancelled(ctx, v) {
			return ctx.Err()
		}
		first := kept
		numbers = numbers[:0]
		for i := from; i < to; i++ {
			u := l.Other[i]
			if at := keptAt[u]; at > first {
				if l.Prob != nil {
					numbers[at-1-first] = rules.join(numbers[at-1-first], float64(l.Prob[i]))
				}
				continue
			}
			if l.Prob != nil {
				numbers = append(numbers, float64(l.Prob[i]))
			}
			l.Other[kept] = u
			l.setColumns(kept, nil, l.Scale, i)
			kept++
			keptAt[u] = kept
		}
		if l.Prob != nil {
			rules.store(l.Prob[first:kept], numbers)
		}
		from, l.Start[v+1] = to, kept
	}
	l.Other = l.Other[:kept]
	if l.Prob != nil {
		l.Prob = l.Prob[:kept]
	}
	if l.Scale != nil {
		l.Scale = l.Scale[:kept]
	}
	return nil
}

// deriveOut computes Out from In, and puts both in their documented order.
func (g *Graph) deriveOut(ctx context.Context, budget *memory.Budget) error {
	in := &g.In
	out, err := newLists(g.Nodes(), int64(len(in.Other)), in.Prob != nil, in.Scale != nil, budget)
	if err != nil {
		return err
	}
	next, other := out.Start[1:], out.Other
	if g.Symmetric {
		copy(next, in.Start)
	} else {
		for piece := range slices.Chunk(in.Other, maxChunk) {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			for _, u := range piece {
				next[u]++
			}
		}
		out.openSlots()
	}
	// Visiting the targets by rising in-degree leaves each out-list in that order.
	for done, v := range in.ByDegree() {
		if cancelled(ctx, done) {
			return ctx.Err()
		}
		first := in.Start[v]
		for i, u := range in.Of(v) {
			slot := next[u]
			next[u]++
			other[slot] = v
			out.setColumns(slot, in.Prob, in.Scale, first+uint32(i))
		}
	}
	g.Out = *out
	if g.Symmetric {
		unused := in.bytes()
		g.In = g.Out
		discard(budget, unused)
	}
	return errors.Join(g.In.sortByProb(ctx), g.Out.sortByProb(ctx))
}
