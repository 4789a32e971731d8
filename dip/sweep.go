package dip

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/engine"
)

// Sweep is a grid of problems that differ in r, the trending threshold and the
// goal. They share RR sets, answers for r = 1 and lower bounds.
type Sweep struct {
	Problem Problem // the rest of each problem; its Stages and goal are not used
	Rates   []float64
	Goals   []int
	Trends  []int

	// GoalValues follow Goals in the grid, and are each a [Problem.GoalValue].
	GoalValues []float64
}

// Setting is one point of a sweep's grid.
type Setting struct {
	R           float64
	Goal, Trend int
	GoalValue   float64 // in place of Goal
}

// Settings lists the grid, with r changing slowest and the trend fastest.
func (s Sweep) Settings() []Setting {
	var goals, all []Setting
	for _, goal := range s.Goals {
		goals = append(goals, Setting{Goal: goal})
	}
	for _, value := range s.GoalValues {
		goals = append(goals, Setting{GoalValue: value})
	}
	for _, r := range s.Rates {
		for _, at := range goals {
			for _, trend := range s.Trends {
				at.R, at.Trend = r, trend
				all = append(all, at)
			}
		}
	}
	return all
}

func (s Sweep) problem(at Setting) Problem {
	p := s.Problem
	p.Goal, p.GoalValue, p.Stages = at.Goal, at.GoalValue, []Stage{{Active: at.Trend, Rate: at.R}}
	return p
}

// Run solves the settings with the given rising indexes into Settings, and hands
// each plan to emit, in order. A setting's plan does not depend on which others
// are solved, so a sweep can be resumed or shared out. A setting for which no
// seeds are found gives a nil plan and an [*UnreachableError]. An error from emit
// ends the sweep.
func (s Sweep) Run(
	ctx context.Context, g *Graph, indexes []int, opts Options, emit func(index int, p *Plan, unreachable error) error,
) error {
	settings := s.Settings()
	isOutside := func(i int) bool { return i < 0 || i >= len(settings) }
	if len(settings) == 0 || slices.ContainsFunc(indexes, isOutside) {
		return invalidf("the sweep's grid is empty, or does not have the settings asked for")
	}
	c, first, err := newCall(g, s.problem(settings[0]), opts, s.Rates...)
	if err != nil {
		return err
	}
	tasks, err := s.tasks(c, first, indexes)
	if err != nil {
		return err
	}
	c.engine.StoreLiveEdgeGraphs(tasks, opts.MaxMemory)
	solve := c.newSolver(first, slices.Max(s.Rates))
	for len(tasks) > 0 {
		size := s.familySize(tasks, indexes)
		solutions, err := solve(ctx, tasks[:size])
		if err != nil {
			return err
		}
		for i, found := range solutions {
			var p *Plan
			var unreachable error
			if found.Shortfall != nil {
				unreachable = newUnreachableError(tasks[i], found.Shortfall)
			} else if p, err = c.comparedPlan(ctx, tasks[i], found); err != nil {
				return err
			}
			if err := emit(indexes[i], p, unreachable); err != nil {
				return err
			}
		}
		tasks, indexes = tasks[size:], indexes[size:]
	}
	return nil
}

// tasks checks every setting, and returns the tasks of those with the given indexes.
func (s Sweep) tasks(c *call, first engine.Task, indexes []int) (chosen []engine.Task, err error) {
	var all []engine.Task
	for _, at := range s.Settings() {
		t, err := withGoalAndStages(first, s.problem(at))
		if err == nil {
			err = c.checkSolvable(t)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, t)
	}
	for _, i := range indexes {
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

// familySize returns how many of the first tasks can be solved together: those
// with one r and one goal, of which all can trend or none.
func (s Sweep) familySize(tasks []engine.Task, indexes []int) int {
	for i, t := range tasks {
		sameRateAndGoal := indexes[i]/len(s.Trends) == indexes[0]/len(s.Trends)
		if !sameRateAndGoal || t.FastestRate() != tasks[0].FastestRate() {
			return i
		}
	}
	return len(tasks)
}
