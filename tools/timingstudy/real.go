package main

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/internal/findings"
)

// spacing is the time between the arbitrary trend times of a real topic.
const spacing = 3 * time.Hour

func readTopics(ctx context.Context, path, trends string, only *regexp.Regexp) ([]data.Series, error) {
	in, err := analysis.Open(ctx, []string{path}, archive.Options{Trends: trends})
	if err != nil {
		return nil, err
	}
	defer in.Close()
	var topics []data.Series
	for i, topic := range in.Sources[0].Topics() {
		if !only.MatchString(topic.Name) || topic.Retweets == 0 {
			continue
		}
		series, err := in.Sources[0].Series(ctx, i)
		if err != nil {
			return nil, err
		}
		topics = append(topics, series)
	}
	return topics, nil
}

// withStep gives a topic a trend time, and makes all that follows it happen r times as fast.
func withStep(s data.Series, trend time.Time, r float64) data.Series {
	at := trend.UnixMilli()
	hasten := func(times []int64) []int64 {
		times = slices.Clone(times)
		for i, ms := range times {
			if ms > at {
				times[i] = at + int64(float64(ms-at)/r)
			}
		}
		return times
	}
	s.Topic.TrendTime = trend
	s.Time, s.OriginalTime, s.Original = hasten(s.Time), hasten(s.OriginalTime), slices.Clone(s.Original)
	return s
}

// hasEnough reports whether the default window holds enough retweets on each side of trend.
func hasEnough(s data.Series, trend time.Time) bool {
	var before, after int
	for _, ms := range s.Time {
		switch since := time.UnixMilli(ms).Sub(trend); {
		case since < -findings.DefaultWindow || since >= findings.DefaultWindow:
		case since < 0:
			before++
		default:
			after++
		}
	}
	return min(before, after) >= findings.DefaultMinRetweets
}

// tryMoments analyses a topic alone at each arbitrary trend time that it has enough
// retweets for, with a step of r put in, and adds each result to all the tallies.
func tryMoments(ctx context.Context, s data.Series, r float64, tallies ...*tally) error {
	first, last := time.UnixMilli(slices.Min(s.Time)), time.UnixMilli(slices.Max(s.Time))
	for trend := first.Truncate(spacing); trend.Before(last); trend = trend.Add(spacing) {
		if !hasEnough(s, trend) {
			continue
		}
		result, err := analyse(ctx, source{withStep(s, trend, r)})
		if err != nil {
			return err
		}
		for _, t := range tallies {
			t.add(result)
		}
	}
	return nil
}

func studyRealTopics(ctx context.Context, w io.Writer, path, trends string, only *regexp.Regexp) error {
	topics, err := readTopics(ctx, path, trends, only)
	if err != nil {
		return err
	}
	fmt.Fprint(w, "| Step put in | Topic |", tallyHeader, "|---|---|--:|--:|--:|--:|--:|--:|--:|\n")
	for _, r := range []float64{1, 2, 4} {
		var all tally
		for _, s := range topics {
			var own tally
			if err := tryMoments(ctx, s, r, &own, &all); err != nil {
				return err
			}
			fmt.Fprintf(w, "| r = %v | %s |%s\n", r, s.Topic.Name, &own)
		}
		fmt.Fprintf(w, "| r = %v | all |%s\n", r, &all)
	}
	return nil
}
