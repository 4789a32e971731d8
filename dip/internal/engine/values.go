package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Where nodes have values, every goal is a sum of them, and so is what a run counts
// for it. RR sets then have their roots drawn in proportion to value. They measure in
// nodes of the mean value, so that a goal weighs as much against a trigger as it does
// without values, and what sizes the pools needs no other scale.

// WithValues returns t with its goals in value. The values are as [cascade.Process] needs them.
func (t Task) WithValues(values []float64) Task {
	heads := t.Goals[0]
	heads.Need = 0
	t.Goals = slices.Clone(t.Goals)
	for i := range t.Goals {
		g := &t.Goals[i]
		g.InValue, g.Total = true, 0
		if g.Members == nil {
			g.Total, g.TopValue = floats.Sum(values), slices.Max(values)
		}
		for _, v := range g.Members {
			g.Total, g.TopValue = g.Total+values[v], max(g.TopValue, values[v])
		}
	}
	t.Goals, t.Process.Values = append(t.Goals, heads), values
	t.usualValue = usualOf(values)
	return t.countingItsGoals()
}

// usualOf returns about what a run gains with each node: the mean value, but for a few huge ones that it seldom meets.
func usualOf(values []float64) float64 {
	const huge = 100 // times the geometric mean
	var logs, count, sum float64
	for _, value := range values {
		if value > 0 {
			logs, count = logs+math.Log(value), count+1
		}
	}
	most := huge * math.Exp(logs/count)
	for _, value := range values {
		sum += min(value, most)
	}
	return sum / float64(len(values))
}

// HasValues reports whether the goals are in value.
func (t Task) HasValues() bool { return t.Process.Values != nil }

// HasHugeValues reports whether a few nodes are worth so much that hardly any RR set has another root.
func (t Task) HasHugeValues() bool { return t.HasValues() && t.usualValue < t.MeanValue()/100 }

// Heads returns the index of the goal that counts all active nodes, as the trend does.
// Without values that is the whole graph's own. With them it is the last, and needs nothing.
func (t Task) Heads() int {
	if t.HasValues() {
		return len(t.Goals) - 1
	}
	return 0
}

// MeanValue returns that of the graph's nodes, which is 1 without values.
func (t Task) MeanValue() float64 { return t.Goals[0].Total / float64(t.Nodes()) }

// Mass returns the number of nodes that the roots of goal i's RR sets stand for.
func (t Task) Mass(i int) float64 {
	if g := t.Goals[i]; g.InValue {
		return g.Total / t.MeanValue()
	}
	return float64(t.Goals[i].Population)
}
