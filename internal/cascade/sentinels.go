package cascade

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// Sentinels are seeds that end RR sets early where cascades are huge (after HIST;
// Guo et al., 2020). Each reaches the graph's core in nearly every run. So a set
// that meets the core is all but sure to hold one of them, and is replaced by that
// seed alone. Such sets can guide a choice, but are not exact.
type Sentinels struct {
	Seeds   []uint32
	horizon float32
	via     []Hit // by node: a seed that surely reaches it, with its mean distance; or Never
}

// sentinelRuns is how many runs in a row a seed must reach a node in, to do so surely.
const sentinelRuns = 48

// SentinelsBytes is the memory that NewSentinels needs.
func (n *Network) SentinelsBytes() int64 { return 12 * int64(n.Graph.Nodes()) }

// NewSentinels finds what each of seeds surely reaches within a horizon.
func (s *Simulator) NewSentinels(
	ctx context.Context, key random.Stream, seeds []uint32, horizon float64,
) (*Sentinels, error) {
	sentinels := &Sentinels{Seeds: seeds, horizon: Slack(horizon), via: slices.Repeat([]Hit{{Dist: Never}}, len(s.dist))}
	mean := make([]float32, len(s.dist))
	for _, seed := range seeds {
		if err := s.meanDistances(ctx, key, seed, sentinels.horizon, mean); err != nil {
			return nil, err
		}
		for v, dist := range mean {
			if dist < sentinels.via[v].Dist {
				sentinels.via[v] = Hit{Node: seed, Dist: dist}
			}
		}
	}
	return sentinels, nil
}

// meanDistances sets mean to each node's mean distance from seed, or to Never if
// some run does not reach it.
func (s *Simulator) meanDistances(
	ctx context.Context, key random.Stream, seed uint32, horizon float32, mean []float32,
) error {
	clear(mean)
	for run := range uint64(sentinelRuns) {
		s.key, s.stored = key.Child(run), nil
		s.startSearch(horizon)
		s.relax(Hit{Node: seed})
		s.searchTo(ctx, horizon)
		for v, dist := range s.dist {
			if dist == Never || mean[v] == Never {
				mean[v] = Never
			} else {
				mean[v] += dist / sentinelRuns
			}
		}
		s.clearSearch()
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// noteSentinels keeps each set's nearest sentinel seed. Ties go to the lower
// node, so that the order of arrivals cannot matter.
func (s *Sampler) noteSentinels(arrivals []arrival, sentinels *Sentinels) {
	for _, a := range arrivals {
		seed, best := sentinels.via[a.Node], &s.stopped[a.tag]
		seed.Dist += a.Dist
		if seed.Dist > sentinels.horizon {
			continue
		}
		if seed.Dist < best.Dist || seed.Dist == best.Dist && seed.Node < best.Node {
			*best = seed
		}
	}
}

// replaceStopped leaves each set that met a sentinel seed with that seed alone.
func (s *Sampler) replaceStopped() {
	s.members = slices.DeleteFunc(s.members, func(m Member) bool { return s.stopped[m.Set].Dist != Never })
	for set, seed := range s.stopped {
		if seed.Dist != Never {
			s.members = append(s.members, Member{Hit: seed, Set: uint16(set)})
		}
	}
}
