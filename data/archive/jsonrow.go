package archive

import (
	"bytes"
	"cmp"
	"strings"
	"time"

	"github.com/valyala/fastjson"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// A jsonRow presents the values of a JSON object as the cells of a [row].
type jsonRow struct {
	path string
	opts table.Options
	line int

	cells   [columns]*value
	mapping *mapping // that chose the cells; nil for a nested post

	// For a nested post:
	posts         [sides]jsonPost
	nestedMapping mapping // says only which cells there are
	cellsAreText  bool    // stated columns take the place of the posts' content
	eventContent  content // of a Jetstream repost's original

	times   [columns]*table.TimeParser
	scratch [columns][]byte
}

func (r *jsonRow) setCells(m *mapping, leaves []*value) {
	r.mapping = m
	for column, at := range m.at {
		r.cells[column] = nil
		if at != absent {
			r.cells[column] = leaves[at]
		}
	}
}

func (r *jsonRow) setPosts(own, source *jsonPost) {
	r.mapping, r.posts[retweet], r.posts[original] = nil, *own, *source
	r.cells = [columns]*value{
		idColumn: own.id, originalIDColumn: source.id,
		timeColumn: own.time, originalTimeColumn: source.time,
		userColumn: own.account, authorColumn: source.account,
	}
	if own.isScraped {
		r.cells[timeColumn], r.cells[originalTimeColumn] = cmp.Or(own.time, own.date), cmp.Or(source.time, source.date)
	}
	if source.account == nil && own.entities != nil {
		r.cells[authorColumn] = own.retweetedAccount()
	}
}

// Bytes returns a cell as text. A list is its items with spaces between, as in Parquet.
func (r *jsonRow) Bytes(column int) []byte {
	v := r.cells[column]
	if v == nil || v.Type() == fastjson.TypeString {
		return v.GetStringBytes()
	}
	r.scratch[column] = appendText(r.scratch[column][:0], v)
	return r.scratch[column]
}

// appendText appends a string's text, or another value as it was written. It sees
// through MongoDB's {"$numberLong": "1"} and R's ["1"].
func appendText(text []byte, v *value) []byte {
	switch v.Type() {
	case fastjson.TypeNull:
		return text
	case fastjson.TypeString:
		return append(text, v.GetStringBytes()...)
	case fastjson.TypeArray:
		for i, item := range v.GetArray() {
			if i > 0 {
				text = append(text, ' ')
			}
			text = appendText(text, item)
		}
		return text
	case fastjson.TypeObject:
		if inner := mongoValue(v); inner != nil {
			return appendText(text, inner)
		}
		if v.GetObject().Len() == 0 { // R's NULL
			return text
		}
	}
	return v.MarshalTo(text)
}

func mongoValue(v *value) *value { return first(v, "$numberLong", "$date") }

func (r *jsonRow) Time(column int) (t time.Time, unit time.Duration, err error) {
	if r.times[column] == nil {
		if r.times[column], err = table.NewTimeParser(r.opts.ForColumn(r.Name(column))); err != nil {
			return time.Time{}, 0, err
		}
	}
	t, unit, err = r.times[column].Parse(r.Bytes(column))
	if err != nil {
		err = r.Errorf("%s: %w", r.Name(column), err)
	}
	return t, unit, err
}

func (r *jsonRow) Name(column int) string {
	if r.mapping == nil {
		return columnNames[column]
	}
	return r.mapping.name(column)
}

func (r *jsonRow) Line() int { return r.line }

func (r *jsonRow) Errorf(format string, args ...any) error {
	return input.Errorf(r.path, r.line, format, args...)
}

// nestedPost is a jsonRow as a [nestedRow].
type nestedPost struct{ *jsonRow }

// content returns what the original says, or else what the retweet does.
func (p nestedPost) content() content {
	switch {
	case p.cellsAreText:
		return contentOfCells(p)
	case p.posts[retweet].id == nil:
		return p.eventContent
	}
	c := p.posts[original].content()
	if c.empty() {
		c = p.posts[retweet].content()
		c.isRetweetsOwn = !c.empty()
	}
	return c
}

// The limits of a flattener.
const (
	maxPathDepth = 4    // as in retweeted_status.extended_tweet.entities.hashtags
	maxMappings  = 1024 // that are remembered
)

// A flattener lists the values of an object under their paths, such as "user.id",
// so that it can be mapped like the header and row of any table.
type flattener struct {
	stated *statedColumns
	leaves []*value
	paths  []byte // of the leaves, each ended by a zero byte
	prefix []byte

	lastPaths []byte // most objects have the keys of the one before
	last      *mapping
	mappings  map[string]*mapping // by paths
}

// flatten sets f.leaves, and returns their mapping.
func (f *flattener) flatten(v *value) *mapping {
	f.leaves, f.paths = f.leaves[:0], f.paths[:0]
	f.addLeaves(v.GetObject(), 1)
	if f.last != nil && bytes.Equal(f.paths, f.lastPaths) {
		return f.last
	}
	m := f.mappings[string(f.paths)]
	if m == nil {
		if f.mappings == nil || len(f.mappings) == maxMappings {
			f.mappings = map[string]*mapping{}
		}
		paths := string(f.paths)
		m = mapColumns(strings.Split(paths, "\x00")[:len(f.leaves)], f.stated)
		f.mappings[paths] = m
	}
	f.last, f.lastPaths = m, append(f.lastPaths[:0], f.paths...)
	return m
}

func (f *flattener) addLeaves(object *fastjson.Object, depth int) {
	object.Visit(func(key []byte, v *value) {
		// No header is so long, and a table has no more columns.
		const longestKey = 256
		if len(key) > longestKey || len(f.leaves) == table.MaxColumns || bytes.IndexByte(key, 0) >= 0 {
			return
		}
		if v.Type() == fastjson.TypeObject && depth < maxPathDepth && mongoValue(v) == nil {
			outer := len(f.prefix)
			f.prefix = append(append(f.prefix, key...), '.')
			f.addLeaves(v.GetObject(), depth+1)
			f.prefix = f.prefix[:outer]
			return
		}
		f.leaves = append(f.leaves, v)
		f.paths = append(append(append(f.paths, f.prefix...), key...), 0)
	})
}
