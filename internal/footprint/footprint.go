// Package footprint holds where and when simulated runs of a plan reached each node.
// Package dip fills it in, and the solve command writes and draws it.
package footprint

import (
	"math"
	"unsafe"
)

// The most times and runs that a footprint can count.
const (
	MaxTimes = 24
	MaxRuns  = math.MaxUint16
)

// Footprint counts, for each node, the runs that reached it by each of some times.
type Footprint struct {
	Runs  int
	Times []float64 // rising, from 0 to the deadline

	Seeds  []uint32 // in the plan's order
	Active []uint32 // nodes that had the topic without being seeds

	// Passes lists the arcs over which nodes became active, in the first PassRuns runs.
	Passes   []Pass
	PassRuns int

	place   []uint32 // in reached, by node
	reached []tally  // the first is for all nodes that no run reached
}

// Pass is an arc that passed the topic on.
type Pass struct{ From, To uint32 }

// tally is the visits to one node.
type tally struct {
	timeSum float64
	at      [MaxTimes]uint16 // the runs that came by that time, and after the one before
}

// New returns a footprint without runs.
func New(nodes int, times []float64) *Footprint {
	return &Footprint{Times: times, place: make([]uint32, nodes), reached: make([]tally, 1)}
}

// Bytes returns the memory that f holds.
func (f *Footprint) Bytes() int64 {
	return 4*int64(len(f.place)) + int64(cap(f.reached))*int64(unsafe.Sizeof(tally{})) + 8*int64(cap(f.Passes))
}

// Visit is a node's becoming active in one run.
type Visit struct {
	Node   uint32
	Source uint32 // that passed the topic to it; the node itself if it had it from the start
	Time   float32
	Step   uint8 // the first of Times that is not before it
}

// AddRun counts a run, which has visited each node at most once.
func (f *Footprint) AddRun(run []Visit) {
	const enoughPasses = 1 << 17
	f.Runs++
	for _, v := range run {
		if f.place[v.Node] == 0 {
			f.place[v.Node], f.reached = uint32(len(f.reached)), append(f.reached, tally{})
		}
	}
	for _, v := range run { // a loop without branches, so that its cache misses overlap
		t := &f.reached[f.place[v.Node]]
		t.timeSum += float64(v.Time)
		t.at[v.Step]++
	}
	if len(f.Passes) >= enoughPasses {
		return
	}
	f.PassRuns++
	for _, v := range run {
		if v.Source != v.Node {
			f.Passes = append(f.Passes, Pass{From: v.Source, To: v.Node})
		}
	}
}

// Visits returns the number of runs that reached v by the deadline.
func (f *Footprint) Visits(v uint32) (runs int) {
	if f.place[v] == 0 {
		return 0
	}
	for _, count := range &f.reached[f.place[v]].at {
		runs += int(count)
	}
	return runs
}

// Chance returns the share of runs that reached v by the deadline.
func (f *Footprint) Chance(v uint32) float64 { return float64(f.Visits(v)) / float64(f.Runs) }

// Time returns the mean time at which those runs reached v, or NaN if there are none.
func (f *Footprint) Time(v uint32) float64 {
	return f.reached[f.place[v]].timeSum / float64(f.Visits(v))
}

// AddChances adds to each of sums the share of runs that reached v by that one of Times.
func (f *Footprint) AddChances(sums []float64, v uint32) {
	if f.place[v] == 0 {
		return
	}
	runs := 0
	for step, count := range f.reached[f.place[v]].at[:len(sums)] {
		runs += int(count)
		sums[step] += float64(runs) / float64(f.Runs)
	}
}

// Ranking returns all nodes: the seeds in their order, the active nodes, and then the
// others by falling chance. It is a counting sort.
func (f *Footprint) Ranking() []uint32 {
	ranking := append(append(make([]uint32, 0, len(f.place)), f.Seeds...), f.Active...)
	isFirst := make([]bool, len(f.place))
	for _, v := range ranking {
		isFirst[v] = true
	}
	next := make([]int, f.Runs+1) // by the number of visits
	for v, first := range isFirst {
		if !first {
			next[f.Visits(uint32(v))]++
		}
	}
	for visits, at := f.Runs, len(ranking); visits >= 0; visits-- {
		next[visits], at = at, at+next[visits]
	}
	ranking = ranking[:len(f.place)]
	for v, first := range isFirst {
		if visits := f.Visits(uint32(v)); !first {
			ranking[next[visits]] = uint32(v)
			next[visits]++
		}
	}
	return ranking
}
