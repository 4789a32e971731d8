package sample

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/random"
	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

func networkOf(t *testing.T, m *oracle.Model) *cascade.Network {
	g := testgraph.Of(t, m, testgraph.Columns{Prob: true, Scale: true})
	return cascade.NewNetwork(g, cascade.Column, 0, func(float64) float64 { return 1 })
}

func grown(t *testing.T, s *Source, members []uint32, sizes ...int) *Pool {
	t.Helper()
	pool := s.NewPool(random.Stream(1), Population{Members: members}, cascade.Cut{Horizon: 3.1})
	for _, size := range sizes {
		if err := pool.Grow(t.Context(), size); err != nil {
			t.Fatal(err)
		}
	}
	return pool
}

func TestCoverageEstimatesTheExactSpread(t *testing.T) {
	const sets = 30_000
	m := oracle.Small(1, 6, 14, 0)
	for _, members := range [][]uint32{nil, {1, 4}} {
		var counted []int
		for _, v := range members {
			counted = append(counted, int(v))
		}
		view := grown(t, &Source{Network: networkOf(t, m)}, members, sets).View(sets)
		for seed := range m.Nodes {
			for _, horizon := range []float32{0, 1.5, 3} {
				near := slices.DeleteFunc(slices.Clone(view.Of(uint32(seed))), func(e Entry) bool { return e.Dist > horizon })
				want := m.Mean([]int{seed}, counted, float64(horizon))
				noise := math.Sqrt(max(want*(view.Population-want), 0) / sets)
				what := fmt.Sprintf("the spread of %d among %v by %g", seed, members, horizon)
				approx.WithinNoise(t, what, view.Reach(len(near)), want, noise)
			}
		}
	}
}

func TestRootsGoRoundThePopulation(t *testing.T) {
	view := grown(t, &Source{Network: networkOf(t, &oracle.Model{Nodes: 50})}, nil, 120).View(120)
	for v := range uint32(50) {
		if times := len(view.Of(v)); times != 2 && times != 3 {
			t.Errorf("node %d is the root of %d sets in 120", v, times)
		}
	}
}

func TestAViewIsTheSameHoweverItsPoolGrew(t *testing.T) {
	network := networkOf(t, oracle.WithHubs(1, 300, 2000))
	want := grown(t, &Source{Network: network, Threads: 1}, nil, 1000).View(1000)
	got := grown(t, &Source{Network: network, Threads: 4}, nil, 1, 70, 999, 3000).View(1000)
	for v := range uint32(300) {
		if !slices.Equal(got.Of(v), want.Of(v)) {
			t.Fatalf("node %d has the entries %v, want %v", v, got.Of(v), want.Of(v))
		}
	}
	if got.MeanSize() != want.MeanSize() {
		t.Errorf("the mean size is %g, want %g", got.MeanSize(), want.MeanSize())
	}
}

func TestAPoolStaysWithinItsBudgetAndGivesItBack(t *testing.T) {
	s := &Source{Network: networkOf(t, oracle.Small(1, 6, 14, 0)), Threads: 1, Budget: memory.NewBudget(4 << 20)}
	for range 20 {
		grown(t, s, nil, 20_000).Release() // twenty of them would not fit together
	}
	if err := grown(t, s, nil).Grow(t.Context(), 1_000_000); !errors.Is(err, memory.ErrExceeded) {
		t.Errorf("a million sets in 4 MB: got %v", err)
	}
}
