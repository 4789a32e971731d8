package archive

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/valyala/fastjson"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

type value = fastjson.Value

// jsonReader turns JSON objects into records.
type jsonReader struct {
	*sink
	row       jsonRow
	flat      flattener
	arena     fastjson.Arena    // holds a value that the file gives in pieces
	nested    bool              // some post has held its original
	companion map[string]*value // the originals in academictwitteR's users_ID.json
	included  map[string]*value // the originals of the current page

	firstKeys   []string      // of the first object that was taken for a row
	statedFound [columns]bool // some object has had the stated header
}

func (s *sink) readJSON(src source, text io.Reader) error {
	r := &jsonReader{sink: s, included: map[string]*value{}}
	r.row = jsonRow{path: s.file.Path, opts: s.opts.table()}
	r.flat = flattener{stated: &s.stated}
	if err := r.readCompanion(src); err != nil {
		return err
	}
	stream := newJSONStream(s.file.Path, text)
	for {
		v, line, err := stream.next()
		switch {
		case v != nil:
			r.row.line = line
			err = r.readObject(v)
		case err == nil:
			return r.checkForm()
		case stream.faultIsLocal():
			err = s.skipBroken(err, line)
			if err == nil {
				err = stream.skipFault()
			}
		}
		if err != nil {
			return err
		}
	}
}

// checkForm reports, at the end of a file, whether it was understood.
func (r *jsonReader) checkForm() error {
	for column, name := range r.stated.header {
		if name != "" && r.firstKeys != nil && !r.statedFound[column] {
			return &input.Error{Path: r.file.Path, Err: r.unknownIfEmpty(errNoHeader(column, name, r.firstKeys))}
		}
	}
	if r.format == "" && r.firstKeys != nil {
		err := fmt.Errorf("the JSON holds no posts in a known form (%s); %s", table.ListColumns(r.firstKeys), columnsAdvice)
		return &input.Error{Path: r.file.Path, Err: r.unknownIfEmpty(err)}
	}
	if r.unusedKeys == nil && !r.nested && !strings.HasSuffix(r.format, jsonFormat) {
		r.unusedKeys = r.firstKeys
	}
	r.detect("JSON")
	return nil
}

// unknownIfEmpty lets a file be passed over, unless records of it have been taken.
func (r *jsonReader) unknownIfEmpty(err error) error {
	if r.added {
		return err
	}
	return notArchiveError{err}
}

// readCompanion reads the originals that academictwitteR keeps in a second file.
func (r *jsonReader) readCompanion(src source) error {
	path := companion(r.file.Path, "users_")
	if path == "" {
		return nil
	}
	f, err := src.open(path, r.opts.input())
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer f.Close()
	v, _, err := newJSONStream(path, f).next()
	r.companion = map[string]*value{}
	index(r.companion, v)
	r.detect("academictwitteR")
	return err
}

// index adds the posts of a page's "includes" to a map by ID.
func index(posts map[string]*value, includes *value) {
	for _, post := range first(includes, "tweets", "posts").GetArray() {
		posts[string(post.GetStringBytes("id"))] = post
	}
}

// detect names the file's format after its first post.
func (r *jsonReader) detect(format string) {
	if r.format == "" {
		r.format = format
	}
}

// readObject reads a post, or what wraps one or many.
func (r *jsonReader) readObject(v *value) error {
	if m := r.row.mapping; m != nil && r.flat.flatten(v) == m {
		return r.readFlat(m) // it has the keys of the row before
	}
	clear(r.included)
	var inner, results *value
	var hasID, hasPageParts, hasMeta, hasDID bool
	v.GetObject().Visit(func(key []byte, v *value) {
		present := v.Type() != fastjson.TypeNull
		switch string(key) {
		case "id", "id_str":
			hasID = hasID || present
		case "data":
			inner = v
		case "statuses":
			results, hasPageParts = v, hasPageParts || present
		case "results":
			results = cmp.Or(results, v)
		case "includes":
			hasPageParts = hasPageParts || present
		case "meta":
			hasMeta, hasPageParts = true, hasPageParts || present
		case "did", "payload":
			hasDID = true
		}
	})
	switch {
	case first(inner, "rest_id", "tweet") != nil:
		r.detect("Zeeschuimer")
		return r.readPost(inner)
	case hasID && !hasPageParts:
		return r.readPost(v)
	case isList(inner):
		return r.readPage(v, inner.GetArray())
	case inner.GetObject() != nil:
		return r.readPage(v, []*value{inner})
	case results != nil:
		r.detect("X API v1.1 search")
		return r.readPosts(results.GetArray())
	case hasDID && isEvent(v):
		r.detect("Jetstream")
		return r.readEvent(v)
	case hasMeta && !r.flat.flatten(v).gives(retweet):
		return nil // a page without results
	}
	return r.readPost(v)
}

// readPage reads the posts under "data", where pandas too puts its rows.
func (r *jsonReader) readPage(page *value, posts []*value) error {
	if len(posts) == 0 || posts[0].Exists("id") {
		r.detect("X API v2 pages")
	}
	index(r.included, page.Get("includes"))
	return r.readPosts(posts)
}

func (r *jsonReader) readPosts(posts []*value) error {
	for _, post := range posts {
		if err := r.readPost(post); err != nil {
			return err
		}
	}
	return nil
}

func isList(v *value) bool { return v != nil && v.Type() == fastjson.TypeArray }

// readPost reads a post that holds its original, or else a row of a table.
func (r *jsonReader) readPost(v *value) error {
	own := unwrap(v)
	if own.id != nil {
		if source, isRetweet := r.originalOf(&own); isRetweet {
			r.detect(own.format())
			r.nested = true
			r.row.setPosts(&own, &source)
			return r.readNested(v)
		}
	}
	if own.id == nil || !r.nested || first(v, "original_id", "original_time") != nil {
		m := r.mapObject(v)
		if m.gives(retweet) && m.gives(original) {
			return r.readFlat(m)
		}
		if own.id == nil && !m.gives(retweet) {
			return r.skip(notAPost, r.row.line)
		}
		if own.id == nil { // a row that leaves out its empty keys
			r.row.setCells(m, r.flat.leaves)
			return r.skip(r.whyNoOriginal(&r.row), r.row.line)
		}
	}
	if own.isPost() {
		r.detect(own.format())
	}
	r.row.cells = [columns]*value{textColumn: own.text}
	return r.skip(r.whyNoOriginal(&r.row), r.row.line)
}

// mapObject finds the columns among an object's keys, and leaves their values in r.flat.
func (r *jsonReader) mapObject(v *value) *mapping {
	m := r.flat.flatten(v)
	if r.firstKeys == nil {
		r.firstKeys = append([]string{}, m.header...)
	}
	for column := range r.statedFound {
		r.statedFound[column] = r.statedFound[column] || m.has(column)
	}
	return m
}

// readFlat reads an object as a row with that mapping.
func (r *jsonReader) readFlat(m *mapping) error {
	if m != r.row.mapping {
		if m.dialect.needsKind && !m.has(kindColumn) { // the row leaves out its empty kind
			return r.skip(notARetweet, r.row.line)
		}
		r.detect(m.format(jsonFormat))
		r.adopt(m)
	}
	r.row.setCells(m, r.flat.leaves)
	return r.readRow(&r.row, m)
}

// readNested reads the post that is in r.row, after applying the stated columns to it.
func (r *jsonReader) readNested(v *value) error {
	var flat *mapping
	if r.stated.any {
		flat = r.mapObject(v)
	}
	m := &r.row.nestedMapping
	for column := range m.at {
		switch {
		case r.stated.ignored[column]:
			r.row.cells[column] = nil
		case r.stated.header[column] != "":
			r.row.cells[column] = nil
			if flat.has(column) {
				r.row.cells[column] = r.flat.leaves[flat.at[column]]
			}
		}
		m.at[column] = column
		if r.row.cells[column] == nil {
			m.at[column] = absent
		}
	}
	r.row.cellsAreText = m.hasContent() || r.stated.ignored[textColumn] || r.stated.ignored[hashtagsColumn]
	return r.readRow(nestedPost{&r.row}, m)
}

// first returns the first of the keys' values that is there and not null.
func first(v *value, keys ...string) *value {
	if v == nil {
		return nil
	}
	for _, key := range keys {
		if found := v.Get(key); found != nil && found.Type() != fastjson.TypeNull {
			return found
		}
	}
	return nil
}
