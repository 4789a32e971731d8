package standin

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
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
	// Memory is how long after its trend a feed begins to forget, and how far back it then goes.
	Memory    time.Duration
	originals map[string]*Post // by address
}

// NewBluesky returns a stand-in that serves a world.
func NewBluesky(world *World, options Options) *Bluesky {
	mux := http.NewServeMux()
	b := &Bluesky{
		server: newServer(world, options, "GMT"), Handler: mux, Memory: 12 * time.Hour, originals: map[string]*Post{},
	}
	for _, p := range world.posts {
		b.originals[p.URI()] = p
	}
	for method, answer := range map[string]func(*exchange) (reply, *invalid){
		"app.bsky.unspecced.getTrends":       b.trends,
		"com.atproto.identity.resolveHandle": b.resolve,
		"app.bsky.feed.getFeed":              b.feed,
		"blue.microcosm.links.getBacklinks":  b.backlinks,
		"blue.microcosm.links.getManyToMany": b.manyToMany,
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
		Status    string `json:"status,omitempty"`
	}
	trends := []trend{}
	for _, i := range b.world.trending(e.now, limit) {
		t := b.world.Topics[i]
		listed := trend{
			Topic: strconv.Itoa(i), Name: t.Name, Link: FeedLink(i),
			StartedAt: t.Trend().Add(-time.Hour).Format(time.RFC3339), Status: t.status(e.now),
		}
		switch e.fault {
		case MissingFields:
			listed.Status = ""
		case NewStatus:
			listed.Status = "simmering"
		case SearchLinks:
			listed.Link = "/search?q=" + url.QueryEscape(t.Name)
		}
		trends = append(trends, listed)
	}
	return jsonReply(http.StatusOK, map[string][]trend{"trends": trends}), cmp.Or(bad, e.only("limit"))
}

// status says how far through its life a trend is.
func (t *Topic) status(now time.Time) string {
	const stage = 3 * time.Hour
	stages := []string{"trending", "saturating", "cooling", "stale"}
	if t.Cooling {
		stages = stages[2:]
	}
	return stages[min(int(now.Sub(t.Trend())/stage), len(stages)-1)]
}

// FeedLink returns the link to the feed of the topic at an index. The topics
// take turns at the spellings that Bluesky's own app accepts.
func FeedLink(topic int) string {
	owners := []string{feedOwnerDID, url.QueryEscape(feedOwnerDID), feedOwner}
	endings := []string{"", "?ref=trending"}
	return fmt.Sprintf("/profile/%s/feed/%d%s", owners[topic%len(owners)], topic, endings[topic%len(endings)])
}

func (b *Bluesky) resolve(e *exchange) (reply, *invalid) {
	if handle := e.query.Get("handle"); handle != feedOwner && handle != "bsky.app" {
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
	return "at://" + p.DID() + "/" + collection + "/" + p.key(0)
}

// key returns the record key of a post whose client's clock is off by shift.
func (p *Post) key(shift time.Duration) string {
	return tid.New(p.Time+shift.Milliseconds(), p.ID&0xffff)
}

const repostCollection = "app.bsky.feed.repost"

// DID returns the id on Bluesky of the account that made a post or a repost.
func (p *Post) DID() string { return "did:example:" + p.User }

// feed shows a topic's posts. Like a real one it lags, and it forgets.
func (b *Bluesky) feed(e *exchange) (reply, *invalid) {
	const lag = time.Minute
	limit, bad := e.number("limit", 50, 1, 100)
	if bad = cmp.Or(bad, e.only("feed", "limit", "cursor")); bad != nil {
		return reply{}, bad
	}
	i, err := strconv.Atoi(strings.TrimPrefix(e.query.Get("feed"), feedPrefix))
	switch {
	case err != nil || i < 0 || i >= len(b.world.Topics):
		return blueskyProblem(http.StatusBadRequest, "UnknownFeed", "could not find feed"), nil
	case e.fault == FeedNotIndexed:
		return blueskyProblem(http.StatusBadRequest, "InvalidRequest", "could not find feed"), nil
	case e.fault == FeedNeedsLogin:
		return blueskyProblem(http.StatusUnauthorized, "AuthenticationRequired", "Authentication Required"), nil
	}
	t, from := b.world.Topics[i], time.Time{}
	if e.now.Sub(t.Trend()) > b.Memory {
		from = e.now.Add(-b.Memory)
	}
	page, next, bad := e.page(Between(t.Posts, from, e.now.Add(-lag)), "cursor", e.query.Get("feed"), limit)
	items := make([]string, len(page))
	for i, p := range page {
		items[i] = e.feedItem(p)
	}
	return listReply("", "feed", items, next), bad
}

// feedItem spells out a post. One in five comes from a client whose clock is fast.
func (e *exchange) feedItem(p *Post) string {
	const fastBy = 93 * time.Second
	claimed := Post{Time: p.Time}
	if p.ID%5 == 0 {
		claimed.Time += fastBy.Milliseconds()
	}
	optional := fmt.Sprintf(`,"repostCount":%d`, len(p.retweetsAt(e.now)))
	if e.fault == MissingFields {
		optional = ""
	}
	return fmt.Sprintf(`{"post":{"uri":%q,"record":{"text":"Synthetic text","createdAt":%q},"indexedAt":%q%s}}`,
		p.URI(), claimed.stamp(), p.stamp(), optional)
}

// listReply spells out a page: the keys in head, the items under name, and the cursor.
func listReply(head, name string, items []string, next string) reply {
	cursor := "null"
	if next != "" {
		cursor = strconv.Quote(next)
	}
	return reply{http.StatusOK, fmt.Sprintf(`{%s%q:[%s],"cursor":%s}`, head, name, strings.Join(items, ","), cursor)}
}
