package dip

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

func newTestMTAP(t *testing.T, g *Graph, p Problem, opts Options, times schedule) *mtap {
	t.Helper()
	e, task, err := start(g, p, opts)
	if err != nil {
		t.Fatal(err)
	}
	triggers, goals := task.thresholds(times)
	return e.newPublisher(task, task.fastest()).newMTAP(task, triggers, goals)
}

// stars returns so many stars, each a hub h0, h1, … with its leaves.
func stars(count, leaves int) string {
	var text strings.Builder
	for i := range count * leaves {
		fmt.Fprintf(&text, "h%d l%d\n", i/leaves, i)
	}
	return text.String()
}

// Lemma 4 divides by ε² twice, which would give a hundred times this.
func TestCoverageBound(t *testing.T) {
	// σ = 3.17734, τ = 12.7918 and φ = 148.002, worked out separately.
	if got := coverageBound(4039, 46, 2, 0.1, 1.0/4039); math.Abs(got/43828.8-1) > 1e-5 {
		t.Errorf("γ = %f", got)
	}
}

// Algorithm 3 as printed never enters its loop, and so never samples.
func TestMultiIMSamplesUntilGammaAreCovered(t *testing.T) {
	g := textGraph(t, stars(20, 9), GraphOptions{})
	m := newTestMTAP(t, g, Problem{Deadline: 10, Goal: 20}, Options{Epsilon: 0.3}, nil)
	greedy, gamma := check(m.multiIM(t.Context(), 2))(t), coverageBound(200, 2, 1, 0.3, 1.0/200)
	if covered := float64(greedy.Covered(0)); covered < gamma || covered > 2*gamma {
		t.Errorf("%g samples are covered, for γ = %g", covered, gamma)
	}
}

// Algorithm 3 as printed doubles for ever here.
func TestMultiIMStopsWhereAGroupIsOutOfReach(t *testing.T) {
	g := textGraph(t, stars(2, 3), GraphOptions{})
	p := Problem{Deadline: 10, Groups: []Group{{"a", []string{"l0", "l1"}, 2, 0}, {"b", []string{"l3", "l4"}, 1, 0}}}
	greedy := check(newTestMTAP(t, g, p, Options{MaxMemory: 64 << 20}, nil).multiIM(t.Context(), 1))(t)
	if greedy.Reach(0) != 2 || greedy.Reach(1) != 0 {
		t.Errorf("one seed reaches %g and %g, want 2 and 0", greedy.Reach(0), greedy.Reach(1))
	}
}

// With (1 − ε) on the sum, the big star alone would pass: 100 + 1 of 110.
func TestMMinSeedMeetsEachThresholdOnItsOwn(t *testing.T) {
	g := textGraph(t, stars(1, 99), GraphOptions{})
	p := Problem{Delay: ConstantDelay(1), Deadline: 10, Goal: 100, Stages: []Stage{{10, 2}}}
	seeds, met, err := newTestMTAP(t, g, p, Options{}, schedule{0.5}).mMinSeed(t.Context())
	if err != nil || !met || len(seeds) < 9 || len(seeds) > 10 {
		t.Errorf("got %d seeds, %t, %v; only seeds are active by 0.5, so the trigger takes 9 or 10", len(seeds), met, err)
	}
}

// Without updating its last step, Algorithm 2 overshoots or crawls. Where no seed
// gains anything, it divides by zero.
func TestMMinSeedSteps(t *testing.T) {
	g := textGraph(t, "big a\nbig b\n"+strings.ReplaceAll(stars(1, 97), "h0", "big")+strings.ReplaceAll(stars(100, 1), " l", " m"), GraphOptions{})
	m := newTestMTAP(t, g, Problem{Deadline: 10, Goal: 250}, Options{}, nil)
	rounds := 0
	m.rule = func(ctx context.Context, k int) (*cover.Greedy, error) {
		rounds++
		return m.multiIM(ctx, k)
	}
	seeds, met, err := m.mMinSeed(t.Context())
	// The big star gives 100 and each other 2, so 225 takes 64 seeds and 250 takes 76.
	if err != nil || !met || len(seeds) < 64 || len(seeds) > 68 || rounds > 12 {
		t.Errorf("got %d seeds in %d rounds, %t, %v", len(seeds), rounds, met, err)
	}

	p := Problem{Deadline: 10, Goal: 250, Candidates: []Candidate{{ID: "big"}, {ID: "a"}, {ID: "b"}}}
	if _, met, err := newTestMTAP(t, g, p, Options{}, nil).mMinSeed(t.Context()); met || err != nil {
		t.Errorf("a goal out of reach gave %t, %v", met, err)
	}
}

func TestMMinSeedAgainstTheOptimum(t *testing.T) {
	var found, best int
	for seed := range uint64(12) {
		s := newScenario(t, seed, 12, 0.75, func(goal int) []oracle.Stage { return one(goal/3+1, 2) }, false)
		m := newTestMTAP(t, s.graph, s.problem, Options{Seed: seed}, schedule{2})
		s.model.Stages, s.model.End = nil, 4 // MTAP has its clock fixed: h(2) = 2 + 2(3 − 2)
		meets := func(seeds []int, share float64) bool {
			return s.model.Mean(seeds, nil, 2) >= share*m.thresholds[0].need && s.model.Mean(seeds, nil, 4) >= share*m.thresholds[1].need
		}
		nodes, met, err := m.mMinSeed(t.Context())
		seeds := numbered(m.ids(nodes))
		optimum := len(subsets(core)[slices.IndexFunc(subsets(core), func(set []int) bool { return meets(set, 1) })])
		if err != nil || !met || !meets(seeds, 0.9) || len(seeds) > optimum+1 {
			t.Errorf("graph %d: got %v, %t, %v; the optimum has %d", seed, seeds, met, err, optimum)
		}
		found, best = found+len(seeds), best+optimum
	}
	if found > best {
		t.Errorf("%d seeds in all for 90%% of the thresholds, where %d meet them in full", found, best)
	}
}

func TestFASTEndsAndStaysInRange(t *testing.T) {
	rng := seeded(1)
	for name, h := range map[string]func(t float64) (trigger, goal float64){
		"flat":     func(float64) (float64, float64) { return 3, 3 },
		"backward": func(t float64) (float64, float64) { return t, 10 - t },
		"noise":    func(float64) (float64, float64) { return 1000 * rng.Float64(), 1000 * rng.Float64() },
		"step":     func(t float64) (float64, float64) { return 1e6 * math.Floor(1.5-t/10), 1 },
	} {
		for _, deadline := range []float64{0.01, 10, 1e4} {
			tried, err := fast(deadline, func(t float64) (point, error) {
				trigger, goal := h(10 * t / deadline)
				return point{t, trigger, goal}, nil
			})
			if err != nil || len(tried) > maxFASTPoints || slices.ContainsFunc(tried, func(p point) bool { return !(p.time >= 0 && p.time <= deadline) }) {
				t.Errorf("%s on [0, %g]: %v, %v", name, deadline, tried, err)
			}
		}
	}
}

// The least of 100/(1 + t) + 10t is 53.2, whatever the unit of time.
func TestFASTFindsTheMinimum(t *testing.T) {
	for _, deadline := range []float64{10, 1000} {
		tried := check(fast(deadline, func(t float64) (point, error) {
			return point{t, 100 / (1 + 10*t/deadline), 100 * t / deadline}, nil
		}))(t)
		if best := slices.MinFunc(tried, func(a, b point) int { return int(1000 * (a.sum() - b.sum())) }); best.sum() > 54.3 {
			t.Errorf("on [0, %g] the best of %d points is %+v", deadline, len(tried), best)
		}
	}
}

func TestFASTAtTheEnds(t *testing.T) {
	g := textGraph(t, stars(5, 9), GraphOptions{})
	p := Problem{Delay: ConstantDelay(1), Deadline: 10, Goal: 20, Stages: []Stage{{45, 2}}}
	plan := check(Solve(t.Context(), g, p, Options{Method: Paper}))(t)
	// Two hubs meet the goal. At the deadline nothing need trend; at 0 that takes 45 seeds.
	if want := []Probe{{Time: 10, Cost: 2}, {Time: 0, Cost: 47}}; !slices.Equal(plan.Search[:2], want) || plan.SpeedupTime != 10 || len(plan.Seeds) != 2 {
		t.Errorf("got %+v", plan)
	}
}

func TestPaperWarnsWhenItFallsShort(t *testing.T) {
	g := textGraph(t, stars(100, 1), GraphOptions{})
	for _, method := range []Method{Paper, IMM} {
		plan := check(Solve(t.Context(), g, Problem{Deadline: 10, Goal: 100}, Options{Method: method}))(t)
		if mean := plan.Spread.Mean; mean < 90 || mean >= 100 || plan.Certified || !strings.Contains(strings.Join(plan.Warnings, ""), "fall short") {
			t.Errorf("%s: got %+v", method, plan)
		}
	}
}

func TestMaximizeAgainstTheOptimum(t *testing.T) {
	for seed := range uint64(6) {
		s := kinds[[]string{"r = 1", "toss-up"}[seed%2]](t, seed)
		var best float64
		for _, set := range subsets(core) {
			if len(set) == 2 {
				best = max(best, s.model.Mean(set, nil, s.model.End))
			}
		}
		plan := check(Maximize(t.Context(), s.graph, s.problem, 2, Options{Seed: seed}))(t)
		if got := s.model.Mean(numbered(plan.Seeds), nil, s.model.End); len(plan.Seeds) != 2 || got < 0.9*best {
			t.Errorf("graph %d: %v reach %g, and the best two %g", seed, plan.Seeds, got, best)
		}
	}
}
