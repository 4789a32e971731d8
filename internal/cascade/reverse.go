package cascade

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// Cut says where a reverse search ends.
type Cut struct {
	Horizon float32
	Stops   *Stops // may be nil
}

// Start is a sample to draw: a realisation and a root.
type Start struct {
	Key  random.Stream
	Root uint32
}

// Member is a node of one of a batch of samples.
type Member struct {
	Hit
	Sample uint16
	queued bool // for the next level
}

// Walker draws reverse samples. It is scratch memory for one goroutine.
//
// It searches many samples at once, a level at a time, so that there is always a
// batch of nodes to expand. A node that comes nearer joins the next level again.
type Walker struct {
	expander expander
	members  []Member
	level    []uint32 // indexes of members
	next     []uint32
	stopped  []Hit // by sample: the seed that stopped it, if Dist is not Never

	// A hash table of members. A slot holds base plus an index, so raising base
	// empties the table.
	slots      []uint32
	base, used uint32

	batch int
}

// NewWalker returns a walker on n.
func (n *Network) NewWalker() *Walker {
	return &Walker{expander: expander{net: n}, slots: make([]uint32, 1<<14), base: 1, batch: 1}
}

// Bytes returns about how much memory the walker has come to hold.
func (w *Walker) Bytes() int64 {
	return 48*int64(cap(w.members)) + 4*int64(len(w.slots)) + 48*int64(cap(w.expander.live))
}

// Batch returns how many samples are best drawn at once, by the size of the
// last. No sample depends on it.
func (w *Walker) Batch() int { return w.batch }

// Visited returns how many members the last call found, before any sample shrank.
func (w *Walker) Visited() int { return int(w.used) }

// Sample returns, for each start, every node that reaches the root within the
// cut, with its shortest distance. They come in no particular order, and are
// valid until the next call.
func (w *Walker) Sample(ctx context.Context, starts []Start, cut *Cut) ([]Member, error) {
	w.reset()
	w.stopped = resized(w.stopped, len(starts))
	roots := resized(w.expander.arrivals, len(starts))
	for i, s := range starts {
		roots[i], w.stopped[i] = arrival{Hit{s.Root, 0}, uint32(i)}, Hit{0, Never}
	}
	w.admit(roots, cut)
	for steps := 0; len(w.next) > 0; {
		w.level, w.next = w.next, w.level[:0]
		origins := w.takeLevel(starts)
		for batch := range slices.Chunk(origins, batchSize) {
			if steps += len(batch); steps >= pollEvery {
				if steps = 0; ctx.Err() != nil {
					return nil, ctx.Err()
				}
			}
			w.expander.origins = batch
			w.admit(w.expander.expand(&w.expander.net.in, cut.Horizon), cut)
		}
		w.expander.origins = origins[:0]
	}
	const membersInBatch = 2048
	w.batch = max(min(membersInBatch*len(starts)/(len(w.members)+1), 2*len(starts), batchSize), 1)
	if cut.Stops != nil {
		w.shrinkStopped()
	}
	return w.members, ctx.Err()
}

func (w *Walker) reset() {
	if w.base, w.used = w.base+w.used, 0; w.base > math.MaxUint32/2 {
		clear(w.slots)
		w.base = 1
	}
	w.members, w.next = w.members[:0], w.next[:0]
}

// takeLevel fixes the whole level before any of it is expanded, so that how it
// is cut into batches cannot matter.
func (w *Walker) takeLevel(starts []Start) []origin {
	origins, kept := resized(w.expander.origins, len(w.level)), 0
	for _, i := range w.level {
		m := &w.members[i]
		m.queued = false
		origins[kept] = origin{starts[m.Sample].Key.At(m.Node), m.Hit, uint32(m.Sample)}
		kept += b2i(w.stopped[m.Sample].Dist == Never)
	}
	return origins[:kept]
}

func hash(node uint32, sample uint16) uint32 {
	return uint32((uint64(node)<<16 | uint64(sample)) * 0x9e3779b97f4a7c15 >> 32)
}

// admit records the arrivals that are new to their sample, or nearer than before.
func (w *Walker) admit(arrivals []arrival, cut *Cut) {
	if cut.Stops != nil {
		w.noteStops(arrivals, cut.Stops)
	}
	if most := len(w.members) + len(arrivals); 2*most > len(w.slots) {
		w.growSlots(most)
	}
	count, queued := len(w.members), len(w.next)
	members, next := resized(w.members, count+len(arrivals)), resized(w.next, queued+len(arrivals))
	slots, base, mask := w.slots, w.base, uint32(len(w.slots)-1)
	for _, a := range arrivals {
		for at := hash(a.Node, uint16(a.tag)) & mask; ; at = (at + 1) & mask {
			if slots[at] < base {
				slots[at], members[count], next[queued] = base+uint32(count), Member{a.Hit, uint16(a.tag), true}, uint32(count)
				count, queued = count+1, queued+1
				break
			}
			if m := &members[slots[at]-base]; m.Node == a.Node && m.Sample == uint16(a.tag) {
				if a.Dist < m.Dist {
					next[queued] = slots[at] - base
					queued += b2i(!m.queued)
					m.Dist, m.queued = a.Dist, true
				}
				break
			}
		}
	}
	w.members, w.next, w.used = members[:count], next[:queued], uint32(count)
}

func (w *Walker) growSlots(members int) {
	size := len(w.slots)
	for size < 4*members {
		size *= 2
	}
	w.slots, w.base = make([]uint32, size), 1
	for i, m := range w.members {
		at := hash(m.Node, m.Sample) & uint32(size-1)
		for w.slots[at] != 0 {
			at = (at + 1) & uint32(size-1)
		}
		w.slots[at] = 1 + uint32(i)
	}
}
