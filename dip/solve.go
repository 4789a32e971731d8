package dip

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/certify"
	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/paper"
	"github.com/tapdip/tapdip/internal/words"
)

// Solve returns the fewest seeds it finds, or the cheapest, that meet the goals
// of p. The plan has none if p's active nodes are enough. If it finds no plan, the
// error is an [*UnreachableError].
func Solve(ctx context.Context, g *Graph, p Problem, opts Options) (*Plan, error) {
	c, t, err := newCall(g, p, opts)
	if err != nil {
		return nil, err
	}
	if err := c.checkSolvable(t); err != nil {
		return nil, err
	}
	solutions, err := c.newSolver(t, t.FastestRate())(ctx, []engine.Task{t})
	if err != nil {
		return nil, err
	}
	if shortfall := solutions[0].Shortfall; shortfall != nil {
		return nil, newUnreachableError(t, shortfall)
	}
	return c.comparedPlan(ctx, t, solutions[0])
}

// Maximize returns the k seeds that it finds to reach the most nodes by the
// deadline. With Groups it maximises the paper's f, in which no group counts past
// its goal. Otherwise p's Goal only sets what [Spread.Chance] measures.
//
// With a [Problem.Budget], k must be 0. The seeds are then any number of candidates
// that the budget pays for, and none is bought that is not seen to add reach.
//
// The method Certified proves how near they come to the best, in [Plan.Ratio].
// Paper is Multi-IM, and IMM is that with IMM's sample rule.
//
// With a speed-up it plans for each of a few trend times, and keeps the seeds
// that do best in the true process. Under KeepInFlight a further seed can lower
// the spread, so it may return fewer than k, with a warning.
func Maximize(ctx context.Context, g *Graph, p Problem, k int, opts Options) (*Plan, error) {
	c, t, err := newCall(g, p, opts)
	if err != nil {
		return nil, err
	}
	if err := c.checkLimit(t, k); err != nil {
		return nil, err
	}
	if t.Chance > 0 {
		return nil, invalidf("Maximize plans for the mean, so Problem.Chance does not apply")
	}
	var best certify.Best
	if c.opts.Method == Certified {
		best, err = certify.Maximize(ctx, c.engine, t, k, c.opts.Runs)
	} else {
		best.Choice, err = paper.Maximize(ctx, c.engine, t, k, c.maximizer())
	}
	if err != nil {
		return nil, err
	}
	plan, err := c.plan(ctx, t, best.Choice)
	if err != nil {
		return nil, err
	}
	plan.Budget = t.Budget
	if best.UpperBound > 0 {
		plan.UpperBound, plan.Ratio = best.UpperBound, min(best.Low/best.UpperBound, 1)
	}
	if found := len(best.Seeds); found < k {
		plan.Warnings = append(plan.Warnings, fewerSeedsWarning(found, k))
	}
	if plan.Reach, err = c.reachCurves(ctx, t, best.Seeds, &plan.Score, nil); err != nil {
		return nil, err
	}
	return plan, nil
}

// Simulate scores seeds under the model of p. It ignores p's Chance, and needs
// no goal. A seed that is listed twice counts once. With active nodes there may be none.
func Simulate(ctx context.Context, g *Graph, p Problem, seeds []string, opts Options) (*Score, error) {
	c, t, err := newCall(g, p, opts)
	if err != nil {
		return nil, err
	}
	if len(seeds) < t.FewestSeeds() {
		return nil, invalidf("the list of seeds is empty")
	}
	nodes, err := resolve(g.data().Names.Find(seeds), seeds, "the seed")
	if err != nil {
		return nil, err
	}
	score, err := c.score(ctx, t, engine.Choice{Seeds: nodes})
	if err != nil {
		return nil, err
	}
	if repeats := len(seeds) - len(nodes); repeats > 0 {
		warning := fmt.Sprintf("ignored %s of seeds already listed", words.Counted(repeats, "repeat"))
		score.Warnings = append(score.Warnings, warning)
	}
	if active := countActive(t, nodes); active > 0 {
		warning := fmt.Sprintf("the list of seeds holds %s of Problem.Active, where seeding adds nothing",
			words.Counted(active, "node"))
		score.Warnings = append(score.Warnings, warning)
	}
	return &score, nil
}

func countActive(t engine.Task, nodes []uint32) (count int) {
	for _, v := range nodes {
		if _, isActive := slices.BinarySearch(t.Process.Active, v); isActive {
			count++
		}
	}
	return count
}

// checkLimit checks what Maximize may buy: k seeds, or those within t's budget.
func (c *call) checkLimit(t engine.Task, k int) error {
	count, hasCosts := t.CandidateCount(), t.Candidates.Costs != nil
	switch {
	case count == 0:
		return invalidf("every node that could be a seed is in Problem.Active, so there is none to choose")
	case t.Budget == 0 && (k < 1 || k > count):
		return invalidf("Maximize's k must be from 1 to the %s that can be seeds, not %d", words.Counted(count, "node"), k)
	case t.Budget == 0 && hasCosts:
		return invalidf("Maximize's k counts seeds, so its candidates cannot have costs; give Problem.Budget in its place")
	case t.Budget == 0:
		return nil
	case k != 0:
		return invalidf("both Maximize's k and Problem.Budget limit the seeds; give one")
	case !hasCosts:
		return invalidf("Problem.Budget needs Problem.Candidates with costs")
	case c.opts.Method != Certified:
		return invalidf("Options.Method %s counts seeds; Problem.Budget needs Options.Method certified", c.opts.Method)
	}
	cheapest := math.Inf(1)
	for _, v := range t.Candidates.Nodes {
		cheapest = min(cheapest, t.Candidates.Cost(v))
	}
	if !cover.Affords(t.Budget, cheapest) {
		return invalidf("the budget of %s pays for no seed, since the cheapest costs %s; raise Problem.Budget",
			amount(t.Budget), amount(cheapest))
	}
	return nil
}

func (c *call) checkSolvable(t engine.Task) error {
	const needed = "Options.Method certified"
	switch method := c.opts.Method; {
	case !t.HasGoal():
		return invalidf("there is nothing to reach: give Problem.Goal or Problem.Groups")
	case t.Budget > 0:
		return invalidf("Problem.Budget is for Maximize; a goal is met for the least cost that is found")
	case method == Certified:
		return nil
	case t.Chance > 0:
		return invalidf("Options.Method %s plans for the mean; Problem.Chance needs %s", method, needed)
	case len(t.Process.Stages) > 1:
		return invalidf("Options.Method %s knows one speed-up; several Problem.Stages need %s", method, needed)
	case t.Candidates.Costs != nil:
		return invalidf("Options.Method %s counts seeds; candidates with costs need %s", method, needed)
	}
	return nil
}

// solver answers tasks that differ only in their stages' thresholds.
type solver func(ctx context.Context, tasks []engine.Task) ([]engine.Solution, error)

// newSolver returns the method's solver, for tasks like t at any rate up to fastest.
func (c *call) newSolver(t engine.Task, fastest float64) solver {
	certified := certify.NewSolver(c.engine, t, fastest)
	if c.opts.Method == Certified {
		return certified.Solve
	}
	published := paper.NewSolver(c.engine, t, fastest, c.maximizer())
	return func(ctx context.Context, tasks []engine.Task) ([]engine.Solution, error) {
		return certified.SolveBy(ctx, published.Solve, tasks)
	}
}

func (c *call) maximizer() paper.Maximizer {
	if c.opts.Method == IMM {
		return paper.IMM
	}
	return paper.MultiIM
}
