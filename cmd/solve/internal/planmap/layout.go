package planmap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// placeParts gives each part a disc whose area is in proportion to its nodes. Parts
// that pass the topic to each other lie close.
func (m *Map) placeParts() {
	const (
		filled      = 0.4 // the share of the drawing that the discs take at first
		rimRoom     = 14  // for seeds and arrows
		shrinking   = 0.95
		mostTries   = 40
		leastRadius = 4
	)
	count := len(m.Parts)
	relaxed, masses := make([]disc, count), make([]float64, count)
	share := func(i int) float64 { return float64(m.Parts[i].Nodes) / float64(m.graph.Nodes()) }
	for i := range relaxed {
		relaxed[i].Vec, masses[i] = sunflower(i, count), (share(i)+1/float64(count))/2
	}
	flows := m.flows(func(v uint32) int { return int(m.partOf[v]) })
	var total float64
	for _, f := range flows {
		total += f.mean
	}
	var springs []spring
	for _, f := range flows {
		springs = append(springs, spring{a: f.from, b: f.to, strength: 0.5 * f.mean / total})
	}
	relax(relaxed, masses, springs, 300)
	spread(relaxed, height/6)

	m.discs = make([]disc, count)
	for try, area := 0, filled*width*height; try < mostTries; try, area = try+1, area*shrinking {
		fits := true
		for i, d := range relaxed {
			d.radius = max(math.Sqrt(area*share(i)/math.Pi), leastRadius)
			d.margin = rimRoom + d.radius/8
			m.discs[i], fits = d, fits && d.radius+d.margin < height/2
		}
		if separate(m.discs, 300) && fits {
			return
		}
	}
}

// placeNodes lays out the network, from a start in which each node lies in its part's disc.
func (m *Map) placeNodes() {
	const (
		pairs                    = 1e8 // that may be visited in all
		fewestRounds, mostRounds = 100, 1500
		border                   = 30
	)
	nodes := m.graph.Nodes()
	m.dots = make([]disc, nodes)
	masses := make([]float64, nodes)
	for i, at := range m.withinParts(m.ranking) {
		v := m.ranking[i]
		m.dots[v].Vec, masses[v] = r2.Scale(2/height, r2.Sub(at, r2.Vec{X: width / 2, Y: height / 2})), 1/float64(nodes)
	}
	relax(m.dots, masses, m.arcSprings(), min(max(2*pairs/(nodes*nodes), fewestRounds), mostRounds))
	spread(m.dots, 2*border/math.Log10(float64(10+nodes)))
	radius := min(max(85/math.Sqrt(float64(nodes)), 4.5), 15)
	margin := radius / 5
	if nodes <= mostNodesNamed {
		margin = 1.5 * fontSize
	}
	for v := range m.dots {
		m.dots[v].radius, m.dots[v].margin = radius, margin
	}
	for _, v := range m.footprint.Seeds {
		m.dots[v].margin += radius * (seedScale - 1)
	}
	separate(m.dots, 30)
}

// arcSprings returns a spring for each arc. Those of hubs are weak, or all would
// collapse on them, and so are those between communities.
func (m *Map) arcSprings() (springs []spring) {
	const strongest, betweenShare = 8, 0.25
	g, nodes := m.graph, float64(m.graph.Nodes())
	within := min(math.Sqrt(nodes), strongest) // a tiny graph has room for long arcs
	degree := func(v uint32) uint32 { return g.In.Degree(v) + g.Out.Degree(v) }
	for v := range uint32(g.Nodes()) {
		for _, w := range g.Out.Of(v) {
			strength := within / nodes / float64(min(degree(v), degree(w)))
			if m.partOf[v] != m.partOf[w] {
				strength *= betweenShare
			}
			springs = append(springs, spring{a: int(v), b: int(w), strength: strength})
		}
	}
	return springs
}

// withinParts returns a place for each of nodes in its part's disc. The first are at the centre.
func (m *Map) withinParts(nodes []uint32) []r2.Vec {
	counts, placed := make([]int, len(m.Parts)), make([]int, len(m.Parts))
	for _, v := range nodes {
		counts[m.partOf[v]]++
	}
	places := make([]r2.Vec, len(nodes))
	for i, v := range nodes {
		part := m.partOf[v]
		places[i] = r2.Add(m.discs[part].Vec, r2.Scale(m.discs[part].radius, sunflower(placed[part], counts[part])))
		placed[part]++
	}
	return places
}
