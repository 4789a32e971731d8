package oracle

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Seeded returns the generator that the random models use.
func Seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

// Small returns a random graph that can be enumerated. Its first nodes form a
// core with uncertain arcs. Each of those may have up to so many leaves, on arcs
// that always pass.
func Small(seed uint64, core, arcs, leaves int) *Model {
	rng, m := Seeded(seed), &Model{Nodes: core, End: 3}
	scale := func() float64 { return float64(1+rng.IntN(12)) / 4 }
	for len(m.Arcs) < arcs {
		a := Arc{From: rng.IntN(core), To: rng.IntN(core), Prob: float64(2+rng.IntN(7)) / 10, Scale: scale()}
		repeated := slices.ContainsFunc(m.Arcs, func(b Arc) bool { return a.From == b.From && a.To == b.To })
		if a.From != a.To && !repeated {
			m.Arcs = append(m.Arcs, a)
		}
	}
	for v := range core {
		for range rng.IntN(leaves + 1) {
			m.Arcs = append(m.Arcs, Arc{From: v, To: m.Nodes, Prob: 1, Scale: 2 * scale()})
			m.Nodes++
		}
	}
	return m
}

// WithHubs returns a random graph whose low nodes have high degrees.
func WithHubs(seed uint64, nodes, arcs int) *Model {
	rng, m, seen := Seeded(seed), &Model{Nodes: nodes, End: 2}, map[[2]int]bool{}
	for len(m.Arcs) < arcs {
		from := int(float64(nodes) * math.Pow(rng.Float64(), 3))
		to := int(float64(nodes) * math.Pow(rng.Float64(), 2))
		if from != to && !seen[[2]int{from, to}] {
			seen[[2]int{from, to}] = true
			m.Arcs = append(m.Arcs, Arc{From: from, To: to, Prob: math.Pow(rng.Float64(), 2), Scale: 0.5 + rng.Float64()})
		}
	}
	return m
}

// AddStar gives hub so many new leaves, on arcs that always pass.
func (m *Model) AddStar(hub, leaves int, delay float64) {
	for range leaves {
		m.Arcs = append(m.Arcs, Arc{From: hub, To: m.Nodes, Prob: 1, Scale: delay})
		m.Nodes++
	}
}

// Exponential returns the law of delays with the given mean, for Simulate.
func Exponential(mean float64) func(*rand.Rand) float64 {
	return func(rng *rand.Rand) float64 { return mean * rng.ExpFloat64() }
}

// SimulatedMean estimates the number of nodes that are active by m.End.
func (m *Model) SimulatedMean(seeds []int, runs int, law func(*rand.Rand) float64) (mean, standardError float64) {
	rng, squares := Seeded(2), 0.0
	for range runs {
		x := float64(len(m.Simulate(rng, seeds, law)))
		mean += x / float64(runs)
		squares += x * x / float64(runs)
	}
	return mean, math.Sqrt(max(squares-mean*mean, 0) / float64(runs-1))
}

// Subsets returns every set of the first n nodes but the empty one, small ones first.
func Subsets(n int) (all [][]int) {
	for mask := 1; mask < 1<<n; mask++ {
		var set []int
		for v := range n {
			if mask>>v&1 == 1 {
				set = append(set, v)
			}
		}
		all = append(all, set)
	}
	slices.SortStableFunc(all, func(a, b []int) int { return len(a) - len(b) })
	return all
}
