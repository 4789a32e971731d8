package dip

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tapdip/tapdip/internal/words"
)

// Solve returns the fewest seeds it finds, or the cheapest, that meet the goals
// of p. If the candidates cannot, the error is an [*UnreachableError].
func Solve(ctx context.Context, g *Graph, p Problem, opts Options) (*Plan, error) {
	e, t, err := start(g, p, opts)
	if err != nil {
		return nil, err
	}
	if err := e.checkSolvable(t); err != nil {
		return nil, err
	}
	solutions, err := e.newSolver(t, t.fastest())(ctx, []task{t})
	if err != nil {
		return nil, err
	}
	if solutions[0].err != nil {
		return nil, solutions[0].err
	}
	return e.plan(ctx, t, solutions[0])
}

func (e *engine) checkSolvable(t task) error {
	switch method := e.opts.Method; {
	case !t.hasGoal():
		return invalidf("there is nothing to reach: give --goal or --groups")
	case method == Certified:
		return nil
	case t.chance > 0:
		return invalidf("--method %s plans for the mean; --chance needs --method certified", method)
	case len(t.process.Stages) > 1:
		return invalidf("--method %s knows one speed-up; several --stages need --method certified", method)
	case t.market.Costs != nil:
		return invalidf("--method %s counts seeds; candidates with costs need --method certified", method)
	}
	return nil
}

// solver answers tasks that differ only in their stages' thresholds.
type solver func(ctx context.Context, tasks []task) ([]solution, error)

// newSolver returns a solver whose samples serve tasks like t at any rate up to fastest.
func (e *engine) newSolver(t task, fastest float64) solver {
	c := e.newCertifier(t, fastest)
	if e.opts.Method == Certified {
		return c.solve
	}
	p := e.newPublisher(t, fastest)
	return func(ctx context.Context, tasks []task) ([]solution, error) {
		// The lower bound does not depend on the thresholds, so it serves all the tasks.
		bound := sync.OnceValues(func() (bounds, error) { return c.bound(ctx, tasks[0]) })
		solutions := make([]solution, len(tasks))
		for i, t := range tasks {
			s := &solutions[i]
			err := e.checkReachable(ctx, t)
			if isUnreachable(err) {
				s.err = err
				continue
			}
			if err == nil {
				*s, err = p.solve(ctx, t)
			}
			if err == nil {
				s.bounds, err = bound()
			}
			if err != nil {
				return nil, err
			}
		}
		return solutions, nil
	}
}

// bound returns the lower bounds alone.
func (c *certifier) bound(ctx context.Context, t task) (bounds, error) {
	ev, err := c.measure(ctx, t, c.shared)
	defer ev.release()
	if err == nil {
		err = ev.main.grow(ctx, ev.mainSizes)
	}
	if err != nil {
		return bounds{}, err
	}
	return c.lowerBounds(ctx, t, ev.main.views(ev.mainSizes))
}

// plan scores a solution and compares it.
func (e *engine) plan(ctx context.Context, t task, s solution) (*Plan, error) {
	p, err := e.describe(ctx, t, s.choice)
	if err != nil {
		return nil, err
	}
	// The seeds may stop a little short of the goal that the bounds are for. A
	// bound stays true when it is lowered to them.
	p.LowerBound = min(max(int(math.Ceil(s.bounds.seeds*(1-1e-6))), 1), len(s.seeds))
	p.CostLowerBound = min(s.bounds.cost*(1-1e-6), p.Cost)
	p.StaticSeeds, p.StaticCost = e.ids(s.static), t.price(s.static)
	if s.static == nil {
		p.Warnings = append(p.Warnings, "without the speed-up the candidates cannot meet the goal, so there is no answer for r = 1")
	}
	p.Warnings = append(p.Warnings, t.doubts(p)...)
	if e.opts.Baselines {
		if p.Baselines, err = e.baselines(ctx, t, len(s.seeds)); err != nil {
			return nil, err
		}
	}
	if e.opts.Curves {
		p.Reach, err = e.reachCurves(ctx, t, s.seeds, p.Baselines)
	}
	return p, err
}

// describe returns the part of a plan that concerns the choice alone.
func (e *engine) describe(ctx context.Context, t task, c choice) (*Plan, error) {
	score, err := e.score(ctx, t, c.answer)
	if err != nil {
		return nil, err
	}
	return &Plan{
		Score: score, Method: e.opts.Method, Certified: c.runs != nil, StaticSeeds: []string{},
		SpeedupTime: slices.Min(append(schedule{t.last}, c.schedule...)), Search: c.probes, Samples: c.samples,
	}, nil
}

// doubts returns what a reader of the mean alone would miss.
func (t task) doubts(p *Plan) (warnings []string) {
	short := func(s Spread, goal int, where string) {
		if !p.Certified && s.Mean < float64(goal) {
			warnings = append(warnings, fmt.Sprintf("the seeds fall short%s: they reach %s on average, %s of the goal of %s; --method certified meets the goal",
				where, words.Number(s.Mean), words.Percent(math.Floor(1000*s.Mean/float64(goal))/1000), words.Count(goal)))
		}
	}
	short(p.Spread, p.Goal, "")
	for _, g := range p.Groups {
		short(g.Spread, g.Goal, fmt.Sprintf(" in group %q", g.Name))
	}
	if s := p.Spread; t.fastest() > 1 && t.chance == 0 && s.Trended > 0.1 && s.Trended < 0.9 {
		warnings = append(warnings, fmt.Sprintf("trending is a toss-up (%s of runs), so one campaign can end far from the mean; --chance 0.9 plans for nine in ten",
			words.Percent(s.Trended)))
	}
	return warnings
}
