package dip

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tapdip/tapdip/internal/synth/synthgraph"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

func demoProblem() Problem {
	return Problem{Delay: ExponentialDelay(2), Deadline: 4, Goal: 600, Stages: []Stage{{Active: 80, Rate: 2}}}
}

func TestThreadsNeverChangeAResult(t *testing.T) {
	g := check(DemoGraph(t.Context()))(t)
	huge := demoProblem()
	huge.Prob, huge.Goal, huge.Deadline = ConstantProbability(0.1), 3000, 20
	for name, c := range map[string]struct {
		Problem
		Method
	}{"certified": {demoProblem(), Certified}, "paper": {demoProblem(), Paper}, "huge cascades": {huge, Certified}} {
		if testing.Short() && name != "certified" {
			continue
		}
		opts := Options{Method: c.Method, Epsilon: 0.5, Seed: 5, Runs: 300, Baselines: true, Curves: true, Threads: 1}
		want := check(Solve(t.Context(), g, c.Problem, opts))(t)
		for _, opts.Threads = range []int{2, 8} {
			if got := check(Solve(t.Context(), g, c.Problem, opts))(t); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %d threads give\n%+v\nand one\n%+v", name, opts.Threads, got, want)
			}
		}
		opts.Seed++
		if check(Solve(t.Context(), g, c.Problem, opts))(t).Spread == want.Spread {
			t.Errorf("%s: the seed changes nothing", name)
		}
	}
}

// With p = 0.1 one seed starts a cascade of over a third of the demo graph, and
// each further seed adds only a few nodes. Whole samples would take gigabytes.
func TestHugeCascadesFitLittleMemory(t *testing.T) {
	skipIfShort(t)
	g, p := check(DemoGraph(t.Context()))(t), Problem{Prob: ConstantProbability(0.1), Deadline: 20, Goal: 3200}
	plan := check(Solve(t.Context(), g, p, Options{MaxMemory: 200 << 20, Baselines: true}))(t)
	if plan.Spread.Mean < 3200 || len(plan.Seeds) >= plan.Baselines[1].Seeds || plan.LowerBound < len(plan.Seeds)*3/4 {
		t.Errorf("%d seeds reach %g; the bound is %d and the baselines %v",
			len(plan.Seeds), plan.Spread.Mean, plan.LowerBound, plan.Baselines)
	}
}

func TestGoalOfEveryNode(t *testing.T) {
	g := textGraph(t, stars(3, 4), GraphOptions{Undirected: true})
	plan := check(Solve(t.Context(), g, Problem{Prob: ConstantProbability(0.5), Deadline: 1, Goal: 15}, Options{}))(t)
	if len(plan.Seeds) != 15 || plan.Spread.Mean != 15 {
		t.Errorf("got %+v", plan)
	}
}

// A hub's gain asks for few samples, which would never have z for a root.
func TestALoneNodeBesideAHubIsFound(t *testing.T) {
	g := textGraph(t, stars(1, 3000)+"y y\nz z\n", GraphOptions{})
	for _, p := range []Problem{
		{Deadline: 10, Goal: 3003},
		{Deadline: 10, Goal: 1500, Groups: []Group{{Name: "few", Members: []string{"l0", "l1", "y", "z"}, Goal: 4}}},
	} {
		if plan := check(Solve(t.Context(), g, p, Options{}))(t); len(plan.Seeds) != 3 {
			t.Errorf("the goal of %d takes %d seeds, want 3", p.Goal, len(plan.Seeds))
		}
	}
}

// Each gamble has the higher mean, and only the sure seed is safe.
func TestChancePrefersASureSeedToGambles(t *testing.T) {
	m := &oracle.Model{Nodes: 6, End: 3}
	for v, leaves := range []int{20, 400, 400, 400, 400, 400} {
		hub := m.Nodes
		m.Nodes++
		m.Arcs = append(m.Arcs, oracle.Arc{From: v, To: hub, Prob: max(0.1, float64(1-v)), Scale: 1})
		m.AddStar(hub, leaves, 1)
	}
	g, p := fromModel(t, m)
	p.Goal, p.Chance = 20, 0.9
	p.Candidates = firstCandidates(6)
	if plan := check(Solve(t.Context(), g, p, Options{}))(t); !reflect.DeepEqual(plan.Seeds, names(0)) {
		t.Errorf("got %v", plan.Seeds)
	}
}

func TestBoundWhereNothingSpreads(t *testing.T) {
	p := Problem{Prob: ConstantProbability(0), Deadline: 10, Goal: 200}
	plan := check(Solve(t.Context(), textGraph(t, stars(200, 1), GraphOptions{}), p, Options{}))(t)
	if len(plan.Seeds) != 200 || plan.LowerBound < 195 {
		t.Errorf("%d seeds and a bound of %d, where the optimum is 200", len(plan.Seeds), plan.LowerBound)
	}
}

func TestWorkOverTheMemoryLimitIsRefusedEarly(t *testing.T) {
	var text strings.Builder
	if err := synthgraph.Write(&text, 5000, 40_000, 1); err != nil {
		t.Fatal(err)
	}
	g := textGraph(t, text.String(), GraphOptions{Undirected: true})
	var most atomic.Int64
	opts := Options{Epsilon: 0.01, MaxMemory: 56 << 20, Progress: func(stage string, done, _ int64) {
		if stage == "sampling" && done > most.Load() {
			most.Store(done)
		}
	}}
	_, err := Solve(t.Context(), g, demoProblem(), opts)
	mentions := func(field string) bool { return strings.Contains(err.Error(), field) }
	namesCures := mentions("Options.MaxMemory") && mentions("Options.Epsilon")
	if !errors.Is(err, ErrMemory) || !namesCures || most.Load() > 400_000 {
		t.Errorf("after %d samples: %v", most.Load(), err)
	}
}

func TestEveryStageStopsWhenCancelled(t *testing.T) {
	g := check(DemoGraph(t.Context()))(t)
	for _, stage := range []string{"sampling", "searching", "simulating", "comparing", "drawing curves"} {
		ctx, cancel := context.WithCancel(t.Context())
		var late atomic.Int64
		opts := Options{Epsilon: 0.4, Baselines: true, Curves: true, Threads: 2}
		opts.Progress = func(now string, _, _ int64) {
			if ctx.Err() != nil {
				late.Add(1)
			} else if now == stage {
				cancel()
			}
		}
		_, err := Solve(ctx, g, demoProblem(), opts)
		cancel()
		if !errors.Is(err, context.Canceled) || late.Load() > 6 {
			t.Errorf("cancelled while %s: %v, after %d more steps", stage, err, late.Load())
		}
	}
}

func TestBadProblemsAreNamed(t *testing.T) {
	overfull := []Group{{Name: "g", Members: []string{"h0"}, Goal: 2}}
	g := textGraph(t, stars(2, 3), GraphOptions{})
	for want, spoil := range map[string]func(*Problem, *Options){
		"more than the graph's 8 nodes": func(p *Problem, _ *Options) { p.Goal = 9 },
		"nothing to reach":              func(p *Problem, _ *Options) { p.Goal = 0 },
		"r must be at least 1":          func(p *Problem, _ *Options) { p.Stages = []Stage{{Active: 2, Rate: math.NaN()}} },
		"each of Problem.Stages":        func(p *Problem, _ *Options) { p.Stages = []Stage{{2, 3}, {4, 2}} },
		"Problem.Deadline":              func(p *Problem, _ *Options) { p.Deadline = math.Inf(1) },
		"Problem.Prob must":             func(p *Problem, _ *Options) { p.Prob = ConstantProbability(-0.1) },
		"ColumnProbability":             func(p *Problem, _ *Options) { p.Prob = ColumnProbability() },
		"the c of":                      func(p *Problem, _ *Options) { p.Prob = DegreeProbability(-1, 1, 0) },
		"the exponents of":              func(p *Problem, _ *Options) { p.Prob = DegreeProbability(1, 1, math.NaN()) },
		"shape":                         func(p *Problem, _ *Options) { p.Delay = WeibullDelay(0, 1) },
		"Problem.Chance must":           func(p *Problem, _ *Options) { p.Chance = 1 },
		"goal of group":                 func(p *Problem, _ *Options) { p.Groups = overfull },
		"cost of candidate":             func(p *Problem, _ *Options) { p.Candidates = []Candidate{{"h0", 1}, {"h1", -1}} },
		"Problem.Chance needs":          func(p *Problem, o *Options) { p.Chance, o.Method = 0.5, Paper },
		"Options.Epsilon":               func(_ *Problem, o *Options) { o.Epsilon = math.NaN() },
	} {
		p, opts := Problem{Goal: 4, Deadline: 10}, Options{}
		spoil(&p, &opts)
		if _, err := Solve(t.Context(), g, p, opts); !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The whole sweep is large enough to keep its realisations, and the others are not.
func TestSweepEqualsSeparateRunsInAnyShare(t *testing.T) {
	var text strings.Builder
	if err := synthgraph.Write(&text, 500, 3000, 1); err != nil {
		t.Fatal(err)
	}
	g := textGraph(t, text.String(), GraphOptions{Undirected: true})
	s := Sweep{Problem: demoProblem(), Rates: []float64{1, 3}, Goals: []int{240, 300}, Trends: []int{50, 900}}
	opts := Options{Epsilon: 0.5}
	run := func(indexes ...int) map[int]*Plan {
		plans := map[int]*Plan{}
		err := s.Run(t.Context(), g, indexes, opts, func(i int, p *Plan, unreachable error) error {
			plans[i] = p
			return unreachable
		})
		return check(plans, err)(t)
	}
	whole := run(0, 1, 2, 3, 4, 5, 6, 7)
	for i, p := range run(1, 5, 6) {
		if !reflect.DeepEqual(p, whole[i]) {
			t.Errorf("setting %d in a part: %+v\nin the whole: %+v", i, p, whole[i])
		}
	}
	for _, i := range []int{2, 4} {
		if alone := check(Solve(t.Context(), g, s.problem(s.Settings()[i]), opts))(t); !reflect.DeepEqual(alone, whole[i]) {
			t.Errorf("setting %d alone: %+v\nin the sweep: %+v", i, alone, whole[i])
		}
	}
}
