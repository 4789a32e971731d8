package dip

import (
	"fmt"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

// realRow is a problem on a real graph, made undirected, with exponential
// delays of mean 4 and the deadline 10.
type realRow struct {
	file             string
	r                float64
	trend, goal      int
	mostSeeds, bound int // what a plan must do at least as well as
}

const (
	facebook = "facebook_combined.txt.gz"
	wikiVote = "wiki-Vote.txt"
	slashdot = "soc-Slashdot0902.txt.gz"
)

var realRows = []realRow{
	{facebook, 2, 100, 1000, 47, 38},
	{facebook, 4, 500, 1000, 40, 25},
	{facebook, 3, 300, 2000, 375, 253},
	{wikiVote, 2, 100, 1000, 14, 11},
	{wikiVote, 4, 500, 1000, 15, 8},
	{slashdot, 2, 500, 10000, 38, 33},
}

func (r realRow) name() string { return fmt.Sprintf("%.4s-r%g-%d-%d", r.file, r.r, r.trend, r.goal) }

func (r realRow) problem() Problem {
	return Problem{Delay: WeibullDelay(1, 4), Stages: []Stage{{Active: r.trend, Rate: r.r}}, Goal: r.goal, Deadline: 10}
}

func realGraph(tb testing.TB, file string) *Graph {
	tb.Helper()
	g, err := ReadGraph(tb.Context(), testenv.Data(tb, "graphs", file), GraphOptions{Undirected: true})
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// BenchmarkSolve includes reading the graph, as the command does.
func BenchmarkSolve(b *testing.B) {
	for _, method := range []Method{Certified, Paper} {
		for _, row := range realRows {
			b.Run(string(method)+"/"+row.name(), func(b *testing.B) {
				var seed uint64
				for b.Loop() {
					seed++
					opts := Options{Method: method, Baselines: true, Seed: seed}
					if _, err := Solve(b.Context(), realGraph(b, row.file), row.problem(), opts); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// BenchmarkSweep is the paper's grid of 180 settings on Facebook.
func BenchmarkSweep(b *testing.B) {
	g := realGraph(b, facebook)
	s := Sweep{
		Problem: realRows[0].problem(),
		Rates:   []float64{1.5, 2, 2.5, 3, 3.5, 4},
		Goals:   []int{1000, 1200, 1400, 1600, 1800, 2000},
		Trends:  []int{100, 200, 300, 400, 500},
	}
	var all []int
	for i := range s.Settings() {
		all = append(all, i)
	}
	for b.Loop() {
		if err := s.Run(b.Context(), g, all, Options{}, func(_ int, _ *Plan, err error) error { return err }); err != nil {
			b.Fatal(err)
		}
	}
}
