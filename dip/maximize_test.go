package dip

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// objective is the exact value of what Maximize maximises.
func (s *scenario) objective(seeds []int) float64 {
	means, _ := s.truth(seeds)
	if s.problem.Groups == nil {
		return means[0]
	}
	sum := min(means[0], float64(s.problem.Goal))
	for i, g := range s.problem.Groups {
		sum += min(means[i+1], float64(g.Goal))
	}
	return sum
}

// bestUpTo returns the highest objective of at most k seeds, for each k up to most.
func (s *scenario) bestUpTo(most int) []float64 {
	best := make([]float64, most+1)
	for _, set := range oracle.Subsets(core) {
		if len(set) <= most {
			value := s.objective(set)
			for k := len(set); k <= most; k++ {
				best[k] = max(best[k], value)
			}
		}
	}
	return best
}

func TestTheRatioIsHonest(t *testing.T) {
	const mostSeeds = 3
	graphs := uint64(4)
	if testing.Short() {
		graphs = 1
	}
	var runs, wrong int
	for _, name := range []string{"any seeds", "early trend", "toss-up", "r = 1", "keep", "stages", "groups"} {
		var reached, ratios float64
		for graph := range graphs {
			s := kinds[name](t, graph)
			best := s.bestUpTo(mostSeeds)
			for k := 1; k <= mostSeeds; k++ {
				p := check(Maximize(t.Context(), s.graph, s.problem, k, Options{Seed: graph, Epsilon: 0.2}))(t)
				value := s.objective(numbered(p.Seeds))
				runs++
				if p.UpperBound < best[k]-1e-9 || p.Ratio*p.UpperBound > value+1e-9 {
					wrong++
					t.Logf("%s, graph %d: the best %d reach %g, and these %g: %+v", name, graph, k, best[k], value, p)
				}
				reached, ratios = reached+value/best[k], ratios+p.Ratio
			}
		}
		reached, ratios = reached/float64(graphs*mostSeeds), ratios/float64(graphs*mostSeeds)
		t.Logf("%-12s reach %.3f of the best, and prove %.3f", name, reached, ratios)
		if reached < 0.97 {
			t.Errorf("%s: the seeds reach %g of the best", name, reached)
		}
		if name == "r = 1" && ratios < 0.9 { // a ratio of 0 would never be wrong
			t.Errorf("%s: the mean ratio is only %g", name, ratios)
		}
	}
	if tooOften(wrong, runs) {
		t.Errorf("%d of %d ratios are wrong", wrong, runs)
	}
}

func TestACoarseEpsilonStillChoosesWell(t *testing.T) {
	g, p := check(DemoGraph(t.Context()))(t), Problem{Deadline: 100}
	reach := func(epsilon float64) float64 {
		return check(Maximize(t.Context(), g, p, 50, Options{Epsilon: epsilon, Runs: 200}))(t).Spread.Mean
	}
	if coarse, fine := reach(0.5), reach(0.2); coarse < 0.95*fine {
		t.Errorf("the seeds reach %g, and %g with more samples", coarse, fine)
	}
}

// For one seed the covering bound is exact, so only its allowance for chance keeps it above the truth.
func TestTheUpperBoundAllowsForChance(t *testing.T) {
	const tries, best = 24, 1 + 100*0.5
	g, p := textGraph(t, stars(1, 100), GraphOptions{}), Problem{Prob: ConstantProbability(0.5), Deadline: 10}
	wrong := 0
	for seed := range uint64(tries) {
		plan := check(Maximize(t.Context(), g, p, 1, Options{Seed: seed, Epsilon: 0.3}))(t)
		if plan.UpperBound < best || plan.Ratio*plan.UpperBound > best {
			wrong++
		}
	}
	if tooOften(wrong, tries) {
		t.Errorf("%d of %d bounds are wrong", wrong, tries)
	}
}

// A hub reaches its leaves by the deadline, and theirs only after a speed-up. That
// comes at once for a low threshold, and for a high one provably never.
func TestTheUpperBoundKnowsWhenSeedsCannotTrend(t *testing.T) {
	var text strings.Builder
	text.WriteString(stars(20, 10))
	for i := range 20 * 10 * 3 {
		fmt.Fprintf(&text, "l%d far%d\n", i/3, i)
	}
	g := textGraph(t, text.String(), GraphOptions{})
	for trend, best := range map[int]float64{2: 2 * 41, 22: 2 * 41, 23: 2 * 11, 200: 2 * 11} {
		p := Problem{Prob: ConstantProbability(1), Delay: ConstantDelay(1), Deadline: 1.5}
		p.Stages = []Stage{{Active: trend, Rate: 4}}
		plan := check(Maximize(t.Context(), g, p, 2, Options{}))(t)
		if plan.Spread.Mean != best || plan.UpperBound < best || trend != 23 && plan.Ratio < 0.9 {
			t.Errorf("at a threshold of %d the best reach %g; got %+v", trend, best, plan)
		}
	}
}

// Greedy takes the node that reaches most of both halves, and then cannot finish
// either. The bound must allow for the two nodes that do.
func TestTheUpperBoundIsNotGreedysValue(t *testing.T) {
	var text strings.Builder
	for i := range 200 {
		fmt.Fprintf(&text, "half%d l%d\n", i%2, i)
		if i < 120 {
			fmt.Fprintf(&text, "both l%d\n", i)
		}
	}
	g, p := textGraph(t, text.String(), GraphOptions{}), Problem{Prob: ConstantProbability(1), Deadline: 10}
	plan := check(Maximize(t.Context(), g, p, 2, Options{Runs: 1000}))(t)
	if plan.UpperBound < 202 || plan.Ratio > plan.Spread.Mean/202 || plan.Ratio < 0.75 {
		t.Errorf("got %+v", plan)
	}
}

// Whole RR sets would take gigabytes here. A source starts the huge cascade as surely
// as its hub does, and has leaves of its own, so the best seeds leave the hub out.
func TestMaximizeBesideAHugeCascade(t *testing.T) {
	skipIfShort(t)
	const huge, k, source, star, largerStar = 8000, 7, 300, 290, 400 // the sizes count leaves
	for _, largerStars := range []int{0, 5} {                        // so many hide the source from the pilot
		var text strings.Builder
		text.WriteString(stars(k+2, star) + "source hub\n")
		for i := range huge {
			fmt.Fprintf(&text, "hub x%d\nx%d hub\n", i, i)
		}
		for i := range source {
			fmt.Fprintf(&text, "source own%d\n", i)
		}
		for i := range largerStars * largerStar {
			fmt.Fprintf(&text, "larger%d y%d\n", i/largerStar, i)
		}
		g, p := textGraph(t, text.String(), GraphOptions{}), Problem{Prob: ConstantProbability(1), Deadline: 100}
		opts := Options{MaxMemory: 100 << 20, Threads: 1}
		plan := check(Maximize(t.Context(), g, p, k, opts))(t)
		best := float64(huge + 1 + source + 1 + largerStars*(largerStar+1) + (k-1-largerStars)*(star+1))
		if largerStars == 0 && plan.Spread.Mean != best || plan.UpperBound < best || plan.Ratio < 0.9 {
			t.Errorf("the best reach %g; got %+v", best, plan)
		}
		opts.Threads = 3
		if other := check(Maximize(t.Context(), g, p, k, opts))(t); !reflect.DeepEqual(other, plan) {
			t.Errorf("on three threads: got %+v, want %+v", other, plan)
		}
	}
}
