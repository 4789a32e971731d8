package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tapdip/tapdip/analysis/internal/timing"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/stats"
)

// wholeCrawl is the share of the window from which a crawl counts as complete.
const wholeCrawl = 0.95

// A topic is one topic's findings, with what the summaries need beside them.
type topic struct {
	findings.Topic
	origin origin
	// skipReason is set if the topic was only counted.
	skipReason string

	clockFit   fit.ClockFit    // valid if Clock has an estimate
	outline    fit.Outline     // likewise
	placeboFit fit.Measurement // valid if Placebo has an estimate
	profile    timing.Profile  // valid if Timing is set

	partlyCrawled    bool
	trendTimeUnknown bool // its trend time is only when it was first seen
}

func (t *topic) hasClock() bool   { return t.Clock.ClockEstimate != nil }
func (t *topic) hasPlacebo() bool { return t.Placebo.PlaceboEstimate != nil }

// analyseTopic returns a topic's analysis, or only its counts and the reason to skip it.
func analyseTopic(ctx context.Context, from origin, options Options) (topic, error) {
	series, err := from.series(ctx)
	if err != nil {
		return topic{}, err
	}
	about, observed := series.Topic, observe(series, options)
	counts, before, after := observed.count()
	t := topic{Topic: findings.Topic{Counts: counts}, origin: from, trendTimeUnknown: about.TrendTimeUnknown}
	if t.skipReason = t.whySkip(options); t.skipReason != "" {
		return t, nil
	}

	switch err := t.runPaperTests(before, after, options.Alpha); {
	case errors.Is(err, stats.ErrZeroVariance):
		t.skipReason = "the delays on each side of the trend are all equal, so the tests are undefined"
		return t, nil
	case errors.Is(err, stats.ErrZeroMean):
		t.skipReason = "every delay after the trend is zero, so the ratio is undefined"
		return t, nil
	case err != nil:
		return topic{}, fmt.Errorf("topic %q: %w", about.Name, err)
	}

	t.Watched = observed.watchedShare()
	t.partlyCrawled = !about.Imported() && t.Watched < wholeCrawl
	if !options.PaperOnly {
		retweets := observed.clockTopic()
		t.fitClock(ctx, retweets, options.confidence())
		if t.hasClock() {
			t.rankTrendTime(ctx, retweets, options.MinRetweets)
		}
	}
	return t, ctx.Err()
}

func (t *topic) runPaperTests(before, after []float64, alpha float64) error {
	c, err := stats.Compare(before, after, alpha)
	if err != nil {
		return err
	}
	t.MeanBefore, t.MeanAfter, t.Ratio = c.MeanBefore, c.MeanAfter, c.Ratio
	t.Class = string(c.Class)
	t.KS = findings.KS{D: c.KS.D, P: c.KS.P, Exact: c.KS.Exact}
	t.Welch = findings.Welch{T: c.Welch.T, DF: c.Welch.DF, P: c.Welch.P}
	return nil
}

// fitClock fills in the clock estimate and its placebo, or their reasons.
func (t *topic) fitClock(ctx context.Context, retweets fit.Topic, confidence float64) {
	clock, err := fit.Clock(ctx, retweets)
	if err != nil {
		t.Clock.Reason = err.Error()
		return
	}
	t.clockFit, t.outline = clock, retweets.Outline(clock)
	t.Clock.ClockEstimate = describeClock(clock, confidence)
	t.Clock.Resolution = retweets.Resolution.Seconds()

	placebo, err := fit.Placebo(ctx, retweets)
	if err != nil {
		t.Placebo.Reason = "at the false trend time, " + err.Error()
		return
	}
	t.placeboFit = placebo.Measurement
	t.Placebo.PlaceboEstimate = &findings.PlaceboEstimate{
		Estimate: findings.Estimate(placebo.Interval(confidence)),
		At:       placebo.At.Hours(),
	}
}

// rankTrendTime fills in the timing test, if there are times to compare.
func (t *topic) rankTrendTime(ctx context.Context, retweets fit.Topic, margin int) {
	profile, err := timing.Scan(ctx, retweets, margin)
	if err != nil || len(profile) < 2 {
		return // the warnings count such topics
	}
	t.profile = profile
	t.Timing = &findings.Timing{Candidates: len(profile)}
	t.Timing.PFaster, t.Timing.PSlower = timing.Test([]timing.Profile{profile})
	for _, point := range profile {
		t.Timing.Profile = append(t.Timing.Profile, findings.Candidate{Hours: point.At.Hours(), R: point.R, Z: point.Z})
	}
}

func describeClock(clock fit.ClockFit, confidence float64) *findings.ClockEstimate {
	e := &findings.ClockEstimate{
		Estimate: findings.Estimate(clock.Interval(confidence)),
		Family:   string(clock.Families[0].Delay.Family),
		P:        clock.P(),
		SE:       math.Sqrt(clock.Variance),
		DF:       clock.DF,
		Retweets: clock.Retweets,
		Posts:    clock.Posts,
	}
	for rank, f := range clock.Families {
		if !f.Converged {
			continue
		}
		shown := &findings.FamilyFit{
			R: f.R, Shape: f.Delay.Shape, Scale: f.Delay.Scale, LogLik: f.LogLik, Distance: f.Distance,
		}
		if rank == 0 {
			e.Best = shown
		}
		if f.Delay.Family == fit.Weibull {
			e.Weibull = shown
		} else {
			e.LogNormal = shown
		}
	}
	return e
}
