package whatif

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/random"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

const nodes = 300

func unlimited(int64) error { return nil }

func exponential(p float64) float64 { return -math.Log1p(-p) }

// networks have few live arcs and many, and delays that tie, that are 0, and that are neither.
func networks(t *testing.T) map[string]*cascade.Network {
	m := oracle.WithHubs(1, nodes, 2400)
	plain := testgraph.Of(t, m, testgraph.Columns{})
	for i := range m.Arcs {
		m.Arcs[i].Scale = float64(i%7) / 4
	}
	tied := testgraph.Of(t, m, testgraph.Columns{Prob: true, Scale: true})
	rule := cascade.DegreeRule{C: 1.5, InExponent: 0.8, OutExponent: 0.1}
	thresholds, _ := cascade.NewNetwork(plain, cascade.WeightedCascade, 0, exponential).AsThreshold()
	return map[string]*cascade.Network{
		"lt":     thresholds,
		"wc":     cascade.NewNetwork(plain, cascade.WeightedCascade, 0, exponential),
		"dense":  cascade.NewNetwork(plain, cascade.Constant, 0.4, exponential),
		"degree": cascade.NewDegreeNetwork(plain, rule, exponential, 100),
		"tied":   cascade.NewNetwork(tied, cascade.Column, 0, func(float64) float64 { return 1 }),
	}
}

// newTask has overlapping groups with deadlines before and after the whole graph's.
func newTask(stages []cascade.Stage, keep, valuesAndActive bool) engine.Task {
	goals := []engine.Goal{{Target: cascade.Target{Deadline: 1}, Population: nodes}}
	for i, deadline := range []float64{0.5, 1.5, 1.5} {
		g := engine.Goal{Target: cascade.Target{Deadline: deadline}}
		for v := i; v < nodes; v += i + 2 {
			g.Members, g.Population = append(g.Members, uint32(v)), g.Population+1
		}
		goals = append(goals, g)
	}
	t := engine.NewTask(goals)
	if valuesAndActive {
		values := make([]float64, nodes)
		for v := range values {
			values[v] = float64(v%9) / 4
		}
		t = t.WithValues(values).WithActive([]uint32{22, 200})
	}
	t.Process.Stages, t.Process.Keep = stages, keep
	return t
}

func TestEveryChangeGivesWhatTheSimulatorDoes(t *testing.T) {
	stagings := [][]cascade.Stage{
		nil, {{Active: 4, Rate: 2}}, {{Active: 25, Rate: 4}}, {{Active: 10, Rate: 2}, {Active: 40, Rate: 8}},
	}
	for name, network := range networks(t) {
		s, rng := network.NewSimulator(), oracle.Seeded(3)
		for i := range 4 * len(stagings) {
			task := newTask(stagings[i/4], i%2 == 1, i%4 >= 2)
			r := New(task, unlimited)
			want := cascade.Tally{Counts: make([]float64, len(task.Goals)), TrendTimes: make([]float32, 1)}
			for run := range uint64(6) {
				realisation := cascade.Realisation{Key: random.Stream(i).Child(run)}
				r.Start(s, realisation.Key)
				var seeds []uint32
				for range 40 {
					for range 1 + rng.IntN(3) { // changes may pile up
						seeds = toggle(r, seeds, uint32(rng.IntN(12)*rng.IntN(3)))
					}
					got, err := r.Counts(t.Context())
					err = errors.Join(err, s.Run(t.Context(), &task.Process, realisation, seeds, []int{len(seeds)}, want))
					if err != nil || !slices.Equal(got, want.Counts[:len(got)]) {
						t.Fatalf("%s, case %d, seeds %v: got %v, want %v (%v)", name, i, seeds, got, want.Counts, err)
					}
					if active := len(slices.Collect(r.Active)); float64(active) != want.Counts[task.Heads()] {
						t.Fatalf("%s, case %d: %d nodes are listed, want %v", name, i, active, want.Counts)
					}
				}
			}
		}
	}
}

func toggle(r *Run, seeds []uint32, v uint32) []uint32 {
	if i := slices.Index(seeds, v); i >= 0 {
		r.Remove(v)
		return slices.Delete(seeds, i, i+1)
	}
	r.Add(v)
	return append(seeds, v)
}

func TestLeavingOutEachSeedCostsAFewRuns(t *testing.T) {
	const seeds = 100
	for _, keep := range []bool{false, true} {
		r := New(newTask([]cascade.Stage{{Active: 130, Rate: 2}}, keep, false), unlimited)
		r.Start(networks(t)["wc"].NewSimulator(), 1)
		for v := range uint32(seeds) {
			r.Add(v)
		}
		_, err := r.Counts(t.Context())
		oneRun := r.Steps
		for v := uint32(0); v < seeds && err == nil; v++ {
			r.Remove(v)
			_, err = r.Counts(t.Context())
			r.Add(v)
		}
		if err != nil || r.Steps > 10*oneRun {
			t.Errorf("keep = %t: %d steps, where a run takes %d (%v)", keep, r.Steps, oneRun, err)
		}
	}
}

func TestARunStopsWhenItMust(t *testing.T) {
	full := errors.New("full")
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for want, ctx := range map[error]context.Context{full: t.Context(), context.Canceled: ended} {
		r := New(newTask(nil, false, false), func(int64) error { return full })
		r.Start(networks(t)["dense"].NewSimulator(), 1)
		r.Add(0)
		if _, err := r.Counts(ctx); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
