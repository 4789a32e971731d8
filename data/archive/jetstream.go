package archive

import (
	"cmp"
	"strings"
)

// The collections of Bluesky's records that matter here.
const (
	postCollection   = "app.bsky.feed.post"
	repostCollection = "app.bsky.feed.repost"
)

// maxEventPosts limits how many posts of saved events are remembered for their reposts.
const maxEventPosts = 1 << 20

// isEvent reports whether v is an event of Bluesky's Jetstream, in its first or second form.
func isEvent(v *value) bool {
	return v.Exists("did") && (v.Exists("time_us") || v.Exists("seq")) || v.Exists("payload", "did")
}

// readEvent reads a saved Jetstream event. A repost takes the event's time, which no
// client controls. Its original takes the time in its key.
func (r *jsonReader) readEvent(v *value) error {
	event := cmp.Or(first(v, "payload"), v)
	commit := cmp.Or(first(event, "commit"), event)
	collection := string(commit.GetStringBytes("collection"))
	record := first(commit, "record")
	if collection != postCollection && collection != repostCollection {
		return r.skip(notAPost, r.row.line)
	}
	if record == nil {
		return r.skip(deletion, r.row.line)
	}
	account, key := event.GetStringBytes("did"), commit.GetStringBytes("rkey")
	uri := "at://" + string(account) + "/" + collection + "/" + string(key)
	if collection == postCollection {
		r.rememberPost(uri, record)
		return r.skip(notARetweet, r.row.line)
	}
	subject := first(record.Get("subject"), "uri")
	if len(account) == 0 || len(key) == 0 || subject == nil {
		return r.skipBroken(r.row.Errorf("the repost lacks its did, rkey or subject; mend or remove the record"), r.row.line)
	}
	r.arena.Reset()
	r.row.setPosts(&jsonPost{}, &jsonPost{})
	r.row.cells = [columns]*value{
		idColumn:         r.arena.NewString(uri),
		originalIDColumn: subject,
		timeColumn:       cmp.Or(first(event, "time_us", "time"), first(record, "createdAt")),
		parentColumn:     first(record.Get("via"), "uri"),
	}
	r.row.eventContent = r.eventPosts[string(subject.GetStringBytes())]
	return r.readNested(v)
}

// rememberPost keeps what a post says, if that can matter, since its reposts say nothing.
func (r *jsonReader) rememberPost(uri string, record *value) {
	c := content{text: string(record.GetStringBytes("text"))}
	for _, tag := range record.GetArray("tags") {
		c.hashtags = append(c.hashtags, strings.TrimPrefix(string(tag.GetStringBytes()), "#"))
	}
	if r.topics.mode != byMatching {
		c = content{hashtags: c.allHashtags()} // only to be counted
		if c.empty() || len(r.eventPosts) >= maxEventPosts {
			return
		}
	} else if len(r.topics.match(c)) == 0 {
		return
	}
	if r.eventPosts == nil {
		r.eventPosts = map[string]content{}
	}
	r.eventPosts[uri] = c
}
