package x

import (
	"context"
	"errors"
	"net/url"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/words"
)

// A check is the step that the checking of an empty search has come to.
//
// X has announced that keyword search leaves retweets out, yet it has been seen
// to return them since. So an empty search is believed only if the same route
// has just returned retweets, or passes this check: if an original made since the
// span began has been retweeted, the route must find some retweet since then.
type check int

const (
	notChecking    check = iota
	seekOriginal         // is there a retweeted original?
	seekRetweet          // there is; does the route find any retweet?
	seekAnyRetweet       // X refuses to say; does the route find any retweet since the window began?
)

// proofLasts is how long a route is trusted after it returned retweets.
const proofLasts = 5 * time.Minute

// originals finds the topic's posts that have been retweeted.
func (c call) originals(ctx context.Context, req crawler.Request, at *cursor, page *crawler.Page) (bool, error) {
	reply, more, err := c.searchPage(ctx, search{query: req.Query + originalsOnly, span: req.Span}, &at.pager)
	if err != nil {
		return false, err
	}
	page.Originals = reply.originals()
	return more, nil
}

// retweetQuery returns the route's query, from the original at index first on,
// and the index of the next query's first original.
func retweetQuery(req crawler.Request, first int) (query string, next int) {
	if req.Route == byKeyword {
		return req.Query + retweetsOnly, len(req.Originals)
	}
	return retweetsOf(req.Originals, first, req.Span.End.UnixMilli())
}

// searchRetweets gets a page of retweets by keyword, or by their originals.
func (c call) searchRetweets(ctx context.Context, req crawler.Request, at *cursor, page *crawler.Page) (bool, error) {
	query, next := retweetQuery(req, at.Original)
	if query != "" {
		reply, more, err := c.searchPage(ctx, search{query: query, span: req.Span, retweets: true}, &at.pager)
		if req.Route == byOriginal && errors.Is(err, errOperator) { // the next route needs no search for retweets
			page.Blind, page.Warning = true, err.Error()
			return false, nil
		}
		if err != nil {
			return false, err
		}
		reply.addRetweets(page)
		if len(page.Retweets)+page.Untimed > 0 {
			at.Found, c.proven[req.Route] = true, c.config.Now()
		}
		if more {
			return true, nil
		}
	}
	at.pager, at.Original = pager{}, next
	switch {
	case next < len(req.Originals) && query != "":
		return true, nil
	case at.Found || c.config.Now().Sub(c.proven[req.Route]) < proofLasts:
		return false, nil
	case req.Route == byKeyword:
		at.Check = seekOriginal
	default:
		at.Check = seekRetweet
	}
	return true, nil
}

// checkRoute takes one step in checking a search that found nothing.
func (c call) checkRoute(ctx context.Context, req crawler.Request, at *cursor, page *crawler.Page) (bool, error) {
	const endMargin = 30 * time.Second // X refuses an end time that is too near
	now := c.config.Now().Truncate(time.Second)
	span := data.Interval{Start: req.Span.Start, End: now.Add(-endMargin)}
	query, _ := retweetQuery(req, 0)
	wholeWindow := req.Route == byOriginal || at.Check == seekAnyRetweet
	switch reach := c.Terms().Reach; {
	case query == "":
		return false, nil
	case at.Check == seekOriginal:
		// The retweet of a very new post could fall after the next search's end.
		query, span.End = req.Query+originalsOnly, now.Add(-time.Minute)
	case wholeWindow && (reach == 0 || now.Sub(req.Window.Start) < reach-time.Hour):
		span.Start = req.Window.Start // where the originals' retweets begin
	case wholeWindow:
		span.Start = now.Add(time.Hour - reach).Truncate(time.Hour) // as far back as X can search
	}
	probe := search{query: query, span: span, retweets: at.Check != seekOriginal, peek: true}
	reply, more, err := c.searchPage(ctx, probe, &at.pager)
	if at.Check == seekOriginal && errors.Is(err, errOperator) {
		at.pager, at.Check = pager{}, seekAnyRetweet
		return true, nil
	}
	if err != nil {
		return false, err
	}
	var sample crawler.Page
	reply.addRetweets(&sample)
	switch {
	case at.Check == seekOriginal && len(reply.Data) > 0:
		at.pager, at.Check = pager{}, seekRetweet
		return true, nil
	case len(sample.Retweets)+sample.Untimed > 0:
		c.proven[req.Route] = now
		return false, nil
	case more && len(reply.Data) == 0:
		return true, nil
	}
	page.Blind = at.Check != seekOriginal
	return false, nil
}

// maxListRestarts is how often a list of retweets is begun again, which pays for all of it again.
const maxListRestarts = 2

// listRetweets gets a page of one original's own list of retweets.
func (c call) listRetweets(ctx context.Context, req crawler.Request, at *cursor, page *crawler.Page) (bool, error) {
	if at.Original < 0 || at.Original >= len(req.Originals) {
		return false, nil
	}
	original := req.Originals[at.Original]
	l := listing{
		endpoint: &c.lookup, path: "2/tweets/" + original.ID + "/retweets", query: url.Values{},
		least: 1, most: maxPage, retweets: true,
	}
	if at.Token != "" {
		l.query.Set("pagination_token", at.Token)
	}
	reply, err := c.list(ctx, l)
	if errors.Is(err, errPageToken) && at.Restarts < maxListRestarts {
		sense.From(ctx).Note(refusedToken, true)
		at.restart()
		return true, nil
	}
	gone := errors.Is(err, errPostGone) || err == nil && reply.saysGone()
	if err != nil && !gone {
		return false, err
	}
	if sense.From(ctx).Note(gonePost, gone); gone {
		at.Gone++
	}
	next := reply.Meta.next()
	at.Pages++
	maxPages := original.Retweets/10 + maxChain // far more than the count needs, even in short pages
	switch {
	case reply.Meta == nil && len(reply.Data) == 0 && !gone:
		return false, c.incomplete(reply.Errors)
	case next != "" && (next == at.Token || at.Pages > maxPages):
		return false, errCircles
	}
	reply.addRetweets(page)
	at.Found = at.Found || len(page.Retweets) > 0
	at.Token = next
	if next == "" {
		at.pager, at.Original = pager{}, at.Original+1
	}
	more := at.Original < len(req.Originals)
	page.Blind = !more && !at.Found
	if !more && at.Gone > 0 {
		page.Warning = "X gives no retweets for " + words.Counted(at.Gone, "deleted or protected post")
	}
	return more, nil
}
