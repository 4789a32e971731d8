package synthgraph

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
)

// The shape of a graph with communities.
const (
	// Sizes follow a power law with exponent 2 between these.
	smallestCommunity = 30
	largestCommunity  = 500
	// A community's mean degree is log-normal, with this median and deviation.
	medianDegree = 10
	degreeSigma  = 1.0
	// Within a community, weights follow a power law with this exponent.
	weightExponent = 2.5
	// mixing is the share of edges that lead to anywhere in the graph.
	mixing = 0.1
)

// Communities returns the sorted neighbours of each node of an undirected graph
// that has communities. Every node has a neighbour, and ids are shuffled.
//
// It is a degree-corrected block model (Karrer and Newman, 2011). As in real
// networks, communities differ in size and in how close-knit they are, and each
// has hubs of its own. So the nodes of highest degree crowd into a few
// communities, where they share their neighbours.
func Communities(nodes int, seed uint64) [][]int32 {
	rng := rand.New(rand.NewPCG(seed, 0x636f6d6d))
	blocks, weights := drawBlocks(nodes, rng)
	ids := rng.Perm(nodes)
	everyone := block{end: nodes}

	neighbours := make([][]int32, nodes)
	link := func(u int, b block) {
		if rng.Float64() < mixing {
			b = everyone
		}
		v := u
		for v == u {
			v = weights.draw(b, rng)
		}
		neighbours[ids[u]] = append(neighbours[ids[u]], int32(ids[v]))
		neighbours[ids[v]] = append(neighbours[ids[v]], int32(ids[u]))
	}
	for _, b := range blocks {
		for u := b.start; u < b.end; u++ {
			link(u, b)
		}
		edges := int(weights.total(b) / 2)
		for range edges - (b.end - b.start) {
			link(weights.draw(b, rng), b)
		}
	}
	for u := range neighbours {
		slices.Sort(neighbours[u])
		neighbours[u] = slices.Compact(neighbours[u])
	}
	return neighbours
}

// A block is a community: the nodes from start up to end, before the shuffle.
type block struct{ start, end int }

// weightSums holds at index u the total weight of the nodes before u. A node's
// weight is about its expected degree.
type weightSums []float64

func (s weightSums) total(b block) float64 { return s[b.end] - s[b.start] }

// draw picks a node of a block in proportion to its weight.
func (s weightSums) draw(b block, rng *rand.Rand) int {
	at := s[b.start] + float64(rng.Float64()*s.total(b))
	return b.start + sort.Search(b.end-b.start-1, func(i int) bool { return s[b.start+i+1] > at })
}

// drawBlocks cuts the nodes into communities, and gives each node a weight.
func drawBlocks(nodes int, rng *rand.Rand) ([]block, weightSums) {
	const meanOfPowerLaw = (weightExponent - 1) / (weightExponent - 2)
	var blocks []block
	sums := weightSums{0}
	for start := 0; start < nodes; {
		size := int(1 / (1.0/smallestCommunity - float64(rng.Float64()*(1.0/smallestCommunity-1.0/largestCommunity))))
		if left := nodes - start; left-size < smallestCommunity {
			size = left
		}
		meanDegree := medianDegree * math.Exp(degreeSigma*rng.NormFloat64())
		for range size {
			weight := meanDegree / meanOfPowerLaw * math.Pow(1-rng.Float64(), -1/(weightExponent-1))
			sums = append(sums, sums[len(sums)-1]+min(weight, float64(size)))
		}
		blocks = append(blocks, block{start: start, end: start + size})
		start += size
	}
	return blocks, sums
}
