package paper

import (
	"cmp"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

// instance is an MTAP on a model whose delays are its arcs' scales.
type instance struct {
	model      *oracle.Model
	goal       int
	groups     []engine.Goal
	candidates []uint32
	schedule   engine.Schedule
	epsilon    float64
	seed       uint64
}

func (in instance) mtap(t *testing.T) *MTAP {
	m := in.model
	whole := engine.Goal{Target: cascade.Target{Deadline: m.End}, Need: float64(in.goal), Population: m.Nodes}
	task := engine.NewTask(append([]engine.Goal{whole}, in.groups...))
	task.Candidates.Nodes = in.candidates
	for _, stage := range m.Stages {
		task.Process.Stages = append(task.Process.Stages, cascade.Stage(stage))
	}
	g := testgraph.Of(t, m, testgraph.Columns{Prob: true, Scale: true})
	e := engine.New(cascade.NewNetwork(g, cascade.Column, 0, func(float64) float64 { return 1 }), engine.Settings{
		Epsilon: cmp.Or(in.epsilon, engine.DefaultEpsilon), Delta: 1 / float64(m.Nodes), Seed: in.seed,
		Budget: memory.NewBudget(64 << 20), Progress: func(string, int64, int64) {},
	})
	triggers, goals := task.Thresholds(in.schedule)
	return NewSolver(e, task, task.FastestRate(), MultiIM).newMTAP(task, triggers, goals)
}

// stars returns a star for each number of leaves. The hubs are the first nodes.
func stars(leaves ...int) *oracle.Model {
	m := &oracle.Model{Nodes: len(leaves), End: 10}
	for hub, count := range leaves {
		m.AddStar(hub, count, 1)
	}
	return m
}

// Algorithm 3 as printed never enters its loop, and so never samples.
func TestMultiIMSamplesUntilGammaAreCovered(t *testing.T) {
	m := instance{model: stars(slices.Repeat([]int{9}, 20)...), goal: 20, epsilon: 0.3}.mtap(t)
	greedy, err := MultiIM(t.Context(), m, 2)
	if err != nil {
		t.Fatal(err)
	}
	gamma := coverageBound(200, 2, 1, 0.3, 1.0/200)
	if covered := float64(greedy.Covered(0)); covered < gamma || covered > 2*gamma {
		t.Errorf("%g RR sets are covered, for γ = %g", covered, gamma)
	}
}

// Algorithm 3 as printed doubles for ever here.
func TestMultiIMStopsWhereAGroupIsOutOfReach(t *testing.T) {
	groups := []engine.Goal{
		{Target: cascade.Target{Members: []uint32{2, 3}, Deadline: 10}, Need: 2, Population: 2},
		{Target: cascade.Target{Members: []uint32{5, 6}, Deadline: 10}, Need: 1, Population: 2},
	}
	greedy, err := MultiIM(t.Context(), instance{model: stars(3, 3), groups: groups}.mtap(t), 1)
	if err != nil {
		t.Fatal(err)
	}
	if greedy.Reach(0) != 2 || greedy.Reach(1) != 0 {
		t.Errorf("one seed reaches %g and %g, want 2 and 0", greedy.Reach(0), greedy.Reach(1))
	}
}

// With (1 − ε) on the sum, the big star alone would pass: 100 + 1 of 110.
func TestMMinSeedMeetsEachThresholdOnItsOwn(t *testing.T) {
	model := stars(99)
	model.Stages = []oracle.Stage{{Active: 10, Rate: 2}}
	m := instance{model: model, goal: 100, schedule: engine.Schedule{0.5}}.mtap(t)
	seeds, met, err := MMinSeed(t.Context(), m, MultiIM)
	if err != nil || !met || len(seeds) < 9 || len(seeds) > 10 {
		t.Errorf("got %d seeds, %t, %v; only seeds are active by 0.5, so the trigger takes 9 or 10", len(seeds), met, err)
	}
}

// Without updating its last step, Algorithm 2 overshoots or crawls. Where no seed
// gains anything, it divides by zero.
func TestMMinSeedSteps(t *testing.T) {
	in := instance{model: stars(append([]int{99}, slices.Repeat([]int{1}, 100)...)...), goal: 250}
	rounds := 0
	counted := func(ctx context.Context, m *MTAP, k int) (*cover.Greedy, error) {
		rounds++
		return MultiIM(ctx, m, k)
	}
	seeds, met, err := MMinSeed(t.Context(), in.mtap(t), counted)
	// The big star gives 100 and each other 2, so 225 takes 64 seeds and 250 takes 76.
	if err != nil || !met || len(seeds) < 64 || len(seeds) > 68 || rounds > 12 {
		t.Errorf("got %d seeds in %d rounds, %t, %v", len(seeds), rounds, met, err)
	}

	in.candidates = []uint32{0, 101, 102} // the big hub and two of its leaves
	if _, met, err := MMinSeed(t.Context(), in.mtap(t), MultiIM); met || err != nil {
		t.Errorf("a goal out of reach gave %t, %v", met, err)
	}
}

func TestMMinSeedAgainstTheOptimum(t *testing.T) {
	core := []uint32{0, 1, 2, 3, 4, 5, 6}
	sets := oracle.Subsets(len(core))
	var found, best int
	for seed := range uint64(12) {
		model := oracle.Small(seed, len(core), 8, 12)
		goal := int(math.Ceil(0.75 * model.Mean(sets[len(sets)-1], nil, model.End)))
		trend := goal/3 + 1
		model.Stages = []oracle.Stage{{Active: trend, Rate: 2}}
		m := instance{model: model, goal: goal, candidates: core, schedule: engine.Schedule{2}, seed: seed}.mtap(t)

		model.Stages, model.End = nil, 4 // MTAP has its clock fixed: h(2) = 2 + 2(3 − 2)
		meets := func(seeds []int, share float64) bool {
			return model.Mean(seeds, nil, 2) >= share*float64(trend) && model.Mean(seeds, nil, 4) >= share*float64(goal)
		}
		nodes, met, err := MMinSeed(t.Context(), m, MultiIM)
		var seeds []int
		for _, v := range nodes {
			seeds = append(seeds, int(v))
		}
		optimum := len(sets[slices.IndexFunc(sets, func(set []int) bool { return meets(set, 1) })])
		if err != nil || !met || !meets(seeds, 0.9) || len(seeds) > optimum+1 {
			t.Errorf("graph %d: got %v, %t, %v; the optimum has %d", seed, seeds, met, err, optimum)
		}
		found += len(seeds)
		best += optimum
	}
	if found > best {
		t.Errorf("%d seeds in all for 90%% of the thresholds, where %d meet them in full", found, best)
	}
}

// Lemma 4 divides by ε² twice, which would give a hundred times this.
func TestCoverageBound(t *testing.T) {
	// σ = 3.17734, τ = 12.7918 and φ = 148.002, worked out separately.
	if got := coverageBound(4039, 46, 2, 0.1, 1.0/4039); math.Abs(got/43828.8-1) > 1e-5 {
		t.Errorf("γ = %f", got)
	}
}

func TestFASTEndsAndStaysInRange(t *testing.T) {
	rng := oracle.Seeded(1)
	for name, h := range map[string]func(t float64) (trigger, goal float64){
		"flat":     func(float64) (float64, float64) { return 3, 3 },
		"backward": func(t float64) (float64, float64) { return t, 10 - t },
		"noise":    func(float64) (float64, float64) { return 1000 * rng.Float64(), 1000 * rng.Float64() },
		"step":     func(t float64) (float64, float64) { return 1e6 * math.Floor(1.5-t/10), 1 },
	} {
		for _, deadline := range []float64{0.01, 10, 1e4} {
			tried, err := FAST(deadline, func(t float64) (Point, error) {
				trigger, goal := h(10 * t / deadline)
				return Point{Time: t, Trigger: trigger, Goal: goal}, nil
			})
			isOutside := func(p Point) bool { return !(p.Time >= 0 && p.Time <= deadline) }
			if err != nil || len(tried) > maxFASTPoints || slices.ContainsFunc(tried, isOutside) {
				t.Errorf("%s on [0, %g]: %v, %v", name, deadline, tried, err)
			}
		}
	}
}

// The least of 100/(1 + t) + 10t is 53.2, whatever the unit of time.
func TestFASTFindsTheMinimum(t *testing.T) {
	for _, deadline := range []float64{10, 1000} {
		tried, err := FAST(deadline, func(t float64) (Point, error) {
			return Point{Time: t, Trigger: 100 / (1 + 10*t/deadline), Goal: 100 * t / deadline}, nil
		})
		if err != nil {
			t.Fatal(err)
		}
		if best := slices.MinFunc(tried, func(a, b Point) int { return cmp.Compare(a.sum(), b.sum()) }); best.sum() > 54.3 {
			t.Errorf("on [0, %g] the best of %d points is %+v", deadline, len(tried), best)
		}
	}
}
