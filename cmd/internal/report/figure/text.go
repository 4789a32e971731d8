package figure

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/width"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// anyScript lays out text in scripts that the plot's font lacks. The reader's
// browser draws them in another font, so their widths are estimated.
type anyScript struct{ text.Handler }

func (h anyScript) Box(s string, f font.Font) (w, height, depth vg.Length) {
	_, height, depth = h.Handler.Box("", f)
	face := h.Cache().Lookup(f, f.Size)
	for _, r := range printable(s) {
		switch glyph, err := face.Face.GlyphIndex(nil, r); {
		case err == nil && glyph != 0:
			w += face.Width(string(r))
		case isWide(r):
			w += 1.05 * f.Size
		case !unicode.In(r, unicode.Mn, unicode.Cf):
			w += 0.55 * f.Size
		}
	}
	return w, height, depth
}

func (h anyScript) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	s = printable(s)
	if style.Rotation == 0 && !strings.Contains(s, "\n") {
		w, _, _ := h.Box(s, style.Font)
		at.X += vg.Length(style.XAlign) * w
		style.XAlign = text.XLeft
	}
	h.Handler.Draw(c, s, style, at)
}

func isWide(r rune) bool {
	kind := width.LookupRune(r).Kind()
	return kind == width.EastAsianWide || kind == width.EastAsianFullwidth
}

func isRightToLeft(r rune) bool {
	properties, _ := bidi.LookupRune(r)
	return properties.Class() == bidi.R || properties.Class() == bidi.AL
}

// printable replaces the characters that XML forbids.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if (unicode.IsControl(r) && r != '\n') || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, s)
}

// Label fits a user's name on one line of at most the given columns, of which
// an East Asian character takes two. Right-to-left text is isolated, as <bdi>
// does in a page.
func Label(name string, columns int) string {
	name = strings.Join(strings.Fields(name), " ")
	for i, r := range name {
		columns--
		if isWide(r) {
			columns--
		}
		if columns < 0 {
			name = name[:i] + "…"
			break
		}
	}
	if strings.ContainsFunc(name, isRightToLeft) {
		return "\u2068" + name + "\u2069"
	}
	return name
}
