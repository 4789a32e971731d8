package dip

import (
	"context"
	"slices"
)

// Sweep is a grid of problems that differ in r, the trending threshold and the
// goal. They share samples, answers for r = 1 and lower bounds.
type Sweep struct {
	Problem Problem // the rest of each problem; its Stages and Goal are not used
	Rates   []float64
	Goals   []int
	Trends  []int
}

// Setting is one point of a sweep's grid.
type Setting struct {
	R           float64
	Goal, Trend int
}

// Settings lists the grid, with r changing slowest and the trend fastest.
func (s Sweep) Settings() []Setting {
	var all []Setting
	for _, r := range s.Rates {
		for _, goal := range s.Goals {
			for _, trend := range s.Trends {
				all = append(all, Setting{r, goal, trend})
			}
		}
	}
	return all
}

func (s Sweep) problem(at Setting) Problem {
	p := s.Problem
	p.Goal, p.Stages = at.Goal, []Stage{{at.Trend, at.R}}
	return p
}

// Run solves the settings with the given rising indexes into Settings, and hands
// each plan to emit, in order. A setting's plan does not depend on which others
// are solved, so a sweep can be resumed or shared out. A goal that the
// candidates cannot meet gives a nil plan and an [*UnreachableError]. An error
// from emit ends the sweep.
func (s Sweep) Run(ctx context.Context, g *Graph, indexes []int, opts Options, emit func(index int, p *Plan, unreachable error) error) error {
	settings := s.Settings()
	if len(settings) == 0 || slices.ContainsFunc(indexes, func(i int) bool { return i < 0 || i >= len(settings) }) {
		return invalidf("the sweep's grid is empty, or does not have the settings asked for")
	}
	e, first, err := start(g, s.problem(settings[0]), opts)
	if err != nil {
		return err
	}
	tasks := make([]task, len(settings))
	for i, at := range settings {
		if tasks[i], err = first.at(s.problem(at)); err == nil {
			err = e.checkSolvable(tasks[i])
		}
		if err != nil {
			return err
		}
	}
	e.keepWorlds(tasks, indexes)
	solve := e.newSolver(first, slices.Max(s.Rates))
	for len(indexes) > 0 {
		// Settings go together if they have one r and one goal, and can trend.
		var family []task
		for _, i := range indexes {
			if i/len(s.Trends) != indexes[0]/len(s.Trends) || tasks[i].fastest() != tasks[indexes[0]].fastest() {
				break
			}
			family = append(family, tasks[i])
		}
		solutions, err := solve(ctx, family)
		if err != nil {
			return err
		}
		for i, found := range solutions {
			var p *Plan
			if found.err == nil {
				if p, err = e.plan(ctx, family[i], found); err != nil {
					return err
				}
			}
			if err := emit(indexes[i], p, found.err); err != nil {
				return err
			}
		}
		indexes = indexes[len(family):]
	}
	return nil
}
