package output

import (
	_ "embed"
	"image/color"
	"io"
	"slices"
	"time"

	"gonum.org/v1/plot"

	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/findings"
)

//go:embed scan.html
var scanBody string

var scanPage = report.New[*scanView](scanBody+gapsTable, templateFuncs)

// A scanView is what the report of a scan shows.
type scanView struct {
	*Scan
	Run Run
	// Volume is of all topics together. It is nil if there is only one.
	Volume   *figure.Figure
	Profiled []scannedView

	gallery
}

type scannedView struct {
	findings.ScannedTopic
	Figure *figure.Figure
}

func newScanView(s *Scan, run Run) (*scanView, error) {
	v := &scanView{Scan: s, Run: run, gallery: gallery{synthetic: s.Synthetic}}
	if len(s.Topics) > 1 {
		spec := figure.Spec{Name: volumeFigure, Width: figure.Full, Height: 190, Caption: "All topics together."}
		v.Volume = v.draw(spec, hourlyPlot(s.Hourly, nil))
	}
	for i, t := range s.Topics {
		if len(t.Hourly) == 0 {
			continue
		}
		plots := []*plot.Plot{hourlyPlot(t.Hourly, t.Gaps)}
		if len(t.Candidates) > 0 {
			plots = append(plots, candidatesPlot(t))
		}
		spec := figure.Spec{Name: scanFigure(i + 1), Width: figure.Full, Height: 200}
		v.Profiled = append(v.Profiled, scannedView{ScannedTopic: t, Figure: v.draw(spec, plots...)})
	}
	return v, v.err
}

func (v *scanView) write(w io.Writer) error {
	return scanPage.Write(w, report.Page{
		Title:     "What the retweets hold",
		Subtitle:  v.extent(),
		Synthetic: v.Synthetic,
		Version:   v.Run.Version,
	}, v)
}

// Notes are the warnings that the top of the page does not already give.
func (v *scanView) Notes() []string {
	return slices.DeleteFunc(slices.Clone(v.Warnings), func(w string) bool {
		return w == findings.SyntheticWarning || w == findings.ScanCaution
	})
}

func unixSeconds(t time.Time) float64 { return float64(t.Unix()) }

// hourlyPlot draws the volume over the dates, with any gaps behind it.
func hourlyPlot(hours []findings.Hour, gaps []findings.Gap) *plot.Plot {
	const mostBars = 400
	b := newBins(hours, mostBars)
	label := "retweets an hour"
	if b.hours > 1 {
		label = "mean " + label
	}
	p := figure.New("UTC", label)
	var bars, missing []figure.Box
	for i, n := range b.counts {
		if n > 0 {
			perHour := float64(n) / float64(b.hours)
			bars = append(bars, figure.Box{X0: unixSeconds(b.start(i)), X1: unixSeconds(b.start(i + 1)), Y1: perHour})
		}
	}
	for _, gap := range gaps {
		missing = append(missing, figure.Box{X0: unixSeconds(gap.Start), X1: unixSeconds(gap.End)})
	}
	shadeGaps(p, missing, bars)
	p.Add(figure.Boxes(bars, figure.Blue))
	figure.Dates(&p.X)
	figure.Numbers(&p.Y)
	return p
}

// candidatesPlot draws r with its interval against the candidate time.
func candidatesPlot(t findings.ScannedTopic) *plot.Plot {
	p := figure.New("candidate time, UTC", "r")
	var x, y []float64
	var estimates []findings.Estimate
	for _, c := range t.Candidates {
		at := unixSeconds(c.Time)
		x, y = append(x, at), append(y, c.R)
		estimates = append(estimates, c.Estimate)
		p.Add(figure.Line([]float64{at, at}, []float64{c.Low, c.High}, figure.Pale(figure.Blue, 0.3)))
	}
	p.Add(figure.Rule{At: 1, Horizontal: true, Color: figure.Grey}, figure.Dots(x, y, figure.Blue, 2))
	mark := func(at time.Time, name string, hue color.Color) {
		rule := figure.Rule{At: unixSeconds(at), Color: hue}
		p.Add(rule)
		p.Legend.Add(name, rule)
	}
	if t.InferredOnset != nil {
		mark(t.InferredOnset.Time, "inferred onset", figure.Orange)
	}
	if !t.TrendTime.Before(t.Dates.First) && !t.TrendTime.After(t.Dates.Last) {
		mark(t.TrendTime, "trend time", figure.Ink)
	}
	rateAxis(&p.Y, estimates)
	addHeadroom(&p.Y)
	figure.Pad(&p.X)
	figure.Dates(&p.X)
	return p
}
