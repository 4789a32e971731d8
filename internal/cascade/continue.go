package cascade

import (
	"context"
	"fmt"

	"github.com/tapdip/tapdip/internal/random"
)

// Continue simulates the rest of a cascade that is under way, and returns how
// many more nodes are active by horizon. Spent nodes are active already, and are
// neither counted nor expanded. Each arrival reaches its node at its distance,
// and spreads on from there. Distances are on the cascade's own clock, which
// Continue does not speed up.
//
// Its cost depends on its arguments and on the cascade, but not on the graph's size.
func (s *Simulator) Continue(
	ctx context.Context, key random.Stream, spent []uint32, arrivals []Hit, horizon float32,
) (reached int, err error) {
	if !(horizon >= 0 && horizon <= float32(s.net.horizon)) {
		return 0, fmt.Errorf("the horizon must be from 0 to the network's %g, not %g", s.net.horizon, horizon)
	}
	for _, arrival := range arrivals {
		if !(arrival.Dist >= 0) {
			return 0, fmt.Errorf("an arrival's distance must be at least 0, not %g", arrival.Dist)
		}
	}
	for _, v := range spent {
		s.dist[v] = 0 // no path is shorter, so the search passes it by
	}
	limit := Slack(float64(horizon))
	s.key, s.stored = key.Child(forArcs), nil
	s.startSearch(limit)
	for _, arrival := range arrivals {
		if arrival.Dist <= limit {
			s.relax(Hit{Node: arrival.Node, Dist: max(arrival.Dist, 0)}) // buckets cannot take a negative zero
		}
	}
	s.searchTo(ctx, limit)
	reached = s.countWithin(limit)
	s.clearSearch()
	for _, v := range spent {
		s.dist[v] = Never
	}
	return reached, ctx.Err()
}

// LiveArcs appends v's live out-arcs in the realisation key to arcs, each as its
// target and its delay. An arc may be repeated. It serves searches that the
// simulator does not offer.
func (s *Simulator) LiveArcs(arcs []Hit, key random.Stream, v uint32) []Hit {
	s.key = key.Child(forArcs)
	s.send(Hit{Node: v})
	for _, a := range s.expander.expand(&s.net.out, Never) {
		arcs = append(arcs, a.Hit)
	}
	return arcs
}
