package dip

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// Under KeepInFlight a further seed can lower the spread. In all these graphs the
// topic trends at 4 active nodes, r is 10 and the deadline is 3. The node m has 20
// leaves that are 10 away, so it reaches them only if it sends after the trend.

const (
	// From a alone, m becomes active just as the topic trends, and 24 are reached. With m as a seed too, 4 are.
	earlySender = "a b 1\na c 1\na m 1\n"

	// RR sets prefer the decoy d to a, since it trends at time 1 and has 30 slow leaves. But those never
	// arrive, and it wakes m too early. So no prefix of greedy's order meets a goal of 20, and a alone does.
	withDecoy = earlySender + "d m 0.5\nd x 1\nd y 1\n"
)

func keepProblem(t *testing.T, arcs string, candidates ...string) (*Graph, Problem) {
	for i := range 20 {
		arcs += fmt.Sprintf("m leaf%d 10\n", i)
	}
	for i := 0; i < 30 && strings.HasPrefix(arcs, withDecoy); i++ {
		arcs += fmt.Sprintf("d slow%d 10\n", i)
	}
	p := Problem{
		Prob: ConstantProbability(1), Delay: ConstantDelay(1), KeepInFlight: true,
		Stages: []Stage{{Active: 4, Rate: 10}}, Deadline: 3, Goal: 20,
	}
	for _, id := range candidates {
		p.Candidates = append(p.Candidates, Candidate{ID: id})
	}
	return textGraph(t, arcs, GraphOptions{DelayColumn: 3}), p
}

func TestMoreCandidatesDoNotLoseAGoal(t *testing.T) {
	for name, change := range map[string]func(*Problem){
		"the mean": func(*Problem) {},
		"a chance": func(p *Problem) { p.Chance = 0.9 },
		"costs":    func(p *Problem) { p.Candidates[0].Cost, p.Candidates[1].Cost = 5, 1 },
		"stages":   func(p *Problem) { p.Stages = []Stage{{Active: 3, Rate: 1.1}, {Active: 4, Rate: 10}} },
		"a group": func(p *Problem) {
			p.Goal, p.Groups = 0, []Group{{Name: "leaves", Members: []string{"leaf0", "leaf1"}, Goal: 2}}
		},
	} {
		for other, arcs := range map[string]string{"m": earlySender, "d": withDecoy} {
			g, p := keepProblem(t, arcs, "a", other)
			change(&p)
			plan, err := Solve(t.Context(), g, p, Options{})
			if err != nil || !slices.Equal(plan.Seeds, []string{"a"}) || plan.Spread.Mean != 24 || !plan.Certified {
				t.Errorf("%s, with %s: got %+v, %v", name, other, plan, err)
			}
		}
	}
}

func TestThePapersMethodRefusesNoGoalThatASubsetMeets(t *testing.T) {
	for _, method := range []Method{Paper, IMM} {
		g, p := keepProblem(t, earlySender, "a", "m")
		if plan := check(Solve(t.Context(), g, p, Options{Method: method, Runs: 10}))(t); plan.Spread.Mean != 24 {
			t.Errorf("%s: got %+v", method, plan)
		}
		g, p = keepProblem(t, withDecoy, "a", "d")
		plan := check(Solve(t.Context(), g, p, Options{Method: method, Runs: 10}))(t)
		if plan.Spread.Mean >= 20 || !warns(plan, "plans without Problem.KeepInFlight") {
			t.Errorf("%s, with the decoy: got %+v", method, plan)
		}
	}
}

func TestASweepRefusesNoGoalThatASubsetMeets(t *testing.T) {
	g, p := keepProblem(t, withDecoy, "a", "d", "m")
	s := Sweep{Problem: p, Rates: []float64{10}, Goals: []int{20, 30}, Trends: []int{4}}
	var met []bool
	err := s.Run(t.Context(), g, []int{0, 1}, Options{}, func(_ int, plan *Plan, _ error) error {
		met = append(met, plan != nil)
		return nil
	})
	if err != nil || !slices.Equal(met, []bool{true, false}) {
		t.Errorf("the goals that are met: %v, %v", met, err)
	}
}

func TestBaselinesUnderKeep(t *testing.T) {
	// By degree m comes first, and spoils every prefix.
	g, p := keepProblem(t, earlySender, "a", "m")
	if degree := check(Solve(t.Context(), g, p, Options{Baselines: true}))(t).Baselines[0]; !degree.FallsShort {
		t.Errorf("with m first: %+v", degree)
	}

	// With 25 more neighbours, too slow to matter, a comes first. Then 1 seed is enough, 2 and 3 are not, and 4 are.
	arcs := earlySender
	for i := range 25 {
		arcs += fmt.Sprintf("a far%d 1000\n", i)
	}
	g, p = keepProblem(t, arcs)
	if degree := check(Solve(t.Context(), g, p, Options{Baselines: true}))(t).Baselines[0]; degree.Seeds != 1 {
		t.Errorf("with a first: %+v", degree)
	}
}

func TestMaximizeLeavesOutSeedsThatHurt(t *testing.T) {
	g, p := keepProblem(t, earlySender, "a", "m")
	plan := check(Maximize(t.Context(), g, p, 2, Options{Runs: 10}))(t)
	if !slices.Equal(plan.Seeds, []string{"a"}) || !warns(plan, "can lower the spread") {
		t.Errorf("of a and m: got %+v", plan)
	}

	// Among many candidates the decoy is replaced, by a node that adds only itself.
	candidates := []string{"a", "d"}
	for i := range 20 {
		candidates = append(candidates, fmt.Sprint("slow", i))
	}
	g, p = keepProblem(t, withDecoy, candidates...)
	if plan := check(Maximize(t.Context(), g, p, 2, Options{Runs: 10, Epsilon: 0.3}))(t); plan.Spread.Mean != 25 {
		t.Errorf("among many: got %+v", plan)
	}
}

func TestARefusalUnderKeepClaimsOnlyWhatIsKnown(t *testing.T) {
	many := []string{"a", "d"}
	for i := range 12 {
		many = append(many, fmt.Sprint("slow", i))
	}
	for want, c := range map[string]struct {
		candidates  []string
		trend, goal int
		most        float64
		unproven    bool
	}{
		"even the messages under way speed up": {candidates: []string{"a", "m"}, trend: 4, goal: 25, most: 24},
		"every set of candidates was tried":    {candidates: []string{"a", "d"}, trend: 4, goal: 25, most: 24},
		"runs, all candidates together":        {candidates: []string{"a", "m"}, trend: 2, goal: 25, most: 24},
		"another set may do":                   {candidates: many, trend: 15, goal: 50, most: 39, unproven: true},
	} {
		g, p := keepProblem(t, withDecoy, c.candidates...)
		p.Stages[0].Active, p.Goal = c.trend, c.goal
		_, err := Solve(t.Context(), g, p, Options{})
		refusal, ok := errors.AsType[*UnreachableError](err)
		if !ok || refusal.Most != c.most || refusal.Unproven != c.unproven || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q and %g", err, want, c.most)
		} else if strings.Contains(err.Error(), "cannot be met") == c.unproven {
			t.Errorf("unproven is %t, but it says: %v", c.unproven, err)
		}
	}
}

// In random graphs with slow leaves, a goal that the best set meets must be met, and one past it refused.
func TestKeepAgainstEverySet(t *testing.T) {
	const candidates = 4
	hurt := 0
	for seed := range uint64(60) {
		m, rng := oracle.Small(seed, core, 9, 0), oracle.Seeded(seed)
		for v := range core {
			m.AddStar(v, rng.IntN(8), 6)
		}
		m.Stages, m.Keep = one(candidates+1, 10), true
		var best, ofAll float64
		for _, set := range oracle.Subsets(candidates) {
			ofAll = m.Mean(set, nil, m.End)
			best = max(best, ofAll)
		}
		g, p := fromModel(t, m)
		p.Candidates = firstCandidates(candidates)
		p.Goal = int(0.97 * best)
		if ofAll >= 0.99*float64(p.Goal) {
			continue
		}
		hurt++
		plan, err := Solve(t.Context(), g, p, Options{Seed: seed})
		if err != nil || m.Mean(numbered(plan.Seeds), nil, m.End) < 0.99*float64(p.Goal) {
			t.Errorf("graph %d, where a set reaches %g: got %+v, %v", seed, best, plan, err)
		}
		p.Goal = int(1.05*best) + 1
		if plan, err := Solve(t.Context(), g, p, Options{Seed: seed}); err == nil {
			t.Errorf("graph %d, where no set reaches more than %g: got %+v", seed, best, plan)
		}
	}
	if hurt < 5 {
		t.Errorf("seeds hurt in only %d graphs", hurt)
	}
}
