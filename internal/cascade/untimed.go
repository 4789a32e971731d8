package cascade

import (
	"context"
	"slices"
)

// Where there is no speed-up and the deadline is far off, it only matters which nodes
// are reached. A breadth-first search finds those, and expands none twice, although a
// further seed shortens the paths to many. It still adds up the delays along the first
// path to each node. If all those are in time then so are the shortest, and the counts are exact.

// untimedSearch is the scratch memory of that search.
type untimedSearch struct {
	reached []Hit
	seen    []uint64 // a bit for each node; all 0 between runs
	tooLate *Process // the last one in which a path was not in time
}

// MayBeUntimed reports whether that search is worth trying for a process. No run's counts depend on it.
func (n *Network) MayBeUntimed(p *Process) bool {
	const longPath = 64 // arcs
	isPlain := len(p.Stages) == 0 && p.Targets() == 1 && !p.hasGroups() && p.Values == nil
	return isPlain && p.deadline > longPath*float64(n.medianDelay)
}

// runUntimed counts the nodes that each prefix reaches. It gives up if some path is not in time.
func (s *Simulator) runUntimed(ctx context.Context, seeds []uint32, prefixes []int, into Tally) (inTime bool) {
	u := &s.untimed
	if u.seen == nil {
		u.seen = make([]uint64, s.net.Graph.Nodes()/64+1)
	}
	defer u.clear()
	deadline := Slack(s.process.deadline)
	u.admitSeeds(s.process.Active)
	added, expanded := 0, 0
	for i, k := range prefixes {
		u.admitSeeds(seeds[added:k])
		added = k
		for expanded < len(u.reached) {
			batch := u.reached[expanded:min(expanded+batchSize, len(u.reached))]
			expanded += len(batch)
			for _, hit := range batch {
				if hit.Dist > deadline {
					s.expander.origins, u.tooLate = s.expander.origins[:0], s.process
					return false
				}
				s.send(hit)
			}
			u.admit(s.arrivals(ctx, Never))
		}
		into.Counts[i], into.TrendTimes[i] = float64(len(u.reached)), Never
	}
	return true
}

func (u *untimedSearch) admitSeeds(seeds []uint32) {
	for _, v := range seeds {
		u.admit([]arrival{{Hit: Hit{Node: v}}})
	}
}

// admit adds the arrivals at nodes that were not reached before.
func (u *untimedSearch) admit(arrivals []arrival) {
	count, seen := len(u.reached), u.seen
	reached := slices.Grow(u.reached, len(arrivals))[:count+len(arrivals)]
	for i := range arrivals {
		hit := arrivals[i].Hit
		word, bit := seen[hit.Node/64], uint64(1)<<(hit.Node%64)
		seen[hit.Node/64], reached[count] = word|bit, hit
		count += oneIf(word&bit == 0)
	}
	u.reached = reached[:count]
}

func (u *untimedSearch) clear() {
	for _, hit := range u.reached {
		u.seen[hit.Node/64] = 0
	}
	u.reached = u.reached[:0]
}
