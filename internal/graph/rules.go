package graph

import (
	"context"
	"hash/fnv"
	"math"

	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/random"
)

// Rules says how the numbers that came with the arcs become their probabilities.
// Under the zero value they are probabilities already, and a repeated arc keeps its first.
type Rules struct {
	// Weights says that the numbers are weights. An arc's probability is its share
	// of all the weight into its target.
	Weights bool

	// Combine makes the repeats of an arc independent chances, or adds up their weights.
	Combine bool

	// Choices, if any, take the place of the numbers. Each arc draws one, by Seed
	// and its ends' ids alone, so the order of a file's lines does not count.
	Choices []float64
	Seed    uint64
}

// join returns the number of an arc that had kept, and is then repeated.
func (r Rules) join(kept, repeat float64) float64 {
	switch {
	case !r.Combine:
		return kept
	case r.Weights:
		return kept + repeat
	}
	return kept + (1-kept)*repeat
}

// draw gives each arc of the in-lists one of r.Choices.
func (r Rules) draw(ctx context.Context, in *Lists, names *Names, budget *memory.Budget) error {
	if err := budget.Fits(8*int64(names.Len()), "drawing the arcs' probabilities"); err != nil {
		return err
	}
	keys, hash := make([]uint64, names.Len()), fnv.New64a()
	for v := range keys {
		hash.Reset()
		hash.Write(names.Bytes(uint32(v)))
		keys[v] = hash.Sum64()
	}
	const purpose = 0x61726373 // keeps these draws apart from the solver's, which have the same seed
	root := random.Stream(r.Seed).Child(purpose)
	for v, key := range keys {
		if cancelled(ctx, v) {
			return ctx.Err()
		}
		ofTarget := root.Child(key)
		for i := in.Start[v]; i < in.Start[v+1]; i++ {
			bits := uint32(ofTarget.Child(keys[in.Other[i]]))
			in.Prob[i] = float32(r.Choices[random.Below(bits, uint32(len(r.Choices)))])
		}
	}
	return nil
}

// store writes the numbers of one node's arcs as probabilities.
func (r Rules) store(probs []float32, numbers []float64) {
	total := 0.0
	for _, x := range numbers {
		total += x
	}
	for i, x := range numbers {
		if r.Weights && total > 0 {
			x /= total
		}
		probs[i] = float32(x)
	}
}

// HoldsShares reports whether the probabilities into each node add up to 1, or are all 0.
func (g *Graph) HoldsShares() bool {
	const rounding = 1e-6
	for v := range g.Nodes() {
		total := 0.0
		for _, p := range g.In.Prob[g.In.Start[v]:g.In.Start[v+1]] {
			total += float64(p)
		}
		if total != 0 && math.Abs(total-1) > rounding {
			return false
		}
	}
	return true
}
