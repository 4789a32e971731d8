package synthgraph

import (
	"slices"
	"testing"
)

func TestCommunitiesIsASimpleUndirectedGraph(t *testing.T) {
	for _, nodes := range []int{2, 31, 2000} {
		g := Communities(nodes, 3)
		for u, others := range g {
			simple := slices.IsSorted(others) && len(slices.Compact(slices.Clone(others))) == len(others)
			if len(others) == 0 || !simple || slices.Contains(others, int32(u)) {
				t.Fatalf("node %d of %d has the neighbours %v", u, nodes, others)
			}
			for _, v := range others {
				if !slices.Contains(g[v], int32(u)) {
					t.Fatalf("%d leads to %d, and not back", u, v)
				}
			}
		}
	}
}

// Without communities, about one path of two edges in a hundred would be closed.
func TestNeighboursKnowEachOther(t *testing.T) {
	g := Communities(2000, 3)
	paths, closed := 0, 0
	for _, others := range g {
		for i, v := range others {
			for _, w := range others[:i] {
				paths++
				if _, found := slices.BinarySearch(g[v], w); found {
					closed++
				}
			}
		}
	}
	if share := float64(closed) / float64(paths); share < 0.1 {
		t.Errorf("the clustering coefficient is %.3f", share)
	}
}
