// Package random is a keyed generator: any stream can be started from its key
// in a few cycles. Every RR set, run and node has a stream of its own, so no
// result depends on the order in which they are drawn.
package random

// Stream is the state of a SplitMix64 generator (Steele, Lea and Flood, 2014).
type Stream uint64

const (
	step   = 0x9e3779b97f4a7c15 // SplitMix64's increment
	stride = 0xd1342543de82ef95 // keeps the streams of neighbouring nodes apart
)

// Next returns 64 random bits and the stream that follows them. Passing the
// state by value keeps it in a register.
func (s Stream) Next() (uint64, Stream) {
	s += step
	z := uint64(s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31, s
}

// Ahead returns the stream as it is after n more draws, or before them if n is negative.
func (s Stream) Ahead(n int) Stream { return s + Stream(n)*step }

// Child returns the i-th of a family of independent streams.
func (s Stream) Child(i uint64) Stream {
	key, _ := s.Next()
	key, _ = Stream(key + i*stride).Next()
	return Stream(key)
}

// At is a cheaper Child, for a stream that came from Child and whose children
// have none of their own.
func (s Stream) At(node uint32) Stream { return s + Stream(node)*stride }

// Parent undoes At.
func (s Stream) Parent(node uint32) Stream { return s - Stream(node)*stride }

// Below maps 32 random bits to [0, n).
func Below(bits, n uint32) uint32 { return uint32(uint64(bits) * uint64(n) >> 32) }

// Unit maps 64 random bits to (0, 1).
func Unit(bits uint64) float64 { return (float64(bits>>12) + 0.5) / (1 << 52) }

// Shuffle puts a uniformly random choice of nodes, in random order, in the
// first k places. A larger k extends the same choice.
func (s Stream) Shuffle(nodes []uint32, k int) {
	for i := range k {
		j := s.partner(i, len(nodes))
		nodes[i], nodes[j] = nodes[j], nodes[i]
	}
}

// Unshuffle undoes Shuffle.
func (s Stream) Unshuffle(nodes []uint32, k int) {
	for i := k - 1; i >= 0; i-- {
		j := s.partner(i, len(nodes))
		nodes[i], nodes[j] = nodes[j], nodes[i]
	}
}

// partner returns the place that step i of a Fisher–Yates shuffle swaps with.
func (s Stream) partner(i, n int) int {
	bits, _ := s.At(uint32(i)).Next()
	return min(n-1, i+int(Unit(bits)*float64(n-i)))
}
