package cover

import (
	"math"
	"slices"
	"sort"
)

// Ranking lists the candidates by a falling bound on what they can gain for their
// cost. It serves any demands on the views that it was made for, so a search
// looks only at the few nodes that could win.
type Ranking struct {
	Candidates
	nodes  []uint32
	bounds []float32
}

// RankingBytes is the memory that NewRanking needs.
func RankingBytes(nodes int) int64 { return 10 * int64(nodes) }

// Bounds are rounded up to a float's exponent and four further bits. That leaves
// few enough classes for a counting sort. Class 0 is for nodes in no RR set.
const (
	droppedBits = 23 - 4
	classCount  = 1<<(31-droppedBits) + 1
)

func classAbove(bound float64) uint16 {
	return uint16(math.Float32bits(float32(min(bound, 1e38)))>>droppedBits + 1)
}

func boundOf(class uint16) float32 { return math.Float32frombits(uint32(class) << droppedBits) }

// NewRanking ranks the candidates for demands, whatever their horizons and needs.
func NewRanking(c Candidates, demands []Demand) *Ranking {
	units := make([]float64, len(demands))
	for i, d := range demands {
		units[i] = d.View.Unit()
	}
	var starts [classCount]uint32
	classes := make([]uint16, c.Count(demands[0].View.Nodes()))
	for i := range classes {
		v, gain := c.At(i), 0.0
		for j, d := range demands {
			gain += units[j] * float64(len(d.View.Of(v)))
		}
		if gain > 0 {
			classes[i] = classAbove(c.perCost(gain, v))
			starts[classes[i]]++
		}
	}
	var ranked uint32
	for class, count := range slices.Backward(starts[:]) {
		starts[class] = ranked
		ranked += count
	}
	r := &Ranking{Candidates: c, nodes: make([]uint32, ranked), bounds: make([]float32, ranked)}
	for i, class := range classes {
		if class > 0 {
			place := starts[class]
			r.nodes[place], r.bounds[place] = c.At(i), boundOf(class)
			starts[class]++
		}
	}
	return r
}

// atLeast returns the nodes whose bound is at least least.
func (r *Ranking) atLeast(least float64) []uint32 {
	return r.nodes[:sort.Search(len(r.bounds), func(i int) bool { return float64(r.bounds[i]) < least })]
}
