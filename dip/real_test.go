package dip

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

// plainModel reads a SNAP file for the oracle, undirected, under weighted cascade.
func plainModel(t *testing.T, file string) *oracle.Model {
	text := check(input.ReadAll(testenv.Data(t, "graphs", file), input.Options{}))(t)
	m, seen := &oracle.Model{End: 10}, map[[2]int]bool{}
	for line := range strings.Lines(string(text)) {
		if fields := strings.Fields(line); line[0] != '#' {
			u, v := check(strconv.Atoi(fields[0]))(t), check(strconv.Atoi(fields[1]))(t)
			m.Nodes = max(m.Nodes, u+1, v+1)
			if u != v && !seen[[2]int{min(u, v), max(u, v)}] {
				seen[[2]int{min(u, v), max(u, v)}] = true
				m.Arcs = append(m.Arcs, oracle.Arc{From: u, To: v, Scale: 1}, oracle.Arc{From: v, To: u, Scale: 1})
			}
		}
	}
	m.WeightedCascade()
	return m
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}

func TestRealGraphs(t *testing.T) {
	skipIfShort(t)
	for _, row := range realRows {
		t.Run(row.name(), func(t *testing.T) {
			t.Parallel()
			g, m := realGraph(t, row.file), plainModel(t, row.file)
			runs := 1_000_000 / row.goal
			plan := check(Solve(t.Context(), g, row.problem(), Options{Seed: 1}))(t)
			static, staticErr := m.SimulatedMean(numbered(plan.StaticSeeds), runs/4, oracle.Exponential(4))
			m.Stages = one(row.trend, row.r)
			mean, err := m.SimulatedMean(numbered(plan.Seeds), runs, oracle.Exponential(4))
			t.Logf("%d seeds, at least %d, %d for r = 1; mean %.1f, and by the plain simulator %.1f ± %.1f",
				len(plan.Seeds), plan.LowerBound, len(plan.StaticSeeds), plan.Spread.Mean, mean, err)
			if least := 0.99 * float64(row.goal); mean+normal99*err < least || static+normal99*staticErr < least {
				t.Errorf("the plain simulator finds %.1f ± %.1f, and for r = 1 %.1f ± %.1f", mean, err, static, staticErr)
			}
			approx.WithinNoise(t, "the mean", plan.Spread.Mean, mean, math.Hypot(err, standardError(plan.Spread)))
			if len(plan.Seeds) > row.mostSeeds || plan.LowerBound < row.bound {
				t.Errorf("%d seeds and a bound of %d, want at most %d and at least %d",
					len(plan.Seeds), plan.LowerBound, row.mostSeeds, row.bound)
			}
		})
	}
}

func TestPaperMeetsEachThresholdOnRealGraphs(t *testing.T) {
	skipIfShort(t)
	for _, row := range []realRow{realRows[0], realRows[3], realRows[5]} {
		t.Run(row.name(), func(t *testing.T) {
			t.Parallel()
			opts := Options{Method: Paper, Seed: 1, Runs: 100}
			plan := check(Solve(t.Context(), realGraph(t, row.file), row.problem(), opts))(t)
			m, at := plainModel(t, row.file), plan.SpeedupTime
			for need, horizon := range map[int]float64{row.trend: at, row.goal: at + row.r*(10-at)} {
				m.End = horizon
				mean, _ := m.SimulatedMean(numbered(plan.Seeds), 500_000/row.goal, oracle.Exponential(4))
				t.Logf("%d seeds reach %.1f of %d by %.2f", len(plan.Seeds), mean, need, horizon)
				if mean < 0.9*float64(need) {
					t.Errorf("that is below 90%%")
				}
			}
		})
	}
}

func TestRealGraphsHaveTheirCounts(t *testing.T) {
	for file, want := range map[string]struct {
		nodes int
		arcs  int64
	}{facebook: {4039, 176_468}, wikiVote: {7115, 201_524}, slashdot: {82_168, 1_008_460}, "chesapeake.mtx": {39, 340}} {
		if got := realGraph(t, file).Info(); got.Nodes != want.nodes || got.Arcs != want.arcs {
			t.Errorf("%s: %+v, want %+v", file, got, want)
		}
	}
}
