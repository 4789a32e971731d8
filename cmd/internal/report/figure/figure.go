// Package figure draws gonum plots in one style, as SVG for a page or a file.
package figure

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"html/template"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/tapdip/tapdip/internal/atomicfile"
)

// The palette. The hues are Okabe and Ito's, which colour-blind readers can tell
// apart.
var (
	Blue   = color.NRGBA{R: 0x00, G: 0x72, B: 0xb2, A: 0xff}
	Orange = color.NRGBA{R: 0xd5, G: 0x5e, B: 0x00, A: 0xff}
	Green  = color.NRGBA{R: 0x00, G: 0x9e, B: 0x73, A: 0xff}
	Purple = color.NRGBA{R: 0xcc, G: 0x79, B: 0xa7, A: 0xff}
	Amber  = color.NRGBA{R: 0xe6, G: 0x9f, B: 0x00, A: 0xff}
	Grey   = color.NRGBA{R: 0x8a, G: 0x94, B: 0xa0, A: 0xff}
	Ink    = color.NRGBA{R: 0x1d, G: 0x27, B: 0x33, A: 0xff}
)

// Pale returns c mixed with white, keeping the given share of it.
func Pale(c color.NRGBA, share float64) color.NRGBA {
	mix := func(v uint8) uint8 { return uint8(255 - share*float64(255-v)) }
	return color.NRGBA{R: mix(c.R), G: mix(c.G), B: mix(c.B), A: 0xff}
}

// Widths, in points, that fill a report's page and one of its two columns.
const (
	Full vg.Length = 780
	Half vg.Length = 380
)

// New returns an empty plot in the shared style, with a light grid.
func New(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	p.Title.TextStyle = styled(p.Title.TextStyle, 11)
	p.Legend.TextStyle = styled(p.Legend.TextStyle, 9.5)
	p.Legend.Top, p.Legend.Padding, p.Legend.ThumbnailWidth = true, 2, 16
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle = styled(axis.Label.TextStyle, 10)
		axis.Tick.Label = styled(axis.Tick.Label, 9.5)
		axis.Color, axis.Tick.Color = Grey, Grey
		axis.Label.Padding, axis.Tick.Length, axis.Padding = 4, 4, 2
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = Pale(Grey, 0.25), Pale(Grey, 0.25)
	p.Add(grid)
	return p
}

func styled(s draw.TextStyle, size vg.Length) draw.TextStyle {
	s.Color, s.Handler = Ink, anyScript{plot.DefaultTextHandler}
	s.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	return s
}

// A Spec names and sizes a figure.
type Spec struct {
	Name          string // of its file, without ".svg"
	Caption       string
	Width, Height vg.Length
	Synthetic     bool // writes "synthetic data" in a corner, as the file may travel alone
}

// A Figure is a finished drawing.
type Figure struct {
	Spec
	svg string
}

// Draw draws the plots side by side.
func Draw(spec Spec, plots ...*plot.Plot) (f Figure, err error) {
	defer func() { // gonum/plot panics on ranges that it cannot draw
		if r := recover(); r != nil {
			err = fmt.Errorf("drawing the figure %s: %v", spec.Name, r)
		}
	}()
	canvas := vgsvg.New(spec.Width, spec.Height)
	area := draw.New(canvas)
	tiles := draw.Tiles{Rows: 1, Cols: len(plots), PadX: 20, PadTop: 4, PadRight: 6, PadBottom: 2}
	if spec.Synthetic {
		mark := styled(draw.TextStyle{XAlign: draw.XRight, YAlign: draw.YTop}, 8)
		mark.Color = Grey
		area.FillText(mark, vg.Point{X: spec.Width - tiles.PadRight, Y: spec.Height}, syntheticMark)
		tiles.PadTop += 8
	}
	for i, p := range plots {
		p.Draw(tiles.At(area, i, 0))
	}
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return Figure{}, err
	}
	_, svg, found := strings.Cut(out.String(), "<svg ")
	if !found {
		return Figure{}, errors.New("gonum/plot wrote no SVG")
	}
	const fontOfEachText = "font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;"
	return spec.opening(strings.ReplaceAll(svg, `style="`+fontOfEachText, `style="`)), nil
}

// FromSVG makes a figure of SVG elements, in which the caller has escaped all text.
// The spec's size is then in pixels.
func FromSVG(spec Spec, elements string) Figure {
	if spec.Synthetic {
		elements += fmt.Sprintf(`<text x="%g" y="11" text-anchor="end" font-size="11" fill="#8a94a0">%s</text>`,
			spec.Width-8, syntheticMark)
	}
	const rest = `xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" font-size="12">` +
		"\n%s</svg>\n"
	return spec.opening(fmt.Sprintf(rest, spec.Width, spec.Height, elements))
}

const syntheticMark = "synthetic data"

// opening returns the figure whose <svg> element goes on with rest. It sets one font
// list for the whole drawing, with fallbacks that readers have.
func (spec Spec) opening(rest string) Figure {
	const fonts = "Liberation Sans,Arial,Helvetica,sans-serif"
	label := html.EscapeString(printable(spec.Caption))
	return Figure{Spec: spec, svg: `<svg role="img" aria-label="` + label + `" font-family="` + fonts + `" ` + rest}
}

// Inline returns the drawing for use in a page. All text in it is escaped.
func (f Figure) Inline() template.HTML { return template.HTML(f.svg) }

// Path is where a figure of that name is saved, within a report's folder.
func Path(name string) string { return "figures/" + name + ".svg" }

// File returns the drawing as a file at its [Path].
func (f Figure) File() atomicfile.File {
	return atomicfile.File{Name: Path(f.Name), Write: func(w io.Writer) error {
		_, err := io.WriteString(w, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+f.svg)
		return err
	}}
}
