package planmap

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/words"
)

// drawCommunities draws a ring for each part, and returns the caption.
func (m *Map) drawCommunities(c *canvas) string {
	m.drawFlows(c)
	zoom, allSeeds := m.zoom(), true
	for i, p := range m.Parts {
		title := fmt.Sprintf("%s: %s of %s reached, from %s", m.partName(i),
			words.Number(p.Reach()), words.Counted(p.Nodes, "node"), words.Counted(len(p.Seeds), "seed"))
		c.titled(title, func() { m.drawRing(c, i, zoom) })
		allSeeds = m.drawRim(c, i) && allSeeds
		m.nameRing(c, i)
	}
	caption := "Each ring is a numbered community, whose size shows its nodes. " +
		"The coloured part is the share that is reached, clockwise in the order of time"
	if zoom > 1 {
		note := fmt.Sprintf("drawn %s times too long", words.Number(zoom))
		caption += ", and is " + note + " so that it shows"
		c.text(r2.Vec{X: 6, Y: legendLine + 22}, "start", figure.Ink, "The coloured parts are "+note+".")
	}
	caption += ". Arrows are the topic's main ways between communities. Seeds sit on their community's rim"
	if !allSeeds {
		caption += ", as far as there is room"
	}
	return caption + "."
}

// partName returns what part i is called.
func (m *Map) partName(i int) string {
	if m.Parts[i].IsRest {
		return "All other nodes"
	}
	return fmt.Sprintf("Community %d, around %s", i+1, shortName(m.Parts[i].Hub, longestName))
}

// zoom returns the power of ten by which the rings' coloured parts are lengthened, so that a small reach still shows.
func (m *Map) zoom() float64 {
	var most float64
	for _, p := range m.Parts {
		most = max(most, p.Share())
	}
	const longest = 0.25 // of a lengthened part, which must not pass for a large share
	return math.Pow(10, max(math.Floor(math.Log10(longest/most)), 0))
}

// holeShare is that of a ring's radius.
const holeShare = 0.56

// drawRing draws a stretch of the ring for each time, the later ones beneath.
func (m *Map) drawRing(c *canvas, i int, zoom float64) {
	p, d := m.Parts[i], m.discs[i]
	c.circle(d.Vec, d.radius, unreachedColour)
	c.circle(d.Vec, holeShare*d.radius, white)
	radius := (1 + holeShare) / 2 * d.radius
	c.printf(`<g fill="none" stroke-width="%s" transform="translate(%s) rotate(-90)">`,
		pixels((1-holeShare)*d.radius), point(d.Vec))
	for step, reached := range slices.Backward(p.Reached) {
		if reached > 0 && (step == 0 || reached > p.Reached[step-1]) {
			length := 2 * math.Pi * radius * zoom * reached / float64(p.Nodes)
			c.printf(`<circle r="%s" stroke="%s" stroke-dasharray="%s 9999" data-step="%d"/>`,
				pixels(radius), hex(m.stepColour(step)), pixels(length), step)
		}
	}
	c.WriteString("</g>")
}

// nameRing writes a part's number in its ring, and as much more as there is room for.
func (m *Map) nameRing(c *canvas, i int) {
	const roomForNumber, roomForOthers, roomForShare, roomForHub = 7, 20, 22, 40 // radii of the hole
	p, at, hole := m.Parts[i], m.discs[i].Vec, holeShare*m.discs[i].radius
	name, needed := strconv.Itoa(i+1), float64(roomForNumber)
	if p.IsRest {
		name, needed = "others", roomForOthers
	}
	var details []string
	if hole >= roomForShare {
		details = append(details, p.ShareText())
	}
	if hole >= roomForHub && !p.IsRest {
		details = append(details, "around "+shortName(p.Hub, int(1.9*hole/letterWidth)-len("around")))
	}
	const lineHeight = 1.2 * fontSize
	at.Y += fontSize/3 - lineHeight*float64(len(details))/2
	if hole < needed {
		at.Y += m.discs[i].radius + fontSize*3/4
	}
	c.WriteString(`<g pointer-events="none"><g font-weight="bold">`)
	c.text(at, "middle", figure.Ink, name)
	c.WriteString("</g>")
	for _, line := range details {
		at.Y += lineHeight
		c.text(at, "middle", flowColour, line)
	}
	c.WriteString("</g>\n")
}

// drawRim sets a part's seeds along the top of its disc, the first in the middle, and reports whether all had room.
func (m *Map) drawRim(c *canvas, i int) bool {
	const radius, spacing, mostAngle = 5.5, 10.0, 1.55 * math.Pi
	d, seeds := m.discs[i], m.Parts[i].Seeds
	step := spacing / (d.radius + radius)
	shown := min(len(seeds), int(mostAngle/step))
	for j, seed := range seeds[:shown] {
		places := float64((j + 1) / 2) // to the right and to the left in turn
		if j%2 == 0 {
			places = -places
		}
		sin, cos := math.Sincos(step * places)
		at := r2.Add(d.Vec, r2.Scale(d.radius+radius, r2.Vec{X: sin, Y: -cos}))
		c.titled(m.seedTitle(seed), func() { c.diamond(at, radius) })
	}
	return shown == len(seeds)
}

// drawFlows draws the largest flows between parts as arrows, which bend to their right.
func (m *Map) drawFlows(c *canvas) {
	const mostFlows, leastShare, thickest, bend = 24, 0.04, 7.0, 0.14
	flows := m.flows(func(v uint32) int { return int(m.partOf[v]) })
	for _, f := range slices.Backward(flows[:min(len(flows), mostFlows)]) {
		weight := f.mean / flows[0].mean
		if weight < leastShare {
			continue
		}
		from, to := m.discs[f.from], m.discs[f.to]
		along := r2.Sub(to.Vec, from.Vec)
		via := r2.Add(r2.Add(from.Vec, r2.Scale(0.5, along)), r2.Scale(bend, r2.Vec{X: -along.Y, Y: along.X}))
		start := r2.Add(from.Vec, r2.Scale(from.radius-1, r2.Unit(r2.Sub(via, from.Vec))))
		tip := r2.Add(to.Vec, r2.Scale(to.radius+2, r2.Unit(r2.Sub(via, to.Vec))))
		gap := r2.Sub(tip, start)
		via = r2.Add(r2.Add(start, r2.Scale(0.5, gap)), r2.Scale(bend, r2.Vec{X: -gap.Y, Y: gap.X}))

		thickness := max(thickest*weight, 0.8)
		ink, head := figure.Pale(flowColour, 0.3+0.5*weight), 6+1.5*thickness
		end := r2.Add(tip, r2.Scale(head-1, r2.Unit(r2.Sub(via, tip))))
		title := fmt.Sprintf("%s → %s: about %s nodes", m.partName(f.from), m.partName(f.to), words.Number(f.mean))
		c.titled(title, func() {
			c.printf(`<path d="M%sQ%s %s" fill="none" stroke="%s" stroke-width="%s"/>`,
				point(start), point(via), point(end), hex(ink), pixels(thickness))
			c.arrowhead(via, tip, head, ink)
		})
	}
}
