package graph

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/random"
)

const leadsNowhere = "an arc leads to no node"

// verify checks what a binary copy's checksum cannot: that its writer was right
// about everything that the samplers rely on without looking.
func (g *Graph) verify(ctx context.Context) error {
	in, nodes := &g.In, g.Nodes()
	switch {
	case !slices.IsSorted(g.Names.ends) || g.Names.ends[nodes-1] != uint64(len(g.Names.text)):
		return damaged("its node ids are out of place")
	case in.Start[0] != 0 || !slices.IsSorted(in.Start) || int(in.Start[nodes]) != len(in.Other):
		return damaged("its offsets are out of place")
	case slices.ContainsFunc(in.Prob, func(p float32) bool { return !(p >= 0 && p <= 1) }),
		slices.ContainsFunc(in.Scale, func(s float32) bool { return !(s >= 0 && s <= math.MaxFloat32) }):
		return damaged("an arc has an impossible probability or delay")
	case g.Symmetric:
		return in.verifySymmetric(ctx)
	}
	seenBy := make([]uint32, nodes) // 1 + the last node whose list held this one
	for v := range uint32(nodes) {
		if cancelled(ctx, int(v)) {
			return ctx.Err()
		}
		seenBy[v] = v + 1
		for _, u := range in.Of(v) {
			if int(u) >= nodes {
				return damaged(leadsNowhere)
			}
			if seenBy[u] == v+1 {
				return damaged("an arc is a loop or a repeat")
			}
			seenBy[u] = v + 1
		}
	}
	return nil
}

// verifySymmetric checks that the lists can serve as Out as they are. Each must
// rise strictly by degree and then by number. And each arc must have its mirror
// image, which holds if the arcs' hashes cancel with opposite signs.
func (l *Lists) verifySymmetric(ctx context.Context) error {
	const piece = 1024
	nodes := len(l.Start) - 1
	classes := l.degreeClasses()
	scratch := make([][]uint16, parallel.Threads(0))
	var balance atomic.Uint64
	err := parallel.For(ctx, 0, (nodes+piece-1)/piece, func(worker, job int) error {
		first, last := uint32(job*piece), uint32(min((job+1)*piece, nodes))
		others := l.Other[l.Start[first]:l.Start[last]]
		scratch[worker] = slices.Grow(scratch[worker][:0], len(others))
		found := scratch[worker][:len(others)]
		for i, u := range others { // a loop of its own, so that the cache misses overlap
			if int(u) >= len(classes) {
				return damaged(leadsNowhere)
			}
			found[i] = classes[u]
		}
		var sum uint64
		for v := first; v < last; v++ {
			listSum, inOrder := checkList(v, l.Of(v), found[l.Start[v]-l.Start[first]:])
			if !inOrder {
				return damaged("an arc is a loop, a repeat or out of order")
			}
			sum += listSum
		}
		balance.Add(sum)
		return nil
	})
	if err == nil && balance.Load() != 0 {
		return damaged("it claims to be undirected and is not")
	}
	return err
}

// checkList sums the hashes of v's arcs, and reports whether they rise strictly and hold no loop.
func checkList(v uint32, others []uint32, classes []uint16) (sum uint64, inOrder bool) {
	var previous uint64
	classes = classes[:len(others)]
	for i, u := range others {
		rank := pair(uint32(classes[i]), u) + 1
		if u == v || rank <= previous {
			return 0, false
		}
		previous = rank
		sum += signedHash(u, v)
	}
	return sum, true
}

// degreeClasses returns, for each node, the number of lower degrees that occur. That
// is half the size of the degrees, and [MaxArcs] keeps it below 2^16.
func (l *Lists) degreeClasses() []uint16 {
	classes := make([]uint16, len(l.Start)-1)
	ofDegree := make([]uint16, l.MaxDegree()+1)
	for v := range uint32(len(classes)) {
		ofDegree[l.Degree(v)] = 1
	}
	var lower uint16
	for degree, occurs := range ofDegree {
		ofDegree[degree] = lower
		lower += occurs
	}
	for v := range classes {
		classes[v] = ofDegree[l.Degree(uint32(v))]
	}
	return classes
}

// pair packs two numbers into one that sorts by the first, and then by the second.
func pair(first, second uint32) uint64 { return uint64(first)<<32 | uint64(second) }

// signedHash returns a hash of an arc that is the negative of its mirror image's.
func signedHash(u, v uint32) uint64 {
	hash, _ := random.Stream(pair(min(u, v), max(u, v))).Next()
	sign := uint64((int64(u) - int64(v)) >> 63) // all ones or none, since a branch could not be predicted
	return (hash ^ sign) - sign
}
