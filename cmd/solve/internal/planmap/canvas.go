package planmap

import (
	"fmt"
	"html"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/words"
)

// The colours of what is not a time.
var (
	seedColour      = figure.Orange
	activeColour    = figure.Purple
	flowColour      = color.NRGBA{R: 0x5b, G: 0x67, B: 0x75}
	white           = figure.Pale(figure.Grey, 0)
	unreachedColour = figure.Pale(figure.Grey, 0.22)
)

// timeRamp runs from early to late, and grows lighter all the way, so that it reads in grey too.
var timeRamp = []color.NRGBA{
	{R: 0x1c, G: 0x25, B: 0x66}, {R: 0x10, G: 0x55, B: 0xa0}, {R: 0x0f, G: 0x8c, B: 0xa5},
	{R: 0x3d, G: 0xb0, B: 0x72}, {R: 0xe0, G: 0xc8, B: 0x20},
}

// stepColour is that of the activations between the footprint's time step and the one before.
func (m *Map) stepColour(step int) color.NRGBA {
	if step == 0 && len(m.footprint.Active) == 0 {
		return seedColour
	}
	along := float64(len(timeRamp)-1) * float64(step) / float64(len(m.Times())-1)
	i := min(int(along), len(timeRamp)-2)
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + (along-float64(i))*(float64(b)-float64(a))))
	}
	from, to := timeRamp[i], timeRamp[i+1]
	return color.NRGBA{R: mix(from.R, to.R), G: mix(from.G, to.G), B: mix(from.B, to.B)}
}

// nodeColour is that of the mean time at which v is reached.
func (m *Map) nodeColour(v uint32) color.NRGBA {
	const rounding = 1e-5 // a time on a step belongs to it
	if m.footprint.Visits(v) == 0 {
		return unreachedColour
	}
	step, _ := slices.BinarySearch(m.Times(), m.footprint.Time(v)*(1-rounding))
	return m.stepColour(step)
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// pixels writes a length to a tenth of a pixel.
func pixels(x float64) string { return strconv.FormatFloat(math.Round(10*x)/10, 'f', -1, 64) }

func point(p r2.Vec) string { return pixels(p.X) + " " + pixels(p.Y) }

// canvas collects SVG elements. Whatever text it is given is escaped.
type canvas struct {
	strings.Builder
	taken []r2.Box // where no label may go
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

// titled groups what draw adds under a text that shows when it is pointed at.
func (c *canvas) titled(title string, draw func()) {
	c.printf("<g><title>%s</title>", html.EscapeString(title))
	draw()
	c.WriteString("</g>\n")
}

func (c *canvas) circle(at r2.Vec, radius float64, fill color.NRGBA) {
	c.printf(`<circle cx="%s" cy="%s" r="%s" fill="%s"/>`, pixels(at.X), pixels(at.Y), pixels(radius), hex(fill))
}

// growing adds a circle that covers a share of d at each time. It is drawn at the last,
// and the page's script shows the others.
func (c *canvas) growing(d disc, shares []float64, fill color.NRGBA) {
	radii := make([]string, len(shares))
	for i, share := range shares {
		radii[i] = pixels(d.radius * math.Sqrt(share))
	}
	c.printf(`<circle cx="%s" cy="%s" r="%s" fill="%s" data-radii="%s"/>`,
		pixels(d.X), pixels(d.Y), radii[len(radii)-1], hex(fill), strings.Join(radii, " "))
}

// diamond marks a seed.
func (c *canvas) diamond(at r2.Vec, radius float64) {
	c.printf(`<path class="seed" d="M%sl%[2]s %[2]s-%[2]s %[2]s-%[2]s-%[2]sz" fill="%s" stroke="#fff"/>`,
		point(r2.Vec{X: at.X, Y: at.Y - radius}), pixels(radius), hex(seedColour))
}

// arrowhead ends a line that comes from one point at another.
func (c *canvas) arrowhead(from, tip r2.Vec, size float64, fill color.NRGBA) {
	back := r2.Scale(size, r2.Unit(r2.Sub(from, tip)))
	base, side := r2.Add(tip, back), r2.Vec{X: -back.Y / 2, Y: back.X / 2}
	c.printf(`<path d="M%sL%s %sz" fill="%s"/>`,
		point(tip), point(r2.Add(base, side)), point(r2.Sub(base, side)), hex(fill))
}

const (
	fontSize    = 12.0
	letterWidth = 0.56 * fontSize // about
)

func textWidth(line string) float64 { return letterWidth * float64(utf8.RuneCountInString(line)) }

// text writes a line whose anchor, which is start, middle or end, lies at a point.
func (c *canvas) text(at r2.Vec, anchor string, ink color.NRGBA, line string) {
	c.printf(`<text x="%s" y="%s" text-anchor="%s" fill="%s">%s</text>`,
		pixels(at.X), pixels(at.Y), anchor, hex(ink), html.EscapeString(line))
}

// label centres a line on a point, or as near as keeps it in the drawing. It reports
// false, and writes nothing, if that would cover what is taken.
func (c *canvas) label(at r2.Vec, line string) bool {
	half := textWidth(line) / 2
	inset := half + fontSize/2 // as the width is a guess
	at.X = min(max(at.X, inset), width-inset)
	box := r2.NewBox(at.X-half, at.Y-fontSize/2, at.X+half, at.Y+fontSize/2)
	overlaps := func(b r2.Box) bool {
		return b.Min.X < box.Max.X && box.Min.X < b.Max.X && b.Min.Y < box.Max.Y && box.Min.Y < b.Max.Y
	}
	if slices.ContainsFunc(c.taken, overlaps) {
		return false
	}
	c.taken = append(c.taken, box)
	c.WriteString(`<g stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke" pointer-events="none">`)
	c.text(r2.Vec{X: at.X, Y: at.Y + fontSize/3}, "middle", figure.Ink, line)
	c.WriteString("</g>\n")
	return true
}

// shortName fits an id into so many columns.
func shortName(id string, columns int) string { return figure.Label(words.Visible(id), columns) }
