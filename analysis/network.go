package analysis

import (
	"context"
	"errors"
	"slices"

	"github.com/tapdip/tapdip/analysis/internal/network"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/handle"
)

// fitNetwork fits the arcs of the solver's process, where a graph or known parents
// tell them apart. It takes every topic, however small, with or without a trend time.
func (s *study) fitNetwork(ctx context.Context) (err error) {
	o := s.options
	var inputs []networkInput
	for _, from := range s.origins {
		about := from.about
		usable := !from.repeat && about.Retweets > 0 && (!about.TrendTimeUnknown || o.IncludeUnknown)
		if usable && (o.Graph != nil || about.WithParent > 0) {
			inputs = append(inputs, networkInput{origin: from})
		}
	}
	if o.Graph == nil && (len(inputs) == 0 || o.Estimator == fit.EstimatorRatio) {
		return nil
	}
	s.setSourceEnds(inputs)

	logs := network.Logs{Count: len(inputs), Read: func(ctx context.Context, i int) (network.Log, error) {
		return inputs[i].log(ctx, o)
	}}
	settings := network.Options{
		Confidence: o.confidence(), CheckFrom: o.CheckFrom, CheckTo: o.CheckTo,
		Seed: o.Seed, Threads: o.Threads, Progress: o.Progress,
	}
	var fitted *network.Result
	if o.Graph != nil {
		fitted, err = network.Fit(ctx, handle.Open(o.Graph), logs, settings)
	} else {
		fitted, err = network.FitParents(ctx, logs, settings)
	}
	if err != nil {
		return err
	}
	warnings := warningList(fitted.Warnings)
	warnings.ofUnsoundParents(inputs)
	s.network = *fitted
	s.network.Warnings = warnings
	s.synthetic = s.synthetic || slices.ContainsFunc(inputs, func(in networkInput) bool { return in.about.Synthetic })
	return nil
}

// A networkInput is a topic for the network fit.
type networkInput struct {
	origin
	// sourceEnd is the time of the last retweet of any topic in its source.
	sourceEnd int64
}

func (s *study) setSourceEnds(inputs []networkInput) {
	ends := map[int]int64{}
	for i, from := range s.origins {
		if last := s.lastRetweets[i]; !last.IsZero() {
			ends[from.sourceIndex] = max(ends[from.sourceIndex], last.UnixMilli())
		}
	}
	for i := range inputs {
		inputs[i].sourceEnd = ends[inputs[i].sourceIndex]
	}
}

func (in networkInput) log(ctx context.Context, options Options) (network.Log, error) {
	source, hasRows := in.source.(data.RowSource)
	if !hasRows {
		return network.Log{}, errors.New("the network fit needs sources that are each a data.RowSource")
	}
	series, err := in.series(ctx)
	if err != nil {
		return network.Log{}, err
	}
	rows, err := source.Retweets(ctx, in.index)
	if err != nil {
		return network.Log{}, err
	}
	observed, about := observe(series, options), in.about
	if about.Source == blueskySource {
		rows = withSoundParents(rows)
	}
	log := network.Log{
		Name: about.Name, Retweets: rows, Tick: observed.tick.Milliseconds(), Start: network.Earliest,
		HasTrend: about.HasTrendTime(), Crawled: !about.Imported(),
	}
	if log.HasTrend {
		log.Trend = about.TrendTime.UnixMilli()
		log.Start = log.Trend - options.Window.Milliseconds()
		for _, s := range observed.watched() {
			span := network.Span{From: log.Trend + s.From.Milliseconds(), To: log.Trend + s.To.Milliseconds()}
			log.Watched = append(log.Watched, span)
		}
		return log, nil
	}

	// A log of adoptions holds many small topics. One that has fallen silent while
	// the others go on is still watched, and its silence measures the probabilities.
	watched := observed.intervals
	if about.Imported() && len(watched) > 0 {
		rest := data.Interval{Start: observed.dates.Last, End: observed.ceil(fromMillis(in.sourceEnd + 1))}
		stated := data.Union(slices.Concat(about.Gaps, options.Gaps))
		watched = data.Union(slices.Concat(watched, without([]data.Interval{rest}, stated)))
	}
	for _, v := range watched {
		log.Watched = append(log.Watched, network.Span{From: v.Start.UnixMilli(), To: v.End.UnixMilli()})
	}
	return log, nil
}
