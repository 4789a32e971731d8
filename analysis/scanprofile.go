package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tapdip/tapdip/analysis/internal/timing"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/words"
)

// profile fills in a scanned topic's volume, and r at each candidate time.
//
// Unlike the timing test, it moves the window with the candidate. So each r is
// what an analysis at that time would give, however long the archive is.
func (t *scannedTopic) profile(ctx context.Context, options Options) error {
	series, err := t.origin.series(ctx)
	if err != nil {
		return err
	}
	o := observe(series, options)
	o.sortByTime()
	t.Hourly = countHours(o.Time).list()

	times := timing.Candidates(o.Time, options.MinRetweets)
	for i := range times {
		times[i] = floor(times[i], time.Second) // as they are printed
	}
	times = slices.Compact(times)
	moments, failures := make([]findings.Moment, len(times)), make([]error, len(times))
	err = parallel.For(ctx, options.Threads, len(times), func(_, i int) error {
		moments[i], failures[i] = o.around(fromMillis(times[i])).fitMoment(ctx, options)
		return nil
	})
	if err != nil {
		return err
	}
	for i, moment := range moments {
		if failures[i] == nil {
			t.Candidates = append(t.Candidates, moment)
		}
	}

	switch {
	case len(times) == 0:
		t.Reason = fmt.Sprintf("it has %s, too few or too close in time", words.Counted(len(o.Time), "retweet"))
	case len(t.Candidates) == 0:
		t.Reason = "at the middle candidate, " + failures[len(failures)/2].Error()
	default:
		best := slices.MaxFunc(t.Candidates, func(a, b findings.Moment) int { return cmp.Compare(a.Z, b.Z) })
		if best.Low > 1 {
			t.InferredOnset = &best
		}
	}
	return nil
}

func (o *observation) sortByTime() {
	order := make([]int, len(o.Time))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(o.Time[i], o.Time[j]), cmp.Compare(i, j)) })
	o.Time, o.OriginalTime, o.Original = pick(o.Time, order), pick(o.OriginalTime, order), pick(o.Original, order)
}

func pick[T int32 | int64](column []T, rows []int) []T {
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = column[row]
	}
	return picked
}

// around returns the window of an observation that is sorted by time, as if the
// topic had trended at trend.
func (o *observation) around(trend time.Time) *observation {
	part := *o
	part.Topic.TrendTime = trend
	window := part.windowInterval()
	from, _ := slices.BinarySearch(o.Time, window.Start.UnixMilli())
	to, _ := slices.BinarySearch(o.Time, window.End.UnixMilli())
	part.Time, part.OriginalTime, part.Original = o.Time[from:to], o.OriginalTime[from:to], o.Original[from:to]
	return &part
}

// fitMoment fits a window that [observation.around] returned. Its error says why there is no fit.
func (o *observation) fitMoment(ctx context.Context, options Options) (findings.Moment, error) {
	before, _ := slices.BinarySearch(o.Time, o.Topic.TrendTime.UnixMilli())
	after := len(o.Time) - before
	if min(before, after) < options.MinRetweets {
		return findings.Moment{}, fmt.Errorf("the window has %s before and %s after, and Options.MinRetweets asks for %s",
			words.Counted(before, "retweet"), words.Count(after), words.Count(options.MinRetweets))
	}
	retweets := timing.Thin(o.clockTopic())
	clock, err := fit.Clock(ctx, retweets)
	if err != nil {
		return findings.Moment{}, err
	}
	points, err := fit.Profile(ctx, retweets, []time.Duration{0})
	if err != nil {
		return findings.Moment{}, err
	}
	estimate := findings.Estimate(clock.Interval(options.confidence()))
	return findings.Moment{Time: o.Topic.TrendTime, Estimate: estimate, Z: points[0].Z}, nil
}
