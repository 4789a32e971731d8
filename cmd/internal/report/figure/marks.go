package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Dashes is the pattern for a line that is a model or a reference, not data.
var Dashes = []vg.Length{4, 3}

func pairs(x, y []float64) plotter.XYs {
	xy := make(plotter.XYs, len(x))
	for i := range xy {
		xy[i] = plotter.XY{X: x[i], Y: y[i]}
	}
	return xy
}

// Line joins the points (x[i], y[i]), which must be finite.
func Line(x, y []float64, c color.Color) *plotter.Line {
	return &plotter.Line{XYs: pairs(x, y), LineStyle: draw.LineStyle{Color: c, Width: 1.5}}
}

// Dots marks the points (x[i], y[i]), which must be finite.
func Dots(x, y []float64, c color.Color, radius vg.Length) *plotter.Scatter {
	style := draw.GlyphStyle{Color: c, Radius: radius, Shape: draw.CircleGlyph{}}
	return &plotter.Scatter{XYs: pairs(x, y), GlyphStyle: style}
}

// Band fills the area between low and high, which must be finite.
func Band(x, low, high []float64, c color.Color) *plotter.Polygon {
	back := pairs(x, high)
	slices.Reverse(back)
	return &plotter.Polygon{XYs: []plotter.XYs{append(pairs(x, low), back...)}, Color: c}
}

// A Box is the rectangle from (X0, Y0) to (X1, Y1), in the data's units.
type Box struct{ X0, Y0, X1, Y1 float64 }

// Boxes fills rectangles, such as bars or the cells of a heat map.
func Boxes(boxes []Box, c color.Color) *plotter.Polygon {
	p := &plotter.Polygon{Color: c}
	for _, b := range boxes {
		p.XYs = append(p.XYs, pairs([]float64{b.X0, b.X1, b.X1, b.X0}, []float64{b.Y0, b.Y0, b.Y1, b.Y1}))
	}
	return p
}

// A Rule is a dashed line across the whole plot, at a value of x or, if
// Horizontal is set, of y. The axis grows to include it.
type Rule struct {
	At         float64
	Horizontal bool
	Label      string
	Color      color.Color
}

// Plot implements [plot.Plotter].
func (r Rule) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	line := r.style()
	label := styled(draw.TextStyle{}, 9)
	label.Color = r.Color
	if r.Horizontal {
		y := toY(r.At)
		c.StrokeLine2(line, c.Min.X, y, c.Max.X, y)
		c.FillText(label, vg.Point{X: c.Min.X + 4, Y: y + 2}, r.Label)
		return
	}
	x := toX(r.At)
	c.StrokeLine2(line, x, c.Min.Y, x, c.Max.Y)
	label.YAlign = draw.YTop
	x += 4
	if x+label.Width(r.Label) > c.Max.X {
		x, label.XAlign = x-8, draw.XRight
	}
	c.FillText(label, vg.Point{X: x, Y: c.Max.Y}, r.Label)
}

// Thumbnail implements [plot.Thumbnailer], so that a legend can name the rule.
func (r Rule) Thumbnail(c *draw.Canvas) {
	y := c.Center().Y
	c.StrokeLine2(r.style(), c.Min.X, y, c.Max.X, y)
}

func (r Rule) style() draw.LineStyle { return draw.LineStyle{Color: r.Color, Width: 1, Dashes: Dashes} }

// DataRange implements [plot.DataRanger].
func (r Rule) DataRange() (xMin, xMax, yMin, yMax float64) {
	if r.Horizontal {
		return math.Inf(1), math.Inf(-1), r.At, r.At
	}
	return r.At, r.At, math.Inf(1), math.Inf(-1)
}

// A Note is a short text just to the right of a point. It does not widen the axes.
type Note struct {
	X, Y float64
	Text string
}

// Plot implements [plot.Plotter].
func (n Note) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	c.FillText(styled(draw.TextStyle{YAlign: draw.YCenter}, 9), vg.Point{X: toX(n.X) + 4, Y: toY(n.Y)}, n.Text)
}
