package analysis_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
	"github.com/tapdip/tapdip/internal/testkit/approx"
)

func hoursFromTrend(from, to time.Duration) data.Interval {
	return data.Interval{Start: trend.Add(from * time.Hour), End: trend.Add(to * time.Hour)}
}

// steady returns a topic with r = 1 whose posts come evenly, and whose delays are hours long.
func steady() []data.Retweet {
	s := scenario(1)
	s.Posts, s.Delay = 1000, synthtopic.LogNormal(6, 1.5)
	s.PostTime = func(rng *rand.Rand) float64 { return 144*rng.Float64() - 72 }
	return rows(s.Topic(rand.New(rand.NewPCG(4, 4))))
}

func cut(rows []data.Retweet, gap data.Interval) []data.Retweet {
	return slices.DeleteFunc(slices.Clone(rows), func(r data.Retweet) bool { return gap.Contains(time.UnixMilli(r.Time)) })
}

func warns(r result, text string) bool { return strings.Contains(strings.Join(r.Warnings, "\n"), text) }

func TestAMissingDayIsFoundAndLeftOut(t *testing.T) {
	missing := hoursFromTrend(2, 26)
	whole, _ := run(t, analysis.Options{}, add(t, newBatch(t), "whole", steady()))
	r, _ := run(t, analysis.Options{}, add(t, newBatch(t), "cut", cut(steady(), missing)))
	gaps := r.Topics[0].Gaps
	if len(whole.Topics[0].Gaps) > 0 || len(gaps) != 1 || gaps[0].Stated ||
		!warns(r, `"cut" has a gap from 2024-03-01T1`) {
		t.Fatalf("got %v and %q", gaps, r.Warnings)
	}
	if missing.Start.Sub(gaps[0].Start).Abs() > time.Hour || missing.End.Sub(gaps[0].End).Abs() > time.Hour {
		t.Errorf("found %v", gaps[0])
	}
	approx.Near(t, "watched", r.Topics[0].Watched, whole.Topics[0].Watched-24.0/144, 0.01)
	if uncut := whole.Fit.Rate; r.Fit.Rate.R < uncut.Low || r.Fit.Rate.R > uncut.High {
		t.Errorf("r = %v with the gap, and %+v without", r.Fit.Rate.R, uncut)
	}
}

// A gap that is stated may hold some retweets, as when a collector limps along.
func TestAStatedGapIsTheSameHoweverItIsGiven(t *testing.T) {
	gap := hoursFromTrend(2, 26)
	all, kept := steady(), cut(steady(), gap)
	about := data.Topic{Name: "t", TrendTime: trend, Gaps: []data.Interval{gap}}
	crawled := data.Topic{Name: "t", TrendTime: trend, Source: "x", Watched: []data.Interval{hoursFromTrend(-72, 72)}}
	byOption := analysis.Options{Gaps: []data.Interval{gap}}

	// The reference is a crawl that never watched the gap.
	interrupted := crawled
	interrupted.Watched = []data.Interval{hoursFromTrend(-72, 2), hoursFromTrend(26, 72)}
	want, _ := run(t, analysis.Options{}, addTopic(t, newBatch(t), interrupted, kept))
	for name, c := range map[string]struct {
		options analysis.Options
		source  data.Source
	}{
		"in the topic":   {source: addTopic(t, newBatch(t), about, all)},
		"for an archive": {options: byOption, source: add(t, newBatch(t), "t", all)},
		"for a crawl":    {options: byOption, source: addTopic(t, newBatch(t), crawled, all)},
	} {
		r, _ := run(t, c.options, c.source)
		got := r.Topics[0]
		if len(got.Gaps) != 1 || !got.Gaps[0].Stated || got.InGaps != len(all)-len(kept) || !warns(r, "inside stated gaps") {
			t.Errorf("%s: got %+v and %q", name, got.Counts, r.Warnings)
		}
		if got.Ratio != want.Topics[0].Ratio || math.Abs(got.Clock.R/want.Fit.Rate.R-1) > 0.01 {
			t.Errorf("%s: got r = %v, want %v", name, got.Clock.R, want.Fit.Rate.R)
		}
	}
}

func TestAStatedGapThatMissesTheDataIsQueried(t *testing.T) {
	r, _ := run(t, analysis.Options{Gaps: []data.Interval{hoursFromTrend(500, 520)}},
		add(t, newBatch(t), "t", steady()))
	if len(r.Topics[0].Gaps) > 0 || !warns(r, "touches no watched time") {
		t.Errorf("got %q", r.Warnings)
	}
}

func TestTheVerdictSaysWhenTheTrendTimeIsInAGap(t *testing.T) {
	r, _ := run(t, analysis.Options{Gaps: []data.Interval{hoursFromTrend(-1, 5)}}, add(t, newBatch(t), "t", steady()))
	if !strings.Contains(r.Verdict.Text, "falls in a gap") {
		t.Errorf("got %s", r.Verdict.Text)
	}
}

func TestTheLastSentenceSaysWhenLittleWasWatched(t *testing.T) {
	brief := cut(cut(steady(), hoursFromTrend(-100, -18)), hoursFromTrend(18, 100))
	for _, paperOnly := range []bool{false, true} {
		r, _ := run(t, analysis.Options{PaperOnly: paperOnly}, add(t, newBatch(t), "brief", brief))
		sentences := strings.Split(r.Verdict.Text, ". ")
		last := sentences[len(sentences)-1]
		if !strings.Contains(last, "only 2") || !strings.Contains(last, "% of the window was watched") {
			t.Errorf("got %s", r.Verdict.Text)
		}
	}
}
