package bluesky

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/postid/aturi"
	"github.com/tapdip/tapdip/internal/postid/tid"
)

// The backlink index's two calls.
const (
	getBacklinks  = "blue.microcosm.links.getBacklinks"
	getManyToMany = "blue.microcosm.links.getManyToMany"
)

const repostCollection = "app.bsky.feed.repost"

// A record is a repost, as the index names it.
type record struct {
	DID string `json:"did"`
	Key string `json:"rkey"`
}

// An indexPage is a page of one post's reposts.
type indexPage struct {
	reposts []data.Retweet
	untimed int // how many were left out
	total   int // on all pages; only getBacklinks tells it
	next    string
}

// indexQuery returns the parameters that ask for a post's reposts, from a cursor on.
func indexQuery(original crawler.Original, limit int, from string) url.Values {
	query := pageQuery(limit, from)
	query.Set("subject", original.ID)
	query.Set("source", repostCollection+":subject.uri")
	return query
}

// backlinks gets a page of all a post's reposts. They come without parents.
func (s *Source) backlinks(ctx context.Context, original crawler.Original, limit int, from string) (indexPage, error) {
	var reply struct {
		Total   int       `json:"total"`
		Records *[]record `json:"records"`
		Cursor  string    `json:"cursor"`
	}
	if err := get(ctx, s, &s.index, getBacklinks, indexQuery(original, limit, from), &reply); err != nil {
		return indexPage{}, err
	}
	if reply.Records == nil {
		return indexPage{}, errors.New("the index's reply holds no records")
	}
	tally := sense.From(ctx)
	page := indexPage{total: reply.Total, next: reply.Cursor}
	for _, r := range *reply.Records {
		s.addRepost(tally, &page, original, r, "")
	}
	tally.NotePage(limit, len(*reply.Records), from, reply.Cursor)
	noteIfNone(tally, noBacklinks, original, from, len(*reply.Records)+reply.Total == 0)
	return page, page.checkCursor(from)
}

// vias gets a page of those of a post's reposts that were made through another
// repost. That is their via, and their parent.
func (s *Source) vias(ctx context.Context, original crawler.Original, from string) (indexPage, error) {
	var reply struct {
		Items *[]struct {
			Record record `json:"linkRecord"`
			Via    string `json:"otherSubject"`
		} `json:"items"`
		Cursor string `json:"cursor"`
	}
	query := indexQuery(original, pageSize, from)
	query.Set("pathToOther", "via.uri")
	if err := get(ctx, s, &s.index, getManyToMany, query, &reply); err != nil {
		return indexPage{}, err
	}
	if reply.Items == nil {
		return indexPage{}, errors.New("the index's reply holds no items")
	}
	tally := sense.From(ctx)
	page := indexPage{next: reply.Cursor}
	for _, item := range *reply.Items {
		// To pass over it would be to store its repost as one with no via.
		if item.Record.DID == "" || item.Record.Key == "" || item.Via == "" {
			return indexPage{}, errors.New("an item of the index's reply lacks its repost or its via")
		}
		tally.Note(strangeVia, !strings.Contains(item.Via, "/"+repostCollection+"/"))
		if aturi.Account(item.Via) == "" {
			item.Via = "" // a client can write anything there
		}
		s.addRepost(tally, &page, original, item.Record, item.Via)
	}
	tally.NotePage(pageSize, len(*reply.Items), from, reply.Cursor)
	noteIfNone(tally, noVias, original, from, len(*reply.Items) == 0 && reply.Cursor == "")
	return page, page.checkCursor(from)
}

// noteIfNone counts a much reposted post by whether the index has nothing for it.
// A later page counts only if it takes back what the first promised.
func noteIfNone(tally *sense.Tally, sign *sense.Sign, original crawler.Original, from string, none bool) {
	if original.Retweets >= manyReposts && (from == "" || none) {
		tally.Note(sign, none)
	}
}

// addRepost adds a record to a page, with the time in its key.
func (s *Source) addRepost(tally *sense.Tally, page *indexPage, original crawler.Original, r record, parent string) {
	made, timed := tid.Time(r.Key)
	tally.Note(sense.Untimed, !timed)
	tally.Note(noAccount, r.DID == "")
	if !timed || r.DID == "" {
		page.untimed++
		return
	}
	tally.NoteTimes(made, original.Time, s.now())
	page.reposts = append(page.reposts, data.Retweet{
		ID: "at://" + r.DID + "/" + repostCollection + "/" + r.Key, Time: made, UserID: r.DID, ParentID: parent,
		OriginalID: original.ID, OriginalTime: original.Time, AuthorID: aturi.Account(original.ID),
	})
}

// checkCursor refuses a page that points back to the cursor that it came from.
func (p indexPage) checkCursor(from string) error {
	if p.next != "" && p.next == from {
		return errCircles
	}
	return nil
}
