package x

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/sense"
)

type countsReply struct {
	Data []struct {
		Start  time.Time `json:"start"`
		End    time.Time `json:"end"`
		Tweets *int      `json:"tweet_count"`
		Posts  *int      `json:"post_count"`
	} `json:"data"`
	Meta   *meta     `json:"meta"`
	Errors []problem `json:"errors"`
}

func (s *Source) countPrice() crawler.Money {
	if s.config.FullArchive {
		return archiveCountPrice
	}
	return recentCountPrice
}

// count gets a page of the counts of a topic's retweets.
func (c call) count(ctx context.Context, req crawler.Request, at *cursor, page *crawler.Page) (bool, error) {
	const maxPages = 50 // a page covers a month
	query := bounded(req.Query+retweetsOnly, req.Span)
	query.Set("granularity", "day")
	if at.Token != "" {
		query.Set("next_token", at.Token)
	}
	var reply countsReply
	if err := get(ctx, c, &c.counts, c.countPrice(), "2/tweets/counts/"+c.index(), query, &reply); err != nil {
		return false, err
	}
	for _, bucket := range reply.Data {
		count := cmp.Or(bucket.Tweets, bucket.Posts)
		if sense.From(ctx).Note(noCount, count == nil); count != nil {
			page.Count += max(*count, 0)
		}
		at.Counted += int64(bucket.End.Sub(bucket.Start) / time.Second)
	}
	next := reply.Meta.next()
	at.Pages++
	counted := time.Duration(at.Counted) * time.Second
	switch {
	case reply.Meta == nil && len(reply.Data) == 0:
		return false, c.incomplete(reply.Errors)
	case next != "" && (next == at.Token || at.Pages > maxPages):
		return false, errCircles
	case next == "" && counted > 0 && counted < req.Span.Duration()-time.Minute:
		return false, errors.New("the counts stop short of the time asked for")
	}
	at.Token = next
	return next != "", nil
}
