package planmap

import (
	"fmt"
	"image/color"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/words"
)

// Style is what a drawing needs to know of its report.
type Style struct {
	TimeLabel string // names the axis of times
	Synthetic bool
}

const legendHeight = 56

// Draw returns the network, or its communities, as the topic reaches them. The size of
// the drawing is bounded whatever the graph, its ids and the seeds are.
func (m *Map) Draw(style Style) figure.Figure {
	c := new(canvas)
	spec := figure.Spec{Name: "network", Width: width, Height: height + legendHeight, Synthetic: style.Synthetic}
	if m.DrawsNodes() {
		spec.Caption = m.drawNetwork(c)
	} else {
		spec.Caption = m.drawCommunities(c)
	}
	m.drawTimeScale(c, style.TimeLabel)
	m.drawKey(c)
	return figure.FromSVG(spec, c.String())
}

// The legend lies below the drawing.
const legendLine = height + 24

func (m *Map) drawTimeScale(c *canvas, name string) {
	const right, length, thickness, mostTicks = width - 20, 440.0, 12, 8
	times := m.Times()
	swatch := length / float64(len(times)-1)
	c.text(r2.Vec{X: right - length - 12, Y: legendLine + 4}, "end", figure.Ink, name)
	every := (len(times) + mostTicks - 1) / mostTicks
	for step, time := range times {
		x := right - length + swatch*float64(step)
		if step > 0 {
			c.printf(`<rect x="%s" y="%s" width="%s" height="%d" fill="%s"/>`,
				pixels(x-swatch), pixels(legendLine-thickness/2), pixels(swatch+0.5), thickness, hex(m.stepColour(step)))
		}
		if left := len(times) - 1 - step; left == 0 || step%every == 0 && left >= every {
			c.text(r2.Vec{X: x, Y: legendLine + thickness + 9}, "middle", figure.Ink, words.Number(time))
		}
	}
}

func (m *Map) drawKey(c *canvas) {
	at := r2.Vec{X: 12, Y: legendLine}
	name := func(text string) {
		c.text(r2.Add(at, r2.Vec{X: 12, Y: 4}), "start", figure.Ink, text)
		at.X += textWidth(text) + 34
	}
	dot := func(fill color.NRGBA, text string) {
		c.circle(at, 6, fill)
		name(text)
	}
	if len(m.footprint.Seeds) > 0 {
		c.diamond(at, 7.5)
		name("seed")
	}
	if len(m.footprint.Active) > 0 && m.DrawsNodes() {
		dot(activeColour, "already active")
	}
	dot(unreachedColour, "not reached")
	c.printf(`<path d="M%sh22" stroke="%s" stroke-width="2.5"/>`, point(r2.Vec{X: at.X - 6, Y: at.Y}), hex(flowColour))
	at.X += 12
	name("the topic's way")
}

// longestName is the number of columns for an id in a title.
const longestName = 40

func (m *Map) seedTitle(i int) string {
	return fmt.Sprintf("%s: seed %s", shortName(m.graph.Names.Name(m.footprint.Seeds[i]), longestName), words.Count(i+1))
}
