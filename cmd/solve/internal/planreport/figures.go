package planreport

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot"

	"github.com/tapdip/tapdip/cmd/internal/report/figure"
	"github.com/tapdip/tapdip/dip"
)

// TimeLabel names an axis of times.
func (c Context) TimeLabel(what string) string {
	if c.Hours {
		return what + " (hours)"
	}
	return what
}

func (r Result) draw(spec figure.Spec, p *plot.Plot) (*figure.Figure, error) {
	spec.Height, spec.Synthetic = 270, r.Synthetic
	f, err := figure.Draw(spec, p)
	return &f, err
}

func (r Result) addGoal(p *plot.Plot) {
	if goal := r.goal(); goal > 0 {
		p.Add(figure.Rule{At: goal, Horizontal: true, Label: "goal", Color: figure.Green})
	}
	p.Y.Min = 0
	figure.Counts(&p.Y)
	if r.InValue() {
		figure.Numbers(&p.Y)
	}
}

func (r Result) timeline() (*figure.Figure, error) {
	s := r.Score
	var times, means, lows, highs []float64
	for _, m := range s.Timeline {
		times, means = append(times, m.Time), append(means, m.Mean)
		lows, highs = append(lows, exact(m.P05, m.P05Value)), append(highs, exact(m.P95, m.P95Value))
	}
	if times == nil {
		return nil, nil
	}
	label, measure := "Active nodes", "number"
	if r.InValue() {
		label, measure = "Value of the active nodes", "value"
	}
	p := figure.New(r.TimeLabel("Time"), label)
	p.Add(figure.Band(times, lows, highs, figure.Pale(figure.Blue, 0.2)), figure.Line(times, means, figure.Blue))
	p.Add(figure.Rule{At: s.Deadline, Label: "deadline", Color: figure.Ink})
	if s.Spread.Trended > 0 {
		p.Add(figure.Rule{At: s.Spread.TrendTime, Label: "trends", Color: figure.Orange})
	}
	r.addGoal(p)
	p.Y.Max *= 1.08 // room for the rules' labels
	return r.draw(figure.Spec{
		Name: "timeline", Width: figure.Full,
		Caption: "The mean " + measure + " of active nodes, and the band in which nine runs in ten lie. " +
			"The trend is marked at its median time.",
	}, p)
}

var curveStyles = map[string]struct {
	label  string
	colour color.NRGBA
}{
	"plan":   {label: "this plan", colour: figure.Blue},
	"degree": {label: "highest degree", colour: figure.Orange},
	"random": {label: "random", colour: figure.Grey},
}

func (r Result) reach() (*figure.Figure, error) {
	if r.Plan == nil || r.Plan.Reach == nil || len(r.Plan.Seeds) == 0 {
		return nil, nil
	}
	label := "Mean reach by the deadline"
	if r.InValue() {
		label = "Mean value reached by the deadline"
	}
	p, byCost := figure.New("Seeds", label), r.Plan.Cost > 0
	for _, c := range r.Plan.Reach {
		spent := c.Cost
		if !byCost {
			spent = make([]float64, len(c.Seeds))
			for i, k := range c.Seeds {
				spent[i] = float64(k)
			}
		}
		style, last := curveStyles[c.Name], len(spent)-1
		line := figure.Line(spent, c.Mean, style.colour)
		p.Add(line, figure.Dots(spent[last:], c.Mean[last:], style.colour, 3))
		p.Legend.Add(style.label, line)
	}
	r.addGoal(p)
	p.X.Max, p.Y.Max = 1.2*p.X.Max, 1.35*p.Y.Max // room for the legend
	p.Legend.Top, p.Legend.Left = true, true
	if byCost { // which can be 0
		p.X.Label.Text, p.X.Min = "Cost", 0
		figure.Numbers(&p.X)
	} else {
		figure.Log(&p.X)
	}
	spec := figure.Spec{
		Name: "reach", Width: figure.Half,
		Caption: "What the first seeds of this plan reach, beside the nodes of highest degree and nodes picked at random.",
	}
	if r.Plan.Search == nil { // it has its row to itself
		spec.Width = figure.Full
	}
	return r.draw(spec, p)
}

func (r Result) search() (*figure.Figure, error) {
	if r.Plan == nil {
		return nil, nil
	}
	byTime := func(a, b dip.Probe) int { return cmp.Compare(a.Time, b.Time) }
	probes := slices.SortedFunc(slices.Values(r.Plan.Search), byTime)
	var times, costs, givenUpTimes, givenUpCosts []float64
	for _, probe := range probes {
		if probe.AtLeast {
			givenUpTimes, givenUpCosts = append(givenUpTimes, probe.Time), append(givenUpCosts, probe.Cost)
		} else {
			times, costs = append(times, probe.Time), append(costs, probe.Cost)
		}
	}
	if times == nil {
		return nil, nil
	}
	caption := "The seeds that it takes to trend by each time and then meet the goal, " +
		"by a small pilot sample, which reads a little low. Grey points were given up at that height."
	if r.Plan.Method != dip.Certified {
		caption = "The paper's H′: the seeds to trend by each time, plus the seeds to meet the goal given that."
	}
	label := "Seeds needed"
	if r.Costs != nil {
		label = "Cost"
	}
	p := figure.New(r.TimeLabel("Time at which the topic trends"), label)
	p.Add(figure.Line(times, costs, figure.Pale(figure.Blue, 0.5)), figure.Dots(times, costs, figure.Blue, 2.5))
	if givenUpTimes != nil {
		p.Add(figure.Dots(givenUpTimes, givenUpCosts, figure.Grey, 2.5))
	}
	p.Add(figure.Rule{At: r.Plan.SpeedupTime, Label: "chosen", Color: figure.Orange})
	p.Y.Min, p.Y.Max = 0, 1.1*p.Y.Max
	caption += " The deadline stands for not trending."
	return r.draw(figure.Spec{Name: "search", Width: figure.Half, Caption: caption}, p)
}
