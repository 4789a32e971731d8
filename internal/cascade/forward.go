package cascade

import (
	"context"
	"math"

	"github.com/tapdip/tapdip/internal/random"
)

// Never is the trend time of a run that does not trend by its last deadline.
const Never = math.MaxFloat32

// Simulator runs the true process. It is scratch memory for one goroutine.
type Simulator struct {
	net      *Network
	expander expander
	dist     []float32 // Never for a node that has not been reached

	// The current run.
	process  *Process
	key      random.Stream
	world    *World // nil if the realisation is drawn as it is needed
	stages   []Stage
	horizons []float32 // by target
	steps    int

	rescale bucketQueue
	keep    eventQueue
}

// SimulatorBytes is the memory that a simulator may come to hold.
func (n *Network) SimulatorBytes() int64 { return 24 * int64(n.Graph.Nodes()) }

// NewSimulator returns a simulator on n.
func (n *Network) NewSimulator() *Simulator {
	s := &Simulator{net: n, dist: make([]float32, n.Graph.Nodes()), expander: expander{net: n}}
	for v := range s.dist {
		s.dist[v] = Never
	}
	return s
}

// Run simulates the realisation key once for each prefix of seeds, whose lengths
// must rise. For prefix i it sets trend[i] to the time of the first speed-up,
// and the i-th row of counts to the count of each target. The world is key's, or nil.
//
// Unless p.Keep is set, a longer prefix only corrects the distances of the one
// before, so many prefixes cost little more than the longest alone.
func (s *Simulator) Run(ctx context.Context, p *Process, key random.Stream, world *World, seeds []uint32, prefixes []int, counts []int32, trend []float32) error {
	s.process, s.key, s.world = p, key.Child(0), world
	s.stages = append(s.stages[:0], p.Stages...)
	if p.RateQuantile != nil {
		bits, _ := key.Child(1).Next()
		s.stages[0].Rate = p.RateQuantile(random.Unit(bits))
	}
	clear(counts)
	width := len(p.targets)
	if p.Keep {
		for i, k := range prefixes {
			trend[i] = s.runKeep(ctx, seeds[:k], counts[i*width:][:width])
		}
		return ctx.Err()
	}
	s.startRescale()
	added := 0
	for i, k := range prefixes {
		for ; added < k; added++ {
			s.offer(Hit{seeds[added], 0})
		}
		trend[i] = s.advance(ctx, counts[i*width:][:width])
	}
	s.finishRescale()
	return ctx.Err()
}

// send queues a node that has just become active, to be expanded with others.
func (s *Simulator) send(from Hit) {
	s.expander.origins = append(s.expander.origins, origin{s.key.At(from.Node), from, 0})
}

// arrivals returns where the queued nodes' live arcs lead within limit, or
// nothing once ctx has ended, which makes the cascade die out.
func (s *Simulator) arrivals(ctx context.Context, limit float32) []arrival {
	if s.steps += len(s.expander.origins); s.steps >= pollEvery {
		if ctx.Err() != nil {
			s.expander.origins = s.expander.origins[:0]
			return nil
		}
		s.steps = 0
	}
	if s.world != nil {
		return s.expander.recall(s.world, limit)
	}
	return s.expander.expand(&s.net.out, limit)
}
