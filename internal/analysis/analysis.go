// Package analysis runs the tests of package stats and the fits of package fit
// over every topic of a dataset, and says what they add up to.
package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/words"
)

// Options are the settings of an analysis. The caller checks their ranges.
type Options struct {
	Window      time.Duration // on each side of the trend time
	MinRetweets int           // on each side; at least 2
	Alpha       float64       // tests are at this level, and intervals at 1 − Alpha
	Estimator   fit.Estimator
	PaperOnly   bool // no clock fits; needs the ratio estimator
	Unknown     bool // also analyse topics whose trend time is unknown
	Details     int  // how many of the largest topics get a Detail
	Threads     int
	Seed        uint64
	Progress    func(done, total int64) // may be nil; called from any goroutine
}

func (o Options) confidence() float64 { return 1 - o.Alpha }

// An origin is where a topic's retweets are.
type origin struct {
	source data.Source
	index  int
	repeat bool // an earlier source has this topic too
}

// Run analyses every topic of the sources. It fails if all are skipped.
func Run(ctx context.Context, sources []data.Source, o Options) (*Result, error) {
	origins := list(sources)
	topics, reasons := make([]Topic, len(origins)), make([]string, len(origins))
	var done atomic.Int64
	err := parallel.For(ctx, o.Threads, len(origins), func(_, i int) (err error) {
		topics[i], reasons[i], err = analyseTopic(ctx, origins[i], o)
		if o.Progress != nil {
			o.Progress(done.Add(1), int64(len(origins)))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	r := &Result{
		Skipped:  []Skipped{},
		Settings: Settings{o.Window.Hours(), o.MinRetweets, o.Alpha, o.PaperOnly, o.Unknown, o.Seed},
	}
	for i, t := range topics {
		if reasons[i] != "" {
			r.Skipped = append(r.Skipped, Skipped{t.Counts, reasons[i]})
			continue
		}
		r.Topics = append(r.Topics, t)
		r.Synthetic = r.Synthetic || t.Synthetic
	}
	if len(r.Topics) == 0 {
		return nil, nothingLeft(r.Skipped)
	}
	if err := r.summarise(ctx, o); err != nil {
		return nil, err
	}
	r.Verdict, r.Warnings = r.judge(), r.warnings()
	if r.Details, err = details(ctx, r.Topics, o); err != nil {
		return nil, err
	}
	return r, nil
}

func list(sources []data.Source) []origin {
	type spell struct {
		name  string
		trend int64
	}
	var origins []origin
	seen := map[spell]bool{}
	for _, source := range sources {
		for i, t := range source.Topics() {
			key := spell{t.Name, t.TrendTime.UnixMilli()}
			origins = append(origins, origin{source, i, seen[key]})
			seen[key] = seen[key] || t.Retweets > 0
		}
	}
	return origins
}

// nothingLeft explains the skipped topics that came closest to being analysed.
func nothingLeft(skipped []Skipped) error {
	const shown = 5
	if len(skipped) == 0 {
		return errors.New("the input holds no topics; `crawl status DIR` shows what a dataset has")
	}
	slices.SortStableFunc(skipped, func(a, b Skipped) int {
		return cmp.Or(cmp.Compare(min(b.Before, b.After), min(a.Before, a.After)), cmp.Compare(b.Before+b.After, a.Before+a.After))
	})
	var text strings.Builder
	for _, s := range skipped[:min(shown, len(skipped))] {
		fmt.Fprintf(&text, "\n  %q: %s", s.Name, s.Reason)
	}
	if len(skipped) > shown {
		fmt.Fprintf(&text, "\n  and %s more", words.Count(len(skipped)-shown))
	}
	if best := skipped[0]; best.Before+best.After == 0 {
		text.WriteString("\nNo retweet falls in a window: check the topics' names, the trend times and their time zone, and --window.")
	}
	return fmt.Errorf("no topic is left to analyse:%s", &text)
}
