package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/handle"
)

const shortestCut, longestCut = 6 * time.Hour, 24 * time.Hour

type topic struct {
	data.Topic
	rows []data.Retweet
}

// A treatment is what the analysis is told of a cut.
type treatment int

const (
	found   treatment = iota // nothing, so it must find it
	stated                   // exactly where it is: the best that finding it could do
	ignored                  // that the topic was watched throughout
	treatments
)

// dates returns the time from the topic's first retweet to its last.
func (t topic) dates() data.Interval {
	byTime := func(a, b data.Retweet) int { return cmp.Compare(a.Time, b.Time) }
	first, last := slices.MinFunc(t.rows, byTime), slices.MaxFunc(t.rows, byTime)
	return data.Interval{Start: time.UnixMilli(first.Time), End: time.UnixMilli(last.Time + 1)}
}

// addTo adds the topic to a batch, less the retweets in cut.
func (t topic) addTo(batch *data.Batch, cut data.Interval) error {
	if err := batch.SetTopic(t.Topic); err != nil {
		return err
	}
	for _, r := range t.rows {
		if cut.Contains(time.UnixMilli(r.Time)) {
			continue
		}
		if err := batch.Add(t.Name, r); err != nil {
			return err
		}
	}
	return nil
}

func listFalseGaps(ctx context.Context, topics []topic) error {
	var batch data.Batch
	defer batch.Close()
	for _, t := range topics {
		if err := t.addTo(&batch, data.Interval{}); err != nil {
			return err
		}
	}
	overview, err := analysis.Scan(ctx, []data.Source{&batch}, analysis.Options{})
	if err != nil {
		return err
	}
	gaps := 0
	for _, t := range handle.Open(overview).Topics {
		for _, gap := range t.Gaps {
			fmt.Printf("%s: %s\n", t.Name, gap)
			gaps++
		}
	}
	fmt.Printf("%d gaps in %d uncut topics\n", gaps, len(topics))
	return nil
}

// An outcome is what the analysis made of a topic. Clock is nil if it has no fit.
type outcome struct {
	gaps  []findings.Gap
	clock *findings.ClockEstimate
}

// analyse runs the analysis on the topic without the retweets in cut.
func (t topic) analyse(ctx context.Context, cut data.Interval, how treatment) (outcome, error) {
	switch how {
	case stated:
		t.Gaps = []data.Interval{cut}
	case ignored:
		t.Source, t.Watched = "crawl", []data.Interval{t.dates()}
	}
	var batch data.Batch
	defer batch.Close()
	if err := t.addTo(&batch, cut); err != nil {
		return outcome{}, err
	}
	sources := []data.Source{&batch}
	result, runErr := analysis.Run(ctx, sources, analysis.Options{})
	if runErr == nil {
		analysed := handle.Open(result).Topics[0]
		return outcome{gaps: analysed.Gaps, clock: analysed.Clock.ClockEstimate}, nil
	}
	// The topic was skipped, for too few retweets on a side. A scan still has its gaps.
	overview, err := analysis.Scan(ctx, sources, analysis.Options{})
	if err != nil {
		return outcome{}, errors.Join(runErr, err)
	}
	return outcome{gaps: handle.Open(overview).Topics[0].Gaps}, nil
}

// drawCut starts a cut at a random retweet in the window, and so at a busy time.
// A cut that reaches an end of the archive only shortens it, and is drawn again.
func (t topic) drawCut(rng *rand.Rand) (data.Interval, error) {
	const maxDraws = 10_000
	dates := t.dates()
	for range maxDraws {
		start := time.UnixMilli(t.rows[rng.IntN(len(t.rows))].Time)
		end := start.Add(shortestCut + time.Duration(rng.Int64N(int64(longestCut-shortestCut)))).Truncate(time.Second)
		inWindow := start.Sub(t.TrendTime).Abs() < findings.DefaultWindow
		if inWindow && start.After(dates.Start) && end.Before(dates.End) {
			return data.Interval{Start: start, End: end}, nil
		}
	}
	return data.Interval{}, fmt.Errorf("topic %q is too short to cut", t.Name)
}

// A tally counts the cuts of one topic.
type tally struct {
	named          int             // by a gap that holds all of the cut
	fitted         int             // that leave enough retweets for a clock fit
	inside         [treatments]int // where r is inside its uncut interval
	namedAndInside int
}

func (t topic) tryCuts(ctx context.Context, uncut *findings.ClockEstimate, cuts int, rng *rand.Rand) (tally, error) {
	var n tally
	for range cuts {
		cut, err := t.drawCut(rng)
		if err != nil {
			return n, err
		}
		for how := range treatments {
			o, err := t.analyse(ctx, cut, how)
			if err != nil {
				return n, err
			}
			inside := o.clock != nil && uncut.Low <= o.clock.R && o.clock.R <= uncut.High
			n.inside[how] += oneIf(inside)
			if how == found {
				named := o.names(cut, t.Resolution)
				n.named += oneIf(named)
				n.fitted += oneIf(o.clock != nil)
				n.namedAndInside += oneIf(named && inside)
			}
		}
	}
	return n, nil
}

// names reports whether one of the gaps holds a cut, to within a tick.
func (o outcome) names(cut data.Interval, tick time.Duration) bool {
	return slices.ContainsFunc(o.gaps, func(gap findings.Gap) bool {
		return !gap.Start.After(cut.Start.Add(tick)) && !gap.End.Before(cut.End.Add(-tick))
	})
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
