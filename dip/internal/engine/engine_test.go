package engine

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

func newEngine(g *graph.Graph, delay distuv.Weibull) *Engine {
	network := cascade.NewNetwork(g, cascade.WeightedCascade, 0, delay.Quantile)
	return New(network, Settings{Seed: 3, Progress: func(string, int64, int64) {}})
}

func wholeGraph(g *graph.Graph, deadline float64) Task {
	return NewTask([]Goal{{Target: cascade.Target{Deadline: deadline}, Population: g.Nodes()}})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAPrefixHasTheSameRunsHoweverItIsObserved(t *testing.T) {
	g := testgraph.Of(t, oracle.WithHubs(1, 400, 3000), testgraph.Columns{})
	e, task := newEngine(g, distuv.Weibull{K: 1, Lambda: 2}), wholeGraph(g, 4)
	task.Process.Stages = []cascade.Stage{{Active: 30, Rate: 2}, {Active: 200, Rate: 3}}
	prefixes := []int{1, 7, 8, 40, 61, 90}
	for name, order := range map[string]Order{"fixed": FixedOrder(task.AllCandidates()), "random": RandomOrder(task)} {
		piecemeal := e.NewTrial(task, ForScore, order, "")
		must(t, piecemeal.Observe(t.Context(), []int{7, 61}, 10))
		must(t, piecemeal.Observe(t.Context(), []int{7, 8, 61}, 30))
		must(t, piecemeal.Observe(t.Context(), prefixes, 50))
		for _, k := range prefixes {
			alone := e.NewTrial(task, ForScore, order, "")
			must(t, alone.Observe(t.Context(), []int{k}, 50))
			if !reflect.DeepEqual(alone.Of(k), piecemeal.Of(k)) {
				t.Errorf("%s order, %d seeds alone: %v\namong others: %v", name, k, alone.Of(k), piecemeal.Of(k))
			}
		}
	}
}

func TestRRSetsAndSimulationAgreeOnFacebook(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for -short")
	}
	g := testgraph.Real(t, "facebook_combined.txt.gz", graph.Both)
	byDegree := g.Out.ByDegree()
	seeds, sizes, n := byDegree[len(byDegree)-6:], Sizes{500_000}, float64(g.Nodes())
	for _, delay := range []distuv.Weibull{{K: 1, Lambda: 4}, {K: 4, Lambda: 1}} {
		e, longest := newEngine(g, delay), wholeGraph(g, 40)
		pools := e.NewPools(longest, ForMainPool, longest.CutFor(1))
		must(t, pools.Grow(t.Context(), sizes))
		for _, horizon := range []float64{0.7, 2, 5, 10, 40} {
			covered := pools.Views(sizes).Greedy(longest.Candidates, []Threshold{{Horizon: horizon, Need: n}})
			for _, v := range seeds {
				covered.Add(v)
			}
			runs, err := e.Simulate(t.Context(), wholeGraph(g, horizon), ForScore, seeds, 3000)
			must(t, err)
			got := covered.Reach(0)
			noise := math.Hypot(math.Sqrt(got*(n-got)/float64(sizes[0])), confidence.StandardError(runs.Counts[0]))
			approx.WithinNoise(t, fmt.Sprintf("%+v by %g, from RR sets", delay, horizon), got, runs.Mean(0), noise)
		}
	}
}
