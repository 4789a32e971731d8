// Package planmap lays a plan out on its graph: as a drawing of the network or, for
// a large one, of its communities, and as a file for Gephi.
package planmap

import (
	"cmp"
	"context"
	"slices"

	"github.com/tapdip/tapdip/cmd/solve/internal/community"
	"github.com/tapdip/tapdip/internal/footprint"
	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/words"
)

const (
	// MostNodesDrawn is the size of the largest graph that is drawn node by node.
	MostNodesDrawn = 1200

	// So many communities are told apart, and more while the others together hold over a tenth.
	// Those make one more part.
	usualParts, mostParts = 16, 60
	mostLeftOver          = 0.1
)

// Map is a plan's footprint with a place for everything.
type Map struct {
	Parts []Part // by falling reach, with the other communities last

	graph     *graph.Graph
	footprint *footprint.Footprint
	ranking   []uint32 // see [footprint.Footprint.Ranking]
	partOf    []uint8  // by node
	discs     []disc   // by part
	dots      []disc   // by node; nil if there are too many to draw
}

// Part is a community, or all the small ones together.
type Part struct {
	Hub     string // the id of its member with the most followers
	IsRest  bool
	Nodes   int
	Seeds   []int     // as indexes into the plan
	Reached []float64 // the mean number of its nodes that are active by each of the footprint's times
}

// Reach returns the mean number of p's nodes that are active by the deadline.
func (p Part) Reach() float64 { return p.Reached[len(p.Reached)-1] }

// Share returns Reach as a share of p's nodes.
func (p Part) Share() float64 { return p.Reach() / float64(p.Nodes) }

// ShareText writes Share so that a small one is not taken for none.
func (p Part) ShareText() string {
	const least = 0.001
	if share := p.Share(); share > 0 && share < least {
		return "<" + words.Percent(least)
	}
	return words.Percent(p.Share())
}

// Bytes is the memory that a map of g needs, with its files.
func Bytes(g *graph.Graph) int64 {
	const bytesPerNodeWritten = 128
	return community.Bytes(g) + 10*int64(g.Nodes()) + bytesPerNodeWritten*int64(min(g.Nodes(), MostGEXFNodes))
}

// New maps a footprint on g.
func New(ctx context.Context, g *graph.Graph, f *footprint.Footprint) (*Map, error) {
	communities, err := community.Find(ctx, g)
	if err != nil {
		return nil, err
	}
	m := &Map{graph: g, footprint: f, ranking: f.Ranking()}
	m.divide(communities)
	m.placeParts()
	if g.Nodes() <= MostNodesDrawn {
		m.placeNodes()
	}
	return m, ctx.Err()
}

// DrawsNodes reports whether the drawing shows the network itself, and not its communities.
func (m *Map) DrawsNodes() bool { return m.dots != nil }

// Times returns those by which the active nodes are counted.
func (m *Map) Times() []float64 { return m.footprint.Times }

// divide makes parts of the communities that hold the largest shares of the nodes and of the reach.
func (m *Map) divide(communities community.Partition) {
	const leastShare = 0.002 // a smaller disc would show nothing
	nodes, reach := make([]float64, communities.Count), make([]float64, communities.Count)
	var totalReach float64
	for v, c := range communities.Of {
		chance := m.footprint.Chance(uint32(v))
		if totalReach += chance; c != community.None {
			nodes[c]++
			reach[c] += chance
		}
	}
	share := func(c int) float64 { return (nodes[c]/float64(m.graph.Nodes()) + reach[c]/totalReach) / 2 }
	var named []int
	for c := range communities.Count {
		if share(c) >= leastShare {
			named = append(named, c)
		}
	}
	slices.SortStableFunc(named, func(a, b int) int { return cmp.Compare(share(b), share(a)) })
	count := 0
	for left := 1.0; count < min(len(named), mostParts) && (count < usualParts || left > mostLeftOver); count++ {
		left -= share(named[count])
	}
	named = named[:count]
	slices.SortStableFunc(named, func(a, b int) int { return cmp.Compare(reach[b], reach[a]) })

	rest := uint8(len(named))
	partOf := slices.Repeat([]uint8{rest}, communities.Count)
	for part, c := range named {
		partOf[c] = uint8(part)
	}
	m.partOf = slices.Repeat([]uint8{rest}, m.graph.Nodes())
	for v, c := range communities.Of {
		if c != community.None {
			m.partOf[v] = partOf[c]
		}
	}
	m.describeParts(len(named))
}

func (m *Map) describeParts(named int) {
	m.Parts = make([]Part, named+1)
	for i := range m.Parts {
		m.Parts[i] = Part{IsRest: i == named, Reached: make([]float64, len(m.Times()))}
	}
	hubs := make([]uint32, len(m.Parts))
	for v := range uint32(m.graph.Nodes()) {
		i := m.partOf[v]
		if m.Parts[i].Nodes++; m.Parts[i].Nodes == 1 || m.graph.Out.Degree(v) > m.graph.Out.Degree(hubs[i]) {
			hubs[i] = v
		}
		m.footprint.AddChances(m.Parts[i].Reached, v)
	}
	for i, hub := range hubs {
		m.Parts[i].Hub = m.graph.Names.Name(hub)
	}
	for i, v := range m.footprint.Seeds {
		part := &m.Parts[m.partOf[v]]
		part.Seeds = append(part.Seeds, i)
	}
	if m.Parts[named].Nodes == 0 {
		m.Parts = m.Parts[:named]
	}
}

// flow is how many nodes of one place get the topic from another, in the mean run.
type flow struct {
	from, to int
	mean     float64
}

// flows lists what passes between different places, the largest first.
func (m *Map) flows(placeOf func(v uint32) int) (all []flow) {
	passes := map[[2]int]int{}
	for _, p := range m.footprint.Passes {
		if from, to := placeOf(p.From), placeOf(p.To); from != to {
			passes[[2]int{from, to}]++
		}
	}
	for ends, count := range passes {
		all = append(all, flow{from: ends[0], to: ends[1], mean: float64(count) / float64(m.footprint.PassRuns)})
	}
	slices.SortFunc(all, func(a, b flow) int {
		return cmp.Or(cmp.Compare(b.mean, a.mean), cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
	})
	return all
}

// InnerShare returns the share of the activations over an arc that stay within a community.
// It leaves out those into the other nodes, and is NaN if none are left.
func (m *Map) InnerShare() float64 {
	var inner, all float64
	for _, p := range m.footprint.Passes {
		if part := m.partOf[p.To]; !m.Parts[part].IsRest {
			all++
			if m.partOf[p.From] == part {
				inner++
			}
		}
	}
	return inner / all
}
