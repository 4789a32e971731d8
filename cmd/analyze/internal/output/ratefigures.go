package output

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/words"
)

// namedTopics is the most topics that get a labelled row each.
const namedTopics = 40

// byRate returns the topics that have a clock fit, slowest first.
func (v *view) byRate() []findings.Topic {
	unfitted := func(t findings.Topic) bool { return t.Clock.ClockEstimate == nil }
	topics := slices.DeleteFunc(slices.Clone(v.Topics), unfitted)
	slices.SortStableFunc(topics, func(a, b findings.Topic) int { return cmp.Compare(a.Clock.R, b.Clock.R) })
	return topics
}

// rateAxis makes a log axis that holds 1, every estimate and most intervals. A
// few very wide ones would otherwise squeeze the rest.
func rateAxis(axis *plot.Axis, estimates []findings.Estimate) {
	const widestShown, margin = 3, 1.15 // factors
	low, high := 1.0, 1.0
	for _, e := range estimates {
		low = min(low, max(e.Low, e.R/widestShown))
		high = max(high, min(e.High, e.R*widestShown))
	}
	axis.Min, axis.Max = low/margin, high*margin
	figure.Log(axis)
}

// addHeadroom leaves room for a label or a legend at the top of a log axis.
func addHeadroom(axis *plot.Axis) { axis.Max *= math.Pow(axis.Max/axis.Min, 0.2) }

// drawRates draws each topic's r with its interval: by name while that is
// legible, and otherwise by rank.
func (v *view) drawRates() {
	topics := v.byRate()
	if len(topics) == 0 {
		return
	}
	named := len(topics) <= namedTopics
	p := figure.New("r: the rate after the trend ÷ the rate before", "")
	if rate := v.Clock.Rate; rate.Topics > 1 {
		band := figure.Box{X0: rate.Low, Y0: -0.5, X1: rate.High, Y1: float64(len(topics)) - 0.5}
		p.Add(figure.Boxes([]figure.Box{band}, figure.Pale(figure.Green, 0.18)))
	}
	names, estimates := make([]string, len(topics)), make([]findings.Estimate, len(topics))
	rates, ranks := make([]float64, len(topics)), make([]float64, len(topics))
	for i, t := range topics {
		names[i], estimates[i] = figure.Label(t.Name, 32), t.Clock.Estimate
		rates[i], ranks[i] = t.Clock.R, float64(i)
		hue := v.hue(t)
		bar := figure.Line([]float64{t.Clock.Low, t.Clock.High}, []float64{ranks[i], ranks[i]}, hue)
		if named {
			p.Add(bar, figure.Dots(rates[i:i+1], ranks[i:i+1], hue, 3))
			continue
		}
		bar.Color, bar.Width = figure.Pale(hue, 0.5), max(0.15, min(1.5, 200/vg.Length(len(topics))))
		p.Add(bar)
	}
	p.Add(figure.Rule{At: 1, Color: figure.Ink})
	height := vg.Length(320)
	if named {
		height = 60 + 15*vg.Length(len(topics))
		figure.Names(&p.Y, names)
	} else {
		p.Add(figure.Line(rates, ranks, figure.Ink))
		p.Y.Label.Text = "topics, in order of r"
		figure.Counts(&p.Y)
	}
	rateAxis(&p.X, estimates)
	caption := fmt.Sprintf("Each topic's r with its %s interval: "+
		"blue if faster and orange if slower after false-discovery control, otherwise grey. "+
		"The dashed line is no change.", words.Percent(v.Clock.Rate.Confidence))
	if len(topics) > 1 {
		caption += " The green band is the interval of the typical r."
	}
	v.Rates = v.draw(figure.Spec{Name: ratesFigure, Width: figure.Full, Height: height, Caption: caption}, p)
}

func (v *view) hue(t findings.Topic) color.NRGBA {
	switch {
	case t.Clock.Q >= v.Settings.Alpha:
		return figure.Grey
	case t.Clock.R > 1:
		return figure.Blue
	}
	return figure.Orange
}

// drawPlacebos sets each topic's r against its placebo's.
func (v *view) drawPlacebos() {
	topics := slices.DeleteFunc(v.byRate(), func(t findings.Topic) bool { return t.Placebo.PlaceboEstimate == nil })
	if len(topics) == 0 {
		return
	}
	p := figure.New("r at the false trend time", "r at the real trend time")
	var x, y []float64
	var shown []findings.Estimate
	for _, t := range topics {
		at, placebo := t.Clock.Estimate, t.Placebo.Estimate
		x, y = append(x, placebo.R), append(y, at.R)
		if len(topics) > namedTopics {
			shown = append(shown, findings.Estimate{R: at.R, Low: min(at.R, placebo.R), High: max(at.R, placebo.R)})
			continue
		}
		shown = append(shown, at, placebo)
		for _, bar := range []*plotter.Line{
			figure.Line([]float64{placebo.Low, placebo.High}, []float64{at.R, at.R}, figure.Pale(figure.Blue, 0.3)),
			figure.Line([]float64{placebo.R, placebo.R}, []float64{at.Low, at.High}, figure.Pale(figure.Blue, 0.3)),
		} {
			bar.Width = 0.75
			p.Add(bar)
		}
	}
	dots := figure.Dots(x, y, figure.Blue, 2.5)
	if len(topics) > namedTopics {
		faint := figure.Blue
		faint.A = 110
		dots.Color, dots.Radius = faint, 1.3
	}
	p.Add(dots, figure.Rule{At: 1, Color: figure.Grey})
	rateAxis(&p.X, shown)
	ends := []float64{p.X.Min, p.X.Max}
	diagonal := figure.Line(ends, ends, figure.Ink)
	diagonal.Width = 0.75
	p.Add(diagonal)
	rateAxis(&p.Y, shown)
	v.Placebos = v.draw(figure.Spec{
		Name: placeboFigure, Width: figure.Half, Height: 290,
		Caption: "One dot a topic. A speed-up tied to the trend puts the dots above the diagonal and near the dashed line.",
	}, p)
}
