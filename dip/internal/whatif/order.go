package whatif

import (
	"math"
	"slices"

	"github.com/tapdip/tapdip/internal/cascade"
)

// A label's bucket is its float's exponent and next few bits, so that the buckets suit any scale of time.
const (
	bucketBits = 7
	perOctave  = 1 << bucketBits
	octaves    = 256
)

// order keeps nodes roughly sorted by their labels, at a constant cost for each change.
// A nil order keeps nothing.
type order struct {
	buckets  [octaves * perOctave][]entry
	inOctave [octaves]int
	size     int
	position []uint32 // of each node in its bucket
	scratch  []float32
}

type entry struct {
	node  uint32
	label float32
}

func bucketOf(label float32) int { return int(math.Float32bits(label) << 1 >> (24 - bucketBits)) } // without the sign

func (o *order) clear() {
	for octave, count := range &o.inOctave {
		for b := octave * perOctave; count > 0; b++ {
			count -= len(o.buckets[b])
			o.buckets[b] = o.buckets[b][:0]
		}
	}
	o.inOctave, o.size = [octaves]int{}, 0
}

func (o *order) insert(v uint32, label float32) {
	if o == nil {
		return
	}
	if missing := int(v) + 1 - len(o.position); missing > 0 {
		o.position = append(o.position, make([]uint32, missing)...)
	}
	b := bucketOf(label)
	o.position[v] = uint32(len(o.buckets[b]))
	o.buckets[b] = append(o.buckets[b], entry{node: v, label: label})
	o.inOctave[b/perOctave]++
	o.size++
}

func (o *order) remove(v uint32, label float32) {
	if o == nil {
		return
	}
	b := bucketOf(label)
	bucket, at := o.buckets[b], o.position[v]
	last := bucket[len(bucket)-1]
	bucket[at], o.position[last.node] = last, at
	o.buckets[b] = bucket[:len(bucket)-1]
	o.inOctave[b/perOctave]--
	o.size--
}

// kth returns the k-th least label, counting from 1, with the numbers of labels
// that are below it and not above it. It is cascade.Never if there are fewer.
func (o *order) kth(k int) (label float32, before, upTo int) {
	o.scratch = o.scratch[:0]
	if k > o.size {
		return cascade.Never, o.size, o.size
	}
	b := 0
	for ; before+o.inOctave[b/perOctave] < k; b += perOctave {
		before += o.inOctave[b/perOctave]
	}
	for ; before+len(o.buckets[b]) < k; b++ {
		before += len(o.buckets[b])
	}
	for _, e := range o.buckets[b] {
		o.scratch = append(o.scratch, e.label)
	}
	slices.Sort(o.scratch)
	label = o.scratch[k-before-1]
	first, _ := slices.BinarySearch(o.scratch, label)
	end, _ := slices.BinarySearch(o.scratch, math.Nextafter32(label, cascade.Never))
	return label, before + first, before + end
}

// appendBetween lists the nodes with labels from low to high.
func (o *order) appendBetween(nodes []uint32, low, high float32) []uint32 {
	for b, last := bucketOf(low), bucketOf(high); b <= last; b++ {
		if o.inOctave[b/perOctave] == 0 {
			b |= perOctave - 1 // to the octave's end
			continue
		}
		for _, e := range o.buckets[b] {
			if low <= e.label && e.label <= high {
				nodes = append(nodes, e.node)
			}
		}
	}
	return nodes
}
