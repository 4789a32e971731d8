package x

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/crawler"
)

type trendsReply struct {
	Data []struct {
		Name string `json:"trend_name"`
	} `json:"data"`
	Errors []problem `json:"errors"`
}

// Trends returns the top 50 trends of each place. It fails unless every place
// has some: a short list would make old trends look new at the next poll.
func (s *Source) Trends(ctx context.Context, pay crawler.Pay) ([]crawler.Trend, error) {
	c := call{Source: s, pay: pay}
	var trends []crawler.Trend
	for _, woeid := range s.config.WOEIDs {
		var reply trendsReply
		query := url.Values{"max_trends": {"50"}, "trend.fields": {"trend_name"}}
		if err := get(ctx, c, &s.trends, trendsPrice, fmt.Sprint("2/trends/by/woeid/", woeid), query, &reply); err != nil {
			return nil, err
		}
		if len(reply.Data) == 0 {
			return nil, fmt.Errorf("WOEID %d: %w", woeid, c.incomplete(reply.Errors))
		}
		for _, t := range reply.Data {
			name := strings.TrimSpace(t.Name)
			if name != "" && !slices.ContainsFunc(trends, func(t crawler.Trend) bool { return t.Name == name }) {
				query, _ := s.Query(name) // a topic without one is refused when its turn comes
				trends = append(trends, crawler.Trend{Name: name, Query: query})
			}
		}
	}
	return trends, nil
}
