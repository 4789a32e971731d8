// Package community divides a graph into communities, in time and memory that
// grow only with its nodes once it is large.
//
// The Louvain method (Blondel et al., 2008) runs on the core: the nodes with the most
// arcs, and a share of the arcs among them. Every other node then joins its
// neighbours. Directions are ignored. Gonum's Louvain takes time that is quadratic
// in a community's size, which rules it out beyond a few thousand nodes.
package community

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/internal/graph"
)

// The largest core.
const (
	coreNodes = 100_000
	coreArcs  = 2_000_000 // that are looked at
)

// None is the community of a node that has no path to the core.
const None = -1

// Partition is a division into communities, numbered from 0.
type Partition struct {
	Of    []int32 // by node
	Count int
}

// Bytes is the memory that Find needs.
func Bytes(g *graph.Graph) int64 {
	const perNode, perCoreNode, perEdge = 12, 80, 40
	edges := min(g.Arcs(), coreArcs)
	if g.Symmetric {
		edges /= 2
	}
	return perNode*int64(g.Nodes()) + perCoreNode*int64(min(g.Nodes(), coreNodes)) + perEdge*edges
}

// Find returns g's communities. They depend on nothing else.
func Find(ctx context.Context, g *graph.Graph) (Partition, error) {
	return find(ctx, g, coreNodes, coreArcs)
}

func find(ctx context.Context, g *graph.Graph, mostNodes int, mostArcs int64) (Partition, error) {
	nodes := g.Out.ByDegree()
	slices.Reverse(nodes)
	core, others := nodes[:min(len(nodes), mostNodes)], nodes[min(len(nodes), mostNodes):]
	p := Partition{Of: slices.Repeat([]int32{None}, len(nodes))}
	for i, v := range core {
		p.Of[v] = int32(i)
	}
	found, count, err := louvain(ctx, newNetwork(len(core), coreEdges(g, core, p.Of, mostArcs)))
	if err != nil {
		return p, err
	}
	for i, v := range core {
		p.Of[v] = found[i]
	}
	p.Count = count
	return p, p.attach(ctx, g, others)
}

// coreEdges returns evenly spaced arcs within the core, by their ends' places in it.
func coreEdges(g *graph.Graph, core []uint32, place []int32, mostArcs int64) (edges []edge) {
	var arcs int64
	for _, v := range core {
		arcs += int64(g.Out.Degree(v))
	}
	stride, next := int(arcs/(mostArcs+1))+1, 0
	for from, v := range core {
		targets := g.Out.Of(v)
		for ; next < len(targets); next += stride {
			to := place[targets[next]]
			if isSecondSight := g.Symmetric && int(to) > from; to != None && !isSecondSight {
				edges = append(edges, edge{a: int32(from), b: to})
			}
		}
		next -= len(targets)
	}
	return edges
}

// attach puts each of nodes in the community that most of its neighbours have.
func (p Partition) attach(ctx context.Context, g *graph.Graph, nodes []uint32) error {
	const pollEvery = 1 << 14
	votes := newVotes(p.Count)
	var waiting []uint32
	for i, v := range nodes {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if p.Of[v] = p.vote(g, v, votes); p.Of[v] == None {
			waiting = append(waiting, v)
		}
	}
	// Those whose neighbours all came later are found by a breadth-first search.
	var queue []uint32
	for _, v := range waiting {
		if p.Of[v] = p.vote(g, v, votes); p.Of[v] != None {
			queue = append(queue, v)
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, neighbours := range [][]uint32{g.In.Of(queue[i]), g.Out.Of(queue[i])} {
			for _, w := range neighbours {
				if p.Of[w] == None {
					p.Of[w], queue = p.Of[queue[i]], append(queue, w)
				}
			}
		}
	}
	return ctx.Err()
}

// vote asks a few of v's neighbours. Lists mostly end with those that have the most arcs.
func (p Partition) vote(g *graph.Graph, v uint32, votes *votes) int32 {
	const voters = 12
	defer votes.clear()
	for _, neighbours := range [][]uint32{g.In.Of(v), g.Out.Of(v)} {
		for _, w := range slices.Backward(neighbours[max(len(neighbours)-voters, 0):]) {
			if p.Of[w] != None {
				votes.add(p.Of[w], 1)
			}
		}
		if g.Symmetric {
			break
		}
	}
	winner := int32(None)
	for _, c := range votes.named {
		if winner == None || votes.weight[c] > votes.weight[winner] {
			winner = c
		}
	}
	return winner
}
