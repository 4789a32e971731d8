package archive

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
)

// A topic holds what each row touches first, since with many small topics the time
// goes into cache misses. Once it has a name, only the storer writes to it.
type topic struct {
	alone   [1]*topic // a list of just this topic
	rows    int
	inBatch bool
	grains  [sides]grain
	data.Topic
}

// add adds a row to the batch, and first the topic itself, which may be new to it.
func (t *topic) add(batch *data.Batch, row *data.Retweet, times [sides]moment) error {
	if !t.inBatch {
		if err := batch.SetTopic(t.Topic); err != nil {
			return err
		}
		t.inBatch = true
	}
	t.rows++
	for side, m := range times {
		t.grains[side].add(m)
	}
	return batch.Add(t.Name, *row)
}

// A topicMode says where the topics come from, and so where a row without one goes.
type topicMode int

const (
	byMatching topicMode = iota // from a trends table; a row goes to those that its content matches
	oneNamed                    // from Options.Topic; a row goes to that
	fromFiles                   // from topic columns; a row goes to the unnamed topic
)

// topicSet holds the topics of an import.
type topicSet struct {
	mode   topicMode
	gaps   []data.Interval
	list   []*topic
	byName map[string]*topic // by name as given, and folded

	matcher    *matcher
	matched    map[string][]*topic // by the content of recent posts
	contentKey []byte

	lastName  []byte // topics mostly come in runs
	lastFound []*topic

	// The unnamed topic gets its name before its first block of records is stored.
	unnamed         *topic
	unnamedHasName  bool
	unnamedHashtags hashtagCounts
	fallbackName    string
}

var errWhichTopics = errors.New("give either a trends table, or a topic and its trend time")

// readTopics returns the topics that opts names.
func readTopics(opts Options, report *Report) (*topicSet, error) {
	set := &topicSet{byName: map[string]*topic{}, gaps: opts.Gaps}
	name := strings.TrimSpace(opts.Topic)
	switch {
	case opts.Trends != "" && name == "":
		return set, set.readTrends(opts, report)
	case opts.Trends != "", name == "" && !opts.TrendTime.IsZero():
		return nil, errWhichTopics
	case name == "":
		set.mode = fromFiles
	default:
		set.mode = oneNamed
		set.add(name, opts.TrendTime)
	}
	return set, nil
}

func (set *topicSet) newTopic(name string, trendTime time.Time) *topic {
	t := &topic{Topic: data.Topic{Name: name, TrendTime: trendTime, Gaps: set.gaps}}
	t.alone[0] = t
	return t
}

func (set *topicSet) add(name string, trendTime time.Time) *topic {
	t := set.newTopic(name, trendTime)
	set.enter(t)
	return t
}

func (set *topicSet) enter(t *topic) {
	set.list = append(set.list, t)
	set.byName[t.Name], set.byName[fold(t.Name)] = t, t
}

// find returns the topic of that name in any letter case, or nil.
func (set *topicSet) find(name []byte) *topic {
	if t := set.byName[string(name)]; t != nil {
		return t
	}
	if t := set.byName[fold(string(name))]; t != nil {
		return t
	}
	return set.byName[fold(unescape(string(name)))]
}

// called returns a list of the topic that a cell names, or nil if it is not wanted.
func (set *topicSet) called(name []byte) []*topic {
	if bytes.Equal(name, set.lastName) {
		return set.lastFound
	}
	t := set.find(name)
	if t == nil && set.mode == fromFiles && !isMissing(name) {
		t = set.add(norm.NFC.String(unescape(string(name))), time.Time{})
	}
	set.lastName, set.lastFound = append(set.lastName[:0], name...), nil
	if t != nil {
		set.lastFound = t.alone[:]
	}
	return set.lastFound
}

// unnamedTopic returns the topic of the rows that no column gives one.
func (set *topicSet) unnamedTopic() *topic {
	if set.unnamed == nil {
		set.unnamed = set.newTopic("", time.Time{})
	}
	return set.unnamed
}

// nameUnnamed names that topic, if it has rows by now, after the hashtag that most of them carry.
func (set *topicSet) nameUnnamed(report *Report) {
	if set.unnamed == nil || set.unnamedHasName {
		return
	}
	name, basis := set.fallbackName, "the archive"
	sample := &set.unnamedHashtags
	if top := sample.top(1); len(top) > 0 && 2*top[0].Retweets > sample.retweets {
		name = norm.NFC.String(top[0].Name)
		basis = fmt.Sprintf("the hashtag on %d of the first %s", top[0].Retweets, count(sample.retweets, "retweet"))
	}
	for set.find([]byte(name)) != nil { // a topic column has taken it
		name += " (other)"
	}
	set.unnamed.Name, set.unnamedHasName = name, true
	set.enter(set.unnamed)
	report.Warnings = append(report.Warnings, fmt.Sprintf(
		"no topic is named, so the retweets make one, called %s after %s; for another name, set Options.Topic",
		input.Quote(name), basis))
}

// describe sets the topics in the batch, with what is known of them by now.
func (set *topicSet) describe(batch *data.Batch) error {
	for _, t := range set.list {
		if set.mode == fromFiles && t.rows == 0 {
			continue
		}
		t.Resolution = max(t.grains[retweet].step(), t.grains[original].step())
		if err := batch.SetTopic(t.Topic); err != nil {
			return err
		}
		t.inBatch = true
	}
	return nil
}

// The limits of topicSet.matched: how many contents, and of how many bytes.
const matchesKept, longestKept = 4096, 2048

// match returns the topics that a post is about.
func (set *topicSet) match(c content) []*topic {
	if set.matcher == nil {
		set.matcher, set.matched = newMatcher(set.list), map[string][]*topic{}
	}
	// The retweets of a post repeat its content, and matching costs more than the rest of a record.
	set.contentKey = append(set.contentKey[:0], c.text...)
	for _, tag := range c.hashtags {
		set.contentKey = append(append(set.contentKey, 0), tag...)
	}
	found, known := set.matched[string(set.contentKey)]
	if known {
		return found
	}
	found = set.matcher.match(c)
	if len(set.matched) == matchesKept {
		clear(set.matched)
	}
	if len(set.contentKey) <= longestKept {
		set.matched[string(set.contentKey)] = found
	}
	return found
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
