package cascade

import "context"

// When messages under way keep their delay, the process is still a shortest-path
// search on the cascade's clock, but for one step. A speed-up makes that clock run
// faster while their real times stay, so it moves them further off on it. A node
// sends at the rate that holds once all that become active at its instant are counted.

// runKeep is runRescale for such messages. It leaves distances that no further
// seed can correct.
func (s *Simulator) runKeep(ctx context.Context, counts []float64) float32 {
	q, deadline := &s.rescale, s.process.deadline
	q.clock = q.clock[:0]
	horizon, rate := Slack(deadline), 1.0
	for _, stage := range s.stages {
		begins := s.searchToKth(ctx, stage.Active, horizon)
		if begins > horizon {
			break
		}
		q.clock = q.clock.atDist(float64(begins), stage.Rate)
		horizon = Slack(q.clock.Horizon(deadline))
		s.stretch(begins, stage.Rate/rate)
		rate = stage.Rate
	}
	s.searchTo(ctx, horizon)
	s.countRescale(counts, horizon)
	return q.clock.firstTime()
}

// searchToKth returns the distance of the k-th nearest node, or one past horizon.
// It goes a bucket at a time, since what it expands beyond that node is wasted.
func (s *Simulator) searchToKth(ctx context.Context, k int, horizon float32) float32 {
	q := &s.rescale
	for ; ; q.searched++ {
		s.searchTo(ctx, 0)
		if dist := s.kthNearest(k); dist != Never || q.searched >= q.bucket(horizon) {
			return dist
		}
	}
}

// stretch multiplies the part of each distance that lies past from, and has the nodes
// from there on expanded anew. Some of them have sent already, at the old rate.
// That does no harm, since the same messages will now arrive sooner.
func (s *Simulator) stretch(from float32, factor float64) {
	q, moved := &s.rescale, s.expander.arrivals[:0]
	q.searched = q.bucket(from)
	for b := q.searched; b < buckets; b++ {
		stay := q.hits[b][:0]
		for _, hit := range q.hits[b] {
			switch {
			case hit.Dist != s.dist[hit.Node]: // stale
			case hit.Dist < from:
				stay = append(stay, hit)
			default:
				s.dist[hit.Node] = Never
				// The conversion forbids a fused multiply-add, which only some machines have.
				dist := float64(from) + float64(float64(hit.Dist-from)*factor)
				if dist <= float64(q.limit) {
					moved = append(moved, arrival{Hit: Hit{Node: hit.Node, Dist: float32(dist)}})
				}
			}
		}
		q.hits[b], q.expanded[b], q.stale[b] = stay, len(stay), 0
		if q.values != nil {
			q.worth[b] = s.valueAmong(stay, from)
		}
	}
	q.pending = 0
	s.expander.arrivals = moved
	s.relaxAll(moved)
}
