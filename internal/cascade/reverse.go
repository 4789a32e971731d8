package cascade

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// Cut says where a reverse search ends.
type Cut struct {
	Horizon   float32
	Sentinels *Sentinels // may be nil
}

// Start is an RR set to draw: the key of its live-edge graph, and its root.
type Start struct {
	Key  random.Stream
	Root uint32
}

// Member is a node of one of a batch of RR sets, with its distance to the root.
type Member struct {
	Hit
	Set    uint16 // an index into the batch
	queued bool   // for the next level
}

// Sampler draws RR sets with distances. It is scratch memory for one goroutine.
//
// It searches many sets at once, a level at a time, so that there is always a
// batch of nodes to expand. A node that comes nearer joins the next level again,
// as in the Bellman–Ford algorithm.
type Sampler struct {
	expander expander
	members  []Member
	level    []uint32 // indexes of members
	next     []uint32
	stopped  []Hit // by set: the sentinel seed that ended it, if Dist is not Never

	// A hash table of members, with linear probing. A slot holds base plus an
	// index, and is empty if it is below base. So raising base empties the table.
	slots      []uint32
	base, used uint32

	batch int
}

// NewSampler returns a sampler on n.
func (n *Network) NewSampler() *Sampler {
	return &Sampler{expander: expander{net: n}, slots: make([]uint32, 1<<14), base: 1, batch: 1}
}

// Bytes returns about how much memory the sampler has come to hold.
func (s *Sampler) Bytes() int64 {
	return 48*int64(cap(s.members)) + 4*int64(len(s.slots)) + 48*int64(cap(s.expander.live))
}

// Batch returns how many sets are best drawn at once, by the size of the last.
// No set depends on it.
func (s *Sampler) Batch() int { return s.batch }

// Visited returns how many members the last call found, before any set was
// replaced by a sentinel seed.
func (s *Sampler) Visited() int { return int(s.used) }

// Sample returns, for each start, every node that reaches the root within the
// cut, with its shortest distance. They come in no particular order, and are
// valid until the next call.
func (s *Sampler) Sample(ctx context.Context, starts []Start, cut *Cut) ([]Member, error) {
	s.reset()
	s.stopped = resized(s.stopped, len(starts))
	roots := resized(s.expander.arrivals, len(starts))
	for i, start := range starts {
		roots[i] = arrival{Hit: Hit{Node: start.Root}, tag: uint32(i)}
		s.stopped[i] = Hit{Dist: Never}
	}
	s.admit(roots, cut)
	for sincePoll := 0; len(s.next) > 0; {
		s.level, s.next = s.next, s.level[:0]
		origins := s.takeLevel(starts)
		for batch := range slices.Chunk(origins, batchSize) {
			sincePoll += len(batch)
			if sincePoll >= pollEvery {
				if ctx.Err() != nil {
					return nil, ctx.Err()
				}
				sincePoll = 0
			}
			s.expander.origins = batch
			s.admit(s.expander.expand(&s.expander.net.in, cut.Horizon), cut)
		}
		s.expander.origins = origins[:0]
	}
	s.adaptBatch(len(starts))
	if cut.Sentinels != nil {
		s.replaceStopped()
	}
	return s.members, ctx.Err()
}

// adaptBatch aims at a number of members that stays in the cache, and at most doubles.
func (s *Sampler) adaptBatch(sets int) {
	const membersInBatch = 2048
	fitting := membersInBatch * sets / (len(s.members) + 1)
	s.batch = max(min(fitting, 2*sets, batchSize), 1)
}

func (s *Sampler) reset() {
	s.base += s.used
	s.used = 0
	if s.base > math.MaxUint32/2 {
		clear(s.slots)
		s.base = 1
	}
	s.members, s.next = s.members[:0], s.next[:0]
}

// takeLevel fixes the whole level before any of it is expanded, so that how it
// is cut into batches cannot matter.
func (s *Sampler) takeLevel(starts []Start) []origin {
	origins, kept := resized(s.expander.origins, len(s.level)), 0
	for _, i := range s.level {
		m := &s.members[i]
		m.queued = false
		origins[kept] = origin{rng: starts[m.Set].Key.At(m.Node), Hit: m.Hit, tag: uint32(m.Set)}
		kept += oneIf(s.stopped[m.Set].Dist == Never)
	}
	return origins[:kept]
}

// hash is Fibonacci hashing of a member's node and set.
func hash(node uint32, set uint16) uint32 {
	return uint32((uint64(node)<<16 | uint64(set)) * 0x9e3779b97f4a7c15 >> 32)
}

// admit records the arrivals that are new to their set, or nearer than before,
// and queues them for the next level.
func (s *Sampler) admit(arrivals []arrival, cut *Cut) {
	if cut.Sentinels != nil {
		s.noteSentinels(arrivals, cut.Sentinels)
	}
	if most := len(s.members) + len(arrivals); 2*most > len(s.slots) {
		s.growSlots(most)
	}
	count, queued := len(s.members), len(s.next)
	members, next := resized(s.members, count+len(arrivals)), resized(s.next, queued+len(arrivals))
	slots, base, mask := s.slots, s.base, uint32(len(s.slots)-1)
	for _, a := range arrivals {
		set := uint16(a.tag)
		for at := hash(a.Node, set) & mask; ; at = (at + 1) & mask {
			if slots[at] < base {
				slots[at] = base + uint32(count)
				members[count] = Member{Hit: a.Hit, Set: set, queued: true}
				next[queued] = uint32(count)
				count++
				queued++
				break
			}
			if m := &members[slots[at]-base]; m.Node == a.Node && m.Set == set {
				if a.Dist < m.Dist {
					next[queued] = slots[at] - base
					queued += oneIf(!m.queued)
					m.Dist, m.queued = a.Dist, true
				}
				break
			}
		}
	}
	s.members, s.next, s.used = members[:count], next[:queued], uint32(count)
}

func (s *Sampler) growSlots(members int) {
	size := len(s.slots)
	for size < 4*members {
		size *= 2
	}
	s.slots, s.base = make([]uint32, size), 1
	mask := uint32(size - 1)
	for i, m := range s.members {
		at := hash(m.Node, m.Set) & mask
		for s.slots[at] != 0 {
			at = (at + 1) & mask
		}
		s.slots[at] = s.base + uint32(i)
	}
}
