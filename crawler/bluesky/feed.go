package bluesky

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/sense"
)

const (
	// maxFeedPages is how deep a feed is read. A ranked feed may have no end.
	maxFeedPages = 100
	// indexedWithin is how long after its trend a feed may still be unknown to the app view.
	indexedWithin = 6 * time.Hour
)

// feedLink matches a feed's web address or its at:// address. Its groups are the
// owner in the one, the owner in the other, and the key.
var feedLink = regexp.MustCompile(`^(?:` +
	`(?:https://bsky\.app)?/profile/([^/?#]+)/feed` + `|` +
	`at://([^/?#]+)/app\.bsky\.feed\.generator` +
	`)/([^/?#]+)/?(?:[?#].*)?$`)

// parseFeed returns the owner, a handle or a DID, and the key of a feed.
func parseFeed(link string) (owner, key string, err error) {
	m := feedLink.FindStringSubmatch(link)
	if m != nil {
		owner, key = unescapeOwner(m[1]+m[2]), m[3]
	}
	if owner == "" {
		return "", "", fmt.Errorf("%q is not a feed like https://bsky.app/profile/NAME/feed/KEY, "+
			"and Bluesky cannot be searched without a key", link)
	}
	return owner, key, nil
}

func isFeed(link string) bool {
	_, _, err := parseFeed(link)
	return err == nil
}

// unescapeOwner undoes the escapes of a web address, or returns "" if no owner is left.
func unescapeOwner(owner string) string {
	if strings.HasPrefix(owner, "did:") {
		return owner // any escapes are the DID's own
	}
	plain, err := url.PathUnescape(owner)
	if err != nil || strings.ContainsAny(plain, "/?#") {
		return ""
	}
	return plain
}

type feedReply struct {
	Feed *[]struct {
		Post post `json:"post"`
	} `json:"feed"`
	Cursor string `json:"cursor"`
}

type post struct {
	URI    string `json:"uri"`
	Record struct {
		CreatedAt string `json:"createdAt"`
	} `json:"record"`
	IndexedAt   string `json:"indexedAt"`
	RepostCount *int   `json:"repostCount"`
}

// made returns the earlier of when the post claims to be made and when it was
// indexed, as the author's clock may be fast.
func (p post) made() (time.Time, bool) {
	created, hasCreated := parseTime(p.Record.CreatedAt)
	indexed, hasIndexed := parseTime(p.IndexedAt)
	if hasIndexed && (!hasCreated || created.After(indexed)) {
		return indexed, true
	}
	return created, hasCreated
}

// resolve returns the DID, the lasting id, of the account that has a handle.
func (s *Source) resolve(ctx context.Context, handle string) (string, error) {
	var reply struct{ DID string }
	err := get(ctx, s, &s.feeds, "com.atproto.identity.resolveHandle", url.Values{"handle": {handle}}, &reply)
	if err == nil && reply.DID == "" {
		err = fmt.Errorf("the handle %s has no DID", handle)
	}
	return reply.DID, err
}

// feedPage gets a page of the topic's posts.
func (s *Source) feedPage(ctx context.Context, req crawler.Request, at *cursor, page *crawler.Page) (bool, error) {
	owner, key, err := parseFeed(req.Query)
	if err != nil {
		return false, &crawler.Failure{Action: crawler.SkipTopic, Err: err}
	}
	if strings.HasPrefix(owner, "did:") {
		at.DID = owner
	} else if at.DID == "" {
		at.DID, err = s.resolve(ctx, owner) // that is this page's one request
		return true, err
	}
	originals, next, err := s.readFeed(ctx, at.DID, key, at.Next)
	if err != nil {
		return false, s.feedFailed(err, req, page)
	}
	page.Originals = slices.DeleteFunc(originals, func(o crawler.Original) bool {
		return o.Time >= req.Window.End.UnixMilli()
	})
	at.Pages++
	at.Next = next
	return next != "" && at.Pages < maxFeedPages, nil
}

// readFeed gets the posts on one page of a feed, and the next cursor.
func (s *Source) readFeed(ctx context.Context, did, key, from string) ([]crawler.Original, string, error) {
	query := pageQuery(pageSize, from)
	query.Set("feed", "at://"+did+"/app.bsky.feed.generator/"+key)
	var reply feedReply
	if err := get(ctx, s, &s.feeds, "app.bsky.feed.getFeed", query, &reply); err != nil {
		return nil, "", err
	}
	if reply.Feed == nil {
		return nil, "", errors.New("the reply holds no feed")
	}
	tally := sense.From(ctx)
	tally.NotePage(pageSize, len(*reply.Feed), from, reply.Cursor)
	if reply.Cursor != "" && reply.Cursor == from {
		if len(*reply.Feed) > 0 {
			return nil, "", errCircles
		}
		return nil, "", nil // some feeds end by handing back the same cursor with no posts
	}
	var originals []crawler.Original
	for _, item := range *reply.Feed {
		p := item.Post
		made, timed := p.made()
		usable := timed && strings.HasPrefix(p.URI, "at://")
		tally.Note(unusablePost, !usable)
		tally.Note(notIndexed, p.IndexedAt == "")
		tally.Note(noRepostCount, p.RepostCount == nil)
		if usable {
			originals = append(originals, crawler.Original{ID: p.URI, Time: made.UnixMilli(), Retweets: p.reposts()})
		}
	}
	return originals, reply.Cursor, nil
}

func (p post) reposts() int {
	if p.RepostCount == nil {
		return 0
	}
	return max(*p.RepostCount, 0)
}

// feedFailed deals with an error from a topic's feed. It returns nil if the survey
// is to end there, and the topic to go on with the posts that it has.
func (s *Source) feedFailed(err error, req crawler.Request, page *crawler.Page) error {
	hasPosts := len(req.Originals) > 0
	switch {
	case hasPosts && needsLogin(err):
		page.Warning = "its later posts are missing, as its feed now needs a login"
		return nil
	case hasPosts && isUnknownFeed(err):
		return nil // the feed has been retired; its posts live on
	}
	trend := req.Window.Start.Add(req.Window.Duration() / 2)
	return explainFeed(err, s.now().Sub(trend) < indexedWithin)
}

// explainFeed says what an error means from a feed that has given no posts yet.
func explainFeed(err error, isNew bool) error {
	switch {
	case needsLogin(err):
		return &crawler.Failure{Action: crawler.SkipTopic, Err: fmt.Errorf("the feed needs a login: %w", err)}
	case isUnknownFeed(err) && isNew:
		return &crawler.Failure{Action: crawler.Retry, Err: fmt.Errorf("the feed may not be indexed yet: %w", err)}
	}
	return err
}

// needsLogin reports whether the app view has passed on a feed's own 401.
func needsLogin(err error) bool { return statusOf(err) == http.StatusUnauthorized }

// isUnknownFeed reports whether the app view has refused a feed, in its own words.
func isUnknownFeed(err error) bool {
	f, isFailure := errors.AsType[*crawler.Failure](err)
	return isFailure && f.Action == crawler.SkipTopic
}
