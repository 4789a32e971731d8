package paper

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/sample"
	"github.com/tapdip/tapdip/internal/cascade"
)

// Solver runs the paper's algorithms. Its pools of RR sets serve all their calls.
type Solver struct {
	engine    *engine.Engine
	bestSeeds Maximizer
	goals     engine.Pools
	triggers  map[int]*sample.Pool // by stage, cut no later than they must be
}

// NewSolver returns a solver for tasks like t, at any rate up to fastest.
func NewSolver(e *engine.Engine, t engine.Task, fastest float64, bestSeeds Maximizer) *Solver {
	return &Solver{
		engine: e, bestSeeds: bestSeeds,
		goals: e.NewPools(t, engine.ForPaper, t.CutFor(fastest)), triggers: map[int]*sample.Pool{},
	}
}

func (s *Solver) release() {
	s.goals.Release()
	for _, pool := range s.triggers {
		pool.Release()
	}
}

func (s *Solver) newMTAP(t engine.Task, triggers, goals []engine.Threshold) *MTAP {
	m := &MTAP{
		task: t, thresholds: slices.Concat(triggers, goals), candidates: t.CandidateCount(),
		epsilon: s.engine.Epsilon, delta: s.engine.Delta,
	}
	for stage, trigger := range triggers {
		m.pools = append(m.pools, s.triggerPool(stage, cascade.Slack(trigger.Horizon)))
	}
	for _, g := range goals {
		m.pools = append(m.pools, s.goals[g.Goal])
	}
	m.sizes = make(engine.Sizes, len(m.pools))
	return m
}

// triggerPool returns a pool that reaches to horizon. A trigger needs many RR
// sets, which an early cut keeps small. The same key gives the same sets at any cut.
func (s *Solver) triggerPool(stage int, horizon float32) *sample.Pool {
	if pool := s.triggers[stage]; pool != nil {
		if pool.Cut().Horizon >= horizon {
			return pool
		}
		pool.Release()
	}
	everyone, cut := sample.Population{}, cascade.Cut{Horizon: horizon}
	s.triggers[stage] = s.engine.NewPool(engine.ForPaper, len(s.goals)+stage, everyone, cut)
	return s.triggers[stage]
}

// Solve times the speed-up by FAST, and finds the seeds for that time by
// MMinSeed. The task has at most one stage. Like the paper, it plans as if
// messages under way sped up too.
func (s *Solver) Solve(ctx context.Context, t engine.Task) (found engine.Solution, err error) {
	found.Schedule = t.Never()
	switch {
	case !t.SpeedsUp():
	case t.StagesBegun() > 0: // the active nodes bring the trend at time 0, so there is nothing to time
		if found.Static, _, err = s.fewestSeeds(ctx, s.newMTAP(t, nil, t.GoalsAt(nil))); err != nil {
			return found, err
		}
	default:
		tried, err := FAST(t.End, func(at float64) (Point, error) {
			p, forGoals, err := s.evaluate(ctx, t, at)
			if at == t.End {
				found.Static = forGoals // to trend at the deadline is not to trend
			}
			return p, err
		})
		if err != nil {
			return found, err
		}
		best := tried[0]
		for _, p := range tried {
			found.Probes = append(found.Probes, engine.Probe{Time: p.Time, Cost: p.sum()})
			if p.sum() < best.sum() {
				best = p
			}
		}
		found.Schedule[0] = best.Time
	}

	triggers, goals := t.Thresholds(found.Schedule)
	m := s.newMTAP(t, triggers, goals)
	seeds, met, err := MMinSeed(ctx, m, s.bestSeeds)
	if err != nil {
		return found, err
	}
	if !met {
		found.Shortfall, err = s.shortfall(ctx, t)
		return found, err
	}
	found.Seeds, found.Samples = seeds, m.sizes.Total()
	if isStatic := !t.SpeedsUp() || found.Schedule[0] == t.End; isStatic {
		found.Static = seeds
	}
	return found, nil
}

// shortfall says how far the candidates get, where MMinSeed found no seeds.
func (s *Solver) shortfall(ctx context.Context, t engine.Task) (*engine.Shortfall, error) {
	const runs = 1024
	ceiling, basis := t.Ceiling()
	o, err := s.engine.Simulate(ctx, ceiling, engine.ForComparing, t.AllCandidates(), runs)
	if err != nil {
		return nil, err
	}
	shortfall := engine.NewShortfall(t, o, basis)
	if shortfall.Mean >= shortfall.Goal.Least() {
		shortfall.Basis = engine.PaperGaveUp
	}
	return shortfall, nil
}

// evaluate returns H′ at a time, and the seeds for the goals, if there are any.
func (s *Solver) evaluate(ctx context.Context, t engine.Task, at float64) (p Point, forGoals []uint32, err error) {
	s.engine.Progress("searching", 0, 0)
	triggers, goals := t.Thresholds(engine.Schedule{at})
	p.Time = at
	active := float64(len(t.Process.Active))
	switch {
	case triggers == nil: // to trend at the deadline takes no seeds
	case at == 0 && triggers[0].Need <= active+float64(t.CandidateCount()):
		p.Trigger = triggers[0].Need - active // besides those, only seeds are active yet
	default:
		if _, p.Trigger, err = s.fewestSeeds(ctx, s.newMTAP(t, triggers, nil)); err != nil {
			return p, nil, err
		}
	}
	forGoals, p.Goal, err = s.fewestSeeds(ctx, s.newMTAP(t, nil, goals))
	return p, forGoals, err
}

// fewestSeeds returns MMinSeed's seeds and their number. If it finds none, that
// number is larger than any set.
func (s *Solver) fewestSeeds(ctx context.Context, m *MTAP) ([]uint32, float64, error) {
	seeds, met, err := MMinSeed(ctx, m, s.bestSeeds)
	if !met {
		return nil, float64(2 * m.task.Nodes()), err
	}
	return seeds, float64(len(seeds)), err
}
