package x

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/crawler/internal/web"
)

// A call is the source with the means to pay for one call of its methods.
type call struct {
	*Source
	pay crawler.Pay
}

// send makes one request that costs from least to most. prepare returns the URL
// that the granted amount can pay for, and read the cost of a good reply.
func (c call) send(ctx context.Context, e *endpoint, least, most crawler.Money,
	prepare func(granted crawler.Money) *url.URL, read func(body []byte) (crawler.Money, error),
) error {
	if err := e.Check(c.config.Now()); err != nil {
		return err
	}
	return c.pay(least, most, func(granted crawler.Money) (crawler.Money, error) {
		reply, err := c.client.Get(ctx, prepare(granted), c.config.Token)
		now := c.config.Now()
		e.Shut(now.Add(e.spacing))
		lastAllowed := reply.Status == http.StatusOK && reply.Header.Get(remainingHeader) == "0"
		if reset, ok := reply.Reset(resetHeader, now); ok && lastAllowed {
			e.Shut(reset)
		}
		if err == nil && reply.Status != http.StatusOK {
			return 0, c.failure(reply, now) // failed requests are free
		}
		cost := granted // unless the reply shows that it was less
		if !reply.Sent {
			cost = 0
		} else if err == nil {
			var billed crawler.Money
			if billed, err = read(reply.Body); err == nil {
				cost = billed
			}
		}
		if err != nil {
			return cost, errors.New(c.redact(err.Error()))
		}
		return cost, nil
	})
}

// get makes a request that has a fixed price.
func get[T any](ctx context.Context, c call, e *endpoint, price crawler.Money,
	path string, query url.Values, into *T,
) error {
	return c.send(ctx, e, price, price,
		func(crawler.Money) *url.URL { return web.Join(c.base, path, query) },
		func(body []byte) (crawler.Money, error) { return price, web.Decode(body, into) })
}

// A listing is a request that is paid for by the post.
type listing struct {
	endpoint    *endpoint
	path        string
	query       url.Values
	least, most int  // the bounds of max_results
	retweets    bool // it needs references; otherwise, counts of retweets
}

// list gets a page of posts, as large as the budget allows. It tries the other
// set of field names if X rejects or ignores those it sent, and keeps what works.
// A rate limit can put off that second try to a later call, which is then the last.
func (c call) list(ctx context.Context, l listing) (*postsReply, error) {
	reply, err := c.listAs(ctx, l, c.newNames)
	if errors.Is(err, errFieldNames) && !c.namesOnTrial {
		c.newNames, c.namesOnTrial = !c.newNames, true
		sense.From(ctx).Note(otherNames, true)
		reply, err = c.listAs(ctx, l, c.newNames)
	}
	if err == nil || errors.Is(err, errFieldNames) {
		c.namesOnTrial = false
	}
	if err == nil {
		c.inspect(sense.From(ctx), l, reply)
	}
	return reply, err
}

// listAs makes a listing's request with one set of field names.
func (c call) listAs(ctx context.Context, l listing, newNames bool) (*postsReply, error) {
	query, each := maps.Clone(l.query), c.config.PostPrice
	switch {
	case !newNames && l.retweets:
		query.Set("tweet.fields", "created_at,referenced_tweets,author_id,entities")
	case !newNames:
		query.Set("tweet.fields", "created_at,public_metrics")
	case l.retweets:
		// Under these names author_id is only an expansion, which is billed by the user.
		query.Set("post.fields", "created_at,entities")
		query.Set("expansions", "referenced_posts")
		each *= 2 // each retweet may bring its original, which may be billed
	default:
		query.Set("post.fields", "created_at,public_metrics")
	}
	var reply postsReply
	err := c.send(ctx, l.endpoint, crawler.Money(l.least)*each, crawler.Money(l.most)*each,
		func(granted crawler.Money) *url.URL {
			reply.asked = int(granted / each)
			query.Set("max_results", strconv.Itoa(reply.asked))
			return web.Join(c.base, l.path, query)
		},
		func(body []byte) (crawler.Money, error) {
			err := web.Decode(body, &reply)
			return crawler.Money(reply.billed()) * c.config.PostPrice, err
		})
	if err == nil && l.retweets && reply.lacksReferences() {
		cause := fmt.Errorf("the reply does not say what was retweeted: %w", errFieldNames)
		err = &crawler.Failure{Action: crawler.SkipTopic, Err: cause}
	}
	return &reply, err
}

// redact makes text from outside fit for a message: short, and without the token.
func (s *Source) redact(text string) string {
	token := s.config.Token
	plain, err := url.PathUnescape(token)
	if err != nil {
		plain = token
	}
	for _, form := range []string{token, plain, url.QueryEscape(token), strings.ReplaceAll(plain, "/", `\/`)} {
		text = strings.ReplaceAll(text, form, "[token]")
	}
	return web.Shorten(text)
}
