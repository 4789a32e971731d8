package bluesky

import (
	"context"
	"errors"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/data"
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
	last := !req.Span.End.Before(req.Window.End)
	for at.Original = max(at.Original, 0); at.Original < len(req.Originals) && !last && req.Originals[at.Original].Retweets == 0; {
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
	switch at.Pages++; {
	case reply.Records == nil:
		return false, errors.New("the index's reply holds no records")
	case reply.Cursor != "" && (reply.Cursor == at.Next || at.Pages > reply.Total/10+100):
		return false, errCircles
	}
	for _, r := range *reply.Records {
		if made, ok := tid.Time(r.Key); ok {
			id := "at://" + r.DID + "/" + repostCollection + "/" + r.Key
			page.Retweets = append(page.Retweets, data.Retweet{ID: id, OriginalID: original.ID, Time: made, OriginalTime: original.Time})
		} else if last {
			page.Untimed++
		}
	}
	if at.Next = reply.Cursor; at.Next == "" {
		*at = cursor{Original: at.Original + 1}
	}
	return at.Original < len(req.Originals), nil
}
