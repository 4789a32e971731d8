package cascade

import (
	"context"
	"math/bits"
)

// When messages under way speed up too, the process is a shortest-path search
// read through a clock: a stage begins at the distance of its Active-th nearest
// node, and a node is active by a deadline if it lies within that horizon.

const buckets = 64

// bucketQueue sorts reached nodes roughly by distance. They are expanded a batch
// at a time, the nearest first, and again if they turn out nearer. So once
// nothing up to a bucket is pending, the distances there are final.
type bucketQueue struct {
	pending  uint64 // a bit for each bucket with hits to expand
	drained  int    // the furthest bucket that this run has needed
	batch    []Hit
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
	q.pending, q.drained = 0, 0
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
	if hit.Dist >= old {
		return
	}
	if old != Never {
		q.nodes[q.bucket(old)]--
	}
	b := q.bucket(hit.Dist)
	s.dist[hit.Node] = hit.Dist
	q.nodes[b]++
	q.pending |= 1 << (b % buckets)
	q.hits[b] = append(q.hits[b], hit)
}

// advance runs to the last deadline, counts the targets, and returns the time of
// the first speed-up.
func (s *Simulator) advance(ctx context.Context, counts []int32) float32 {
	q, deadline := &s.rescale, s.process.deadline
	q.clock = q.clock[:0]
	horizon, b, nearer := Slack(deadline), 0, 0
	s.drain(ctx, horizon)
	for _, stage := range s.stages {
		for ; b < q.drained && nearer+q.nodes[b] < stage.Active; b++ {
			nearer += q.nodes[b]
		}
		if nearer+q.nodes[b] < stage.Active {
			break
		}
		dist := s.nearest(b, stage.Active-nearer)
		if dist > horizon {
			break
		}
		q.clock = q.clock.atDist(float64(dist), stage.Rate)
		horizon = Slack(q.clock.Horizon(deadline))
		s.drain(ctx, horizon)
	}
	s.count(counts, horizon)
	if len(q.clock) == 0 {
		return Never
	}
	return float32(q.clock[0].Time)
}

// leastBatch is how many nodes are worth expanding out of order, for a full batch.
const leastBatch = 128

// takeBatch returns the nearest pending hits up to the drained bucket.
func (q *bucketQueue) takeBatch() []Hit {
	q.batch = q.batch[:0]
	for len(q.batch) < leastBatch {
		b := bits.TrailingZeros64(q.pending)
		if b > q.drained {
			break
		}
		hits := q.hits[b][q.expanded[b]:]
		if len(hits) <= batchSize {
			q.pending &^= 1 << b
		} else {
			hits = hits[:batchSize]
		}
		q.expanded[b] += len(hits)
		q.batch = append(q.batch, hits...)
	}
	return q.batch
}

// drain makes the distances within horizon final.
func (s *Simulator) drain(ctx context.Context, horizon float32) {
	q := &s.rescale
	q.drained = max(q.drained, q.bucket(horizon))
	for batch := q.takeBatch(); len(batch) > 0; batch = q.takeBatch() {
		for i, best := range s.distances(len(batch), func(i int) uint32 { return batch[i].Node }) {
			if batch[i].Dist == best {
				s.send(batch[i])
			}
		}
		arrivals, useful := s.arrivals(ctx, q.limit), 0
		for i, best := range s.distances(len(arrivals), func(i int) uint32 { return arrivals[i].Node }) {
			arrivals[useful] = arrivals[i]
			useful += b2i(arrivals[i].Dist < best)
		}
		for _, a := range arrivals[:useful] {
			s.offer(a.Hit)
		}
	}
}

// distances looks up n nodes in a loop of its own, so that the misses overlap.
func (s *Simulator) distances(n int, node func(i int) uint32) []float32 {
	found, dist := resized(s.rescale.scratch, n), s.dist
	for i := range found {
		found[i] = dist[node(i)]
	}
	s.rescale.scratch = found
	return found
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
	return smallest(q.scratch, k-1)
}

// smallest returns the value that would stand at index k if values were sorted,
// and overwrites them. It is quickselect without a branch on the values.
func smallest(values []float32, k int) float32 {
	for {
		pivot, below, above := values[len(values)/2], 0, 0
		for _, v := range values {
			below, above = below+b2i(v < pivot), above+b2i(v > pivot)
		}
		if k >= below && k < len(values)-above {
			return pivot
		}
		sign, kept := float32(1), 0
		if k >= below {
			sign, k = -1, k-(len(values)-above)
		}
		for _, v := range values {
			values[kept] = v
			kept += b2i(sign*v < sign*pivot)
		}
		values = values[:kept]
	}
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
