// Package certify is the certified method. It chooses seeds on few RR sets, and
// then proves by simulation that they meet the goals. The steps, a file each:
//
//   - pilot.go sizes the pools of RR sets;
//   - search.go times the speed-ups, for which greedy then orders the seeds;
//   - trim.go finds the shortest prefix of that order that passes the test;
//   - improve.go looks for cheaper sets near it, and rival.go among the baselines;
//   - bound.go bounds every set of seeds from below, with late.go and latebound.go where the trend is late.
//
// The searches are heuristics, and cannot make a certificate wrong. budget.go
// says how the chance of error is spent, reach.go when a goal is out of reach, and
// keep.go what more is done where a further seed can lower the spread.
package certify

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// Solver solves tasks on pools of RR sets that they share.
type Solver struct {
	engine  *engine.Engine
	shared  samples
	statics map[staticKey]engine.Choice // for r = 1

	tails *tails // nil until a lower bound needs them
}

type staticKey struct {
	goal    float64 // the whole graph's
	forShow bool    // the answer is only set beside a plan, and is not one itself
}

// NewSolver returns a solver for tasks like t, at any rate up to fastest.
func NewSolver(e *engine.Engine, t engine.Task, fastest float64) *Solver {
	cut := t.CutFor(fastest)
	shared := samples{pilot: e.NewPools(t, engine.ForPilot, cut), main: e.NewPools(t, engine.ForMainPool, cut)}
	return &Solver{engine: e, shared: shared, statics: map[staticKey]engine.Choice{}}
}

// Solve answers tasks that differ only in their stages' thresholds, so that
// they have one answer for r = 1.
func (s *Solver) Solve(ctx context.Context, tasks []engine.Task) ([]engine.Solution, error) {
	first := tasks[0]
	key := staticKey{goal: first.Goals[0].Need, forShow: first.SpeedsUp()}
	static, staticKnown := s.statics[key]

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

	solutions := make([]engine.Solution, len(tasks))
	pilot, main := drawn.pilot.Views(drawn.pilotSizes), drawn.mainViews()
	var bounds engine.Bounds
	jobs := []func() error{func() (err error) { // first, since it alone cannot use a second thread
		bounds, err = s.lowerBounds(ctx, first, main)
		return err
	}}
	for i, t := range tasks {
		if t.SpeedsUp() {
			jobs = append(jobs, func() (err error) {
				solutions[i].Choice, err = s.choose(ctx, t, pilot, main, false)
				return err
			})
		}
	}
	if !staticKnown {
		jobs = append(jobs, func() (err error) {
			static, err = s.choose(ctx, first.Static(), nil, drawnForStatic.mainViews(), key.forShow)
			return err
		})
	}
	if err := s.engine.Together(ctx, jobs...); err != nil {
		return nil, err
	}
	s.statics[key] = static

	for i, t := range tasks {
		solutions[i].Bounds, solutions[i].Static = bounds, static.Seeds
		if solutions[i].Choice, err = s.cheaperOf(ctx, t, solutions[i].Choice, static); err != nil {
			return nil, err
		}
	}
	return solutions, s.tighten(ctx, tasks, main, solutions)
}

// RoughSeeds returns certified seeds for one task, or nil if it finds none. It
// chooses them on few RR sets, and compares them to nothing.
func RoughSeeds(ctx context.Context, e *engine.Engine, t engine.Task) ([]uint32, error) {
	const roughEpsilon = 0.4
	rough := *e
	rough.Epsilon = max(e.Epsilon, roughEpsilon)
	s := NewSolver(&rough, t, t.FastestRate())
	defer s.shared.pilot.Release()
	defer s.shared.main.Release()
	drawn, err := s.size(ctx, t)
	defer drawn.release()
	if err == nil {
		err = drawMain(ctx, drawn)
	}
	if err != nil {
		return nil, err
	}
	c, err := s.choose(ctx, t, drawn.pilot.Views(drawn.pilotSizes), drawn.mainViews(), true)
	return c.Seeds, err
}

// Method is another way of solving a task, which gives no certificate and no bounds.
type Method func(context.Context, engine.Task) (engine.Solution, error)

// SolveBy is Solve by another method. It spares that method the goals which are
// plainly out of reach, and adds the lower bounds to its answers.
func (s *Solver) SolveBy(ctx context.Context, method Method, tasks []engine.Task) ([]engine.Solution, error) {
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
	}
	return solutions, s.boundsAlone(ctx, tasks, solutions)
}

// choose plans a schedule on the pilot, orders the seeds for it on the main
// pools, and certifies them. If forShow is set, they are only to be set beside a plan.
func (s *Solver) choose(
	ctx context.Context, t engine.Task, pilot, main engine.Views, forShow bool,
) (c engine.Choice, err error) {
	shortfall, err := s.plainShortfall(ctx, t)
	if err != nil || shortfall != nil && shortfall.Basis.Proven() { // otherwise more runs may tell
		return engine.Choice{Shortfall: shortfall}, err
	}
	err = s.engine.Holding(2*cover.RankingBytes(t.Nodes()), "choosing the seeds", func() (err error) {
		schedule := t.Never()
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
		if greedy, err = greedy.Improved(ctx); err != nil {
			return err
		}
		c, err = s.certify(ctx, t, greedy, forShow)
		c.Schedule, c.Probes = schedule, probes
		return err
	})
	for _, view := range main {
		c.Samples += view.Size
	}
	return c, err
}

// greedyOrder returns the order that g goes on to make.
func greedyOrder(t engine.Task, g *cover.Greedy) engine.Order {
	return engine.Order{Len: t.CandidateCount(), Prefix: func(ctx context.Context, k int) ([]uint32, error) {
		if err := g.Extend(ctx, k); err != nil {
			return nil, err
		}
		return g.Seeds[:k:k], nil
	}}
}

// certify trims or extends a greedy order to its shortest prefix that provably
// meets the goals, and tries to improve on that.
func (s *Solver) certify(ctx context.Context, t engine.Task, g *cover.Greedy, forShow bool) (engine.Choice, error) {
	label := "simulating"
	if !t.SpeedsUp() {
		label = "simulating r = 1"
	}
	order := greedyOrder(t, g)
	test := engine.Test{Purpose: engine.ForCertificate, Share: greedyShare, Anchor: max(len(g.Seeds), 1)}
	if !t.Monotone() {
		// RR sets overrate these seeds, and a prefix far from the anchor is hard to prove.
		estimate, err := findCrossing(ctx, s.engine.NewTrial(t, engine.ForComparing, order, label), test.Anchor, Estimate)
		if err != nil {
			return engine.Choice{}, err
		}
		if estimate.Passes {
			test.Anchor = estimate.Len
		}
	}
	standard := proof(test)
	standard.forShow = forShow
	shortest, err := Trim(ctx, s.engine.NewTrial(t, test.Purpose, order, label), test.Anchor, standard)
	switch {
	case err != nil:
		return engine.Choice{}, err
	case !shortest.Passes && t.AllCandidatesAreBest():
		return engine.Choice{Shortfall: shortfallOf(t, shortest.Runs, engine.AllCandidates)}, nil
	case !shortest.Passes:
		return s.certifyAnySet(ctx, t, order, test, label)
	}
	c, err := shortest.choice(ctx, order, test)
	if isWorthImproving := !forShow || t.RunSize() <= cheapRun; err != nil || !isWorthImproving {
		return c, err
	}
	return s.improve(ctx, t, c, order, label)
}

// proveShortest certifies the shortest prefix of an order that passes a proof,
// starting near the length guess. If none passes, the choice has no seeds.
func proveShortest(ctx context.Context, trial *engine.Trial, guess int, s Standard) (engine.Choice, error) {
	shortest, err := Trim(ctx, trial, guess, s)
	if err != nil || !shortest.Passes {
		return engine.Choice{}, err
	}
	return shortest.choice(ctx, trial.Order, *s.test)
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
	seeds, certificate := static.Seeds, *static.Certificate
	if len(t.Process.Stages) == 0 {
		return seeds, &certificate, nil
	}
	// This order's share of the error covers its other prefixes only if t is monotone.
	test := certificate.Test
	if t.SpeedsUp() && t.Monotone() {
		trial := s.engine.NewTrial(t, test.Purpose, engine.FixedOrder(seeds), "")
		c, err := proveShortest(ctx, trial, len(seeds), proof(test))
		if err != nil || c.Seeds != nil {
			return c.Seeds, c.Certificate, err
		}
	}
	var err error
	certificate.Runs, err = s.engine.Simulate(ctx, t, test.Purpose, seeds, certificate.Runs.Runs())
	return seeds, &certificate, err
}
