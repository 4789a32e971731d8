package analysis

import (
	"context"
	"sync/atomic"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/parallel"
)

// Run analyses every topic of the sources. It fails if all are skipped. A topic
// that two sources share, with the same trend time, counts once.
func Run(ctx context.Context, sources []data.Source, options Options) (*Result, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	s := &study{options: options, origins: listOrigins(sources), skipped: []findings.Skipped{}}
	if err := s.analyseTopics(ctx); err != nil {
		return nil, err
	}
	if len(s.topics) == 0 {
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

	topics    []topic
	skipped   []findings.Skipped
	synthetic bool // any analysed topic is

	paper  PaperSummary
	clock  *ClockSummary // nil when no topic has a clock fit
	timing *fit.Timing   // nil when no topic has a timing test
	// leastTimingP is the p-value that the timing test would give if every trend time ranked first.
	leastTimingP float64
}

// An origin is where a topic's retweets are.
type origin struct {
	source data.Source
	index  int
	repeat bool // an earlier source has this topic too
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
	for _, source := range sources {
		for i, t := range source.Topics() {
			id := identity{name: t.Name, trend: t.TrendTime.UnixMilli()}
			origins = append(origins, origin{source: source, index: i, repeat: seen[id]})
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
			o.Progress(done.Add(1), int64(n))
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
		if t.skipReason != "" {
			s.skipped = append(s.skipped, findings.Skipped{Counts: t.Counts, Reason: t.skipReason})
			continue
		}
		s.topics = append(s.topics, t)
		s.synthetic = s.synthetic || t.Synthetic
	}
	return nil
}
