package output

import (
	"fmt"
	"slices"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/findings"
)

// drawTiming draws r against the candidate time for the rank-th largest topic.
func (v *view) drawTiming(rank int, t findings.Topic) *figure.Figure {
	profile := t.Timing.Profile
	trend := profile[slices.IndexFunc(profile, func(c findings.Candidate) bool { return c.Hours == 0 })]
	var hours, rates, rivalHours, rivalRates []float64
	var estimates []findings.Estimate
	for _, c := range profile {
		hours, rates = append(hours, c.Hours), append(rates, c.R)
		estimates = append(estimates, findings.Estimate{R: c.R, Low: c.R, High: c.R})
		asMarked := c.Z >= trend.Z
		if trend.R < 1 {
			asMarked = c.Z <= trend.Z
		}
		if asMarked && c != trend {
			rivalHours, rivalRates = append(rivalHours, c.Hours), append(rivalRates, c.R)
		}
	}
	p := figure.New("candidate time, in hours from the trend", "r")
	p.Title.Text = fmt.Sprintf("%s: rank %d of %d", figure.Label(t.Name, 36), len(rivalHours)+1, len(profile))
	p.Add(
		figure.Rule{At: 1, Horizontal: true, Color: figure.Grey},
		figure.Rule{At: 0, Label: "trend time", Color: figure.Ink},
		figure.Line(hours, rates, figure.Pale(figure.Blue, 0.35)),
		figure.Dots(hours, rates, figure.Blue, 1.8),
		figure.Dots(rivalHours, rivalRates, figure.Orange, 2.4),
		figure.Dots([]float64{0}, []float64{trend.R}, figure.Ink, 3.5),
	)
	rateAxis(&p.Y, estimates)
	addHeadroom(&p.Y)
	figure.Pad(&p.X)
	figure.Numbers(&p.X)
	return v.draw(figure.Spec{Name: timingFigure(rank), Width: figure.Half, Height: 190}, p)
}
