package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/words"
)

// A retweet's delay from its parent is the delay of one arc. So where parents are
// known, the clock estimator gives r and the arc's law with no graph, each parent
// standing as a post. It sees only arcs that won their race, so where many compete
// for each user the law comes out somewhat quick.

// parentFit is one topic's fit, with the hours for which each arc was watched.
type parentFit struct {
	fit.ClockFit
	span          float64
	known, orphan int
	hasChains     bool
}

// FitParents fits the topics that have a trend time and enough retweets with a
// known parent. If none has, the Result holds only a warning.
func FitParents(ctx context.Context, logs Logs, o Options) (*Result, error) {
	all := make([]parentFit, logs.Count)
	err := parallel.For(ctx, o.Threads, logs.Count, func(_, i int) error {
		log, err := logs.Read(ctx, i)
		chains := hasChains(log.Retweets)
		if chains && log.HasTrend && len(log.Watched) > 0 {
			all[i] = fitParents(ctx, log)
		}
		all[i].hasChains = chains
		return errors.Join(err, ctx.Err())
	})
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(all, func(f parentFit) bool { return f.hasChains }) {
		return &Result{Warnings: []string{"every parent is the original post, which does not show the way by which " +
			"a retweet came; so the parents are ignored, and the delay along one arc was not fitted"}}, nil
	}
	var (
		fits          []fit.ClockFit
		rates         []fit.Measurement
		spans         []float64
		known, orphan int
	)
	for _, f := range all {
		if f.Families != nil {
			fits, rates, spans = append(fits, f.ClockFit), append(rates, f.Measurement), append(spans, f.span)
			known, orphan = known+f.known, orphan+f.orphan
		}
	}
	if len(fits) == 0 {
		return &Result{Warnings: []string{"some retweets name their parent, but no topic has enough of them on each side " +
			"of a trend time to fit the delay along one arc"}}, nil
	}
	pooled, err := fit.Pool(rates)
	if err != nil {
		return nil, err
	}
	n := &fit.Network{
		Basis: fit.BasisParents, Estimate: pooled.Interval(o.Confidence), Confidence: o.Confidence,
		Topics: len(fits), TrendTopics: len(fits), Delay: fit.PoolDelays(fits)[0].Law, SpanHours: quantile(spans, 0.5),
		NoProb: "without a graph, those who saw a post and did nothing are unknown",
	}
	n.Draws = parentDraws(n, pooled.Measurement, fits)
	r := &Result{Fit: n}
	if orphan > known/4 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the delay along one arc rests on the %s whose parent is known; "+
			"%s more have none, and may differ", words.Counted(known, "retweet"), words.Count(orphan)))
	}
	return r, nil
}

// fitParents returns a fit without Families if the topic cannot support one.
func fitParents(ctx context.Context, log Log) (f parentFit) {
	since := func(ms int64) time.Duration { return time.Duration(ms-log.Trend) * time.Millisecond }
	topic := fit.Topic{Start: since(log.Start), Resolution: time.Duration(log.Tick) * time.Millisecond}
	for _, s := range log.Watched {
		topic.Watched = append(topic.Watched, fit.Span{From: since(s.From), To: since(s.To)})
	}
	rowOf := make(map[string]int, len(log.Retweets))
	for i, row := range log.Retweets {
		rowOf[row.ID] = i
	}
	for _, row := range log.Retweets {
		at, isKnown := parentTime(row, log.Retweets, rowOf)
		if !isKnown {
			f.orphan++
			continue
		}
		f.known++
		topic.Retweets = append(topic.Retweets, fit.Retweet{Time: since(log.floor(row.Time)), Posted: since(log.floor(at))})
	}
	clock, err := fit.Clock(ctx, topic)
	if err != nil {
		return parentFit{}
	}
	first := slices.MinFunc(topic.Retweets, func(a, b fit.Retweet) int { return cmp.Compare(a.Posted, b.Posted) }).Posted
	end := topic.Watched[len(topic.Watched)-1].To
	f.ClockFit, f.span = clock, math.Exp(clock.LogR)*end.Hours()-max(first, topic.Start).Hours()
	return f
}

func parentTime(row data.Retweet, rows []data.Retweet, rowOf map[string]int) (ms int64, isKnown bool) {
	switch i, isRow := rowOf[row.ParentID]; {
	case row.ParentID == "":
		return 0, false
	case row.ParentID == row.OriginalID:
		return row.OriginalTime, true
	case isRow:
		return rows[i].Time, true
	}
	return 0, false
}

// parentDraws varies r, the shape and the scale in turn, by their standard errors over topics.
func parentDraws(n *fit.Network, rate fit.Measurement, fits []fit.ClockFit) (draws []fit.Process) {
	var logShapes, logScales []float64
	for _, f := range fits {
		for _, family := range f.Families {
			if family.Converged && family.Delay.Family == n.Delay.Family {
				logShapes = append(logShapes, math.Log(family.Delay.Shape))
				logScales = append(logScales, math.Log(family.Delay.Scale))
			}
		}
	}
	if len(logShapes) < minTopics {
		return nil
	}
	ofMedian := func(values []float64) float64 {
		return math.Sqrt(math.Pi/2/float64(len(values))) * stat.StdDev(values, nil)
	}
	const axes = 3
	length := math.Sqrt(axes) // see [uncertainty.draws]
	for _, side := range []float64{-length, length} {
		moved := slices.Repeat([]fit.Process{{R: n.R, Delay: n.Delay}}, axes)
		moved[0].R *= math.Exp(side * math.Sqrt(rate.Variance))
		moved[1].Delay.Shape *= math.Exp(side * ofMedian(logShapes))
		moved[2].Delay.Scale *= math.Exp(side * ofMedian(logScales))
		draws = append(draws, moved...)
	}
	return draws
}
