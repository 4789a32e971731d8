package planmap

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

// The most that a GEXF file holds. Gephi lays out and filters this much with ease.
const (
	MostGEXFNodes = 25_000
	MostGEXFEdges = 250_000
)

// Excerpt is the part of a graph that its GEXF file holds: the first nodes of the
// footprint's ranking, and the edges among them. If those are too many, each node
// keeps its edges from the few sources that rank first.
type Excerpt struct {
	m     *Map
	nodes []uint32
	edges [][2]int32 // the places in nodes of the source and the target
	whole bool
}

// Excerpt returns as much of the graph as Gephi can take.
func (m *Map) Excerpt() *Excerpt { return m.excerpt(MostGEXFNodes, MostGEXFEdges) }

func (m *Map) excerpt(mostNodes, mostEdges int) *Excerpt {
	g := m.graph
	x := &Excerpt{m: m, nodes: m.ranking[:min(len(m.ranking), mostNodes)]}
	places := slices.Repeat([]int32{-1}, g.Nodes())
	for i, v := range x.nodes {
		places[v] = int32(i)
	}
	var sources []int32
	sourcesOf := func(target int) []int32 {
		sources = sources[:0]
		for _, w := range g.In.Of(x.nodes[target]) {
			// An undirected edge belongs to its later end.
			if source := places[w]; source >= 0 && (!g.Symmetric || int(source) < target) {
				sources = append(sources, source)
			}
		}
		return sources
	}
	degrees := make([]int, len(x.nodes))
	for target := range degrees {
		degrees[target] = len(sourcesOf(target))
	}
	each := fairShare(degrees, mostEdges)
	x.whole = len(x.nodes) == g.Nodes() && each == slices.Max(degrees)
	for target := range x.nodes {
		slices.Sort(sourcesOf(target))
		for _, source := range sources[:min(len(sources), each)] {
			x.edges = append(x.edges, [2]int32{source, int32(target)})
		}
	}
	return x
}

// fairShare returns the highest cap, up to the largest of counts, under which they sum to at most total.
func fairShare(counts []int, total int) int {
	sorted := slices.Sorted(slices.Values(counts))
	for i, count := range sorted {
		if others := len(sorted) - i; count*others > total {
			return total / others
		}
		total -= count
	}
	return sorted[len(sorted)-1]
}

// Reduction says what was kept of a graph that is too large, or is empty if that is all.
func (x *Excerpt) Reduction() string {
	if x.whole {
		return ""
	}
	nodes := fmt.Sprintf("the %s of %s nodes that are likeliest to be reached, seeds first",
		words.Count(len(x.nodes)), words.Count(x.m.graph.Nodes()))
	if len(x.nodes) == x.m.graph.Nodes() {
		nodes = "all " + words.Counted(len(x.nodes), "node")
	}
	return fmt.Sprintf("%s, and %s among them", nodes, words.Counted(len(x.edges), "edge"))
}

// attributes lists those of a node, with their types. Each has its title as its id.
var attributes = [][2]string{
	{"seed", "boolean"}, {"active", "boolean"}, {"chance", "double"}, {"time", "double"},
	{"followers", "integer"}, {"community", "integer"},
	{"rank", "integer"}, {"gain", "double"}, {"loss", "double"}, {"cost", "double"}, {"stand_in", "string"},
}

// WriteGEXF writes the excerpt in GEXF 1.2, laid out and coloured like the drawing.
// It is written as it goes, since gonum's encoder would first hold all of it.
func (x *Excerpt) WriteGEXF(to io.Writer, seeds []dip.SeedEffect, synthetic bool) error {
	w, g := bufio.NewWriter(to), x.m.graph
	description := "A seeding plan on its graph."
	if !x.whole {
		description = "A seeding plan on a part of its graph: " + x.Reduction() + "."
	}
	if synthetic {
		description += " The data is synthetic."
	}
	edgeType := "directed"
	if g.Symmetric {
		edgeType = "undirected"
	}
	fmt.Fprintf(w, `<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">
<meta><creator>tapdip</creator><description>%s</description></meta>
<graph mode="static" defaultedgetype="%s">
<attributes class="node" mode="static">
`, description, edgeType)
	for _, a := range attributes {
		fmt.Fprintf(w, `<attribute id="%s" title="%[1]s" type="%s"/>`+"\n", a[0], a[1])
	}
	fmt.Fprint(w, "</attributes>\n<nodes>\n")
	ids := x.ids()
	for i, at := range x.positions() {
		fmt.Fprintf(w, `<node id="%s" label="%[1]s"><attvalues>`, ids[i])
		x.writeValues(w, i, seeds)
		fmt.Fprint(w, "</attvalues>")
		x.writeLook(w, i, at)
		fmt.Fprint(w, "</node>\n")
	}
	fmt.Fprint(w, "</nodes>\n<edges>\n")
	for i, e := range x.edges {
		fmt.Fprintf(w, `<edge id="%d" source="%s" target="%s"/>`+"\n", i, ids[e[0]], ids[e[1]])
	}
	fmt.Fprint(w, "</edges>\n</graph>\n</gexf>\n")
	return w.Flush()
}

// ids returns the nodes' ids as XML. One that XML cannot hold is spelt out, and kept distinct.
func (x *Excerpt) ids() []string {
	ids, taken := make([]string, len(x.nodes)), make(map[string]bool, len(x.nodes))
	for i, v := range x.nodes {
		ids[i] = x.m.graph.Names.Name(v)
		taken[ids[i]] = true
	}
	for i, id := range ids {
		if visible := words.Visible(id); visible != id {
			for id = visible; taken[id]; {
				id += "'"
			}
			taken[id] = true
		}
		ids[i] = escape(id)
	}
	return ids
}

func escape(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder does not fail
	return out.String()
}

// positions returns the nodes' places in the drawing.
func (x *Excerpt) positions() []r2.Vec {
	if !x.m.DrawsNodes() {
		return x.m.withinParts(x.nodes)
	}
	places := make([]r2.Vec, len(x.nodes))
	for i, v := range x.nodes {
		places[i] = x.m.dots[v].Vec
	}
	return places
}

func (x *Excerpt) writeValues(w io.Writer, i int, seeds []dip.SeedEffect) {
	v, f := x.nodes[i], x.m.footprint
	text := func(name, value string) { fmt.Fprintf(w, `<attvalue for="%s" value="%s"/>`, name, value) }
	number := func(name string, value float64) { text(name, strconv.FormatFloat(value, 'g', 4, 64)) }
	text("seed", strconv.FormatBool(i < len(seeds)))
	if len(f.Active) > 0 {
		text("active", strconv.FormatBool(x.isActive(i)))
	}
	number("chance", f.Chance(v))
	if f.Visits(v) > 0 {
		number("time", f.Time(v))
	}
	text("followers", strconv.Itoa(int(x.m.graph.Out.Degree(v))))
	community := int(x.m.partOf[v]) + 1
	if x.m.Parts[community-1].IsRest {
		community = 0
	}
	text("community", strconv.Itoa(community))
	if i >= len(seeds) {
		return
	}
	text("rank", strconv.Itoa(i+1))
	number("gain", seeds[i].Gain.Mean)
	number("loss", seeds[i].Loss.Mean)
	if seeds[i].Cost > 0 {
		text("cost", strconv.FormatFloat(seeds[i].Cost, 'g', -1, 64))
	}
	if standIn := seeds[i].StandIn; standIn != nil {
		text("stand_in", escape(words.Visible(standIn.ID)))
	}
}

func (x *Excerpt) isActive(i int) bool {
	f := x.m.footprint
	return i >= len(f.Seeds) && i < len(f.Seeds)+len(f.Active)
}

// writeLook gives a node its colour, its place, and a size that grows with its chance.
func (x *Excerpt) writeLook(w io.Writer, i int, at r2.Vec) {
	const seedSize, leastSize, mostSize = 16, 2, 8
	v := x.nodes[i]
	colour, size := x.m.nodeColour(v), leastSize+(mostSize-leastSize)*math.Sqrt(x.m.footprint.Chance(v))
	switch {
	case i < len(x.m.footprint.Seeds):
		colour, size = seedColour, seedSize
	case x.isActive(i):
		colour = activeColour
	}
	scale := max(math.Sqrt(float64(len(x.nodes)))/20, 1) // keeps the nodes of a large graph apart
	fmt.Fprintf(w, `<viz:color r="%d" g="%d" b="%d"/><viz:position x="%s" y="%s" z="0"/><viz:size value="%s"/>`,
		colour.R, colour.G, colour.B, pixels(scale*(at.X-width/2)), pixels(scale*(height/2-at.Y)), pixels(size))
}
