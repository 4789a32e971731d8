package output

import (
	"image/color"
	"math"
	"slices"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/words"
	"github.com/tapdip/tapdip/stats"
)

// drawClasses draws the paper's Figure 1.
func (v *view) drawClasses() {
	p := figure.New("share of topics", "")
	classes := v.Paper.Classes
	names := make([]string, len(classes))
	var widest float64
	for i, c := range classes {
		y := float64(len(classes) - 1 - i) // the first class is at the top
		names[int(y)] = string(c.Class)
		share := float64(c.Topics) / float64(len(v.Topics))
		widest = max(widest, share)
		hue := figure.Orange
		if c.Class.DelayFell() {
			hue = figure.Blue
		}
		if i > 0 && i < len(classes)-1 { // only the two ends pass both tests
			hue = figure.Pale(hue, 0.45)
		}
		p.Add(figure.Boxes([]figure.Box{{Y0: y - 0.36, X1: share, Y1: y + 0.36}}, hue))
		p.Add(figure.Note{X: share, Y: y, Text: words.Count(c.Topics)})
		if c.Class == stats.Faster {
			p.Add(figure.Line([]float64{paperFaster, paperFaster}, []float64{y + 0.3, y + 1}, figure.Ink),
				figure.Note{X: paperFaster, Y: y + 0.75, Text: "the paper: " + words.Percent(paperFaster)})
		}
	}
	p.X.Min, p.X.Max = 0, max(widest*1.14, 0.9)
	figure.Percents(&p.X)
	figure.Names(&p.Y, names)
	p.Y.Max += 0.6 // room for the paper's mark
	v.Classes = v.draw(figure.Spec{
		Name: classesFigure, Width: figure.Half, Height: 230,
		Caption: "The paper's Figure 1. L or S: the mean delay fell or rose. " +
			"NKS: the KS test finds a difference. SL or SS: so does the t-test.",
	}, p)
}

// drawHistogram draws the paper's Figure 2. Its bins are equal in the logarithm,
// as ratios run from 1 to hundreds.
func (v *view) drawHistogram() {
	var ratios []float64
	for _, t := range v.Topics {
		if stats.Class(t.Class) == stats.Faster {
			ratios = append(ratios, t.Ratio)
		}
	}
	if len(ratios) == 0 {
		return
	}
	top := max(slices.Max(ratios)*1.15, 2)
	bins := int(min(max(2*math.Sqrt(float64(len(ratios))), 12), 40))
	edge := func(i float64) float64 { return math.Pow(top, i/float64(bins)) }
	bars := make([]figure.Box, bins)
	for _, r := range ratios {
		bars[int(math.Log(r)/math.Log(top)*float64(bins))].Y1 += 1 / float64(len(ratios))
	}
	p := figure.New("mean delay before ÷ mean delay after", "share of L,NKS,SL topics")
	var tallest float64
	for i, bar := range bars {
		bar.X0, bar.X1 = edge(float64(i)+0.04), edge(float64(i)+0.96) // a hair apart
		tallest = max(tallest, bar.Y1)
		p.Add(figure.Boxes([]figure.Box{bar}, figure.Pale(figure.Blue, 0.45)))
	}
	hues := map[fit.Family]color.Color{
		fit.LogNormal: figure.Ink, fit.Weibull: figure.Orange, fit.Gamma: figure.Green, fit.Pareto: figure.Purple,
	}
	for rank, law := range v.Paper.Laws {
		const steps = 150
		var x, y []float64
		for i := range steps + 1 { // the chance of a bin centred on each point
			at := float64(i*bins) / steps
			x = append(x, edge(at))
			y = append(y, law.CDF(edge(at+0.5))-law.CDF(edge(at-0.5)))
		}
		line := figure.Line(x, y, hues[law.Family])
		if rank > 0 {
			line.Width, line.Dashes = 1, figure.Dashes
		}
		p.Add(line)
		p.Legend.Add(familyName(law.Family), line)
	}
	p.X.Min, p.X.Max = 1, top
	p.Y.Min, p.Y.Max = 0, min(tallest*1.25, 1)
	figure.Log(&p.X)
	figure.Percents(&p.Y)
	caption := "The paper's Figure 2: the ratio over the significantly faster topics. " +
		"The paper found a heavy tail, and a cluster from 1 to 10."
	if len(v.Paper.Laws) > 0 {
		caption += " The solid line is the best law by AIC."
	}
	v.Histogram = v.draw(figure.Spec{Name: ratiosFigure, Width: figure.Half, Height: 230, Caption: caption}, p)
}
