package analysis

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/words"
)

// An Overview is what [Scan] found. Encode it as JSON for the figures, which have
// the keys of "analyze --scan --json".
type Overview struct {
	Warnings []string

	scanHandle
}

// scanHandle carries the figures to the analyze command.
type scanHandle = handle.Handle[*findings.Scan]

// MarshalJSON implements [json.Marshaler].
func (o Overview) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		*findings.Scan
		Warnings []string `json:"warnings"`
	}{Scan: handle.Open(o), Warnings: o.Warnings})
}

// Scan describes topics that need have no trend time: their dates, their hourly
// volume and their gaps, and for the largest, r at each candidate time. It gives
// no verdict, and none may rest on a time that was chosen from it.
func Scan(ctx context.Context, sources []data.Source, options Options) (*Overview, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	origins := listOrigins(sources)
	listed := len(origins)
	origins = slices.DeleteFunc(origins, func(o origin) bool { return o.repeat })
	if len(origins) == 0 {
		return nil, errNoTopics
	}
	topics, hourly, err := describeTopics(ctx, origins, options)
	if err != nil {
		return nil, err
	}

	scan := &findings.Scan{Hourly: hourly.list(), Settings: options.settings()}
	var inGaps, synthetic int
	for rank, t := range topics {
		if rank < findings.ProfiledTopics {
			if err := t.profile(ctx, options); err != nil {
				return nil, err
			}
		}
		scan.Topics = append(scan.Topics, t.ScannedTopic)
		scan.Retweets += t.Retweets
		scan.Dates = scan.Dates.With(t.Dates)
		inGaps += t.inGaps
		if t.Synthetic {
			synthetic++
		}
	}
	if scan.Retweets == 0 {
		return nil, errors.New("the input holds no retweets in watched time")
	}
	scan.Synthetic = synthetic > 0

	var warnings warningList
	warnings.ofSynthetic(synthetic, len(topics))
	warnings.ofRetweetsInGaps(inGaps)
	if repeats := listed - len(origins); repeats > 0 {
		warnings.addf("left out %s that an earlier input has too; an import can merge archives into one dataset",
			words.Counted(repeats, "topic"))
	}
	if len(topics) > findings.ProfiledTopics {
		warnings.addf("r is fitted for the %d largest of %s only; scan another topic on its own",
			findings.ProfiledTopics, words.Counted(len(topics), "topic"))
	}
	warnings.addf(findings.ScanCaution)
	return &Overview{Warnings: warnings, scanHandle: handle.New(scan)}, nil
}

// A scannedTopic is a topic of a scan, with the way back to its retweets.
type scannedTopic struct {
	findings.ScannedTopic
	origin origin
	inGaps int
}

// describeTopics returns the topics, largest first, and their volume together.
func describeTopics(ctx context.Context, origins []origin, options Options) ([]scannedTopic, hourCounts, error) {
	topics := make([]scannedTopic, len(origins))
	var mu sync.Mutex
	total := hourCounts{}
	err := options.forEach(ctx, len(origins), func(i int) error {
		series, err := origins[i].series(ctx)
		if err != nil {
			return err
		}
		o := observe(series, options)
		topics[i] = scannedTopic{origin: origins[i], inGaps: len(o.inGaps), ScannedTopic: findings.ScannedTopic{
			Name:      o.Topic.Name,
			TrendTime: o.Topic.TrendTime.UTC(),
			Synthetic: o.Topic.Synthetic,
			Retweets:  len(o.Time),
			Dates:     o.dates,
			Gaps:      append([]findings.Gap{}, o.gaps...),
		}}
		own := countHours(o.Time)
		mu.Lock()
		defer mu.Unlock()
		for hour, n := range own {
			total[hour] += n
		}
		return nil
	})
	slices.SortStableFunc(topics, func(a, b scannedTopic) int { return cmp.Compare(b.Retweets, a.Retweets) })
	return topics, total, err
}

// hourCounts counts retweets by the start of their hour, in milliseconds.
type hourCounts map[int64]int

func countHours(times []int64) hourCounts {
	counts := hourCounts{}
	for _, ms := range times {
		counts[floor(ms, time.Hour)]++
	}
	return counts
}

func (c hourCounts) list() []findings.Hour {
	var hours []findings.Hour
	for _, start := range slices.Sorted(maps.Keys(c)) {
		hours = append(hours, findings.Hour{Start: fromMillis(start), Retweets: c[start]})
	}
	return hours
}
