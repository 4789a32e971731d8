// Package engine is what every method of choosing seeds stands on. It states the
// problem as a [Task], draws pools of RR sets for it, and simulates seeds in the
// true process, all within one budget of memory and threads.
package engine

import (
	"context"

	"github.com/tapdip/tapdip/dip/internal/sample"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/random"
)

// DefaultEpsilon is the paper's ε, for which the certified method's constants are set.
const DefaultEpsilon = 0.1

// Settings says how to compute. All but the budget must be set.
type Settings struct {
	Epsilon, Delta float64 // the paper's ε and δ
	Seed           uint64
	Threads        int // 0 for all cores
	Budget         *memory.Budget
	Progress       func(stage string, done, total int64)
}

// Engine draws the RR sets and the simulations of one network.
type Engine struct {
	Settings
	Network *cascade.Network

	source *sample.Source
	stored *liveEdgeGraphs
	idle   chan *simulator // one for each thread, nil until first used
}

// simulator is one thread's scratch memory for simulations.
type simulator struct {
	*cascade.Simulator
	candidates []uint32 // shuffled and restored for each random choice of seeds
}

// New returns an engine on a network.
func New(network *cascade.Network, s Settings) *Engine {
	e := &Engine{Settings: s, Network: network, idle: make(chan *simulator, parallel.Threads(s.Threads))}
	e.source = &sample.Source{
		Network: network, Threads: s.Threads, Budget: s.Budget,
		Progress: func(done, total int64) { s.Progress("sampling", done, total) },
	}
	for range cap(e.idle) {
		e.idle <- nil
	}
	return e
}

// Purpose separates the random streams, so that no choice is judged on the
// draws that it was made from.
type Purpose uint64

// The purposes. Their numbers decide the draws, so a new one goes last.
const (
	ForPilot Purpose = iota
	ForMainPool
	ForSentinels
	_
	_
	ForPaper
	ForCertificate
	ForScore
	ForComparing
	ForCurves
	ForImproved
	ForRandomOrder
	ForSurvey
	ForShortlists
	ForStandIns
	ForEffects
	ForFootprint
)

func (e *Engine) key(p Purpose) random.Stream { return random.Stream(e.Seed).Child(uint64(p)) }

// withSimulator lends a simulator to job. That bounds the simulations under way,
// and their memory, however many jobs run side by side.
func (e *Engine) withSimulator(job func(*simulator) error) error {
	s := <-e.idle
	defer func() { e.idle <- s }()
	if s == nil {
		if err := e.Budget.Reserve(e.Network.SimulatorBytes(), "each thread's simulator (see Options.Threads)"); err != nil {
			return err
		}
		e.Network.PrepareSimulation(e.Threads)
		s = &simulator{Simulator: e.Network.NewSimulator()}
	}
	return job(s)
}

// Together runs jobs side by side.
func (e *Engine) Together(ctx context.Context, jobs ...func() error) error {
	return parallel.For(ctx, e.Threads, len(jobs), func(_, i int) error { return jobs[i]() })
}

// Holding runs job with bytes reserved. If they do not fit, the error names them as what.
func (e *Engine) Holding(bytes int64, what string, job func() error) error {
	if err := e.Budget.Reserve(bytes, what); err != nil {
		return err
	}
	defer e.Budget.Release(bytes)
	return job()
}
