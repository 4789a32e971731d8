package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/words"
	"github.com/tapdip/tapdip/stats"
)

// analyseTopic returns a topic's analysis, or only its counts and the reason to
// skip it.
func analyseTopic(ctx context.Context, from origin, o Options) (t Topic, skip string, err error) {
	series, err := from.source.Series(ctx, from.index)
	if err != nil {
		return Topic{}, "", err
	}
	before, after, negative := delays(series, o.Window)
	about := series.Topic
	t = Topic{origin: from, Counts: Counts{about.Name, about.TrendTime.UTC(), about.Synthetic, len(before), len(after), negative}}
	switch {
	case from.repeat:
		return t, "an earlier input has this topic too; `crawl import` can merge archives into one dataset", nil
	case about.TrendTimeUnknown && !o.Unknown:
		return t, "it was already trending when first seen, so its trend time is unknown (see --include-unknown)", nil
	case min(t.Before, t.After) < o.MinRetweets:
		return t, tooFew(t.Counts, o.MinRetweets), nil
	}
	paper, err := stats.Compare(before, after, o.Alpha)
	switch {
	case errors.Is(err, stats.ErrZeroVariance):
		return t, "the delays on each side of the trend are all equal, so the tests are undefined", nil
	case errors.Is(err, stats.ErrZeroMean):
		return t, "every delay after the trend is zero, so the ratio is undefined", nil
	case err != nil:
		return Topic{}, "", fmt.Errorf("topic %q: %w", about.Name, err)
	}
	t.MeanBefore, t.MeanAfter, t.Ratio, t.Class = paper.MeanBefore, paper.MeanAfter, paper.Ratio, paper.Class
	t.KS.KSResult, t.Welch.WelchResult = paper.KS, paper.Welch
	var seen time.Duration
	for _, span := range watched(series, o.Window, time.Millisecond) {
		seen += span.To - span.From
	}
	t.Watched = float64(seen) / float64(2*o.Window)
	t.partial, t.unknown = !about.Imported() && t.Watched < 0.95, about.TrendTimeUnknown
	if !o.PaperOnly {
		t.fitClock(ctx, clockTopic(series, o.Window), o.confidence())
	}
	return t, "", ctx.Err()
}

func tooFew(c Counts, least int) string {
	reason := fmt.Sprintf("too few retweets: %s before the trend and %s after, and --min-retweets asks for %s on each side",
		words.Count(c.Before), words.Count(c.After), words.Count(least))
	if c.Negative > 0 {
		reason += fmt.Sprintf("; %s more are dated before their originals", words.Count(c.Negative))
	}
	return reason
}

// delays splits the delays in the window, in seconds, at the trend time.
func delays(s data.Series, window time.Duration) (before, after []float64, negative int) {
	trend, half := s.Topic.TrendTime.UnixMilli(), window.Milliseconds()
	all := make([]float64, len(s.Time))
	low, high := 0, len(all)
	for i, at := range s.Time {
		switch delay := (float64(at) - float64(s.OriginalTime[i])) / 1000; {
		case at < trend-half || at >= trend+half:
		case delay < 0:
			negative++
		case at < trend:
			all[low] = delay
			low++
		default:
			high--
			all[high] = delay
		}
	}
	return all[:low], all[high:], negative
}

// watched returns the spans of the window that were observed. For an archive
// that is taken to be from its first retweet to the end of the tick of its last.
func watched(s data.Series, window, tick time.Duration) []fit.Span {
	intervals := s.Topic.Watched
	if s.Topic.Imported() && len(s.Time) > 0 {
		ms := tick.Milliseconds()
		first, last := floor(slices.Min(s.Time), ms), floor(slices.Max(s.Time), ms)
		intervals = []data.Interval{{Start: time.UnixMilli(first), End: time.UnixMilli(last).Add(tick)}}
	}
	var spans []fit.Span
	for _, in := range intervals {
		span := fit.Span{From: max(in.Start.Sub(s.Topic.TrendTime), -window), To: min(in.End.Sub(s.Topic.TrendTime), window)}
		if span.From < span.To {
			spans = append(spans, span)
		}
	}
	return spans
}

// resolution returns the coarsest unit in which a topic's times are kept. Posts
// are often scheduled for whole minutes, so theirs can raise it only to a second.
func resolution(s data.Series) time.Duration {
	whole := func(times []int64, unit time.Duration) bool {
		return !slices.ContainsFunc(times, func(ms int64) bool { return ms%unit.Milliseconds() != 0 })
	}
	found := time.Millisecond
	switch {
	case whole(s.Time, time.Hour) && whole(s.OriginalTime, time.Hour):
		found = time.Hour
	case whole(s.Time, time.Minute):
		found = time.Minute
	case whole(s.Time, time.Second) || whole(s.OriginalTime, time.Second):
		found = time.Second
	}
	return max(found, s.Topic.Resolution)
}

// floor rounds down to a multiple of unit.
func floor(ms, unit int64) int64 { return ms - (ms%unit+unit)%unit }

// clockTopic returns the retweets of the window, timed from the trend. All times
// are rounded down to the topic's resolution, so that finer and coarser ones mix
// without bias.
func clockTopic(s data.Series, window time.Duration) fit.Topic {
	tick := resolution(s)
	t := fit.Topic{Watched: watched(s, window, tick), Start: -window, Resolution: tick, Retweets: make([]fit.Retweet, 0, len(s.Time))}
	trend, half := s.Topic.TrendTime.UnixMilli(), window.Milliseconds()
	since := func(ms int64) time.Duration { return time.Duration(ms-trend) * time.Millisecond }
	for i := range s.Time {
		// Rounding comes first: a coarse retweet time can precede an exact post time of the same tick.
		at, posted := floor(s.Time[i], tick.Milliseconds()), floor(s.OriginalTime[i], tick.Milliseconds())
		if posted >= trend-half && posted <= at && at < trend+half {
			t.Retweets = append(t.Retweets, fit.Retweet{Time: since(at), Posted: since(posted), Post: uint64(s.Original[i])})
		}
	}
	return t
}

// fitClock fills in the clock estimate and its placebo, or their reasons.
func (t *Topic) fitClock(ctx context.Context, topic fit.Topic, confidence float64) {
	f, err := fit.Clock(ctx, topic)
	if err != nil {
		t.Clock.Reason = err.Error()
		return
	}
	e := &ClockEstimate{
		Estimate: f.Interval(confidence), Family: f.Families[0].Delay.Family, P: f.P(), SE: math.Sqrt(f.Variance), DF: f.DF,
		Retweets: f.Retweets, Posts: f.Posts, Resolution: topic.Resolution.Seconds(), fit: f,
	}
	for _, family := range f.Families {
		switch shown := (&FamilyFit{family.R, family.Delay.Shape, family.Delay.Scale, family.LogLik, family.Distance}); {
		case !family.Converged:
		case family.Delay.Family == fit.Weibull:
			e.Weibull = shown
		default:
			e.LogNormal = shown
		}
	}
	t.Clock.ClockEstimate = e
	placebo, err := fit.Placebo(ctx, topic)
	if err != nil {
		t.Placebo.Reason = "at the false trend time, " + err.Error()
		return
	}
	t.Placebo.PlaceboEstimate = &PlaceboEstimate{placebo.Interval(confidence), placebo.At.Hours(), placebo.Measurement}
}
