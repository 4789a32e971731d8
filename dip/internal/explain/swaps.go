package explain

import (
	"cmp"
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/whatif"
)

// nobody stands for leaving a seed's place empty.
const nobody = -1

// swap is the plan with another in one seed's place.
type swap struct {
	seed    int    // an index into the plan
	entrant int    // an index into that seed's list, or nobody
	node    uint32 // the entrant's
}

// listSwaps returns, for each seed, the swap for nobody and those for its entrants.
// Swaps for one node come together, so that its cascade is simulated once however many seeds it stands in for.
func listSwaps(entrants [][]uint32) []swap {
	var empty, filled []swap
	for seed, list := range entrants {
		empty = append(empty, swap{seed: seed, entrant: nobody})
		for i, v := range list {
			filled = append(filled, swap{seed: seed, entrant: i, node: v})
		}
	}
	slices.SortStableFunc(filled, func(a, b swap) int { return cmp.Compare(a.node, b.node) })
	return append(empty, filled...)
}

// eachSwap visits the counts of each swap, in a run that has the whole plan.
func (x *explainer) eachSwap(ctx context.Context, r *whatif.Run, swaps []swap, visit func(swap, []float64)) error {
	for i, s := range swaps {
		r.Remove(x.plan.Seeds[s.seed])
		if s.entrant != nobody {
			r.Add(s.node) // which changes nothing if the last swap had it too
		}
		counts, err := r.Counts(ctx)
		if err != nil {
			return err
		}
		visit(s, counts)
		r.Add(x.plan.Seeds[s.seed])
		if isLastOfNode := i == len(swaps)-1 || swaps[i+1].node != s.node; s.entrant != nobody && isLastOfNode {
			r.Remove(s.node)
		}
	}
	return nil
}
