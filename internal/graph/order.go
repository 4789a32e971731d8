package graph

import (
	"context"
	"sort"
)

// ByDegree returns the nodes by rising degree, and within a degree by number. It
// is a counting sort.
func (l *Lists) ByDegree() []uint32 {
	order := make([]uint32, len(l.Start)-1)
	slots := Lists{Start: make([]uint32, l.MaxDegree()+2)}
	next := slots.Start[1:]
	for v := range uint32(len(order)) {
		next[l.Degree(v)]++
	}
	slots.openSlots()
	for v := range uint32(len(order)) {
		order[next[l.Degree(v)]] = v
		next[l.Degree(v)]++
	}
	return order
}

func (l *Lists) sortByProb(ctx context.Context) error {
	if l.Prob == nil {
		return nil
	}
	list := &byProb{Lists: l}
	for v := range len(l.Start) - 1 {
		if cancelled(ctx, v) {
			return ctx.Err()
		}
		list.from, list.to = int(l.Start[v]), int(l.Start[v+1])
		sort.Sort(list)
	}
	return nil
}

// byProb orders one node's arcs by falling probability.
type byProb struct {
	*Lists
	from, to int
}

func (s *byProb) Len() int { return s.to - s.from }

func (s *byProb) Less(i, j int) bool {
	i, j = s.from+i, s.from+j
	if s.Prob[i] != s.Prob[j] {
		return s.Prob[i] > s.Prob[j]
	}
	return s.Other[i] < s.Other[j]
}

func (s *byProb) Swap(i, j int) {
	i, j = s.from+i, s.from+j
	s.Other[i], s.Other[j] = s.Other[j], s.Other[i]
	s.Prob[i], s.Prob[j] = s.Prob[j], s.Prob[i]
	if s.Scale != nil {
		s.Scale[i], s.Scale[j] = s.Scale[j], s.Scale[i]
	}
}
