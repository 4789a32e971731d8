package cascade

import (
	"context"
	"slices"
)

// When messages under way speed up too, the process is a shortest-path search
// read through a clock: a stage begins at the distance of its Active-th nearest
// node, and a node is active by a deadline if it lies within that horizon.

const buckets = 64

// bucketQueue sorts reached nodes roughly by distance. Within a bucket they are
// expanded as they come, and again if they turn out nearer. So once a bucket is
// drained, its distances are final.
type bucketQueue struct {
	hits     [buckets][]Hit // a hit is stale if its node has since come nearer
	expanded [buckets]int
	nodes    [buckets]int // hits that are not stale
	perUnit  float32      // buckets in a unit of distance
	limit    float32      // no horizon is further
	clock    Clock
	scratch  []float32
}

func (q *bucketQueue) bucket(dist float32) int {
	if b := dist * q.perUnit; b < buckets-1 {
		return int(b)
	}
	return buckets - 1
}

func (s *Simulator) startRescale() {
	fastest := 1.0
	for _, stage := range s.stages {
		fastest = max(fastest, stage.Rate)
	}
	q := &s.rescale
	q.limit = Slack(fastest * s.process.deadline)
	q.perUnit = buckets / max(min(q.limit, 32*s.net.median), 1e-30)
}

func (s *Simulator) finishRescale() {
	q := &s.rescale
	for b, hits := range &q.hits {
		for _, hit := range hits {
			s.dist[hit.Node] = Never
		}
		q.hits[b], q.expanded[b], q.nodes[b] = hits[:0], 0, 0
	}
}

// offer records a path to a node, if it is the shortest yet.
func (s *Simulator) offer(hit Hit) {
	q, old := &s.rescale, s.dist[hit.Node]
	if hit.Dist >= old || hit.Dist > q.limit {
		return
	}
	if old != Never {
		q.nodes[q.bucket(old)]--
	}
	b := q.bucket(hit.Dist)
	s.dist[hit.Node] = hit.Dist
	q.nodes[b]++
	q.hits[b] = append(q.hits[b], hit)
}

// advance runs to the last deadline, counts the targets, and returns the time of
// the first speed-up.
func (s *Simulator) advance(ctx context.Context, counts []int32) float32 {
	q, deadline := &s.rescale, s.process.deadline
	q.clock = q.clock[:0]
	horizon, waiting, nearer := Slack(deadline), s.stages, 0
	for b, last := 0, q.bucket(horizon); b <= last; b++ {
		for ; q.expanded[b] < len(q.hits[b]); q.expanded[b]++ {
			if from := q.hits[b][q.expanded[b]]; from.Dist == s.dist[from.Node] {
				for _, hit := range s.targetsOf(ctx, from) {
					s.offer(hit)
				}
			}
		}
		for ; len(waiting) > 0 && waiting[0].Active <= nearer+q.nodes[b]; waiting = waiting[1:] {
			if dist := s.nearest(b, waiting[0].Active-nearer); dist <= horizon {
				q.clock = q.clock.atDist(float64(dist), waiting[0].Rate)
				horizon = Slack(q.clock.Horizon(deadline))
				last = q.bucket(horizon)
			}
		}
		nearer += q.nodes[b]
	}
	s.count(counts, horizon)
	if len(q.clock) == 0 {
		return Never
	}
	return float32(q.clock[0].Time)
}

// nearest returns the distance of the k-th nearest node in a drained bucket.
func (s *Simulator) nearest(b, k int) float32 {
	q := &s.rescale
	q.scratch = q.scratch[:0]
	for _, hit := range q.hits[b] {
		if hit.Dist == s.dist[hit.Node] {
			q.scratch = append(q.scratch, hit.Dist)
		}
	}
	slices.Sort(q.scratch)
	return q.scratch[k-1]
}

func (s *Simulator) count(counts []int32, furthest float32) {
	q, p := &s.rescale, s.process
	s.horizons = s.horizons[:0]
	for t, target := range p.targets {
		horizon := Slack(q.clock.Horizon(target.Deadline))
		s.horizons = append(s.horizons, horizon)
		if target.Members != nil {
			continue
		}
		last, active := q.bucket(horizon), 0
		for _, nodes := range q.nodes[:last] {
			active += nodes
		}
		for _, hit := range q.hits[last] {
			active += b2i(hit.Dist <= horizon) & b2i(hit.Dist == s.dist[hit.Node])
		}
		counts[t] = int32(active)
	}
	if p.memberStart == nil {
		return
	}
	for _, hits := range q.hits[:q.bucket(furthest)+1] {
		for _, hit := range hits {
			if hit.Dist == s.dist[hit.Node] {
				p.countMember(hit, s.horizons, counts)
			}
		}
	}
}
