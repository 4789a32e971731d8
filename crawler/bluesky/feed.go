package bluesky

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/tapdip/tapdip/crawler"
)

const (
	// maxFeedPages is how deep a feed is read. A ranked feed may have no end.
	maxFeedPages = 100
	// skew is how far a client's clock may run ahead of the indexer's.
	skew = 2 * time.Minute
)

// feedLink matches a feed's web address or its at:// address. Its groups are the
// owner in the one, the owner in the other, and the key.
var feedLink = regexp.MustCompile(`^(?:` +
	`(?:https://bsky\.app)?/profile/([^/?#]+)/feed` + `|` +
	`at://([^/?#]+)/app\.bsky\.feed\.generator` +
	`)/([^/?#]+)/?$`)

// parseFeed returns the owner, a handle or a DID, and the key of a feed.
func parseFeed(link string) (owner, key string, err error) {
	m := feedLink.FindStringSubmatch(link)
	if m == nil {
		return "", "", fmt.Errorf("%q is not a feed like https://bsky.app/profile/NAME/feed/KEY, "+
			"and Bluesky cannot be searched without a key", link)
	}
	return m[1] + m[2], m[3], nil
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
	RepostCount int    `json:"repostCount"`
}

// made returns the time that the post claims, unless it was indexed before that.
func (p post) made() (time.Time, bool) {
	created, hasCreated := parseTime(p.Record.CreatedAt)
	indexed, hasIndexed := parseTime(p.IndexedAt)
	if hasIndexed && (!hasCreated || created.After(indexed.Add(skew))) {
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
	query := at.query()
	query.Set("feed", "at://"+at.DID+"/app.bsky.feed.generator/"+key)
	var reply feedReply
	var refused *crawler.Failure
	switch err := get(ctx, s, &s.feeds, "app.bsky.feed.getFeed", query, &reply); {
	case errors.As(err, &refused) && refused.Action == crawler.SkipTopic && len(req.Originals) > 0:
		return false, nil // the feed has been retired; its posts live on
	case err != nil:
		return false, err
	case reply.Feed == nil:
		return false, errors.New("the reply holds no feed")
	case reply.Cursor != "" && reply.Cursor == at.Next && len(*reply.Feed) > 0:
		return false, errCircles
	}
	for _, item := range *reply.Feed {
		p := item.Post
		made, timed := p.made()
		if timed && strings.HasPrefix(p.URI, "at://") && made.Before(req.Window.End) {
			original := crawler.Original{ID: p.URI, Time: made.UnixMilli(), Retweets: max(p.RepostCount, 0)}
			page.Originals = append(page.Originals, original)
		}
	}
	at.Pages++
	// Some feeds end by handing back the same cursor with no posts.
	more := reply.Cursor != "" && reply.Cursor != at.Next && at.Pages < maxFeedPages
	at.Next = reply.Cursor
	return more, nil
}
