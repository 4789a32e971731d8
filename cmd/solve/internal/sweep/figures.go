package sweep

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/internal/words"
)

// drawing is a figure that is not drawn yet.
type drawing struct {
	name, caption string
	plot          *plot.Plot
}

func (r *Result) draw(drawings ...drawing) ([]figure.Figure, error) {
	figures := make([]figure.Figure, len(drawings))
	for i, d := range drawings {
		var err error
		spec := figure.Spec{
			Name: d.name, Caption: d.caption, Synthetic: r.context.Synthetic,
			Width: figure.Half, Height: 260,
		}
		if figures[i], err = figure.Draw(spec, d.plot); err != nil {
			return nil, err
		}
	}
	return figures, nil
}

// dimension is one of the three settings that a sweep varies.
type dimension struct {
	name string
	of   func(Row) float64
}

var (
	byRate  = dimension{name: "r", of: func(r Row) float64 { return r.R }}
	byTrend = dimension{name: "trend", of: func(r Row) float64 { return float64(r.Trend) }}
	byGoal  = dimension{name: "goal", of: Row.goal}
)

// levels returns each row's place among the dimension's values, and their labels.
func (d dimension) levels(rows []Row) (places []int, labels []string) {
	values := column(rows, d.of)
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	for _, v := range values {
		places = append(places, slices.Index(distinct, v))
	}
	labels = make([]string, len(distinct))
	const maxLabels = 8
	for i := 0; i < len(distinct); i += (len(distinct) + maxLabels - 1) / maxLabels {
		labels[i] = words.Number(distinct[i])
	}
	return places, labels
}

func column(rows []Row, of func(Row) float64) []float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = of(row)
	}
	return values
}

// overlap is the paper's figure of the seed sets, as a bar for each r.
func overlap(rows []Row) drawing {
	places, labels := byRate.levels(rows)
	sums := make([][3]float64, len(labels))
	for i, row := range rows {
		for part, seeds := range []int{row.SharedSeeds, row.Seeds - row.SharedSeeds, row.StaticSeeds - row.SharedSeeds} {
			sums[places[i]][part] += float64(seeds)
		}
	}
	p := figure.New("r", "Share of the seeds in either answer")
	tops := make([]float64, len(labels))
	for part, style := range []struct {
		label  string
		colour color.NRGBA
	}{
		{label: "in both", colour: figure.Blue},
		{label: "only with the speed-up", colour: figure.Orange},
		{label: "only for r = 1", colour: figure.Pale(figure.Grey, 0.5)},
	} {
		var boxes []figure.Box
		for x, sum := range sums {
			top := tops[x] + sum[part]/(sum[0]+sum[1]+sum[2])
			boxes = append(boxes, figure.Box{X0: float64(x) - 0.35, X1: float64(x) + 0.35, Y0: tops[x], Y1: top})
			tops[x] = top
		}
		bars := figure.Boxes(boxes, style.colour)
		p.Add(bars)
		p.Legend.Add(style.label, bars)
	}
	p.Y.Max, p.Legend.Top = 1.28, true // room for the legend
	var ticks plot.ConstantTicks
	for _, share := range []float64{0, 0.25, 0.5, 0.75, 1} {
		ticks = append(ticks, plot.Tick{Value: share, Label: words.Percent(share)})
	}
	p.Y.Tick.Marker = ticks
	figure.Names(&p.X, labels)
	return drawing{
		name:    "overlap",
		caption: "How the answers overlap with those for r = 1. The grey part is what the speed-up saves.",
		plot:    p,
	}
}

func reached(rows []Row) drawing {
	p := figure.New("Goal", "Mean reach, as a share of the goal")
	p.Add(figure.Rule{At: 0.9, Horizontal: true, Label: "the paper's promise", Color: figure.Amber})
	p.Add(figure.Rule{At: 1, Horizontal: true, Color: figure.Green})
	scatter(p, rows, byGoal, func(r Row) float64 { return r.ShareOfGoal })
	p.Y.Min, p.Y.Max = p.Y.Min-0.02, p.Y.Max+0.02
	figure.Percents(&p.Y)
	return drawing{
		name:    "share-of-goal",
		caption: "What the seeds reach in the true process. Each point is a setting.",
		plot:    p,
	}
}

func timing(rows []Row) drawing {
	p := figure.New("Goal", "Seconds")
	scatter(p, rows, byGoal, func(r Row) float64 { return r.Seconds })
	p.Y.Min, p.Y.Max = 0, 1.1*p.Y.Max
	return drawing{
		name:    "running-time",
		caption: "Running time of each setting. Those with one r and one goal are solved together and share theirs equally.",
		plot:    p,
	}
}

// scatter spreads the rows of each level side by side, in the table's order.
func scatter(p *plot.Plot, rows []Row, d dimension, y func(Row) float64) {
	places, labels := d.levels(rows)
	xs := make([]float64, len(rows))
	for i, place := range places {
		xs[i] = float64(place) + 0.6*((float64(i)+0.5)/float64(len(rows))-0.5)
	}
	p.Add(figure.Dots(xs, column(rows, y), figure.Blue, 2))
	figure.Names(&p.X, labels)
}

// heatMap shows the speed-up time by two dimensions, averaged over the third.
func (r *Result) heatMap(rows []Row, x, y dimension) drawing {
	xPlaces, xLabels := x.levels(rows)
	yPlaces, yLabels := y.levels(rows)
	sums, counts := make([]float64, len(xLabels)*len(yLabels)), make([]float64, len(xLabels)*len(yLabels))
	for i, row := range rows {
		cell := yPlaces[i]*len(xLabels) + xPlaces[i]
		sums[cell] += row.SpeedupTime
		counts[cell]++
	}
	times := column(rows, func(r Row) float64 { return r.SpeedupTime })
	earliest, latest := slices.Min(times), slices.Max(times)
	numbersFit := len(xLabels) <= 9 && len(yLabels) <= 14
	p := figure.New(x.name, y.name)
	for cell, count := range counts {
		if count == 0 {
			continue
		}
		time := sums[cell] / count
		cx, cy := float64(cell%len(xLabels)), float64(cell/len(xLabels))
		warmth := 0.5
		if latest > earliest {
			warmth = (latest - time) / (latest - earliest)
		}
		box := figure.Box{X0: cx - 0.49, X1: cx + 0.49, Y0: cy - 0.48, Y1: cy + 0.48}
		p.Add(figure.Boxes([]figure.Box{box}, figure.Pale(figure.Orange, 0.05+0.8*warmth)))
		if numbersFit {
			p.Add(figure.Note{X: cx - 0.045*float64(len(xLabels)), Y: cy, Text: words.Number(time)})
		}
	}
	figure.Names(&p.X, xLabels)
	figure.Names(&p.Y, yLabels)
	return drawing{
		name:    "speedup-time-" + x.name + "-" + y.name,
		caption: r.context.TimeLabel("Speed-up time") + " by " + x.name + " and " + y.name + ".",
		plot:    p,
	}
}
