package figure

import (
	"bytes"
	"encoding/xml"
	"slices"
	"strings"
	"testing"
)

func TestNamesStayTextInAValidFile(t *testing.T) {
	names := []string{"<script>a&b</script>", "東京", "مرحبا", "bell\a\xff"}
	p := New("x", "")
	p.Add(Dots([]float64{1, 2, 3, 40}, []float64{0, 1, 2, 3}, Blue, 2), Rule{At: 1, Label: "none", Color: Grey})
	Log(&p.X)
	Names(&p.Y, names)
	f, err := Draw(Spec{Name: "names", Caption: `a "b" <c>`, Width: Half, Height: 200, Synthetic: true}, p)
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := f.File().Write(&file); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Label string   `xml:"aria-label,attr"`
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(file.Bytes(), &svg); err != nil || svg.Label != f.Caption {
		t.Fatalf("label %q, %v", svg.Label, err)
	}
	for _, want := range []string{names[0] + " ", "東京 ", "مرحبا ", "bell \ufffd ", "synthetic data", "20"} {
		if !slices.Contains(svg.Texts, want) {
			t.Errorf("%q is not among %q", want, svg.Texts)
		}
	}
}

func TestAnImpossibleRangeIsAnError(t *testing.T) {
	p := New("x", "y")
	p.Add(Line([]float64{-1, 1}, []float64{0, 1}, Blue))
	Log(&p.X)
	_, err := Draw(Spec{Name: "bad", Width: Half, Height: 200}, p)
	if err == nil || !strings.Contains(err.Error(), "bad") {
		t.Errorf("got %v", err)
	}
}

func TestLabel(t *testing.T) {
	for name, want := range map[string]string{
		"a\nb": "a b", "abcdef": "abcdef", "abcdefg": "abcdef…", "東京五輪": "東京五…", "#كأس": "\u2068#كأس\u2069",
	} {
		if got := Label(name, 6); got != want {
			t.Errorf("Label(%q) = %q, want %q", name, got, want)
		}
	}
}
