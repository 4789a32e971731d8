package cascade

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// Never is the distance of a node that is not reached, and the trend time of a
// run that does not trend by its last deadline.
const Never = math.MaxFloat32

// A run's key has one child stream for each of these.
const (
	forArcs = iota
	forRate
	ForCaller // for whatever else the caller draws in that run
)

// Simulator runs the true process. It is scratch memory for one goroutine.
type Simulator struct {
	net      *Network
	expander expander
	dist     []float32 // by node; all Never between runs

	// The current run.
	process   *Process
	key       random.Stream
	stored    *LiveEdgeGraph // nil if live arcs are drawn as they are needed
	stages    []Stage
	horizons  []float32 // by target
	sincePoll int

	rescale bucketQueue
	untimed untimedSearch
}

// SimulatorBytes is the memory that a simulator may come to hold.
func (n *Network) SimulatorBytes() int64 { return 24 * int64(n.Graph.Nodes()) }

// NewSimulator returns a simulator on n.
func (n *Network) NewSimulator() *Simulator {
	n.PrepareSimulation(1)
	s := &Simulator{net: n, dist: make([]float32, n.Graph.Nodes()), expander: expander{net: n}}
	for v := range s.dist {
		s.dist[v] = Never
	}
	return s
}

// Realisation names one outcome of all that is random in a run.
type Realisation struct {
	Key    random.Stream
	Stored *LiveEdgeGraph // that of Key, or nil
}

// Tally receives what a run measures of each prefix of the seeds.
type Tally struct {
	Counts     []float64 // a row for each prefix, with the count of each target
	TrendTimes []float32 // for each prefix, the time of the first speed-up
}

// Run simulates one realisation for each prefix of seeds, whose lengths must rise.
//
// Unless p.Keep is set, a longer prefix only corrects the distances of the one
// before, so many prefixes cost little more than the longest alone.
func (s *Simulator) Run(
	ctx context.Context, p *Process, r Realisation, seeds []uint32, prefixes []int, into Tally,
) error {
	s.process, s.key, s.stored = p, r.Key.Child(forArcs), r.Stored
	s.stages = append(s.stages[:0], p.Stages...)
	if p.RateQuantile != nil {
		bits, _ := r.Key.Child(forRate).Next()
		s.stages[0].Rate = p.RateQuantile(random.Unit(bits))
	}
	if s.net.MayBeUntimed(p) && p != s.untimed.tooLate && s.runUntimed(ctx, seeds, prefixes, into) {
		return ctx.Err()
	}
	clear(into.Counts)
	row := func(i int) []float64 { return into.Counts[i*p.Targets():][:p.Targets()] }
	if p.Keep && len(s.stages) > 0 {
		for i, k := range prefixes {
			s.startRun()
			s.relaxSeeds(seeds[:k])
			into.TrendTimes[i] = s.runKeep(ctx, row(i))
			s.clearSearch()
		}
		return ctx.Err()
	}

	s.startRun()
	added := 0
	for i, k := range prefixes {
		s.relaxSeeds(seeds[added:k])
		added = k
		into.TrendTimes[i] = s.runRescale(ctx, row(i))
	}
	s.clearSearch()
	return ctx.Err()
}

// startRun begins the search of a run, from the nodes that are active in any case.
func (s *Simulator) startRun() {
	s.startSearch(s.furthestHorizon())
	s.rescale.values = s.process.Values
	s.relaxSeeds(s.process.Active)
}

// relaxSeeds puts seeds at the distance 0.
func (s *Simulator) relaxSeeds(seeds []uint32) {
	for some := range slices.Chunk(seeds, batchSize) {
		arrivals := resized(s.expander.arrivals, len(some))
		for i, v := range some {
			arrivals[i].Hit = Hit{Node: v}
		}
		s.expander.arrivals = arrivals
		s.relaxAll(arrivals)
	}
}

// send queues a node that has just become active, to be expanded with others.
func (s *Simulator) send(from Hit) {
	s.expander.origins = append(s.expander.origins, origin{rng: s.key.At(from.Node), Hit: from})
}

// arrivals returns where the queued nodes' live arcs lead within limit, or
// nothing once ctx has ended, which makes the cascade die out.
func (s *Simulator) arrivals(ctx context.Context, limit float32) []arrival {
	s.sincePoll += len(s.expander.origins)
	if s.sincePoll >= pollEvery {
		if ctx.Err() != nil {
			s.expander.origins = s.expander.origins[:0]
			return nil
		}
		s.sincePoll = 0
	}
	if s.stored != nil {
		return s.expander.expandStored(s.stored, limit)
	}
	return s.expander.expand(&s.net.out, limit)
}
