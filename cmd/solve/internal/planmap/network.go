package planmap

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/words"
)

const (
	seedScale = 1.45 // of a seed's mark to a node's

	mostLinesDrawn  = 4000
	mostPassesDrawn = 1500
	mostArrowheads  = 300 // with more arcs than this, none has one
	mostNodesNamed  = 80  // in a larger graph only the first seeds are
	mostSeedsNamed  = 20
)

// drawNetwork draws every node, and returns the caption.
func (m *Map) drawNetwork(c *canvas) string {
	caption := "The coloured share of a node is its chance of being reached, " +
		"and the colour the mean time at which it is. The darker an arc, the more often the topic takes it."
	if !m.drawArcs(c) {
		caption += " Arcs that it seldom takes are left out."
	}
	m.drawPasses(c)
	seeds, active := len(m.footprint.Seeds), len(m.footprint.Active)
	for i := len(m.ranking) - 1; i >= 0; i-- { // so that the seeds lie on top
		v := m.ranking[i]
		d, name := m.dots[v], shortName(m.graph.Names.Name(v), longestName)
		switch {
		case i < seeds:
			c.titled(m.seedTitle(i), func() { c.diamond(d.Vec, seedScale*d.radius) })
		case i < seeds+active:
			c.titled(name+": already active", func() { c.circle(d.Vec, d.radius, activeColour) })
		case m.footprint.Visits(v) == 0:
			c.titled(name+": reached in no run", func() { c.circle(d.Vec, d.radius, unreachedColour) })
		default:
			chances := make([]float64, len(m.Times()))
			m.footprint.AddChances(chances, v)
			title := fmt.Sprintf("%s: reached in %s of runs, on average at %s",
				name, words.Percent(m.footprint.Chance(v)), words.Number(m.footprint.Time(v)))
			c.titled(title, func() {
				c.circle(d.Vec, d.radius, unreachedColour)
				c.growing(d, chances, m.nodeColour(v))
			})
		}
	}
	m.nameNodes(c)
	return caption
}

// drawArcs draws all arcs faintly, unless they are so many as to hide the rest.
func (m *Map) drawArcs(c *canvas) (drawn bool) {
	g, lines := m.graph, m.graph.Arcs()
	if g.Symmetric {
		lines /= 2
	}
	if lines > mostLinesDrawn {
		return false
	}
	faint := figure.Pale(figure.Grey, 0.3)
	for v := range uint32(g.Nodes()) {
		for _, w := range g.Out.Of(v) {
			if !g.Symmetric || v < w {
				m.drawArc(c, int(v), int(w), 0.7, faint, !g.Symmetric)
			}
		}
	}
	return true
}

// drawPasses draws the arcs that the topic takes most often, the likeliest on top.
func (m *Map) drawPasses(c *canvas) {
	flows := m.flows(func(v uint32) int { return int(v) })
	thickest := m.dots[0].radius / 5
	for i := min(len(flows), mostPassesDrawn) - 1; i >= 0; i-- {
		weight := math.Sqrt(flows[i].mean)
		m.drawArc(c, flows[i].from, flows[i].to, 0.5+thickest*weight, figure.Pale(flowColour, 0.1+0.9*weight), true)
	}
}

func (m *Map) drawArc(c *canvas, v, w int, thickness float64, ink color.NRGBA, directed bool) {
	from, to := m.dots[v], m.dots[w]
	end, head := to.Vec, 4+2.5*thickness
	hasRoom := r2.Norm(r2.Sub(from.Vec, to.Vec)) > 2*to.radius+head
	if directed && hasRoom && m.graph.Arcs() <= mostArrowheads {
		back := r2.Unit(r2.Sub(from.Vec, to.Vec))
		tip := r2.Add(to.Vec, r2.Scale(to.radius+1, back))
		c.arrowhead(from.Vec, tip, head, ink)
		end = r2.Add(tip, r2.Scale(head-1, back))
	}
	c.printf(`<path d="M%s %s" stroke="%s" stroke-width="%s"/>`, point(from.Vec), point(end), hex(ink), pixels(thickness))
}

// nameNodes writes ids beside their nodes, where there is room, and where they cover the fewest arcs.
func (m *Map) nameNodes(c *canvas) {
	const columns = 18
	named := m.ranking
	if len(named) > mostNodesNamed {
		named = named[:min(len(m.footprint.Seeds), mostSeedsNamed)]
	}
	radius := func(i int) float64 {
		if i < len(m.footprint.Seeds) {
			return seedScale * m.dots[named[i]].radius
		}
		return m.dots[named[i]].radius
	}
	for i, v := range named {
		at, r := m.dots[v], radius(i)*0.8
		c.taken = append(c.taken, r2.NewBox(at.X-r, at.Y-r, at.X+r, at.Y+r))
	}
	for i, v := range named {
		name := shortName(m.graph.Names.Name(v), columns)
		down, right := radius(i)+fontSize*0.6, radius(i)+textWidth(name)/2+2
		offsets := []r2.Vec{{Y: down}, {Y: -down}, {X: right}, {X: -right}}
		slices.SortStableFunc(offsets, func(a, b r2.Vec) int { return cmp.Compare(m.arcsToward(v, a), m.arcsToward(v, b)) })
		for _, offset := range offsets {
			if c.label(r2.Add(m.dots[v].Vec, offset), name) {
				break
			}
		}
	}
}

// arcsToward counts v's arcs that leave it in about a direction.
func (m *Map) arcsToward(v uint32, direction r2.Vec) (count int) {
	const leastCosine = 0.6
	for _, w := range slices.Concat(m.graph.In.Of(v), m.graph.Out.Of(v)) {
		if r2.Cos(r2.Sub(m.dots[w].Vec, m.dots[v].Vec), direction) > leastCosine {
			count++
		}
	}
	return count
}
