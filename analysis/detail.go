package analysis

import (
	"context"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/tapdip/tapdip/internal/findings"
)

const secondsPerHour = 3600

// detail reads an analysed topic again, so that no retweets are kept meanwhile.
func (s *study) detail(ctx context.Context, i int) (findings.Detail, error) {
	t := &s.topics[i]
	series, err := t.origin.series(ctx)
	if err != nil {
		return findings.Detail{}, err
	}
	observed := observe(series, s.options)
	d := findings.Detail{Volume: observed.volume(), Delays: delayGrid(2 * s.options.Window)}
	if t.hasClock() {
		before, after := t.clockFit.Families[0].Curves(observed.clockTopic(), d.Delays)
		d.BeforeCurve, d.AfterCurve = findings.DelayCurve(before), findings.DelayCurve(after)
		return d, nil
	}
	before, after, _ := observed.delays()
	d.BeforeCurve.Observed = sharesUpTo(before, d.Delays)
	d.AfterCurve.Observed = sharesUpTo(after, d.Delays)
	return d, nil
}

// delayGrid returns delays in hours, evenly spaced in the logarithm, from a
// second to the longest.
func delayGrid(longest time.Duration) []float64 {
	const steps = 60
	lastSeconds := max(longest.Seconds(), 10)
	grid := make([]float64, steps+1)
	for i := range grid {
		grid[i] = math.Pow(lastSeconds, float64(i)/steps) / secondsPerHour
	}
	return grid
}

// sharesUpTo returns the empirical distribution of delays in seconds, at limits in hours.
func sharesUpTo(seconds, hours []float64) []float64 {
	slices.Sort(seconds)
	shares := make([]float64, len(hours))
	for i, limit := range hours {
		within := sort.Search(len(seconds), func(j int) bool { return seconds[j] > secondsPerHour*limit })
		shares[i] = float64(within) / float64(len(seconds))
	}
	return shares
}

// volume counts retweets in bins of whole ticks. No bin crosses the trend time
// or the end of a watched span.
func (o *observation) volume() []findings.Volume {
	const bins = 100
	spans := o.watched()
	if len(spans) == 0 {
		return nil
	}
	extent := spans[len(spans)-1].To - spans[0].From
	width := (extent / bins).Truncate(o.tick) + o.tick
	times := slices.Sorted(slices.Values(o.Time))
	countBefore := func(t time.Duration) int {
		n, _ := slices.BinarySearch(times, o.Topic.TrendTime.Add(t).UnixMilli())
		return n
	}
	var volumes []findings.Volume
	for _, span := range spans {
		for from := span.From; from < span.To; {
			// A bin takes in the sliver that it would leave, which would show a wild rate.
			to := from + width
			if span.To-to < width/2 {
				to = span.To
			}
			if from < 0 && to > -width/2 {
				to = min(0, span.To)
			}
			perHour := float64(countBefore(to)-countBefore(from)) / (to - from).Hours()
			volumes = append(volumes, findings.Volume{From: from.Hours(), To: to.Hours(), PerHour: perHour})
			from = to
		}
	}
	return volumes
}
