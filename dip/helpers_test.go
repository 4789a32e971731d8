package dip

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

// check fails the test on an error: g := check(f())(t).
func check[T any](v T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return v
	}
}

func textGraph(tb testing.TB, text string, opts GraphOptions) *Graph {
	tb.Helper()
	opts.Header = "no"
	return check(DecodeGraph(tb.Context(), "test", strings.NewReader(text), opts))(tb)
}

// smallModel returns a random graph whose first nodes form a core with uncertain
// arcs. Each of those may have up to so many leaves, on arcs that always pass.
func smallModel(seed uint64, core, arcs, leaves int) *oracle.Model {
	rng, m := seeded(seed), &oracle.Model{Nodes: core, End: 3}
	scale := func() float64 { return float64(1+rng.IntN(12)) / 4 }
	for len(m.Arcs) < arcs {
		a := oracle.Arc{From: rng.IntN(core), To: rng.IntN(core), Prob: float64(2+rng.IntN(7)) / 10, Scale: scale()}
		if a.From != a.To && !slices.ContainsFunc(m.Arcs, func(b oracle.Arc) bool { return a.From == b.From && a.To == b.To }) {
			m.Arcs = append(m.Arcs, a)
		}
	}
	for v := range core {
		for range rng.IntN(leaves + 1) {
			m.Arcs = append(m.Arcs, oracle.Arc{From: v, To: m.Nodes, Prob: 1, Scale: 2 * scale()})
			m.Nodes++
		}
	}
	return m
}

// fromModel returns m as the engine sees it, with constant delays.
func fromModel(tb testing.TB, m *oracle.Model) (*Graph, Problem) {
	tb.Helper()
	p := Problem{Prob: ColumnProbability(), Delay: ConstantDelay(1), Deadline: m.End, KeepInFlight: m.Keep}
	for _, s := range m.Stages {
		p.Stages = append(p.Stages, Stage(s))
	}
	return textGraph(tb, m.Text(), GraphOptions{ProbColumn: 3, DelayColumn: 4}), p
}

func names(nodes ...int) (ids []string) {
	for _, v := range nodes {
		ids = append(ids, "n"+strconv.Itoa(v))
	}
	return ids
}

func numbered(ids []string) []int {
	nodes := make([]int, len(ids))
	for i, id := range ids {
		nodes[i], _ = strconv.Atoi(strings.TrimPrefix(id, "n"))
	}
	return nodes
}

// subsets returns every set of the first n nodes but the empty one, small ones first.
func subsets(n int) (all [][]int) {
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

func standardError(s Spread) float64 { return (s.High - s.Mean) / normal99 }

// agree fails unless got is within 4.5 standard errors of want.
func agree(tb testing.TB, what string, got, want, standardError float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= 4.5*standardError+1e-9) {
		tb.Errorf("%s = %.5f, want %.5f ± %.5f", what, got, want, standardError)
	}
}

// reverseSpread estimates the spread of seeds at each horizon from one pool.
func reverseSpread(tb testing.TB, g *Graph, p Problem, seeds []string, samples int, horizons []float64) (means, errs []float64) {
	tb.Helper()
	p.Deadline, p.Stages = slices.Max(horizons), nil
	e, t, err := start(g, p, Options{Seed: 3})
	if err != nil {
		tb.Fatal(err)
	}
	pools := e.newEvidence(t, 1).main
	if err := pools.grow(tb.Context(), []int{samples}); err != nil {
		tb.Fatal(err)
	}
	n := float64(t.nodes())
	for _, horizon := range horizons {
		greedy := pools.views([]int{samples}).greedy(t.market, []threshold{{0, horizon, n}})
		for _, v := range check(resolve(g.data().Names.Find(seeds), seeds, ""))(tb) {
			greedy.Add(v)
		}
		mean := greedy.Reach(0)
		means, errs = append(means, mean), append(errs, math.Sqrt(mean*(n-mean)/float64(samples)))
	}
	return means, errs
}
