package standin

import (
	"cmp"
	"fmt"
	"net/http"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/tapdip/tapdip/internal/postid/tid"
)

const (
	feedOwner    = "trending.example"
	feedOwnerDID = "did:example:trending"
	feedPrefix   = "at://" + feedOwnerDID + "/app.bsky.feed.generator/"
)

// Bluesky is a stand-in for Bluesky's app view and for the backlink index.
type Bluesky struct {
	*server
	http.Handler
	originals map[string]*Post // by address
}

// NewBluesky returns a stand-in that serves a world.
func NewBluesky(world *World, options Options) *Bluesky {
	mux := http.NewServeMux()
	b := &Bluesky{server: newServer(world, options), Handler: mux, originals: map[string]*Post{}}
	for _, p := range world.posts {
		b.originals[p.URI()] = p
	}
	for method, answer := range map[string]func(*exchange) (reply, *invalid){
		"app.bsky.unspecced.getTrends":       b.trends,
		"com.atproto.identity.resolveHandle": b.resolve,
		"app.bsky.feed.getFeed":              b.feed,
		"blue.microcosm.links.getBacklinks":  b.backlinks,
	} {
		mux.Handle("GET /xrpc/"+method, b.handle(func(e *exchange) reply { return b.guard(e, answer) }))
	}
	return b
}

func blueskyProblem(status int, name, message string) reply {
	return jsonReply(status, map[string]string{"error": name, "message": message})
}

// guard does what comes before any method, and spells out its rejections.
func (b *Bluesky) guard(e *exchange, answer func(*exchange) (reply, *invalid)) reply {
	switch {
	case strings.HasPrefix(e.UserAgent(), "Go-http-client") || e.Header.Get("Authorization") != "":
		return blueskyProblem(http.StatusBadRequest, "InvalidRequest", "say who you are, and send no key")
	case !b.admit(e, e.Pattern, "ratelimit-", 3000, 5*time.Minute, 0):
		return blueskyProblem(http.StatusTooManyRequests, "RateLimitExceeded", "Rate Limit Exceeded")
	case e.fault == Unavailable:
		return blueskyProblem(http.StatusServiceUnavailable, "NotEnoughResources", "Service Unavailable")
	case e.fault == OnlyErrors:
		return blueskyProblem(http.StatusOK, "UpstreamFailure", "Upstream Failure")
	}
	out, bad := answer(e)
	if bad != nil {
		return blueskyProblem(http.StatusBadRequest, "InvalidRequest", bad.reason)
	}
	return out
}

func (b *Bluesky) trends(e *exchange) (reply, *invalid) {
	limit, bad := e.number("limit", 10, 1, 25)
	type trend struct {
		Topic     string `json:"topic"`
		Name      string `json:"displayName"`
		Link      string `json:"link"`
		StartedAt string `json:"startedAt"`
	}
	trends := []trend{}
	for _, i := range b.world.trending(e.now, limit) {
		t := b.world.Topics[i]
		trends = append(trends, trend{
			Topic: strconv.Itoa(i), Name: t.Name, Link: FeedLink(i),
			StartedAt: t.Trend().Add(-time.Hour).Format(time.RFC3339),
		})
	}
	return jsonReply(http.StatusOK, map[string][]trend{"trends": trends}), cmp.Or(bad, e.only("limit"))
}

// FeedLink returns the link to the feed of the topic at an index.
func FeedLink(topic int) string { return fmt.Sprintf("/profile/%s/feed/%d", feedOwner, topic) }

func (b *Bluesky) resolve(e *exchange) (reply, *invalid) {
	if e.query.Get("handle") != feedOwner {
		return reply{}, invalidf("handle", "Unable to resolve handle")
	}
	return jsonReply(http.StatusOK, map[string]string{"did": feedOwnerDID}), e.only("handle")
}

// URI returns a post's or a repost's address on Bluesky.
func (p *Post) URI() string {
	collection := "app.bsky.feed.post"
	if p.Original != nil {
		collection = repostCollection
	}
	return "at://" + p.DID() + "/" + collection + "/" + tid.New(p.Time, p.ID&0xffff)
}

const repostCollection = "app.bsky.feed.repost"

// DID returns the id on Bluesky of the account that made a post or a repost.
func (p *Post) DID() string { return "did:example:" + p.User }

// feed shows a topic's posts. Like a real one it lags, and it forgets: half a
// day after the trend it begins to show only the last half day.
func (b *Bluesky) feed(e *exchange) (reply, *invalid) {
	const lag, memory = time.Minute, 12 * time.Hour
	limit, bad := e.number("limit", 50, 1, 100)
	if bad = cmp.Or(bad, e.only("feed", "limit", "cursor")); bad != nil {
		return reply{}, bad
	}
	i, err := strconv.Atoi(strings.TrimPrefix(e.query.Get("feed"), feedPrefix))
	if err != nil || i < 0 || i >= len(b.world.Topics) {
		return blueskyProblem(http.StatusBadRequest, "UnknownFeed", "could not find feed"), nil
	}
	t, from := b.world.Topics[i], time.Time{}
	if e.now.Sub(t.Trend()) > memory {
		from = e.now.Add(-memory)
	}
	page, next, bad := e.page(Between(t.Posts, from, e.now.Add(-lag)), "cursor", e.query.Get("feed"), limit)
	items := make([]string, len(page))
	for i, p := range page {
		items[i] = fmt.Sprintf(`{"post":{"uri":%q,"record":{"text":"Synthetic text","createdAt":%[2]q},`+
			`"indexedAt":%[2]q,"repostCount":%d}}`,
			p.URI(), p.stamp(), len(p.retweetsAt(e.now)))
	}
	return listReply("", "feed", items, next), bad
}

func (b *Bluesky) backlinks(e *exchange) (reply, *invalid) {
	limit, bad := e.number("limit", 16, 1, 100)
	bad = cmp.Or(bad, e.only("subject", "source", "limit", "cursor"), e.among("source", repostCollection+":subject.uri"))
	if bad != nil {
		return reply{}, bad
	}
	subject := e.query.Get("subject")
	if !strings.HasPrefix(subject, "at://did:") || !e.query.Has("source") {
		return reply{}, invalidf("subject", "subject and source are required")
	}
	var reposts []*Post
	if p := b.originals[subject]; p != nil {
		reposts = p.retweetsAt(e.now)
	}
	page, next, bad := e.page(reposts, "cursor", subject, limit)
	items := make([]string, len(page))
	for i, p := range page {
		items[i] = fmt.Sprintf(`{"did":%q,"collection":%q,"rkey":%q}`, p.DID(), repostCollection, path.Base(p.URI()))
	}
	b.tally.Posts += len(page)
	return listReply(fmt.Sprintf(`"total":%d,`, len(reposts)), "records", items, next), bad
}

// listReply spells out a page: the keys in head, the items under name, and the cursor.
func listReply(head, name string, items []string, next string) reply {
	cursor := "null"
	if next != "" {
		cursor = strconv.Quote(next)
	}
	return reply{http.StatusOK, fmt.Sprintf(`{%s%q:[%s],"cursor":%s}`, head, name, strings.Join(items, ","), cursor)}
}
