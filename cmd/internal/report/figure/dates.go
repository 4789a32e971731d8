package figure

import (
	"math"
	"time"

	"gonum.org/v1/plot"
)

// Dates labels an axis of Unix seconds with a few round times or dates, in UTC.
func Dates(axis *plot.Axis) { axis.Tick.Marker = plot.TickerFunc(dateTicks) }

func dateTicks(low, high float64) []plot.Tick {
	const (
		mostTicks         = 5
		minute, hour, day = 60, 3600, 86400
		month             = 30.44 * day
	)
	least := (high - low) / mostTicks // seconds between ticks
	var ticks []plot.Tick
	add := func(t time.Time, layout string) {
		if at := float64(t.Unix()); low <= at && at <= high {
			ticks = append(ticks, plot.Tick{Value: at, Label: t.UTC().Format(layout)})
		}
	}
	for _, step := range []float64{
		minute, 5 * minute, 15 * minute, 30 * minute, hour, 3 * hour, 6 * hour, 12 * hour,
		day, 2 * day, 4 * day, 7 * day, 14 * day,
	} {
		if step < least {
			continue
		}
		layout := time.DateOnly
		if step < day {
			layout = "Jan 2 15:04"
		}
		for at := math.Ceil(low/step) * step; at <= high; at += step {
			add(time.Unix(int64(at), 0), layout)
		}
		return ticks
	}

	months := int(math.Ceil(least / month))
	for 12%months != 0 && months%12 != 0 { // so that each year's ticks fall alike
		months++
	}
	january := time.Date(time.Unix(int64(low), 0).UTC().Year(), time.January, 1, 0, 0, 0, 0, time.UTC)
	for t := january; float64(t.Unix()) <= high; t = t.AddDate(0, months, 0) {
		add(t, "Jan 2006")
	}
	return ticks
}
