package sample

import (
	"context"
	"fmt"
	"math"
	"sort"

	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/parallel"
)

// Entry says that a node is in an RR set, at a distance from its root.
type Entry struct {
	Set  uint32
	Dist float32
}

// index lists each node's entries by rising RR set number.
type index struct {
	start   []uint32
	entries []Entry
}

func (x *index) bytes() int64 { return 4*int64(len(x.start)) + hitBytes*int64(len(x.entries)) }

// add merges blocks into the index. They are cut into consecutive parts, which
// count and then place their hits side by side.
func (x *index) add(ctx context.Context, s *Source, blocks []block) error {
	nodes, fresh := s.Network.Graph.Nodes(), 0
	for _, b := range blocks {
		fresh += len(b.hits)
	}
	total := len(x.entries) + fresh
	if int64(total) > math.MaxUint32 {
		return fmt.Errorf("%w: the samples have more than 2^32 entries; raise Options.Epsilon", memory.ErrExceeded)
	}
	// Each part counts for all nodes, so it must have about that many hits to be worth it.
	parts := make([][]uint32, min(len(s.workers), len(blocks), 1+fresh/nodes))
	scratch := 4 * int64(nodes) * int64(len(parts))
	if err := s.Budget.Reserve(scratch+4*int64(nodes+1)+hitBytes*int64(total), "the samples' index"); err != nil {
		return fmt.Errorf("%w, or Options.Epsilon", err)
	}
	defer s.Budget.Release(scratch + x.bytes())
	eachBlock := func(visit func(b *block, next []uint32)) error {
		return parallel.For(ctx, s.Threads, len(parts), func(_, part int) error {
			if parts[part] == nil {
				parts[part] = make([]uint32, nodes)
			}
			first, end := part*len(blocks)/len(parts), (part+1)*len(blocks)/len(parts)
			for i := first; i < end && ctx.Err() == nil; i++ {
				visit(&blocks[i], parts[part])
			}
			return nil
		})
	}

	if err := eachBlock((*block).count); err != nil {
		return err
	}
	merged := index{start: make([]uint32, nodes+1), entries: memory.Large[Entry](total)}
	x.layOut(&merged, parts)
	if err := x.copyInto(ctx, s.Threads, &merged); err != nil {
		return err
	}
	if err := eachBlock(func(b *block, next []uint32) { b.place(next, merged.entries) }); err != nil {
		return err
	}
	*x = merged
	return nil
}

func (b *block) count(counts []uint32) {
	for _, hit := range b.hits {
		counts[hit.Node]++
	}
}

// layOut sets merged's offsets, and turns each part's counts into the places
// of its first entries.
func (x *index) layOut(merged *index, parts [][]uint32) {
	var at uint32
	for v := range len(merged.start) - 1 {
		if x.start != nil {
			at += x.start[v+1] - x.start[v]
		}
		for _, part := range parts {
			part[v], at = at, at+part[v]
		}
		merged.start[v+1] = at
	}
}

// copyInto puts the old entries of each node ahead of its new ones.
func (x *index) copyInto(ctx context.Context, threads int, merged *index) error {
	const pieces = 64
	nodes := max(len(x.start)-1, 0)
	return parallel.For(ctx, threads, pieces, func(_, piece int) error {
		for v := piece * nodes / pieces; v < (piece+1)*nodes/pieces; v++ {
			if from, to := x.start[v], x.start[v+1]; from < to { // most nodes of a large graph have none
				copy(merged.entries[merged.start[v]:], x.entries[from:to])
			}
		}
		return nil
	})
}

// place writes each hit at its node's next place in entries.
func (b *block) place(next []uint32, entries []Entry) {
	// One flat loop: a loop for each RR set would mispredict its end.
	var i uint32
	for at, hit := range b.hits {
		entries[next[hit.Node]] = Entry{Set: b.first + i, Dist: hit.Dist}
		next[hit.Node]++
		var ended uint32
		if uint32(at+1) == b.ends[i] {
			ended = 1
		}
		i += ended
	}
}

// View is the first Size RR sets of a pool. It is immutable, and should be
// dropped when the pool grows, or the old index stays in memory.
type View struct {
	Size       int
	Population float64            // the nodes that the roots stand for
	Sentinels  *cascade.Sentinels // nil if the RR sets are whole
	Replaced   float64            // the mean number of a set's nodes that a sentinel seed replaced

	start, end []uint32
	entries    []Entry
	hits       int64
}

// View returns the first size RR sets, which must have been drawn.
func (p *Pool) View(size int) *View {
	x := &p.index
	v := &View{
		Size: size, Population: p.roots.mass, Sentinels: p.cut.Sentinels,
		start: x.start, end: x.start[1:], entries: x.entries, hits: int64(len(x.entries)),
		Replaced: float64(p.dropped.Load()) / float64(p.size),
	}
	if size == p.size {
		return v
	}
	end := make([]uint32, len(v.end))
	v.hits = 0
	for node := range end {
		all := v.Of(uint32(node))
		kept := sort.Search(len(all), func(i int) bool { return int(all[i].Set) >= size })
		end[node] = x.start[node] + uint32(kept)
		v.hits += int64(kept)
	}
	v.end = end
	return v
}

// Of returns the entries of a node.
func (v *View) Of(node uint32) []Entry { return v.entries[v.start[node]:v.end[node]] }

// Nodes returns the number of nodes in the graph.
func (v *View) Nodes() int { return len(v.end) }

// Unit returns the number of active roots that one covered RR set stands for.
func (v *View) Unit() float64 { return v.Population / float64(v.Size) }

// Reach returns the number of active roots that so many covered RR sets stand for.
func (v *View) Reach(covered int) float64 {
	return float64(covered) * v.Population / float64(v.Size)
}

// MeanSize returns the mean number of nodes that were visited for an RR set.
func (v *View) MeanSize() float64 { return float64(v.hits)/float64(v.Size) + v.Replaced }

// Shared returns a function that counts the entries which lie in some nodes' RR sets.
func (v *View) Shared(nodes ...uint32) func([]Entry) int {
	holds := make([]uint8, v.Size)
	for _, node := range nodes {
		for _, e := range v.Of(node) {
			holds[e.Set] = 1
		}
	}
	return func(entries []Entry) (count int) {
		for _, e := range entries {
			count += int(holds[e.Set])
		}
		return count
	}
}

// ShareInSetsOf returns the share of all the nodes visited that lie in some nodes' RR sets.
func (v *View) ShareInSetsOf(nodes ...uint32) float64 {
	shared, count := v.Shared(nodes...), 0
	for other := range uint32(v.Nodes()) {
		count += shared(v.Of(other))
	}
	return float64(count) / (v.MeanSize() * float64(v.Size))
}
