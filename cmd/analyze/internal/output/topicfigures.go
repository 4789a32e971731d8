package output

import (
	"image/color"
	"slices"
	"time"

	"gonum.org/v1/plot"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
)

// drawTopic draws the volume and the delays of the rank-th largest topic.
func (v *view) drawTopic(rank int, t findings.Topic, d findings.Detail) *figure.Figure {
	volume := volumePlot(t, d.Volume)
	volume.Title.Text = figure.Label(t.Name, 50)
	delays := delayPlot(d)
	delays.Title.Text = "no clock fit"
	if c := t.Clock.ClockEstimate; c != nil {
		delays.Title.Text = "r = " + topicEstimate(c.Estimate) + ", " + familyName(fit.Family(c.Family)) + " delays"
	}
	return v.draw(figure.Spec{Name: topicFigure(rank), Width: figure.Full, Height: 200}, volume, delays)
}

func volumePlot(t findings.Topic, bins []findings.Volume) *plot.Plot {
	p := figure.New("hours from the trend", "retweets an hour")
	var before, after, missing []figure.Box
	for _, b := range bins {
		bar := figure.Box{X0: b.From, X1: b.To, Y1: b.PerHour}
		if b.From < 0 {
			before = append(before, bar)
		} else {
			after = append(after, bar)
		}
	}
	for _, gap := range t.Gaps {
		missing = append(missing, figure.Box{X0: gap.Start.Sub(t.TrendTime).Hours(), X1: gap.End.Sub(t.TrendTime).Hours()})
	}
	shadeGaps(p, missing, slices.Concat(before, after))
	p.Add(figure.Boxes(before, figure.Amber), figure.Boxes(after, figure.Blue))
	p.Add(figure.Rule{At: 0, Color: figure.Ink})
	figure.Numbers(&p.X)
	figure.Counts(&p.Y)
	return p
}

// shadeGaps draws the gaps, of which only X0 and X1 are set, as tall as the
// tallest bar. It leaves out what lies beyond the bars, which are in order.
func shadeGaps(p *plot.Plot, gaps, bars []figure.Box) {
	var tallest float64
	for _, bar := range bars {
		tallest = max(tallest, bar.Y1)
	}
	var shown []figure.Box
	for _, gap := range gaps {
		from, to := max(gap.X0, bars[0].X0), min(gap.X1, bars[len(bars)-1].X1)
		if from < to {
			shown = append(shown, figure.Box{X0: from, X1: to, Y1: tallest})
		}
	}
	if len(shown) > 0 {
		shade := figure.Boxes(shown, figure.Pale(figure.Grey, 0.35))
		p.Add(shade)
		p.Legend.Add("gap", shade)
	}
}

func delayPlot(d findings.Detail) *plot.Plot {
	p := figure.New("delay from the original post", "retweets within that delay")
	add := func(name string, curve findings.DelayCurve, hue color.Color) {
		observed := figure.Line(d.Delays, curve.Observed, hue)
		observed.Width = 2
		p.Add(observed)
		p.Legend.Add(name, observed)
	}
	add("before", d.BeforeCurve, figure.Amber)
	add("after", d.AfterCurve, figure.Blue)
	for i, expected := range [][]float64{d.BeforeCurve.Expected, d.AfterCurve.Expected} {
		if expected == nil {
			continue
		}
		line := figure.Line(d.Delays, expected, figure.Ink)
		line.Width, line.Dashes = 0.75, figure.Dashes
		p.Add(line)
		if i == 0 {
			p.Legend.Add("fitted", line)
		}
	}
	p.Legend.Left, p.Legend.XOffs = true, 6
	p.Y.Min, p.Y.Max = 0, 1
	figure.Percents(&p.Y)
	p.X.Scale = plot.LogScale{}
	p.X.Tick.Marker = plot.ConstantTicks{
		{Value: time.Second.Hours(), Label: "1 s"}, {Value: 10 * time.Second.Hours(), Label: "10 s"},
		{Value: time.Minute.Hours(), Label: "1 min"}, {Value: 10 * time.Minute.Hours(), Label: "10 min"},
		{Value: 1, Label: "1 h"}, {Value: 6, Label: "6 h"}, {Value: 24, Label: "1 d"}, {Value: 120, Label: "5 d"},
	}
	return p
}
