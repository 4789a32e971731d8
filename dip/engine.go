package dip

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/sample"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/random"
)

// engine is what every method draws its samples and simulations from.
type engine struct {
	graph  *Graph
	opts   Options
	budget *memory.Budget
	source *sample.Source
	worlds *worlds
	idle   chan *runner // one for each thread, nil until first used
}

// runner is the scratch memory for simulations.
type runner struct {
	*cascade.Simulator
	deck []uint32 // the candidates, for random choices
}

// purpose separates the random streams, so that no choice is judged on the
// draws that it was made from.
type purpose uint64

const (
	forPilot purpose = iota
	forSamples
	forStops
	forStoppedPilot
	forStoppedSamples
	forPaper
	forCertificate
	forScore
	forComparing
	forCurves
)

func (e *engine) key(p purpose) random.Stream { return random.Stream(e.opts.Seed).Child(uint64(p)) }

// start checks its arguments and prepares to work on them.
func start(g *Graph, p Problem, opts Options) (*engine, task, error) {
	if err := opts.Check(); err != nil {
		return nil, task{}, err
	}
	if opts.RateQuantile != nil && len(p.Stages) != 1 {
		return nil, task{}, invalidf("an uncertain r needs exactly one speed-up")
	}
	t, err := newTask(g, p)
	if err != nil {
		return nil, task{}, err
	}
	e := &engine{graph: g, opts: opts.withDefaults(t.nodes())}
	if e.budget, err = newBudget(opts.MaxMemory); err != nil {
		return nil, task{}, err
	}
	if err := e.budget.Reserve(g.data().Bytes()+cascade.NetworkBytes(g.data(), p.Prob.rule), "the graph"); err != nil {
		return nil, task{}, err
	}
	e.source = &sample.Source{
		Network: cascade.NewNetwork(g.data(), p.Prob.rule, p.Prob.p, p.Delay.quantile),
		Threads: opts.Threads, Budget: e.budget,
		Progress: func(done, total int64) { e.opts.Progress("sampling", done, total) },
	}
	e.idle = make(chan *runner, parallel.Threads(opts.Threads))
	for range cap(e.idle) {
		e.idle <- nil
	}
	return e, t, nil
}

// newBudget sets aside the memory that is not counted piece by piece: the program,
// small scratch space, and garbage that is not collected yet.
func newBudget(limit int64) (*memory.Budget, error) {
	budget := memory.NewBudget(limit)
	return budget, budget.Reserve(20<<20+limit/16, "the program itself")
}

// withRunner lends a runner to job. That bounds the simulations under way,
// and their memory, however many jobs run side by side.
func (e *engine) withRunner(job func(*runner) error) error {
	r := <-e.idle
	defer func() { e.idle <- r }()
	if r == nil {
		if err := e.budget.Reserve(e.source.Network.SimulatorBytes(), "each thread's simulator (see --threads)"); err != nil {
			return err
		}
		r = &runner{Simulator: e.source.Network.NewSimulator()}
	}
	return job(r)
}

// together runs jobs side by side.
func (e *engine) together(ctx context.Context, jobs ...func() error) error {
	return parallel.For(ctx, e.opts.Threads, len(jobs), func(_, i int) error { return jobs[i]() })
}

// holding runs job with bytes reserved.
func (e *engine) holding(bytes int64, what string, job func() error) error {
	if err := e.budget.Reserve(bytes, what); err != nil {
		return err
	}
	defer e.budget.Release(bytes)
	return job()
}

func (e *engine) ids(nodes []uint32) []string {
	ids := make([]string, len(nodes))
	for i, v := range nodes {
		ids[i] = e.graph.data().Names.Name(v)
	}
	return ids
}
