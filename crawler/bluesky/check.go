package bluesky

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/checkup"
)

// ownHandle is the service's own account. It is resolved if the feed needs no handle.
const ownHandle = "bsky.app"

// The names of the calls in a report.
const (
	trendsCall  = "getTrends"
	handleCall  = "resolveHandle"
	feedCall    = "getFeed"
	repostsCall = "getBacklinks"
	viasCall    = "getManyToMany"
)

// CheckPrice is 0, as Bluesky is free.
func (s *Source) CheckPrice() crawler.Money { return 0 }

// Check makes each call once, and asks for a second page where there is one. The
// topic is the address of a feed, or empty for that of the first trend. What the
// service does is in the report. The error is for a bad topic, or from ctx.
func (s *Source) Check(ctx context.Context, topic string) (crawler.CheckReport, error) {
	if _, err := s.Query(topic); topic != "" && err != nil {
		return crawler.CheckReport{}, err
	}
	c := checker{Source: s, Run: checkup.Run{Now: s.now, Remaining: "RateLimit-Remaining"}}
	c.Report.Source = s.Terms().Name
	link := cmp.Or(topic, c.checkTrends(ctx))
	posts := c.checkFeed(ctx, link)
	if len(posts) == 0 {
		c.Skip(repostsCall, "there is no post to try it on")
		c.Skip(viasCall, "there is no post to try it on")
		return c.Report, ctx.Err()
	}
	post := slices.MaxFunc(posts, func(a, b crawler.Original) int { return cmp.Compare(a.Retweets, b.Retweets) })
	if c.Report.Ready = c.checkIndex(ctx, post); c.Report.Ready {
		c.Report.Route = s.Terms().Routes[0].Name
	}
	return c.Report, ctx.Err()
}

// A checker is a check under way.
type checker struct {
	*Source
	checkup.Run
}

// checkTrends returns the link of the first trend that is a feed, or "".
func (c *checker) checkTrends(ctx context.Context) (link string) {
	var trends []crawler.Trend
	result := c.Try(ctx, checkup.Call{
		Name: trendsCall, IfFails: "no topics are found",
		Make: func(ctx context.Context) (err error) {
			trends, err = c.Trends(ctx, nil)
			return err
		},
	})
	i := slices.IndexFunc(trends, func(t crawler.Trend) bool { return isFeed(t.Query) })
	if !result.Usable || i < 0 {
		return ""
	}
	return trends[i].Query
}

// checkFeed returns the posts on the first pages of a feed.
func (c *checker) checkFeed(ctx context.Context, link string) (posts []crawler.Original) {
	owner, key, _ := parseFeed(link) // with no link, there is no owner
	handle, did := cmp.Or(owner, ownHandle), ""
	if strings.HasPrefix(owner, "did:") {
		handle, did = ownHandle, owner
	}
	c.Try(ctx, checkup.Call{
		Name: handleCall, IfFails: "a feed whose address has a handle cannot be read",
		Make: func(ctx context.Context) error {
			resolved, err := c.resolve(ctx, handle)
			did = cmp.Or(did, resolved)
			return err
		},
	})
	if owner == "" || did == "" {
		c.Skip(feedCall, "there is no feed to try it on")
		return nil
	}
	c.tryPages(ctx, feedCall, "the topic has no posts", func(ctx context.Context, from string) (string, error) {
		found, next, err := c.readFeed(ctx, did, key, from)
		posts = append(posts, found...)
		if err == nil && len(posts) == 0 && next == "" {
			err = errors.New("the feed is empty")
		}
		return next, explainFeed(err, true)
	})
	return posts
}

// checkIndex reports whether the index gives a post's reposts.
func (c *checker) checkIndex(ctx context.Context, post crawler.Original) bool {
	found := 0
	usable := c.tryPages(ctx, repostsCall, "no reposts are collected",
		func(ctx context.Context, from string) (string, error) {
			page, err := c.backlinks(ctx, post, pageSize, from)
			found += len(page.reposts)
			return page.next, err
		})
	if usable && found == 0 {
		c.Differ(crawler.Finding{What: "the feed's most reposted post has no reposts", Effect: "try a busier feed"})
	}
	c.checkVias(ctx, post)
	return usable && found > 0
}

func (c *checker) checkVias(ctx context.Context, post crawler.Original) {
	found := 0
	usable := c.tryPages(ctx, viasCall, "reposts are stored without parents",
		func(ctx context.Context, from string) (string, error) {
			page, err := c.vias(ctx, post, from)
			found += len(page.reposts)
			return page.next, err
		})
	if usable && found == 0 && post.Retweets < manyReposts { // with more, the sign noVias has spoken
		c.Differ(crawler.Finding{
			What: "the post has few reposts and no via, so parents are untested", Effect: "try a busier feed",
		})
	}
}

// tryPages tries a call's first page and, if there is one, its second. It reports
// whether all that it tried was usable.
func (c *checker) tryPages(ctx context.Context, name, ifFails string,
	page func(ctx context.Context, from string) (next string, err error),
) bool {
	from := ""
	call := checkup.Call{Name: name, IfFails: ifFails, Make: func(ctx context.Context) error {
		next, err := page(ctx, from)
		if err == nil {
			from = next
		}
		return err
	}}
	return c.TryPages(ctx, call, func() bool { return from != "" }).Usable
}
