package dip

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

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

// firstCandidates makes the first so many nodes of a model the candidates.
func firstCandidates(count int) (candidates []Candidate) {
	for v := range count {
		candidates = append(candidates, Candidate{ID: names(v)[0]})
	}
	return candidates
}

func numbered(ids []string) []int {
	nodes := make([]int, len(ids))
	for i, id := range ids {
		nodes[i], _ = strconv.Atoi(strings.TrimPrefix(id, "n"))
	}
	return nodes
}

func standardError(s Spread) float64 { return (s.High - s.Mean) / normal99 }

// stars returns so many stars, each a hub h0, h1, … with its leaves.
func stars(count, leaves int) string {
	var text strings.Builder
	for i := range count * leaves {
		fmt.Fprintf(&text, "h%d l%d\n", i/leaves, i)
	}
	return text.String()
}

func warns(p *Plan, text string) bool { return strings.Contains(strings.Join(p.Warnings, "\n"), text) }
