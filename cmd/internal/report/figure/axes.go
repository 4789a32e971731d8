package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/tapdip/tapdip/internal/words"
)

// Log makes an axis logarithmic, with plain numbers for labels. Everything on
// it must be positive.
func Log(axis *plot.Axis) {
	axis.Scale = plot.LogScale{}
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		decades := math.Log10(high / low)
		if decades < 0.5 {
			return roundTicks(low, high, 0, words.Number)
		}
		steps := []float64{1}
		switch {
		case decades < 1.1:
			steps = []float64{1, 1.5, 2, 3, 5, 7}
		case decades < 3:
			steps = []float64{1, 2, 5}
		}
		var ticks []plot.Tick
		for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power += math.Ceil(decades / 7) {
			for _, step := range steps {
				if v := step * math.Pow(10, power); v >= low && v <= high {
					ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 5, 64)})
				}
			}
		}
		return ticks
	})
}

// Numbers labels an axis at round numbers.
func Numbers(axis *plot.Axis) {
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		return roundTicks(low, high, 0, words.Number)
	})
}

// Counts labels an axis at round whole numbers, with thousands separated.
func Counts(axis *plot.Axis) {
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		return roundTicks(low, high, 1, func(v float64) string { return words.Count(int64(math.Round(v))) })
	})
}

// Percents labels an axis of shares as percentages.
func Percents(axis *plot.Axis) {
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		return roundTicks(low, high, 0, func(v float64) string { return strconv.FormatFloat(100*v, 'g', 4, 64) + "%" })
	})
}

// roundTicks returns a handful of ticks, 1, 2 or 5 times a power of ten apart,
// and no closer than least.
func roundTicks(low, high, least float64, label func(float64) string) []plot.Tick {
	if !(high > low) {
		return nil
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 6 {
			step *= factor
		}
	}
	step = max(step, least)
	var ticks []plot.Tick
	for i := math.Ceil(low / step); i*step <= high && len(ticks) < 10; i++ {
		v := i * step
		if v == 0 {
			v = 0 // not −0
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: label(v)})
	}
	return ticks
}

// Names labels the values 0, 1, 2, … of an axis, and gives each half a unit of
// room on either side. Call it after adding the data.
func Names(axis *plot.Axis, names []string) {
	ticks := make(plot.ConstantTicks, len(names))
	for i, name := range names {
		ticks[i] = plot.Tick{Value: float64(i), Label: name + " "}
	}
	axis.Tick.Marker, axis.Tick.Length = ticks, 0
	axis.Min, axis.Max = -0.5, float64(len(names))-0.5
}

// Pad widens a linear axis a little, so that marks at its ends are drawn whole.
// Call it after adding the data.
func Pad(axis *plot.Axis) {
	margin := 0.03 * (axis.Max - axis.Min)
	axis.Min -= margin
	axis.Max += margin
}
