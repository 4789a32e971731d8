package cascade

import (
	"context"
	"encoding/binary"

	"github.com/tapdip/tapdip/internal/parallel"
)

// envelope bounds the hazards of one node's arcs, which are in falling order. After
// its sure arcs the list is cut into segments, each with a share of the darts.
type envelope struct {
	// The running total of the shares. That of the last segment is always
	// allShares, so its place holds the mean number of darts.
	ends [segments]uint8
	from uint32 // where the list starts, which is here to save a cache miss
	sure uint32 // arcs of probability 1, whose hazard is infinite
}

func (e *envelope) mean() dartMean { return dartMean(e.ends[segments-1]) }

// packedEnds returns the running totals in one word, the first in the lowest byte.
func (e *envelope) packedEnds() uint64 {
	const lastByte = 8 * (segments - 1)
	return binary.LittleEndian.Uint64(e.ends[:])&(1<<lastByte-1) | allShares<<lastByte
}

const (
	segments  = 8
	allShares = 128 // leaves each byte of ends a bit for comparing them all at once
)

// segmentStarts is in 256ths of a list. The first segments are short, since hazards fall fastest there.
var segmentStarts = [segments + 1]uint32{0, 4, 12, 28, 56, 96, 144, 200, 256}

// segmentStart returns where segment k begins in a list of so many arcs.
func segmentStart(k int, arcs uint32) uint32 {
	return uint32((uint64(arcs)*uint64(segmentStarts[k]) + 255) >> 8)
}

// PrepareSimulation does, on so many threads, what the first simulator would otherwise do alone.
func (n *Network) PrepareSimulation(threads int) {
	if n.out.envelopes == nil {
		return
	}
	n.envelopesMade.Do(func() {
		const nodesInJob = 16 * batchSize
		nodes := n.Graph.Nodes()
		_ = parallel.For(context.Background(), threads, (nodes+nodesInJob-1)/nodesInJob, func(_, job int) error {
			end := min((job+1)*nodesInJob, nodes)
			for first := job * nodesInJob; first < end; first += batchSize {
				n.makeEnvelopes(uint32(first), n.out.envelopes[first:min(first+batchSize, end)])
			}
			return nil // so there is no error to report
		})
		n.out.envelopes[nodes].from = n.out.Start[nodes]
	})
}

// makeEnvelopes sets those of a batch of nodes, from first on. The likeliest target
// of each segment is looked up in a loop of its own, so that the misses overlap.
func (n *Network) makeEnvelopes(first uint32, envelopes []envelope) {
	var topStore [batchSize * segments]uint32
	tops, start, other, class := topStore[:segments*len(envelopes)], n.out.Start[first:], n.out.Other, n.class
	for i := range envelopes {
		at, end := start[i], start[i+1]
		for at < end && n.byClass[class[other[at]]].p == 1 {
			at++
		}
		envelopes[i].from, envelopes[i].sure = start[i], at-start[i]
		for k := 0; k < segments && at < end; k++ {
			tops[segments*i+k] = other[min(at+segmentStart(k, end-at), end-1)]
		}
	}
	for i, v := range tops {
		tops[i] = uint32(class[v])
	}
	for i := range envelopes {
		e := &envelopes[i]
		arcs := start[i+1] - e.from - e.sure
		if arcs == 0 {
			continue
		}
		var masses [segments]float32
		var total float32
		for k, class := range tops[segments*i:][:segments] {
			length := segmentStart(k+1, arcs) - segmentStart(k, arcs)
			masses[k] = float32(float32(int32(length)) * n.hazards[class]) // the conversion forbids a fused multiply-add
			total += masses[k]
		}
		for mean := meanAbove(total); !e.shareOut(mean, &masses); {
			mean++
		}
	}
}

// shareOut sets e.ends so that each segment expects at least its mass of darts, and
// reports whether the mean is enough for that.
func (e *envelope) shareOut(mean dartMean, masses *[segments]float32) bool {
	var ends [segments]int
	perDart, used := allShares/dartMeans[mean], 0
	for k, mass := range masses {
		used += int(mass*perDart) + oneIf(mass > 0)
		ends[k] = used
	}
	for k := range e.ends {
		e.ends[k] = uint8(ends[k] + allShares - used) // the spare shares go to the first segment, which is never empty
	}
	e.ends[segments-1] = uint8(mean)
	return used <= allShares
}
