package x

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/postid/snowflake"
)

const (
	// maxChain is how many pages one chain of tokens is followed for, if a fresh
	// start is possible. Old chains have been seen to shrink to a post a page.
	maxChain = 200
	// maxRestarts is how often a search may start afresh with nothing gained.
	maxRestarts = 8
	// maxIdle is how many tokens that brought nothing are remembered.
	maxIdle = 16
)

// The bounds of max_results.
const (
	minSearchPage  = 10
	maxPage        = 100
	maxArchivePage = 500
)

// A cursor is the place to go on from in any job.
type cursor struct {
	pager
	Original int   `json:"original,omitempty"` // the first one of this search or lookup
	Found    bool  `json:"found,omitempty"`    // the job has had a retweet
	Check    check `json:"check,omitempty"`
	Counted  int64 `json:"counted,omitempty"` // the seconds that counts have covered
	Gone     int   `json:"gone,omitempty"`    // the originals whose retweets could not be listed
}

// A pager reads all of one search, whatever its page tokens do. Results come
// newest first, so without a token it can still go on: by ending the span just
// after the oldest post so far.
type pager struct {
	Token string        `json:"token,omitempty"`
	Span  data.Interval `json:"span,omitzero"` // that Token belongs to
	// Oldest is the least ID so far, and ChainOldest the least in this chain.
	Oldest      int64 `json:"oldest,string,omitempty"`
	ChainOldest int64 `json:"chain_oldest,string,omitempty"`
	Pages       int   `json:"pages,omitempty"`
	// Idle holds the latest tokens that brought nothing, to notice a loop.
	Idle     []string `json:"idle,omitempty"`
	Restarts int      `json:"restarts,omitempty"`
}

// rest returns the part of span that may hold posts not yet read.
func (p *pager) rest(span data.Interval) data.Interval {
	if ms, ok := snowflake.Time(strconv.FormatInt(p.Oldest, 10)); ok {
		if end := time.Unix(ms/1000+1, 0).UTC(); end.Before(span.End) {
			span.End = end
		}
	}
	return span
}

// restart drops the chain of tokens, to go on from the oldest post so far.
func (p *pager) restart() { *p = pager{Oldest: p.Oldest, Restarts: p.Restarts + 1} }

// advance takes in a page, and reports whether there may be more.
func (p *pager) advance(reply *postsReply) bool {
	oldest, next := reply.oldest(), reply.Meta.next()
	gained := oldest != 0 && (p.Oldest == 0 || oldest < p.Oldest)
	if gained {
		p.Oldest, p.Restarts = oldest, 0
	}
	repeated := oldest != 0 && p.ChainOldest != 0 && oldest >= p.ChainOldest
	if oldest != 0 {
		p.ChainOldest, p.Idle = oldest, nil
	}
	p.Idle = append(p.Idle[max(0, len(p.Idle)-maxIdle):], p.Token)
	p.Pages++
	restartHelps := p.rest(p.Span).End.Before(p.Span.End)
	switch {
	case next == "" && (!gained || len(reply.Data) < reply.asked): // the true end
		return false
	case next == "": // a full last page: X has been seen to drop the token
		p.restart()
	case repeated || slices.Contains(p.Idle, next): // the tokens go in a circle
		p.restart()
	case p.Pages >= maxChain && restartHelps, p.Pages >= 10*maxChain: // the chain is old
		p.restart()
	default:
		p.Token = next
	}
	return true
}

// A search is a query over a span.
type search struct {
	query    string
	span     data.Interval
	retweets bool // it is for retweets, not originals
	peek     bool // one small page is enough
}

var errCircles = errors.New("the page tokens go in circles")

// searchPage gets the next page of a search, and reports whether there may be more.
func (c call) searchPage(ctx context.Context, s search, p *pager) (*postsReply, bool, error) {
	// A token holds only for the span that it came with.
	if p.Token == "" || !p.Span.Start.Equal(s.span.Start) {
		*p = pager{Oldest: p.Oldest, Restarts: p.Restarts, Span: p.rest(s.span)}
	}
	if p.Span.Duration() <= 0 {
		return &postsReply{}, false, nil
	}
	l := listing{
		endpoint: &c.search, path: "2/tweets/search/" + c.index(), query: bounded(s.query, p.Span),
		least: minSearchPage, most: maxPage, retweets: s.retweets,
	}
	l.query.Set("sort_order", "recency")
	if p.Token != "" {
		l.query.Set("next_token", p.Token)
	}
	stuck := p.Restarts >= maxRestarts
	if stuck || s.peek {
		l.most = l.least
	} else if c.config.FullArchive {
		l.most = maxArchivePage
	}
	reply, err := c.list(ctx, l)
	switch {
	case errors.Is(err, errPageToken) && !stuck:
		sense.From(ctx).Note(refusedToken, true)
		p.restart()
		return &postsReply{}, true, nil
	case err != nil:
		return nil, false, err
	case reply.Meta == nil && len(reply.Data) == 0:
		return nil, false, c.incomplete(reply.Errors)
	}
	inspectSearch(sense.From(ctx), reply)
	more := p.advance(reply)
	if p.Restarts > maxRestarts {
		return nil, false, errCircles
	}
	return reply, more, nil
}

// incomplete is the error for a reply with the status 200 that answers nothing.
func (c call) incomplete(problems []problem) error {
	reason := cmp.Or(problem{Errors: problems}.words(), "no reason given")
	return fmt.Errorf("the reply has no results: %s", c.redact(reason))
}

// bounded returns a query with both its bounds: X's defaults would cut it short.
func bounded(query string, span data.Interval) url.Values {
	return url.Values{
		"query":      {query},
		"start_time": {span.Start.UTC().Format(time.RFC3339)},
		"end_time":   {span.End.UTC().Format(time.RFC3339)},
	}
}
