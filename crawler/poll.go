package crawler

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/tapdip/tapdip/data"
)

const (
	// memory is how long a topic must be out of the trends to be new again.
	memory = 72 * time.Hour
	// maxMissed is how many poll intervals may pass with trend times still known.
	maxMissed = 3
)

// poller is what a run knows of its own polls.
type poller struct {
	backoff
	due    time.Time // of the last regular poll
	polled bool      // a poll has succeeded
	over   bool      // there will be no more
}

// poll is the step that reads the trends.
func (c *crawl) poll(ctx context.Context) (time.Time, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer c.wakeCollector()
	p, now := &c.poller, c.now()
	if p.over || c.PollFor > 0 && !c.state.FirstPoll.IsZero() && now.Sub(c.state.FirstPoll) >= c.PollFor {
		p.over = true
		return time.Time{}, nil
	}
	if p.due.IsZero() {
		p.due = now
	}
	p.due = p.due.Add(now.Sub(p.due).Truncate(c.Poll))
	if !c.canBegin() {
		p.polled = true
		return p.due.Add(c.Poll), nil // it could only find topics that cannot be paid for
	}

	c.mu.Unlock()
	trends, err := c.Source.Trends(ctx, c.pay(new(Money)))
	seen := c.now().Truncate(time.Second)
	c.mu.Lock()

	if err != nil {
		return c.pollFailed(ctx, err)
	}
	c.answers++
	p.backoff, p.polled = backoff{}, true
	if len(c.active) == 0 {
		c.state.Paused = ""
	}
	return p.due.Add(c.Poll), c.record(trends, seen)
}

func (c *crawl) wakeCollector() {
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *crawl) pollFailed(ctx context.Context, cause error) (time.Time, error) {
	p := &c.poller
	cause = fmt.Errorf("cannot read the trends: %w", cause)
	action, err := c.triage(ctx, cause, &p.backoff)
	if action == Retry || action == SkipTopic {
		p.fail(c.now(), c.Poll)
		switch {
		case !p.polled && (action == SkipTopic || c.Once && p.failures >= patience):
			err = cause
		case p.failures == patience:
			c.warn("%v; trying again", cause)
		}
	}
	if stored := c.commit(nil, nil, nil); err == nil {
		err = stored
	}
	return p.notBefore, err
}

// record stores a poll: its new topics, and when the old ones were last seen.
func (c *crawl) record(trends []Trend, now time.Time) error {
	last := c.state.LastPoll
	unknown := last.IsZero() || now.Sub(last) > maxMissed*c.Poll || c.state.Scope != c.terms.Scope
	for _, t := range c.trending {
		t.LastSeen = later(t.LastSeen, last)
	}
	c.recent = slices.DeleteFunc(c.recent, func(t *topic) bool { return now.Sub(t.LastSeen) > memory })

	var current []*topic
	var names []string
	added := 0
	for _, trend := range trends {
		t := c.recognise(trend)
		if t == nil {
			added++
			t = c.newTopic(trend, now)
			if t.TrendTimeUnknown = unknown; !unknown {
				c.note("%s %s began to trend", stamp(now), t.Name)
			}
			if err := errors.Join(c.commit(t, nil, nil), c.activate(t)); err != nil {
				return err
			}
		}
		current, names = append(current, t), append(names, t.Name)
	}
	for _, t := range c.trending {
		if !slices.Contains(current, t) {
			if err := c.commit(t, nil, nil); err != nil {
				return err
			}
		}
	}
	c.reportUnknown(unknown, added, now)
	c.trending, c.state.LastPoll, c.state.Scope = current, now, c.terms.Scope
	if c.state.FirstPoll.IsZero() {
		c.state.FirstPoll = now
	}
	more := checkpoints{}
	if err := set(more, trendingKey, names); err != nil {
		return err
	}
	return c.commit(nil, nil, more)
}

func (c *crawl) reportUnknown(unknown bool, topics int, now time.Time) {
	if !unknown || topics == 0 {
		return
	}
	if last := c.state.LastPoll; now.Sub(last) > maxMissed*c.Poll && !last.IsZero() {
		c.warn("%v passed without a poll, more than %d times the --poll of %v, so the trend times of %d new topics are unknown",
			now.Sub(last), maxMissed, c.Poll, topics)
	} else {
		c.note("%d topics were already trending, so their trend times are unknown", topics)
	}
}

// recognise returns the remembered topic that a trend is, or nil.
func (c *crawl) recognise(trend Trend) *topic {
	name := foldName(trend.Name)
	for _, t := range slices.Backward(c.recent) {
		if t.folded == name || t.Query == trend.Query && t.Query != "" {
			return t
		}
	}
	return nil
}

// foldName is the same for all spellings of a name that differ only in case.
func foldName(name string) string {
	return cases.Fold().String(norm.NFC.String(strings.TrimSpace(name)))
}

// newTopic makes and remembers a topic. A name that the dataset already has, as
// from an earlier spell of trending, gets the date after it.
func (c *crawl) newTopic(trend Trend, at time.Time) *topic {
	name := trend.Name
	for suffix := at.Format(time.DateOnly); ; suffix = stamp(at) {
		if _, taken := c.writer.Dataset().Topic(name); !taken {
			break
		}
		name += " (" + suffix + ")"
	}
	t := &topic{
		Topic:    data.Topic{Name: name, TrendTime: at, Source: c.terms.Name, Query: trend.Query, Synthetic: c.terms.synthetic()},
		progress: progress{Label: trend.Name, LastSeen: at, ServiceStart: trend.Started, Window: c.Window, Seed: c.Seed},
		folded:   foldName(trend.Name),
	}
	t.Reached = t.window().Start
	c.recent = append(c.recent, t)
	return t
}
