package dip

import (
	"context"
	"errors"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
)

// choice is what a method found for a task.
type choice struct {
	answer   // its runs are nil if it is not certified
	schedule schedule
	probes   []Probe
	samples  int
}

// solution is a choice with what it is compared to.
type solution struct {
	choice
	static []uint32 // the seeds for r = 1; nil if there are none
	bounds bounds
	err    error // an *UnreachableError, if any
}

// bounds are the fewest seeds, and the least cost, that can meet the goals.
type bounds struct{ seeds, cost float64 }

// certifier solves tasks by the certified method, on pools that they share.
type certifier struct {
	*engine
	shared  evidence
	statics map[int]*staticResult // by the goal
}

type staticResult struct {
	choice
	unreachable error
}

func (e *engine) newCertifier(t task, fastest float64) *certifier {
	return &certifier{e, e.newEvidence(t, fastest), map[int]*staticResult{}}
}

// solve answers tasks that differ only in their stages' thresholds, so that
// they have one lower bound and one answer for r = 1.
func (c *certifier) solve(ctx context.Context, tasks []task) ([]solution, error) {
	t := tasks[0]
	ev, err := c.measure(ctx, t, c.shared)
	defer ev.release()
	if err != nil {
		return nil, err
	}
	var jobs []func() error
	static, known := c.statics[t.goals[0].need]
	staticEv := ev
	if !known {
		static = &staticResult{}
		if t.fastest() > 1 {
			staticEv, err = c.measure(ctx, t.static(), c.shared)
			defer staticEv.release()
		}
	}
	// The larger request first, so that a shared pool is indexed once.
	requests := []evidence{ev, staticEv}
	slices.SortFunc(requests, func(a, b evidence) int { return total(b.mainSizes) - total(a.mainSizes) })
	for _, r := range requests {
		if err == nil {
			err = r.main.grow(ctx, r.mainSizes)
		}
	}
	if err != nil {
		return nil, err
	}

	solutions := make([]solution, len(tasks))
	pilot, main := ev.pilot.views(ev.pilotSizes), ev.main.views(ev.mainSizes)
	for i, t := range tasks {
		if t.fastest() > 1 {
			jobs = append(jobs, func() (err error) {
				solutions[i].choice, err = c.choose(ctx, t, pilot, main, "simulating")
				return setAsideUnreachable(err, &solutions[i].err)
			})
		}
	}
	if !known {
		jobs = append(jobs, func() (err error) {
			static.choice, err = c.choose(ctx, t.static(), nil, staticEv.main.views(staticEv.mainSizes), "simulating r = 1")
			return setAsideUnreachable(err, &static.unreachable)
		})
	}
	var least bounds
	jobs = append(jobs, func() (err error) {
		least, err = c.lowerBounds(ctx, t, main)
		return err
	})
	if err := c.together(ctx, jobs...); err != nil {
		return nil, err
	}
	for i, t := range tasks {
		solutions[i].bounds = least
		if err := c.compareWithStatic(ctx, t, &solutions[i], static); err != nil {
			return nil, err
		}
	}
	c.statics[t.goals[0].need] = static
	return solutions, nil
}

func isUnreachable(err error) bool {
	_, ok := errors.AsType[*UnreachableError](err)
	return ok
}

// setAsideUnreachable moves an error that concerns one task alone to aside.
func setAsideUnreachable(err error, aside *error) error {
	if isUnreachable(err) {
		*aside = err
		return nil
	}
	return err
}

// choose plans a schedule on the pilot, orders the seeds for it on the main
// samples, and certifies a prefix.
func (e *engine) choose(ctx context.Context, t task, pilot, main views, stage string) (c choice, err error) {
	if err := e.checkReachable(ctx, t); err != nil {
		return c, err
	}
	for _, v := range main {
		c.samples += v.Size
	}
	err = e.holding(2*cover.RankingBytes(t.nodes()), "choosing the seeds", func() error {
		if t.fastest() > 1 {
			s, err := e.search(ctx, t, pilot)
			if err != nil {
				return err
			}
			c.schedule, c.probes = s.best, s.probes
		}
		triggers, goals := t.thresholds(c.schedule)
		g := main.greedy(t.market, triggers, goals)
		if err := g.Finish(ctx); err != nil {
			return err
		}
		c.answer, err = e.certify(ctx, t, g.Pruned(), stage)
		return err
	})
	return c, err
}

// compareWithStatic takes the seeds for r = 1 if they are cheaper, as they can
// be where the trend hardly helps. No run does worse at a higher rate, so on the
// same realisations their certificate carries over, and may let some go.
func (c *certifier) compareWithStatic(ctx context.Context, t task, s *solution, static *staticResult) (err error) {
	s.static = static.seeds
	if static.unreachable != nil {
		if t.fastest() == 1 {
			s.err = static.unreachable
		}
		return nil
	}
	if s.seeds != nil && t.market.Total(s.seeds) <= t.market.Total(static.seeds) {
		return nil
	}
	s.answer, s.schedule, s.samples, s.err = static.answer, t.never(), static.samples, nil
	if len(t.process.Stages) == 0 {
		return nil
	}
	tr, k := c.newTrial(t, forCertificate, fixedOrder(s.seeds)), len(s.seeds)
	if tr.size = k; t.fastest() > 1 && !t.process.Keep {
		shorter, err := tr.trim(ctx, k, proof)
		if err == nil {
			s.answer = answer{s.seeds[:shorter], tr.seen[shorter]}
			return nil
		}
		if !isUnreachable(err) {
			return err
		}
	}
	s.runs, err = c.simulate(ctx, t, forCertificate, s.seeds, static.runs.runs())
	return err
}

// lowerBounds uses that no seeds do better than to trend at time 0. Under a
// chance P, the mean spread must be at least P times the goal.
func (e *engine) lowerBounds(ctx context.Context, t task, main views) (b bounds, err error) {
	demands := main.demands(t.goalsAt(steady(t.fastest())))
	for i := range demands {
		if t.chance > 0 {
			demands[i].Need *= t.chance
		}
	}
	// Both bounds rest on the same samples, but each on its own best set.
	alpha, unpriced := errorRate, cover.Market{Candidates: t.market.Candidates}
	err = e.holding(cover.BoundBytes(demands)+cover.RankingBytes(t.nodes()), "the lower bound", func() error {
		if t.market.Costs != nil {
			alpha /= 2
			if b.cost, err = cover.LowerBound(ctx, rank(t.market, demands), demands, alpha); err != nil {
				return err
			}
		}
		b.seeds, err = cover.LowerBound(ctx, rank(unpriced, demands), demands, alpha)
		return err
	})
	return b, err
}
