package bluesky

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/crawler/internal/web"
)

// unstated stands for the status of a trend that has none. The lexicon makes it optional.
const unstated = "listed"

// The statuses that a trend has been seen to have.
var (
	risingStatuses = []string{"trending", "hot", unstated}
	lateStatuses   = []string{"saturating", "cooling", "stale"}
)

// Trends returns the top 25 trends. The query of each is the link to its feed.
func (s *Source) Trends(ctx context.Context, _ crawler.Pay) ([]crawler.Trend, error) {
	var reply struct {
		Trends []struct{ Topic, DisplayName, Link, StartedAt, Status string }
	}
	if err := get(ctx, s, &s.trends, "app.bsky.unspecced.getTrends", url.Values{"limit": {"25"}}, &reply); err != nil {
		return nil, err
	}
	tally := sense.From(ctx)
	var trends []crawler.Trend
	for _, t := range reply.Trends {
		name := strings.TrimSpace(cmp.Or(t.DisplayName, t.Topic))
		if name == "" {
			continue
		}
		// The start can be days before a topic is listed, so it is only shown, and may be missing.
		started, _ := parseTime(t.StartedAt)
		status := cmp.Or(strings.ToLower(web.Shorten(t.Status)), unstated)
		rising := slices.Contains(risingStatuses, status)
		link := t.Link
		if isFeed(link) { // a poll knows a renamed trend by its link, so that must not vary
			link, _, _ = strings.Cut(link, "?")
		}
		trends = append(trends, crawler.Trend{Name: name, Query: link, Started: started, Status: status, Late: !rising})

		tally.Note(noStatus, status == unstated)
		tally.Note(strangeStatus, !rising && !slices.Contains(lateStatuses, status))
		tally.Note(notAFeed, !isFeed(t.Link))
	}
	if len(trends) == 0 {
		return nil, errors.New("the list of trends is empty")
	}
	return trends, nil
}
