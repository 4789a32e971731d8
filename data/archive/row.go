package archive

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tapdip/tapdip/internal/input/table"
)

// A row gives the cells of one record by column, whatever the file's format.
type row interface {
	Bytes(column int) []byte // empty if absent
	Time(column int) (time.Time, time.Duration, error)
	Name(column int) string
	Line() int
	Errorf(format string, args ...any) error
}

// A nestedRow is a post whose text and hashtags are more than one cell each.
type nestedRow interface{ content() content }

// readRow turns a row into a record, or counts why it gives none.
func (s *sink) readRow(r row, m *mapping) error {
	line := r.Line()
	originalID, isRetweet := originalOf(r, m)
	if !isRetweet {
		return s.skip(s.whyNoOriginal(r), line)
	}
	rec := s.newRecord(line)
	for side, id := range [sides][]byte{r.Bytes(idColumn), originalID} {
		if err := s.readPost(&rec.posts[side], r, m, side, id); err != nil {
			return s.skipBroken(err, line)
		}
	}
	if err := s.readLinks(rec, r, m); err != nil {
		return s.skipBroken(err, line)
	}
	if m.has(syntheticColumn) {
		rec.synthetic, _ = strconv.ParseBool(string(r.Bytes(syntheticColumn)))
	}
	rec.topics = s.topicsOf(r, m)
	switch {
	case len(rec.topics) == 0 && m.has(topicColumn):
		return s.skipTopic(r.Bytes(topicColumn), line)
	case len(rec.topics) == 0:
		return s.skip(noTopic, line)
	}
	s.countHashtags(rec, r, m)
	return s.add()
}

// originalOf returns the cell with the original's ID, and whether the row is a
// retweet at all.
func originalOf(r row, m *mapping) ([]byte, bool) {
	id := r.Bytes(originalIDColumn)
	if !m.has(kindColumn) || m.dialect.edges {
		return id, !isMissing(id) || !isMissing(r.Bytes(originalTimeColumn))
	}
	// In Parquet and JSON both cells may be lists.
	kinds, ids := bytes.Fields(r.Bytes(kindColumn)), bytes.Fields(id)
	i := slices.IndexFunc(kinds, isRetweetKind)
	if i >= 0 && len(kinds) > 1 && len(ids) == len(kinds) {
		id = ids[i]
	}
	return id, i >= 0
}

func isRetweetKind(kind []byte) bool {
	switch strings.ToLower(string(bytes.Trim(kind, `"`))) {
	case "retweeted", "retweet", "reposted", "repost":
		return true
	}
	return false
}

// whyNoOriginal returns the reason to drop a row that names no original.
func (s *sink) whyNoOriginal(r row) finding {
	marked, _ := strconv.ParseBool(string(r.Bytes(isRetweetColumn)))
	switch {
	case marked, isRetweetKind(r.Bytes(kindColumn)), bytes.HasPrefix(r.Bytes(textColumn), []byte("RT @")):
		return noOriginal
	case s.shortRow:
		return shortRow
	}
	return notARetweet
}

func (s *sink) readPost(p *post, r row, m *mapping, side int, id []byte) error {
	if m.has(timeColumn+side) && !isMissing(r.Bytes(timeColumn+side)) {
		switch t, unit, err := r.Time(timeColumn + side); {
		case err == nil:
			p.stated, p.unit = t.UnixMilli(), unit
		case errors.Is(err, table.ErrClockChange):
			p.clockChange = true
		default:
			return err
		}
	}
	err := s.readID(&p.identifier, id)
	if err == nil {
		err = checkID(p)
	}
	if err != nil {
		return r.Errorf("%s: %w", r.Name(idColumn+side), err)
	}
	return nil
}

// topicsOf returns the topics that a row belongs to.
func (s *sink) topicsOf(r row, m *mapping) []*topic {
	set := s.topics
	if m.has(topicColumn) {
		if name := r.Bytes(topicColumn); len(name) > 0 {
			return set.called(name)
		}
	}
	_, isNested := r.(nestedRow)
	switch {
	case set.mode == fromFiles && m.has(topicColumn):
		return nil
	case set.mode == fromFiles:
		return set.unnamedTopic().alone[:]
	case set.mode == oneNamed:
		return set.list
	case len(set.list) == 1 && !isNested && !m.has(topicColumn) && !m.hasContent():
		return set.list
	}
	c := contentOf(r)
	if c.isRetweetsOwn {
		s.note(ownText, r.Line())
	}
	return set.match(c)
}

func contentOf(r row) content {
	if nested, ok := r.(nestedRow); ok {
		return nested.content()
	}
	return contentOfCells(r)
}

func contentOfCells(r row) content {
	c := content{hashtags: hashtagsOfCell(r.Bytes(hashtagsColumn))}
	if text := r.Bytes(textColumn); !isMissing(text) {
		c.text = string(text)
	}
	return c
}

// countHashtags counts a retweet's hashtags, if they are asked for or are to name its topic.
func (s *sink) countHashtags(rec *record, r row, m *mapping) {
	naming := s.topics.unnamed != nil && !s.topics.unnamedHasName && rec.topics[0] == s.topics.unnamed
	if !naming && !s.opts.CountHashtags {
		return
	}
	var tags []string
	if _, isNested := r.(nestedRow); isNested || m.hasContent() {
		tags = contentOf(r).allHashtags()
	}
	if naming {
		s.topics.unnamedHashtags.add(tags)
	}
	if s.opts.CountHashtags {
		s.hashtags.add(tags)
	}
}
