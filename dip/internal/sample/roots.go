package sample

import (
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// Population is the nodes that a pool's roots are drawn from.
type Population struct {
	Members []uint32 // nil for all nodes

	// Values, if not nil, is by node. Roots are then drawn in proportion to them,
	// and stand for Mass nodes in all. Some member's value must be positive.
	Values []float64
	Mass   float64
}

// roots goes round a population's strata in a random order. Without values, each
// member is a stratum. With them, the members are laid end to end, each as long as
// its value, and that line is cut into as many equal strata as there are members on it.
//
// That is never worse than drawing roots independently (Hoeffding, 1963), and much
// better when seeds reach little more than themselves.
type roots struct {
	strata []uint32 // in their random order; without values, the members themselves
	mass   float64

	// Only with values.
	valued []uint32  // the members whose value is positive
	ends   []float64 // of each of those on the line, on which a stratum has the length 1
	firsts []uint32  // by stratum, and one more: the first of valued that ends past its start
}

func (p Population) size(nodes int) int {
	if p.Members == nil {
		return nodes
	}
	return len(p.Members)
}

// bytes is the memory that newRoots needs.
func (p Population) bytes(nodes int) int64 {
	if p.Values == nil {
		return 4 * int64(p.size(nodes))
	}
	return 20 * int64(p.size(nodes))
}

func newRoots(p Population, nodes int, key random.Stream) *roots {
	r := &roots{strata: slices.Clone(p.Members), mass: float64(p.size(nodes))}
	if p.Members == nil {
		r.strata = upTo(nodes)
	}
	if p.Values != nil {
		r.valued = slices.DeleteFunc(r.strata, func(v uint32) bool { return p.Values[v] == 0 })
		r.strata, r.mass = upTo(len(r.valued)), p.Mass
		r.layOut(p.Values)
	}
	key.Shuffle(r.strata, len(r.strata))
	return r
}

func upTo(count int) []uint32 {
	numbers := make([]uint32, count)
	for i := range numbers {
		numbers[i] = uint32(i)
	}
	return numbers
}

func (r *roots) layOut(values []float64) {
	count := len(r.valued)
	r.ends, r.firsts = make([]float64, count), make([]uint32, 0, count+1)
	var total float64
	for i, v := range r.valued {
		total += values[v]
		r.ends[i] = total
	}
	for i := range r.ends {
		r.ends[i] = r.ends[i] / total * float64(count)
		for float64(len(r.firsts)) < r.ends[i] {
			r.firsts = append(r.firsts, uint32(i))
		}
	}
	r.firsts = append(r.firsts, uint32(count-1))
}

// at returns the root of the RR set that has a given place in a round. Only with values does its key count.
func (r *roots) at(place int, key random.Stream) uint32 {
	if r.valued == nil {
		return r.strata[place]
	}
	return r.within(r.strata[place], key)
}

// within draws a point of a stratum, and returns the member that it falls on.
func (r *roots) within(stratum uint32, key random.Stream) uint32 {
	bits, _ := key.Child(0).Next()
	first, last := r.firsts[stratum], r.firsts[stratum+1]
	passed, _ := slices.BinarySearch(r.ends[first:last], float64(stratum)+random.Unit(bits))
	return r.valued[int(first)+passed]
}
