package cascade

import (
	"cmp"
	"context"
	"slices"

	"github.com/tapdip/tapdip/internal/random"
)

// Sentinels are seeds that end RR sets early where cascades are huge (after HIST;
// Guo et al., 2020). Each reaches some hubs, the core, in nearly every run. So a set
// that meets the core in time is all but sure to hold one of them, and is replaced by
// that seed alone. Such sets can guide a choice, but are not exact.
type Sentinels struct {
	Seeds   []uint32
	horizon float32
	core    []coreNode
	place   []uint32 // by node: 1 + its index in core, or 0
}

// coreNode is a node that a seed reached in each of sentinelRuns runs.
type coreNode struct {
	node, seed uint32
	mean       float32 // of its distances from the seed
}

const sentinelRuns = 32

// SentinelsBytes is the memory that WithSentinel needs.
func (n *Network) SentinelsBytes() int64 { return 24 * int64(n.Graph.Nodes()) }

// WithSentinel returns the earlier sentinels, which may be nil, and one more. They end
// the RR sets whose roots they typically reach within a horizon. The new one is the
// first of seeds, and stands for them all, so no plan may have only some of them.
func (s *Simulator) WithSentinel(
	ctx context.Context, key random.Stream, earlier *Sentinels, seeds []uint32, horizon float64,
) (*Sentinels, error) {
	all := &Sentinels{Seeds: []uint32{seeds[0]}, horizon: Slack(horizon), place: make([]uint32, s.net.Graph.Nodes())}
	reached, err := s.alwaysReached(ctx, key, seeds, all.horizon)
	if err != nil {
		return nil, err
	}
	all.core = s.net.hubsAmong(reached)
	if earlier != nil {
		all.Seeds, all.core = slices.Concat(earlier.Seeds, all.Seeds), slices.Concat(earlier.core, all.core)
	}
	for i, c := range all.core {
		if at := all.place[c.node]; at == 0 || c.mean < all.core[at-1].mean {
			all.place[c.node] = uint32(i + 1)
		}
	}
	return all, nil
}

// CanReplace reports whether s's core holds nearly all of other's.
func (s *Sentinels) CanReplace(other *Sentinels) bool {
	const nearlyAll = 0.8
	held := 0
	for _, c := range other.core {
		held += oneIf(s.place[c.node] != 0)
	}
	return float64(held) >= nearlyAll*float64(len(other.core))
}

// alwaysReached returns the nodes that seeds reach within a horizon in every run.
func (s *Simulator) alwaysReached(
	ctx context.Context, key random.Stream, seeds []uint32, horizon float32,
) (reached []coreNode, err error) {
	for run := range uint64(sentinelRuns) {
		s.key, s.stored = key.Child(run), nil
		s.startSearch(horizon)
		s.relaxSeeds(seeds)
		s.searchTo(ctx, horizon)
		if run == 0 {
			for v, dist := range s.dist {
				if dist != Never {
					reached = append(reached, coreNode{node: uint32(v), seed: seeds[0]})
				}
			}
		}
		reached = slices.DeleteFunc(reached, func(c coreNode) bool { return s.dist[c.node] == Never })
		for i := range reached {
			reached[i].mean += s.dist[reached[i].node] / sentinelRuns
		}
		s.clearSearch()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return reached, nil
}

// hubsAmong keeps the quarter of the nodes that have the most in-arcs. Many of the
// others were always reached only by luck, and would end sets that the seed is not
// in. RR sets mostly pass through hubs, so they end nearly as soon without them.
func (n *Network) hubsAmong(nodes []coreNode) []coreNode {
	const fewest = 64
	slices.SortStableFunc(nodes, func(a, b coreNode) int { return cmp.Compare(n.in.Degree(b.node), n.in.Degree(a.node)) })
	return slices.Clone(nodes[:max(len(nodes)/4, min(len(nodes), fewest))])
}

// noteSentinels keeps each set's nearest sentinel seed. Ties go to the lower
// node, so that the order of arrivals cannot matter.
func (s *Sampler) noteSentinels(arrivals []arrival, sentinels *Sentinels) {
	for _, a := range arrivals {
		at := sentinels.place[a.Node]
		if at == 0 {
			continue
		}
		c := &sentinels.core[at-1]
		seed, best := Hit{Node: c.seed, Dist: c.mean + a.Dist}, &s.stopped[a.tag]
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
	kept := 0
	for _, m := range s.members {
		s.members[kept] = m
		kept += oneIf(s.stopped[m.Set].Dist == Never)
	}
	s.members = s.members[:kept]
	for set, seed := range s.stopped {
		if seed.Dist != Never {
			s.members = append(s.members, Member{Hit: seed, Set: uint16(set)})
		}
	}
}
