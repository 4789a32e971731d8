package x

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/checkup"
	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/data"
)

const (
	// checkSpan is how far back a check searches.
	checkSpan = 24 * time.Hour
	// settled is how old a post must be for a check to expect its retweets in search.
	settled = 10 * time.Minute
)

// CheckPrice is the most that Check can cost.
func (s *Source) CheckPrice() crawler.Money {
	// In pages of the smallest size. A request for retweets may be paid for under
	// each set of field names, and in a search the newer set may cost double.
	const originals, searches, lookups = 2, 2 * (1 + 2), 2 * (1 + 1)
	posts := crawler.Money((originals + searches + lookups) * minSearchPage)
	return crawler.Money(len(s.config.WOEIDs))*trendsPrice + s.countPrice() + posts*s.config.PostPrice
}

// Check makes each call once, and asks for a second page where there is one. It
// tries each route on a retweeted post of the topic or, if that is empty, of the first
// trend. What X does is in the report. The error is for a bad topic, or from ctx.
func (s *Source) Check(ctx context.Context, topic string) (crawler.CheckReport, error) {
	var query string
	if topic != "" {
		var err error
		if query, err = s.Query(topic); err != nil {
			return crawler.CheckReport{}, err
		}
	}
	c := checker{Source: s, Run: checkup.Run{
		Now: s.config.Now, Remaining: remainingHeader, AlwaysLimited: true, Secret: s.config.Token,
	}}
	c.Report.Source = s.Terms().Name
	end := s.config.Now().Add(-s.Terms().Lag).Truncate(time.Second)
	c.span = data.Interval{Start: end.Add(-checkSpan), End: end}
	c.query = cmp.Or(query, c.checkTrends(ctx))

	posts := c.checkTopic(ctx)
	reached := true // by a crawl, which takes the routes in order
	for route, about := range s.Terms().Routes {
		state := c.checkRoute(ctx, route, posts)
		if reached && state == givesRetweets {
			c.Report.Ready, c.Report.Route = true, about.Name
		}
		reached = reached && state == givesNone
	}
	if c.Halted {
		c.Report.Ready, c.Report.Route = false, ""
	}
	return c.Report, ctx.Err()
}

// A checker is a check under way.
type checker struct {
	*Source
	checkup.Run
	query string
	span  data.Interval
}

// pay buys small pages, and keeps within CheckPrice.
func (c *checker) pay(least, most crawler.Money, send func(crawler.Money) (crawler.Money, error)) error {
	granted := max(least, min(most, minSearchPage*c.config.PostPrice))
	if c.Report.Spent+granted > c.CheckPrice() {
		return checkup.ErrSpent
	}
	cost, err := send(granted)
	c.Report.Spent += cost
	return err
}

// checkTrends returns the query for the first trend, or "".
func (c *checker) checkTrends(ctx context.Context) (query string) {
	c.Try(ctx, checkup.Call{Name: "trends", IfFails: "no topics are found", Make: func(ctx context.Context) error {
		trends, err := c.Trends(ctx, c.pay)
		for _, t := range trends {
			query = cmp.Or(query, t.Query)
		}
		return err
	}})
	return query
}

// fetcher returns a call that gets the next page of a request, and adds it to got.
func (c *checker) fetcher(name, ifFails string, req crawler.Request, got *crawler.Page) checkup.Call {
	req.Query, req.Window = c.query, c.span
	return checkup.Call{Name: name, IfFails: ifFails, Make: func(ctx context.Context) error {
		req.Cursor = got.Next
		page, err := c.Fetch(ctx, req, c.pay)
		if err == nil {
			got.Originals, got.Retweets = append(got.Originals, page.Originals...), append(got.Retweets, page.Retweets...)
			got.Count, got.Next, got.Warning = got.Count+page.Count, page.Next, page.Warning
		}
		return err
	}}
}

// checkTopic tries the search for a topic's retweeted posts, which it returns, and the counts.
func (c *checker) checkTopic(ctx context.Context) []crawler.Original {
	const searchCall, countsCall = "search for posts", "counts"
	if c.query == "" {
		c.Skip(searchCall, "there is no topic to try it on")
		c.Skip(countsCall, "there is no topic to try it on")
		return nil
	}
	var posts, counts crawler.Page
	older := data.Interval{Start: c.span.Start, End: c.span.End.Add(-settled)}
	search := c.fetcher(searchCall, "only keyword search can find retweets",
		crawler.Request{Job: crawler.FindOriginals, Span: older}, &posts)
	if c.TryPages(ctx, search, func() bool { return posts.Next != nil }).Usable && len(posts.Originals) == 0 {
		c.Differ(crawler.Finding{
			What: "the topic has no retweeted post in the last day", Effect: "name a busier topic, to try every route",
		})
	}
	count := c.fetcher(countsCall, "topics cannot be priced or capped",
		crawler.Request{Job: crawler.CountRetweets, Span: c.span}, &counts)
	result := c.Try(ctx, count)
	if result.Usable && !result.Shows(noCount) && counts.Count == 0 && len(posts.Originals) > 0 {
		c.Differ(crawler.Finding{What: "it counts no retweets, though there are some", Effect: "prices come out as 0"})
	}
	return posts.Originals
}

// A routeState is what a check finds of a route.
type routeState int

const (
	givesRetweets routeState = iota
	givesNone                // a crawl moves on to the next route, if there are retweets to be had
	holdsUp                  // it fails in another way, or was not tried; a crawl does not move on
)

// checkRoute tries a route on the most retweeted of the posts.
func (c *checker) checkRoute(ctx context.Context, route int, posts []crawler.Original) routeState {
	const movesOn = "a crawl moves on to the next route, if any"
	about := c.Terms().Routes[route]
	if c.query == "" || about.ViaOriginals && len(posts) == 0 {
		c.Skip(about.Name, "there is no post to try it on")
		return holdsUp
	}
	req := crawler.Request{Job: crawler.FindRetweets, Route: route, Span: c.span}
	if len(posts) > 0 {
		most := slices.MaxFunc(posts, func(a, b crawler.Original) int { return cmp.Compare(a.Retweets, b.Retweets) })
		req.Originals = []crawler.Original{most}
	}
	var got crawler.Page
	call := c.fetcher(about.Name, "a crawl that needs this route gets no retweets", req, &got)
	// The paging of search has been tried on the posts.
	result := c.TryPages(ctx, call, func() bool { return route == byLookup && got.Next != nil })
	switch {
	case !result.Usable:
		return holdsUp
	case len(got.Retweets) > 0:
		return givesRetweets
	case result.Shows(sense.EmptyPage) || result.Shows(gonePost): // the line already says so
	case got.Warning != "":
		c.Fail(crawler.Finding{What: "its search operator is refused", Detail: got.Warning, Effect: movesOn})
	case len(posts) > 0:
		c.Fail(crawler.Finding{What: "it hides retweets that exist", Effect: movesOn})
	default:
		c.Differ(crawler.Finding{What: "it found no retweets", Effect: "the topic may have none"})
	}
	return givesNone
}
