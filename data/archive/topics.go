package archive

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"golang.org/x/sys/cpu"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

type topic struct {
	data.Topic
	alone  []*topic         // a list of just this topic
	_      cpu.CacheLinePad // the reader reads what is above while the storer writes what is below
	rows   int
	grains [2]grain
}

// topicSet holds the topics that have a trend time.
type topicSet struct {
	list    []*topic
	named   bool              // the one topic was named, and takes every retweet
	byName  map[string]*topic // by name as given, and folded
	matcher *matcher
}

var trendsLayout = table.Layout{
	Columns: []table.Column{
		{Names: strings.Fields("topic topic_name trend_name trend hashtag name")},
		{Names: strings.Fields("trend_time trend_start trended_at first_trended started_at datetime timestamp time")},
	},
	Hashtags: true,
}

// readTopics returns the topics that opts names.
func readTopics(opts Options, report *Report) (*topicSet, error) {
	set := &topicSet{byName: map[string]*topic{}}
	name := strings.TrimSpace(opts.Topic)
	switch {
	case opts.Trends != "" && name == "":
		return set, set.readTrends(opts, report)
	case opts.Trends != "" || name == "" || opts.TrendTime.IsZero():
		return nil, errors.New("give either a trends table, or a topic and its trend time")
	}
	set.named = true
	set.add(name, opts.TrendTime)
	return set, nil
}

func (set *topicSet) add(name string, trendTime time.Time) {
	t := &topic{Topic: data.Topic{Name: name, TrendTime: trendTime}}
	t.alone = []*topic{t}
	set.list = append(set.list, t)
	set.byName[name], set.byName[fold(name)] = t, t
}

func (set *topicSet) readTrends(opts Options, report *Report) error {
	const name, trendTime = 0, 1
	f, err := openInput(opts.Trends, opts)
	if err != nil {
		return err
	}
	defer f.Close()
	rows, err := openRows(f, f, trendsLayout, opts)
	if err != nil {
		return err
	}
	defer rows.Close()
	var repeated, dayOnly []string
	for rows.Next() {
		when, unit, err := rows.Time(trendTime)
		if err != nil {
			return err
		}
		if unit == table.Day {
			dayOnly = append(dayOnly, string(rows.Bytes(name)))
		}
		if t := set.find(rows.Bytes(name)); t == nil {
			set.add(string(rows.Bytes(name)), when)
		} else if !when.Equal(t.TrendTime) {
			repeated = append(repeated, t.Name)
			if when.Before(t.TrendTime) {
				t.TrendTime = when
			}
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	if len(set.list) == 0 {
		return input.Errorf(f.Path, 0, "the trends table has no rows")
	}
	report.Warnings = append(report.Warnings, f.Warnings()...)
	warnOf(report, f.Path+": the earliest of several trend times was taken for ", repeated)
	warnOf(report, f.Path+": the trend time is a date alone, and so midnight, for ", dayOnly)
	return nil
}

// warnOf adds a warning that ends in a list of topics, unless there are none.
func warnOf(report *Report, opening string, names []string) {
	const shown = 5
	var quoted []string
	seen := map[string]bool{}
	for _, name := range names {
		if !seen[name] && len(quoted) < shown {
			quoted = append(quoted, input.Quote(name))
		}
		seen[name] = true
	}
	if len(seen) > shown {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(seen)-shown))
	}
	if len(seen) > 0 {
		report.Warnings = append(report.Warnings, opening+strings.Join(quoted, ", "))
	}
}

// find returns the topic of that name in any letter case, or nil.
func (set *topicSet) find(name []byte) *topic {
	if t := set.byName[string(name)]; t != nil {
		return t
	}
	return set.byName[fold(string(name))]
}

// describe sets the topics in the batch, with what is known of them by now.
func (set *topicSet) describe(batch *data.Batch) error {
	for _, t := range set.list {
		t.Resolution = max(t.grains[retweet].step(), t.grains[original].step())
		if err := batch.SetTopic(t.Topic); err != nil {
			return err
		}
	}
	return nil
}

// match returns the topics that a post is about.
func (set *topicSet) match(c content) []*topic {
	if set.matcher == nil {
		set.matcher = newMatcher(set.list)
	}
	return set.matcher.match(c)
}

func (set *topicSet) warnOfEmpty(report *Report) {
	var empty []string
	for _, t := range set.list {
		if t.rows == 0 {
			empty = append(empty, t.Name)
		}
	}
	warnOf(report, "no retweets were found for ", empty)
}
