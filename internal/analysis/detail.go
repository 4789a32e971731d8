package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/parallel"
)

// A Detail is what the figures of one topic show.
type Detail struct {
	Topic
	// Volume covers the watched parts of the window, in order.
	Volume []Volume
	// Delays is a list of delays in hours, and the curves give the share of
	// retweets up to each. With a clock fit they cover the retweets that it used.
	// Without one they cover all, and nothing is expected.
	Delays                  []float64
	BeforeCurve, AfterCurve fit.DelayCurve
}

// A Volume is the rate of retweets between two times, in hours from the trend.
type Volume struct{ From, To, PerHour float64 }

// details reads the largest topics again, so that no retweets are kept meanwhile.
func details(ctx context.Context, topics []Topic, o Options) ([]Detail, error) {
	largest := slices.SortedStableFunc(slices.Values(topics), func(a, b Topic) int {
		return cmp.Compare(b.Before+b.After, a.Before+a.After)
	})
	list := make([]Detail, min(o.Details, len(largest)))
	return list, parallel.For(ctx, o.Threads, len(list), func(_, i int) error {
		t := largest[i]
		series, err := t.origin.source.Series(ctx, t.origin.index)
		if err != nil {
			return err
		}
		d := Detail{Topic: t, Volume: volume(series, o.Window), Delays: delayGrid(2 * o.Window)}
		if t.Clock.ClockEstimate != nil {
			d.BeforeCurve, d.AfterCurve = t.Clock.Best().Curves(clockTopic(series, o.Window), d.Delays)
		} else {
			before, after, _ := delays(series, o.Window)
			d.BeforeCurve.Observed, d.AfterCurve.Observed = shares(before, d.Delays), shares(after, d.Delays)
		}
		list[i] = d
		return nil
	})
}

// delayGrid is evenly spaced in the logarithm, from a second to the longest.
func delayGrid(longest time.Duration) []float64 {
	const steps = 60
	grid := make([]float64, steps+1)
	for i := range grid {
		grid[i] = math.Pow(max(longest.Seconds(), 10), float64(i)/steps) / 3600
	}
	return grid
}

func shares(seconds, hours []float64) []float64 {
	slices.Sort(seconds)
	out := make([]float64, len(hours))
	for i, h := range hours {
		out[i] = float64(sort.Search(len(seconds), func(j int) bool { return seconds[j] > 3600*h })) / float64(len(seconds))
	}
	return out
}

// volume counts retweets in bins that end at the trend and at every gap.
func volume(s data.Series, window time.Duration) []Volume {
	const bins = 100
	tick := resolution(s)
	spans := watched(s, window, tick)
	if len(spans) == 0 {
		return nil
	}
	width := ((spans[len(spans)-1].To-spans[0].From)/bins/tick + 1) * tick
	times := slices.Sorted(slices.Values(s.Time))
	upTo := func(t time.Duration) int {
		n, _ := slices.BinarySearch(times, s.Topic.TrendTime.Add(t).UnixMilli())
		return n
	}
	var out []Volume
	for _, span := range spans {
		for from := span.From; from < span.To; {
			to := from + width
			if span.To-to < width/2 { // a sliver would show a wild rate
				to = span.To
			}
			if from < 0 && to > -width/2 {
				to = min(0, span.To)
			}
			out = append(out, Volume{from.Hours(), to.Hours(), float64(upTo(to)-upTo(from)) / (to - from).Hours()})
			from = to
		}
	}
	return out
}
