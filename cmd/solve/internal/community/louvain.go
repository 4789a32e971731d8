package community

import (
	"context"
	"slices"
)

type edge struct{ a, b int32 }

// link is one end of a weighted edge.
type link struct{ to, weight int32 }

// network is an undirected graph with weights.
type network struct {
	start    []int
	links    []link
	strength []float64 // by node: the weight of its edges, with those inside it counted twice
}

func (n *network) linksOf(v int) []link { return n.links[n.start[v]:n.start[v+1]] }

func newNetwork(nodes int, edges []edge) *network {
	n := &network{start: make([]int, nodes+1), links: make([]link, 2*len(edges)), strength: make([]float64, nodes)}
	for _, e := range edges {
		n.strength[e.a]++
		n.strength[e.b]++
	}
	for v, degree := range n.strength {
		n.start[v+1] = n.start[v] + int(degree)
	}
	next := slices.Clone(n.start)
	for _, e := range edges {
		n.links[next[e.a]], n.links[next[e.b]] = link{to: e.b, weight: 1}, link{to: e.a, weight: 1}
		next[e.a]++
		next[e.b]++
	}
	return n
}

// votes sums weights by community, and is cleared in time proportional to their number.
type votes struct {
	weight []int32
	named  []int32
}

func newVotes(communities int) *votes { return &votes{weight: make([]int32, communities)} }

func (v *votes) add(community, weight int32) {
	if v.weight[community] == 0 {
		v.named = append(v.named, community)
	}
	v.weight[community] += weight
}

func (v *votes) clear() {
	for _, c := range v.named {
		v.weight[c] = 0
	}
	v.named = v.named[:0]
}

// louvain returns each node's community, and their number.
func louvain(ctx context.Context, n *network) (of []int32, count int, err error) {
	of = identity(len(n.strength))
	for {
		moved := n.moveNodes(ctx)
		members := renumber(moved)
		if len(members) == len(n.strength) || ctx.Err() != nil {
			return of, len(n.strength), ctx.Err()
		}
		for v, c := range of {
			of[v] = moved[c]
		}
		n = n.merged(moved, members)
	}
}

func identity(count int) []int32 {
	numbers := make([]int32, count)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

// moveNodes starts with each node alone, and moves one at a time to the neighbouring
// community that raises the modularity most, until few move.
func (n *network) moveNodes(ctx context.Context) []int32 {
	const mostPasses, fewShare = 12, 200
	of, totals, votes := identity(len(n.strength)), slices.Clone(n.strength), newVotes(len(n.strength))
	var all float64
	for _, strength := range n.strength {
		all += strength
	}
	for pass, moves := 0, len(of); pass < mostPasses && moves > len(of)/fewShare && ctx.Err() == nil; pass++ {
		moves = 0
		for v, own := range slices.Backward(of) { // the least connected first
			for _, l := range n.linksOf(v) {
				votes.add(of[l.to], l.weight)
			}
			totals[own] -= n.strength[v]
			gain := func(c int32) float64 { return float64(float64(votes.weight[c])*all) - float64(totals[c]*n.strength[v]) }
			best, bestGain := own, gain(own)
			for _, c := range votes.named {
				if g := gain(c); g > bestGain {
					best, bestGain = c, g
				}
			}
			if best != own {
				of[v] = best
				moves++
			}
			totals[best] += n.strength[v]
			votes.clear()
		}
	}
	return of
}

// renumber makes the communities' numbers consecutive, and lists their members.
func renumber(of []int32) (members [][]int) {
	numbers := slices.Repeat([]int32{None}, len(of))
	for v, c := range of {
		if numbers[c] == None {
			numbers[c], members = int32(len(members)), append(members, nil)
		}
		of[v] = numbers[c]
		members[of[v]] = append(members[of[v]], v)
	}
	return members
}

// merged returns the network that has a node for each community.
func (n *network) merged(of []int32, members [][]int) *network {
	m := &network{start: []int{0}, links: make([]link, 0, len(n.links)), strength: make([]float64, len(members))}
	votes := newVotes(len(members))
	for c, nodes := range members {
		for _, v := range nodes {
			m.strength[c] += n.strength[v]
			for _, l := range n.linksOf(v) {
				votes.add(of[l.to], l.weight)
			}
		}
		for _, other := range votes.named {
			if int(other) != c {
				m.links = append(m.links, link{to: other, weight: votes.weight[other]})
			}
		}
		m.start = append(m.start, len(m.links))
		votes.clear()
	}
	return m
}
