package archive

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"

	"github.com/valyala/fastjson"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

type value = fastjson.Value

// jsonReader turns JSON objects into records.
type jsonReader struct {
	*sink
	times     *table.TimeParser
	line      int
	companion map[string]*value // the originals in academictwitteR's users_ID.json
	included  map[string]*value // the originals of the current page
	scratch   []byte
}

func readJSON(s *sink, text io.Reader) error {
	times, err := table.NewTimeParser(s.opts.table())
	if err != nil {
		return err
	}
	r := &jsonReader{sink: s, times: times, included: map[string]*value{}}
	if err := r.readCompanion(); err != nil {
		return err
	}
	stream := newJSONStream(s.file.Path, text)
	for {
		v, line, err := stream.next()
		if err != nil {
			return err
		} else if v == nil {
			break
		}
		r.line = line
		if err := r.readObject(v); err != nil {
			return err
		}
	}
	if s.format == "" && s.read > 0 {
		return input.Errorf(s.file.Path, 0, "the JSON holds no posts in a known form: "+
			"X's API v1.1 or v2, twarc, academictwitteR or Zeeschuimer")
	}
	r.detect("JSON")
	return nil
}

// readCompanion reads the originals that academictwitteR keeps in a second file.
func (r *jsonReader) readCompanion() error {
	path := companion(r.file.Path, "users_")
	if path == "" {
		return nil
	}
	f, err := openInput(path, r.opts)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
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
	clear(r.included)
	inner := v.Get("data")
	posts := []*value{v}
	switch {
	case first(inner, "rest_id", "tweet") != nil:
		r.detect("Zeeschuimer")
		posts[0] = inner
	case first(v, "id_str", "id") != nil && first(v, "statuses", "includes", "meta") == nil: // a post
	case inner != nil && (inner.Type() == fastjson.TypeArray || inner.Type() == fastjson.TypeObject):
		r.detect("X API v2 pages")
		index(r.included, v.Get("includes"))
		posts[0] = inner
		if inner.Type() == fastjson.TypeArray {
			posts = inner.GetArray()
		}
	case v.Exists("statuses"), v.Exists("results"):
		r.detect("X API v1.1 search")
		posts = first(v, "statuses", "results").GetArray()
	case v.Exists("meta"):
		return nil // a page without results
	}
	for _, post := range posts {
		if err := r.readPost(post); err != nil {
			return err
		}
	}
	return nil
}

func (r *jsonReader) readPost(v *value) error {
	if first(v, "retweet_id", "retweet_time") != nil && (v.Exists("original_id") || v.Exists("original_time")) {
		return r.readRow(v)
	}
	own := unwrap(v)
	if own.id == nil {
		return r.skip(notAPost, r.line)
	}
	if v.Exists("id_str") {
		r.detect("X API v1.1 posts")
	}
	r.detect("X API v2 posts")
	source, ok := r.originalOf(own)
	if !ok {
		return r.skip(notARetweet, r.line)
	}
	topics := r.topics.list
	if !r.topics.named {
		c := source.content()
		if c.empty() {
			if c = own.content(); !c.empty() {
				r.note(ownText, r.line)
			}
		}
		topics = r.topics.match(c)
	}
	return r.emit(record{topics: topics}, [2]*value{own.id, source.id}, [2]*value{own.time, source.time})
}

// readRow reads an object with the plain table's columns for keys.
func (r *jsonReader) readRow(v *value) error {
	r.detect("JSON table")
	topics := r.topics.list
	if name := first(v, "topic"); name != nil {
		t := r.topics.find(r.scalar(name))
		if t == nil {
			return r.skipTopic(r.scalar(name), r.line)
		}
		topics = t.alone
	} else if !r.topics.named {
		c := content{text: string(first(v, "original_text", "text").GetStringBytes())}
		if len(topics) > 1 || !c.empty() {
			topics = r.topics.match(c)
		}
	}
	rec := record{topics: topics}
	if mark := first(v, "synthetic"); mark != nil {
		rec.synthetic, _ = strconv.ParseBool(string(r.scalar(mark)))
	}
	ids := [2]*value{first(v, "retweet_id"), first(v, "original_id")}
	times := [2]*value{first(v, "retweet_time"), first(v, "original_time")}
	return r.emit(rec, ids, times)
}

func (r *jsonReader) emit(rec record, ids, times [2]*value) error {
	if len(rec.topics) == 0 {
		return r.skip(noTopic, r.line)
	}
	rec.line = r.line
	for side := range rec.posts {
		p := &rec.posts[side]
		var err error
		if text := r.scalar(times[side]); !isMissing(text) {
			if err = p.state(r.times.Parse(text)); err != nil {
				err = fmt.Errorf("the time %w", err)
			}
		}
		if err == nil {
			err = r.readID(p, r.scalar(ids[side]))
		}
		if err != nil {
			return input.Errorf(r.file.Path, r.line, "%w", err)
		}
	}
	return r.add(rec)
}

// scalar returns the text of a string, or a number as it was written, until the
// next call. It sees through MongoDB's {"$numberLong": "1"} and R's ["1"].
func (r *jsonReader) scalar(v *value) []byte {
	if inner := first(v, "$numberLong", "$date"); inner != nil {
		return r.scalar(inner)
	} else if items := v.GetArray(); len(items) == 1 {
		return r.scalar(items[0])
	}
	if v == nil || v.Type() == fastjson.TypeString {
		return v.GetStringBytes()
	}
	r.scratch = v.MarshalTo(r.scratch[:0])
	return r.scratch
}

// first returns the first of the keys' values that is there and not null.
func first(v *value, keys ...string) *value {
	for _, key := range keys {
		if found := v.Get(key); found != nil && found.Type() != fastjson.TypeNull {
			return found
		}
	}
	return nil
}
