package output

import (
	"slices"

	"gonum.org/v1/plot"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/findings"
)

// drawnMethods are the forecasts that get a panel each.
var drawnMethods = []string{findings.ByNetworkFit, findings.ByWeightedCascade, findings.ByRegression}

// drawForecasts draws predicted against observed, with the same axes for each method.
func (v *view) drawForecasts() {
	if v.Network == nil || v.Network.Check == nil {
		return
	}
	forecasts := v.Network.Forecasts
	// The axes are logarithmic, so they show a topic's users in all, which is never 0.
	sizes := func(news func(i int) float64) (sizes []float64) {
		for i, t := range forecasts.Topics {
			sizes = append(sizes, t.Size(news(i)))
		}
		return sizes
	}
	observed := sizes(func(i int) float64 { return float64(forecasts.Topics[i].New) })
	low, high := slices.Min(observed), slices.Max(observed)

	var panels []*plot.Plot
	for _, method := range forecasts.Methods {
		if !slices.Contains(drawnMethods, method.Name) {
			continue
		}
		predicted := sizes(func(i int) float64 { return method.New[i] })
		low, high = min(low, slices.Min(predicted)), max(high, slices.Max(predicted))
		p := figure.New("observed users", "predicted users")
		p.Title.Text = method.Name
		p.Add(figure.Dots(observed, predicted, figure.Pale(figure.Blue, 0.7), 2))
		panels = append(panels, p)
	}
	const margin = 1.15
	ends := []float64{low / margin, high * margin}
	for _, p := range panels {
		diagonal := figure.Line(ends, ends, figure.Ink)
		diagonal.Dashes = figure.Dashes
		p.Add(diagonal)
		figure.Log(&p.X)
		figure.Log(&p.Y)
	}
	v.Forecast = v.draw(figure.Spec{
		Name: forecastFigure, Width: figure.Full, Height: 260,
		Caption: "Each held-out topic's users at the end of the forecast. A perfect forecast lies on the dashes.",
	}, panels...)
}
