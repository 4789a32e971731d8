// Package certify is the certified method. It chooses seeds on few RR sets, and
// then proves by simulation that they meet the goals. The steps, a file each:
//
//   - pilot.go sizes the pools of RR sets;
//   - search.go times the speed-ups, for which greedy then orders the seeds;
//   - refine.go improves that order in the true process;
//   - trim.go finds its shortest prefix that passes the test;
//   - bound.go bounds every set of seeds from below.
//
// The first three are heuristics, and cannot make a certificate wrong. budget.go
// says how the chance of error is spent, reach.go when a goal is out of reach, and
// keep.go what more is done where a further seed can lower the spread.
package certify

import (
	"context"
	"sync"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// Solver solves tasks on pools of RR sets that they share.
type Solver struct {
	engine  *engine.Engine
	shared  samples
	statics map[int]engine.Choice // for r = 1, by the whole graph's goal
}

// NewSolver returns a solver for tasks like t, at any rate up to fastest.
func NewSolver(e *engine.Engine, t engine.Task, fastest float64) *Solver {
	cut := t.CutFor(fastest)
	shared := samples{pilot: e.NewPools(t, engine.ForPilot, cut), main: e.NewPools(t, engine.ForMainPool, cut)}
	return &Solver{engine: e, shared: shared, statics: map[int]engine.Choice{}}
}

// Solve answers tasks that differ only in their stages' thresholds, so that
// they have one lower bound and one answer for r = 1.
func (s *Solver) Solve(ctx context.Context, tasks []engine.Task) ([]engine.Solution, error) {
	first := tasks[0]
	static, staticKnown := s.statics[first.Goals[0].Need]

	drawn, err := s.size(ctx, first)
	defer drawn.release()
	drawnForStatic := drawn
	if err == nil && !staticKnown && first.SpeedsUp() {
		drawnForStatic, err = s.size(ctx, first.Static())
		defer drawnForStatic.release()
	}
	if err == nil {
		err = drawMain(ctx, drawn, drawnForStatic)
	}
	if err != nil {
		return nil, err
	}

	var jobs []func() error
	solutions := make([]engine.Solution, len(tasks))
	pilot, main := drawn.pilot.Views(drawn.pilotSizes), drawn.mainViews()
	for i, t := range tasks {
		if t.SpeedsUp() {
			jobs = append(jobs, func() (err error) {
				solutions[i].Choice, err = s.choose(ctx, t, pilot, main, "simulating")
				return err
			})
		}
	}
	if !staticKnown {
		jobs = append(jobs, func() (err error) {
			static, err = s.choose(ctx, first.Static(), nil, drawnForStatic.mainViews(), "simulating r = 1")
			return err
		})
	}
	var bounds engine.Bounds
	jobs = append(jobs, func() (err error) {
		bounds, err = s.lowerBounds(ctx, first, main)
		return err
	})
	if err := s.engine.Together(ctx, jobs...); err != nil {
		return nil, err
	}
	s.statics[first.Goals[0].Need] = static

	for i, t := range tasks {
		solutions[i].Bounds, solutions[i].Static = bounds, static.Seeds
		if solutions[i].Choice, err = s.cheaperOf(ctx, t, solutions[i].Choice, static); err != nil {
			return nil, err
		}
	}
	return solutions, nil
}

// Method is another way of solving a task, which gives no certificate and no bounds.
type Method func(context.Context, engine.Task) (engine.Solution, error)

// SolveBy is Solve by another method. It spares that method the goals which are
// plainly out of reach, and adds the lower bounds to its answers.
func (s *Solver) SolveBy(ctx context.Context, method Method, tasks []engine.Task) ([]engine.Solution, error) {
	bounds := sync.OnceValues(func() (engine.Bounds, error) { return s.boundsAlone(ctx, tasks[0]) })
	solutions := make([]engine.Solution, len(tasks))
	for i, t := range tasks {
		var err error
		if solutions[i].Shortfall, err = s.plainShortfall(ctx, t); err != nil {
			return nil, err
		}
		if solutions[i].Shortfall != nil {
			continue
		}
		if solutions[i], err = method(ctx, t); err != nil {
			return nil, err
		}
		if solutions[i].Bounds, err = bounds(); err != nil {
			return nil, err
		}
	}
	return solutions, nil
}

// choose plans a schedule on the pilot, orders the seeds for it on the main
// pools, and certifies a prefix.
func (s *Solver) choose(
	ctx context.Context, t engine.Task, pilot, main engine.Views, label string,
) (c engine.Choice, err error) {
	c.Shortfall, err = s.plainShortfall(ctx, t)
	if err != nil || c.Shortfall != nil {
		return c, err
	}
	err = s.engine.Holding(2*cover.RankingBytes(t.Nodes()), "choosing the seeds", func() (err error) {
		var schedule engine.Schedule
		var probes []engine.Probe
		if t.SpeedsUp() {
			if schedule, probes, err = s.searchSchedule(ctx, t, pilot); err != nil {
				return err
			}
		}
		triggers, goals := t.Thresholds(schedule)
		greedy := main.Greedy(t.Candidates, triggers, goals)
		if err := greedy.Finish(ctx); err != nil {
			return err
		}
		c, err = s.certify(ctx, t, greedy.Pruned(), label)
		c.Schedule, c.Probes = schedule, probes
		return err
	})
	for _, view := range main {
		c.Samples += view.Size
	}
	return c, err
}

// certify trims or extends a greedy order to its shortest prefix that provably
// meets the goals.
func (s *Solver) certify(ctx context.Context, t engine.Task, g *cover.Greedy, label string) (engine.Choice, error) {
	order, guess, err := s.refine(ctx, t, g)
	if err != nil {
		return engine.Choice{}, err
	}
	trial := s.engine.NewTrial(t, engine.ForCertificate, order, label)
	shortest, err := Trim(ctx, trial, guess, Proof)
	if err != nil {
		return engine.Choice{}, err
	}
	switch {
	case shortest.Passes:
		seeds, err := order.Prefix(ctx, shortest.Len)
		return engine.Choice{Seeds: seeds, Certificate: shortest.certificate()}, err
	case t.AllCandidatesAreBest():
		return engine.Choice{Shortfall: engine.NewShortfall(t, shortest.Runs, engine.AllCandidates)}, nil
	default:
		return s.certifyAnySet(ctx, t, order, guess, label)
	}
}

// cheaperOf returns the choice that was made for t, or that for r = 1 if it is
// cheaper, as it can be where the trend hardly helps.
func (s *Solver) cheaperOf(ctx context.Context, t engine.Task, own, static engine.Choice) (engine.Choice, error) {
	if static.Shortfall != nil {
		if t.SpeedsUp() {
			return own, nil
		}
		return static, nil
	}
	if own.Seeds != nil && t.Candidates.TotalCost(own.Seeds) <= t.Candidates.TotalCost(static.Seeds) {
		return own, nil
	}
	c := engine.Choice{Schedule: t.Never(), Probes: own.Probes, Samples: static.Samples}
	var err error
	c.Seeds, c.Certificate, err = s.carryOver(ctx, t, static)
	return c, err
}

// carryOver certifies the seeds for r = 1 in t's process. No message is slower
// there, whether or not those under way speed up. So on the same realisations no
// run does worse, and their certificate holds. It may even let some seeds go.
func (s *Solver) carryOver(
	ctx context.Context, t engine.Task, static engine.Choice,
) ([]uint32, *engine.Certificate, error) {
	seeds := static.Seeds
	if len(t.Process.Stages) == 0 {
		return seeds, static.Certificate, nil
	}
	// This order's share of the error covers its other prefixes only if t is monotone.
	if t.SpeedsUp() && t.Monotone() {
		trial := s.engine.NewTrial(t, engine.ForCertificate, engine.FixedOrder(seeds), "")
		shortest, err := Trim(ctx, trial, len(seeds), Proof)
		if err != nil || shortest.Passes {
			return seeds[:shortest.Len], shortest.certificate(), err
		}
	}
	runs, err := s.engine.Simulate(ctx, t, engine.ForCertificate, seeds, static.Certificate.Runs.Runs())
	return seeds, &engine.Certificate{Runs: runs, Test: static.Certificate.Test}, err
}
