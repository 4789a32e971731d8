package cascade

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// Stops ends samples early where cascades are huge. A few seeds then reach the
// graph's core in nearly every run, so a sample that meets the core is all but
// sure to hold one of them, and shrinks to that seed alone. Such samples can guide
// a choice, but are not exact.
type Stops struct {
	Seeds  []uint32
	within float32
	via    []Hit // by node: a seed that surely reaches it, with its mean distance; or Never
}

// stopRuns is how many runs in a row a seed must reach a node in.
const stopRuns = 48

// StopsBytes is the memory that NewStops needs.
func (n *Network) StopsBytes() int64 { return 12 * int64(n.Graph.Nodes()) }

// NewStops finds what each of seeds surely reaches within a horizon.
func (s *Simulator) NewStops(ctx context.Context, key random.Stream, seeds []uint32, horizon float64) (*Stops, error) {
	stops := &Stops{seeds, Slack(horizon), slices.Repeat([]Hit{{0, Never}}, len(s.dist))}
	s.process, s.stages, s.world = NewProcess(len(s.dist), []Target{{Deadline: horizon}}), nil, nil
	mean := make([]float32, len(s.dist))
	for _, seed := range seeds {
		clear(mean)
		for run := range uint64(stopRuns) {
			s.key = key.Child(run)
			s.startRescale()
			s.offer(Hit{seed, 0})
			s.drain(ctx, stops.within)
			for v, dist := range s.dist {
				if dist == Never || mean[v] == Never {
					mean[v] = Never
				} else {
					mean[v] += dist / stopRuns
				}
			}
			if s.finishRescale(); ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		for v, dist := range mean {
			if dist < stops.via[v].Dist {
				stops.via[v] = Hit{seed, dist}
			}
		}
	}
	return stops, nil
}

// noteStops keeps each sample's nearest seed, whatever the order of arrivals.
func (w *Walker) noteStops(arrivals []arrival, stops *Stops) {
	for _, a := range arrivals {
		seed, best := stops.via[a.Node], &w.stopped[a.tag]
		if seed.Dist += a.Dist; seed.Dist <= stops.within && (seed.Dist < best.Dist || seed.Dist == best.Dist && seed.Node < best.Node) {
			*best = seed
		}
	}
}

func (w *Walker) shrinkStopped() {
	w.members = slices.DeleteFunc(w.members, func(m Member) bool { return w.stopped[m.Sample].Dist != Never })
	for sample, seed := range w.stopped {
		if seed.Dist != Never {
			w.members = append(w.members, Member{Hit: seed, Sample: uint16(sample)})
		}
	}
}
