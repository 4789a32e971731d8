package crawler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/tapdip/tapdip/data"
)

// A Quote says about what a crawl would cost.
type Quote struct {
	Synthetic bool         `json:"synthetic"`
	Topics    []TopicQuote `json:"topics"`
	// Cost is for all the topics, and PollsPerDay for a day of polling.
	Cost        Money `json:"cost"`
	PollsPerDay Money `json:"polls_per_day"`
	// Spent is what the quote itself cost, and Left what the budget has after it.
	Spent    Money    `json:"spent"`
	Left     Money    `json:"budget_left"`
	Warnings []string `json:"warnings"`
}

// A TopicQuote prices one topic.
type TopicQuote struct {
	Topic string `json:"topic"`
	Query string `json:"query"`
	// Counted is the service's count for the part of the window that is past.
	// Retweets stretches that over the whole window, and applies the cap. Both
	// are 0 for a free service, which is not asked.
	Counted  int   `json:"counted"`
	Retweets int   `json:"retweets"`
	Cost     Money `json:"cost"`
}

// Estimate prices the named topics and, unless NoPoll is set, the current
// trends as if each had just begun. It stores no topic. A service that charges
// also charges for counting: that comes out of the budget, and is recorded in
// the folder. For other services the folder is not touched.
func Estimate(ctx context.Context, config Config) (q Quote, err error) {
	if err := config.Check(); err != nil {
		return Quote{}, err
	}
	if !config.Source.Terms().billed() {
		scratch, err := os.MkdirTemp("", "tapdip-quote-")
		if err != nil {
			return Quote{}, err
		}
		defer os.RemoveAll(scratch)
		config.Dir = scratch
	}
	config.Once = true
	c, err := open(config)
	if err != nil {
		return Quote{}, err
	}
	defer func() { err = errors.Join(err, c.writer.Close()) }()
	q, err = c.quote(ctx)
	if stored := c.commit(nil, nil, nil); err == nil {
		err = stored
	}
	q.Left = max(0, c.Budget-c.state.Spent)
	q.Warnings = append([]string{}, c.warnings...)
	return q, err
}

// quote lists the topics, and prices each while the budget lasts.
func (c *crawl) quote(ctx context.Context) (Quote, error) {
	q := Quote{Synthetic: c.terms.synthetic(), Topics: []TopicQuote{}}
	topics := slices.Clone(c.Topics)
	for _, n := range topics {
		query, err := c.Source.Query(n.Name)
		if err != nil {
			return q, fmt.Errorf("topic %q: %w", n.Name, err)
		}
		q.Topics = append(q.Topics, TopicQuote{Topic: n.Name, Query: query})
	}
	if !c.NoPoll {
		var trends []Trend
		if err := c.persist(ctx, func() (err error) {
			before := q.Spent
			trends, err = c.Source.Trends(ctx, c.pay(&q.Spent))
			q.PollsPerDay = Money(float64(q.Spent-before) * float64(24*time.Hour) / float64(c.Poll))
			return err
		}); err != nil {
			return q, fmt.Errorf("cannot read the trends: %w", err)
		}
		for _, t := range trends {
			topics = append(topics, NamedTopic{Name: t.Name, TrendTime: c.now()})
			q.Topics = append(q.Topics, TopicQuote{Topic: t.Name, Query: t.Query})
		}
	}
	if c.terms.RetweetPrice <= 0 {
		return q, nil
	}
	for i := range topics {
		err := c.price(ctx, &q.Topics[i], topics[i].TrendTime, &q.Spent)
		var f *Failure
		refusesAll := errors.As(err, &f) && (f.Action == Stop || f.Action == Pause)
		switch {
		case errors.Is(err, errBudget):
			c.warn("the budget ran out with %d topics not priced", len(topics)-i)
			q.Topics = q.Topics[:i]
			return q, nil
		case ctx.Err() != nil || refusesAll:
			return q, cmp.Or(ctx.Err(), err)
		case err != nil:
			c.warn("%s is not priced: %v", topics[i].Name, err)
		}
		q.Cost += q.Topics[i].Cost
	}
	return q, nil
}

// price counts a topic's retweets so far, and fills in q. It adds what that cost to *spent.
func (c *crawl) price(ctx context.Context, q *TopicQuote, trend time.Time, spent *Money) error {
	now := c.now()
	trend = trend.Truncate(time.Second)
	window := data.Interval{Start: trend.Add(-c.Window), End: trend.Add(c.Window)}
	if c.terms.Reach > 0 {
		window.Start = later(window.Start, now.Add(reachMargin-c.terms.Reach).Truncate(time.Second))
	}
	past := data.Interval{Start: window.Start, End: earlier(window.End, now.Add(-c.terms.Lag).Truncate(time.Second))}
	if past.Duration() <= 0 {
		return errors.New("its window has not begun, or is out of the service's reach")
	}
	req := Request{Job: CountRetweets, Query: q.Query, Span: past, Window: window}
	for {
		var page Page
		if err := c.persist(ctx, func() (err error) {
			page, err = c.Source.Fetch(ctx, req, c.pay(spent))
			return err
		}); err != nil {
			return err
		}
		q.Counted += page.Count
		if page.Next == nil {
			break
		}
		req.Cursor = page.Next
	}
	q.Retweets = int(float64(q.Counted) * float64(window.Duration()) / float64(past.Duration()))
	if c.MaxRetweets > 0 {
		q.Retweets = min(q.Retweets, c.MaxRetweets)
	}
	q.Cost = Money(q.Retweets) * c.terms.RetweetPrice
	if q.Counted == 0 {
		return errors.New("the service counts no retweets, which may mean that its search hides them")
	}
	return nil
}

// persist calls try again after rate limits and a few passing faults.
func (c *crawl) persist(ctx context.Context, try func() error) error {
	var b backoff
	for c.sleep(ctx, b.notBefore, nil) {
		err := try()
		if err == nil {
			return nil
		}
		action, stop := c.triage(ctx, err, &b)
		if action == Retry {
			b.fail(c.now(), time.Minute)
		}
		if stop != nil || action == SkipTopic || b.failures >= patience {
			return cmp.Or(stop, err)
		}
	}
	return ctx.Err()
}
