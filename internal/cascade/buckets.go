package cascade

import (
	"context"
	"math/bits"
)

// This file is the forward shortest-path search, which is like Δ-stepping (Meyer
// and Sanders, 2003) and needs no heap.

// buckets is one for each bit of bucketQueue.pending.
const buckets = 64

// bucketQueue sorts reached nodes roughly by distance. They are expanded a batch
// at a time, the nearest first, and again if they turn out nearer. So once
// nothing up to a bucket is pending, the distances there are final.
type bucketQueue struct {
	pending  uint64 // a bit for each bucket with hits to expand
	searched int    // the furthest bucket that this run has needed
	batch    []Hit
	hits     [buckets][]Hit // a hit is stale if its node has since come nearer
	expanded [buckets]int
	stale    [buckets]int
	perUnit  float32 // buckets in a unit of distance
	limit    float32 // no horizon is further
	clock    Clock
	scratch  []float32

	values []float64        // by node; nil unless the search sums them
	worth  [buckets]float64 // the sum of the values of each bucket's nodes
}

func (q *bucketQueue) bucket(dist float32) int {
	return int(uint(int(capped(dist*q.perUnit, buckets-1))) % buckets) // the remainder saves checks of the index
}

// nodes returns the number of hits in a bucket that are not stale.
func (q *bucketQueue) nodes(b int) int { return len(q.hits[b]) - q.stale[b] }

// startSearch begins a search that will not be asked for distances past limit.
func (s *Simulator) startSearch(limit float32) {
	// Few paths have more arcs than this, so a distant limit must not widen the buckets.
	const longPath = 32
	q := &s.rescale
	q.pending, q.searched, q.limit, q.values = 0, 0, limit, nil
	q.perUnit = buckets / max(min(limit, longPath*s.net.medianDelay), 1e-30)
}

// clearSearch forgets the nodes that were reached, in time proportional to their number.
func (s *Simulator) clearSearch() {
	q, dist := &s.rescale, s.dist
	for b, hits := range &q.hits {
		for _, hit := range hits {
			dist[hit.Node] = Never
		}
		q.hits[b], q.expanded[b], q.stale[b], q.worth[b] = hits[:0], 0, 0, 0
	}
}

// relax records a path to a node, if it is the shortest yet.
func (s *Simulator) relax(hit Hit) { s.relaxAll([]arrival{{Hit: hit}}) }

// leastBatch is how many nodes are worth expanding out of order, for a full batch.
const leastBatch = 128

// takeBatch returns the nearest pending hits up to the searched bucket.
func (q *bucketQueue) takeBatch() []Hit {
	q.batch = q.batch[:0]
	for len(q.batch) < leastBatch {
		b := bits.TrailingZeros64(q.pending)
		if b > q.searched {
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

// searchTo makes the distances within horizon final.
func (s *Simulator) searchTo(ctx context.Context, horizon float32) {
	q := &s.rescale
	q.searched = max(q.searched, q.bucket(horizon))
	for batch := q.takeBatch(); len(batch) > 0; batch = q.takeBatch() {
		s.sendUnlessStale(batch)
		s.relaxAll(s.arrivals(ctx, q.limit))
	}
}

// sendUnlessStale is send for the hits whose nodes have come no nearer since.
func (s *Simulator) sendUnlessStale(hits []Hit) {
	best, dist := resized(s.rescale.scratch, len(hits)), s.dist
	for i, hit := range hits {
		best[i] = dist[hit.Node]
	}
	origins, key, fresh := resized(s.expander.origins, len(hits)), s.key, 0
	for i, hit := range hits {
		o := &origins[fresh]
		o.rng, o.Hit, o.tag = key.At(hit.Node), hit, 0
		fresh += oneIf(hit.Dist <= best[i])
	}
	s.rescale.scratch, s.expander.origins = best, origins[:fresh]
}

// relaxAll is relax for each of arrivals, which it overwrites.
func (s *Simulator) relaxAll(arrivals []arrival) {
	q, dist := &s.rescale, s.dist
	best := resized(q.scratch, len(arrivals))
	for i := range arrivals {
		best[i] = dist[arrivals[i].Node]
	}
	shorter := 0
	for i := range arrivals {
		hit := arrivals[i].Hit
		arrivals[shorter].Hit = hit
		shorter += oneIf(hit.Dist < best[i])
	}
	q.scratch = best
	if q.values == nil {
		s.enqueue(arrivals[:shorter])
		return
	}
	for i, a := range arrivals[:shorter] { // one at a time, which spares enqueue's loop any thought of values
		if old, value := dist[a.Node], q.values[a.Node]; a.Dist < old {
			q.worth[q.bucket(old)] -= value * float64(oneIf(old < Never))
			q.worth[q.bucket(a.Dist)] += value
			s.enqueue(arrivals[i : i+1])
		}
	}
}

// enqueue records the arrivals that are the nearest yet, and has them expanded.
func (s *Simulator) enqueue(arrivals []arrival) {
	q, dist := &s.rescale, s.dist
	pending := q.pending
	for i := range arrivals {
		hit := arrivals[i].Hit
		old := dist[hit.Node]
		if hit.Dist >= old {
			continue // an earlier one of these arrivals was nearer
		}
		b := q.bucket(hit.Dist)
		dist[hit.Node] = hit.Dist
		q.stale[q.bucket(old)] += oneIf(old < Never)
		pending |= 1 << b
		q.hits[b] = append(q.hits[b], hit)
	}
	q.pending = pending
}

// countWithin returns the number of nodes within a horizon that was searched to.
func (s *Simulator) countWithin(horizon float32) (count int) {
	q := &s.rescale
	last := q.bucket(horizon)
	for b := range last {
		count += q.nodes(b)
	}
	dist := s.dist
	for _, hit := range q.hits[last] {
		count += oneIf(hit.Dist <= horizon) & oneIf(hit.Dist <= dist[hit.Node])
	}
	return count
}

// valueWithin is countWithin for the sum of the nodes' values.
func (s *Simulator) valueWithin(horizon float32) (value float64) {
	q := &s.rescale
	last := q.bucket(horizon)
	for _, worth := range q.worth[:last] {
		value += worth
	}
	return value + s.valueAmong(q.hits[last], horizon)
}

// valueAmong sums the values of the hits that are within a horizon, and not stale.
func (s *Simulator) valueAmong(hits []Hit, horizon float32) (value float64) {
	values, dist := s.rescale.values, s.dist
	for _, hit := range hits {
		value += values[hit.Node] * float64(oneIf(hit.Dist <= horizon)&oneIf(hit.Dist <= dist[hit.Node]))
	}
	return value
}

// kthNearest returns the distance of the k-th nearest node, counting from 1, or
// Never if the buckets that were searched hold fewer.
func (s *Simulator) kthNearest(k int) float32 {
	q := &s.rescale
	for b := range q.searched + 1 {
		if k > q.nodes(b) {
			k -= q.nodes(b)
			continue
		}
		q.scratch = q.scratch[:0]
		for _, hit := range q.hits[b] {
			if hit.Dist == s.dist[hit.Node] {
				q.scratch = append(q.scratch, hit.Dist)
			}
		}
		return quickselect(q.scratch, k-1)
	}
	return Never
}

// quickselect returns the value that would stand at index k if values were
// sorted, and overwrites them. Its loops have no branch on the values.
func quickselect(values []float32, k int) float32 {
	for {
		pivot, below, above := values[len(values)/2], 0, 0
		for _, v := range values {
			below += oneIf(v < pivot)
			above += oneIf(v > pivot)
		}
		if k >= below && k < len(values)-above {
			return pivot
		}
		sign := float32(1) // keeps the values below the pivot; -1 those above
		if k >= below {
			sign = -1
			k -= len(values) - above
		}
		kept := 0
		for _, v := range values {
			values[kept] = v
			kept += oneIf(sign*v < sign*pivot)
		}
		values = values[:kept]
	}
}
