package cover

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/sample"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/random"
)

const nodes = 12

// instance returns two demands on RR sets of a random graph, and its candidates.
func instance(t *testing.T, seed uint64) (*Ranking, []Demand) {
	rng, edges := rand.New(rand.NewPCG(seed, 1)), graph.NewEdges(false, false, nil)
	for v := range nodes {
		_, _ = edges.AddNode(fmt.Append(nil, v))
	}
	for range 20 {
		_ = edges.Add(rng.Uint32N(nodes), rng.Uint32N(nodes), 0, 0)
	}
	g, err := graph.Build(t.Context(), edges, graph.Forward)
	if err != nil {
		t.Fatal(err)
	}
	source := sample.Source{Network: cascade.NewNetwork(g, cascade.Constant, 0.5, func(p float64) float64 { return p })}
	pool := source.NewPool(random.Stream(seed), sample.Population{}, cascade.Cut{Horizon: 2})
	if err := pool.Grow(t.Context(), 600); err != nil {
		t.Fatal(err)
	}
	var m Candidates
	for i := 0; i < nodes && seed%2 == 1; i++ {
		m.Costs = append(m.Costs, 1+4*rng.Float64())
	}
	early, late := pool.View(360), pool.View(600)
	demands := []Demand{{View: early, Horizon: 0.3, Need: 5}, {View: late, Horizon: 1.5, Need: 9.5}}
	return NewRanking(m, demands), demands
}

func covered(d Demand, seeds []uint32) int {
	samples := make([]int, d.View.Size)
	for _, v := range seeds {
		for _, e := range d.View.Of(v) {
			samples[e.Set] |= oneIf(e.Dist <= d.Horizon)
		}
	}
	return len(slices.DeleteFunc(samples, func(in int) bool { return in == 0 }))
}

func f(demands []Demand, seeds []uint32) (sum float64) {
	for _, d := range demands {
		sum += min(d.Need, d.View.Reach(covered(d, seeds)))
	}
	return sum
}

func TestLazyGreedyTakesTheBestEachTime(t *testing.T) {
	for seed := range uint64(40) {
		r, demands := instance(t, seed)
		g := NewGreedy(r, demands)
		if err := g.Finish(t.Context()); err != nil || !g.Met() {
			t.Fatal(err, g.Met())
		}
		for i, chosen := range g.Seeds {
			before := g.Seeds[:i:i]
			gain := func(v uint32) float64 { return (f(demands, append(before, v)) - f(demands, before)) / r.Cost(v) }
			for v := range uint32(nodes) {
				if gain(v) > gain(chosen)+1e-9 {
					t.Errorf("instance %d, seed %d: node %d gains more than %d", seed, i, v, chosen)
				}
			}
		}
		if p := g.Pruned(); !p.Met() || r.TotalCost(p.Seeds) > r.TotalCost(g.Seeds) {
			t.Errorf("instance %d: pruning %v left %v", seed, g.Seeds, p.Seeds)
		}
		err := g.Extend(t.Context(), nodes)
		if err != nil || len(slices.Compact(slices.Sorted(slices.Values(g.Seeds)))) != nodes {
			t.Errorf("instance %d: extended to %v, %v", seed, g.Seeds, err)
		}
	}
}

func TestLowerBoundAgainstEverySet(t *testing.T) {
	var bounds, optima float64
	for seed := range uint64(20) {
		r, demands := instance(t, seed)
		var targets []float64
		for _, d := range demands {
			targets = append(targets, confidence.FewestHits(d.View.Size, d.Need/nodes, 0.005))
		}
		best := math.Inf(1)
		for mask := range 1 << nodes {
			var set []uint32
			for v := range uint32(nodes) {
				if mask>>v&1 == 1 {
					set = append(set, v)
				}
			}
			meets := func(i int) bool { return float64(covered(demands[i], set)) >= targets[i] }
			if r.TotalCost(set) < best && meets(0) && meets(1) {
				best = r.TotalCost(set)
			}
		}
		bound, err := LowerBound(t.Context(), r, demands, 0.01, Thorough)
		if err != nil || bound > best {
			t.Errorf("instance %d: the bound is %g, %v, and a set costs %g", seed, bound, err, best)
		}
		bounds, optima = bounds+bound, optima+best
	}
	if bounds < 0.75*optima {
		t.Errorf("the bounds sum to %g, and the optima to %g", bounds, optima)
	}
}
