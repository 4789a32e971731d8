package archive

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/parquettable"
	"github.com/tapdip/tapdip/internal/input/table"
)

// rows is a table in text or in Parquet.
type rows interface {
	Next() bool
	Err() error
	Errorf(format string, args ...any) error
	Line() int
	Has(column int) bool
	Name(column int) string
	Bytes(column int) []byte
	Time(column int) (time.Time, time.Duration, error)
	Close() error
}

func openRows(f *input.File, text io.Reader, layout table.Layout, opts Options) (rows, error) {
	if f.Magic == parquettable.Magic {
		return parquettable.NewReader(f, layout, opts.table())
	}
	return table.NewReader(f, text, layout, opts.table())
}

// tableReader turns rows into records.
type tableReader struct {
	*sink
	rows
	cutOff *cutOffCheck // nil for Parquet
	has    [columns]bool

	lastName  []byte // topics mostly come in runs
	lastTopic *topic
}

func readTable(s *sink, text io.Reader) error {
	rows, err := openRows(s.file, text, retweetLayout, s.opts)
	if err != nil {
		return err
	}
	defer rows.Close()
	r := &tableReader{sink: s, rows: rows}
	for column := range r.has {
		r.has[column] = rows.Has(column)
	}
	s.format = "Parquet table"
	if text, ok := rows.(*table.Reader); ok {
		s.format, r.cutOff = "table", &cutOffCheck{rows: text}
	}
	if err := r.checkColumns(); err != nil {
		return err
	}
	for rows.Next() {
		if err := r.readRow(); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (r *tableReader) checkColumns() error {
	for side, name := range []string{"retweet", "original post"} {
		if !r.has[idColumn+side] && !r.has[timeColumn+side] {
			return input.Errorf(r.file.Path, 0, "no column gives the ID or the time of the %s; %s", name, columnsAdvice)
		}
	}
	if !r.has[topicColumn] && !r.has[textColumn] && !r.has[hashtagsColumn] && len(r.topics.list) > 1 {
		return input.Errorf(r.file.Path, 0,
			"the table has no topic column, and no text or hashtags to match the topics against; "+
				"add one, or set Options.Topic and Options.TrendTime")
	}
	if !r.has[originalIDColumn] {
		return nil
	}
	name := strings.ToLower(r.Name(originalIDColumn))
	if tool, ok := tools[name]; ok {
		r.format = tool + " " + r.format
	}
	holdsQuotes := slices.Contains([]string{"sourcetweet_id", "retweet_or_quote_id", "referenced_tweets.id"}, name)
	if holdsQuotes && !r.has[kindColumn] {
		return input.Errorf(r.file.Path, 0, "%s also holds quoted posts, "+
			"and the column of types that tells them from retweets is missing; export the table with it", name)
	}
	return nil
}

func (r *tableReader) readRow() error {
	if err := r.cutOff.check(); err != nil {
		return err
	}
	rec := record{line: r.Line()}
	originalID, isRetweet := r.originalID()
	if !isRetweet {
		return r.skip(notARetweet, rec.line)
	}
	for side, id := range [2][]byte{r.Bytes(idColumn), originalID} {
		if err := r.readPost(&rec.posts[side], side, id); err != nil {
			return err
		}
	}
	rec.topics = r.findTopics()
	if len(rec.topics) == 0 && !r.has[topicColumn] {
		return r.skip(noTopic, rec.line)
	}
	if len(rec.topics) == 0 {
		return r.skipTopic(r.Bytes(topicColumn), rec.line)
	}
	if r.has[syntheticColumn] {
		rec.synthetic, _ = strconv.ParseBool(string(r.Bytes(syntheticColumn)))
	}
	return r.add(rec)
}

// originalID returns the cell with the original's ID, and whether the row is a
// retweet at all.
func (r *tableReader) originalID() ([]byte, bool) {
	id := r.Bytes(originalIDColumn)
	if !r.has[kindColumn] {
		return id, !isMissing(id) || !isMissing(r.Bytes(originalTimeColumn))
	}
	// In Parquet both cells may be lists.
	kinds, ids := bytes.Fields(r.Bytes(kindColumn)), bytes.Fields(id)
	i := slices.IndexFunc(kinds, isRetweetKind)
	if i >= 0 && len(kinds) > 1 && len(ids) == len(kinds) {
		id = ids[i]
	}
	return id, i >= 0
}

func isRetweetKind(kind []byte) bool {
	return slices.Contains([]string{"retweeted", "retweet", "reposted", "repost"}, strings.ToLower(string(kind)))
}

func (r *tableReader) readPost(p *post, side int, id []byte) error {
	if r.has[timeColumn+side] && !isMissing(r.Bytes(timeColumn+side)) {
		if err := p.state(r.Time(timeColumn + side)); err != nil {
			return err
		}
	}
	if err := r.readID(p, id); err != nil {
		return r.Errorf("%s: %w", r.Name(idColumn+side), err)
	}
	return nil
}

// state sets the post's stated time from a parser's results.
func (p *post) state(t time.Time, unit time.Duration, err error) error {
	switch {
	case err == nil:
		p.stated, p.unit = t.UnixMilli(), unit
	case errors.Is(err, table.ErrClockChange):
		p.clockChange, err = true, nil
	}
	return err
}

func (r *tableReader) findTopics() []*topic {
	switch name := r.Bytes(topicColumn); {
	case len(name) > 0:
		if !bytes.Equal(name, r.lastName) {
			r.lastName, r.lastTopic = append(r.lastName[:0], name...), r.topics.find(name)
		}
		if r.lastTopic == nil {
			return nil
		}
		return r.lastTopic.alone
	case r.topics.named || !r.has[topicColumn] && !r.has[textColumn] && !r.has[hashtagsColumn]:
		return r.topics.list
	}
	c := content{hashtags: hashtagsOfCell(r.Bytes(hashtagsColumn))}
	if text := r.Bytes(textColumn); !isMissing(text) {
		c.text = string(text)
	}
	return r.topics.match(c)
}
