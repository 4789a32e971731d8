package bluesky

import (
	"context"
	"errors"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/postid/aturi"
	"github.com/tapdip/tapdip/internal/postid/tid"
)

const repostCollection = "app.bsky.feed.repost"

type backlinksReply struct {
	Total   int `json:"total"`
	Records *[]struct {
		DID string `json:"did"`
		Key string `json:"rkey"`
	} `json:"records"`
	Cursor string `json:"cursor"`
}

// repostsPage gets a page of one post's reposts. The index knows no times, so
// each pass returns all of them, and the last makes up for posts found late.
func (s *Source) repostsPage(ctx context.Context, req crawler.Request, at *cursor, page *crawler.Page) (bool, error) {
	// Until the last pass, spare the index the posts that had no reposts.
	lastPass := !req.Span.End.Before(req.Window.End)
	at.Original = max(at.Original, 0)
	for !lastPass && at.Original < len(req.Originals) && req.Originals[at.Original].Retweets == 0 {
		at.Original++
	}
	if at.Original >= len(req.Originals) {
		return false, nil
	}
	original := req.Originals[at.Original]
	query := at.query()
	query.Set("subject", original.ID)
	query.Set("source", repostCollection+":subject.uri")
	var reply backlinksReply
	if err := get(ctx, s, &s.index, "blue.microcosm.links.getBacklinks", query, &reply); err != nil {
		return false, err
	}
	at.Pages++
	maxPages := reply.Total/10 + 100 // far more than the total needs, even in short pages
	switch {
	case reply.Records == nil:
		return false, errors.New("the index's reply holds no records")
	case reply.Cursor != "" && (reply.Cursor == at.Next || at.Pages > maxPages):
		return false, errCircles
	}
	for _, r := range *reply.Records {
		if made, ok := tid.Time(r.Key); ok {
			page.Retweets = append(page.Retweets, data.Retweet{
				ID: "at://" + r.DID + "/" + repostCollection + "/" + r.Key, Time: made, UserID: r.DID,
				OriginalID: original.ID, OriginalTime: original.Time, AuthorID: aturi.Account(original.ID),
			})
		} else if lastPass { // so that each is counted once
			page.Untimed++
		}
	}
	at.Next = reply.Cursor
	if at.Next == "" {
		*at = cursor{Original: at.Original + 1}
	}
	return at.Original < len(req.Originals), nil
}
