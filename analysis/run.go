package analysis

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/tapdip/tapdip/analysis/internal/network"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/parallel"
)

// Run analyses every topic of the sources. It fails if all are skipped, unless
// they still support a network fit. A topic that two sources share, with the same
// trend time, counts once.
func Run(ctx context.Context, sources []data.Source, options Options) (*Result, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &study{options: options, origins: listOrigins(sources), skipped: []findings.Skipped{}}
	if err := s.analyseTopics(ctx); err != nil {
		return nil, err
	}
	if err := s.fitNetwork(ctx); err != nil {
		return nil, err
	}
	if len(s.topics) == 0 && s.network.Fit == nil {
		return nil, nothingLeft(s.skipped)
	}
	if err := s.summarise(ctx); err != nil {
		return nil, err
	}
	return s.result(), nil
}

// A study is an analysis under way.
type study struct {
	options Options
	origins []origin // of every topic, analysed or not
	// lastRetweets has the time of each one's last retweet, if it has any.
	lastRetweets []time.Time

	topics    []topic
	skipped   []findings.Skipped
	synthetic bool // any analysed topic is

	paper  PaperSummary
	clock  *ClockSummary // nil when no topic has a clock fit
	timing *fit.Timing   // nil when no topic has a timing test
	// leastTimingP is the p-value that the timing test would give if every trend time ranked first.
	leastTimingP float64
	// network is zero without a graph or parents.
	network network.Result
}

// An origin is where a topic's retweets are.
type origin struct {
	source      data.Source
	sourceIndex int // among the sources
	index       int // within its source
	about       data.Topic
	repeat      bool // an earlier source has this topic too
}

func (o origin) series(ctx context.Context) (data.Series, error) {
	return o.source.Series(ctx, o.index)
}

func listOrigins(sources []data.Source) []origin {
	type identity struct {
		name  string
		trend int64
	}
	var origins []origin
	seen := map[identity]bool{}
	for sourceIndex, source := range sources {
		for i, t := range source.Topics() {
			id := identity{name: t.Name, trend: t.TrendTime.UnixMilli()}
			origins = append(origins, origin{source: source, sourceIndex: sourceIndex, index: i, about: t, repeat: seen[id]})
			if t.Retweets > 0 {
				seen[id] = true
			}
		}
	}
	return origins
}

// forEach runs job(i) for each i below n, in parallel, and reports the progress.
func (o Options) forEach(ctx context.Context, n int, job func(i int) error) error {
	var done atomic.Int64
	return parallel.For(ctx, o.Threads, n, func(_, i int) error {
		err := job(i)
		if o.Progress != nil {
			o.Progress("analysing topics", done.Add(1), int64(n))
		}
		return err
	})
}

// analyseTopics sorts the topics into the analysed and the skipped.
func (s *study) analyseTopics(ctx context.Context) error {
	topics := make([]topic, len(s.origins))
	err := s.options.forEach(ctx, len(topics), func(i int) (err error) {
		topics[i], err = analyseTopic(ctx, s.origins[i], s.options)
		return err
	})
	if err != nil {
		return err
	}
	for _, t := range topics {
		s.lastRetweets = append(s.lastRetweets, t.Dates.Last)
		if t.skipReason != "" {
			s.skipped = append(s.skipped, findings.Skipped{Counts: t.Counts, Reason: t.skipReason})
			continue
		}
		s.topics = append(s.topics, t)
		s.synthetic = s.synthetic || t.Synthetic
	}
	return nil
}
