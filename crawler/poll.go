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

	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/words"
)

const (
	// rememberFor is how long a topic must be out of the trends to be new again.
	rememberFor = 72 * time.Hour
	// maxMissed is how many poll intervals may pass with trend times still known.
	maxMissed = 3
	// unlisted is the status of a trend that has left the list.
	unlisted = "unlisted"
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
	timeUp := c.PollFor > 0 && !c.state.FirstPoll.IsZero() && now.Sub(c.state.FirstPoll) >= c.PollFor
	if p.over || timeUp {
		p.over = true
		return time.Time{}, nil
	}
	if p.due.IsZero() {
		p.due = now
	}
	// Polls keep to a grid of whole intervals from the first, however late this one is.
	p.due = p.due.Add(now.Sub(p.due).Truncate(c.Poll))
	if !c.canBegin() {
		p.polled = true
		return p.due.Add(c.Poll), nil // it could only find topics that cannot be paid for
	}

	ctx, signs := sense.With(ctx)
	c.mu.Unlock()
	trends, err := c.Source.Trends(ctx, c.pay(new(Money)))
	seen := c.now().Truncate(time.Second)
	c.mu.Lock()

	if ctx.Err() == nil && !isWait(err) {
		signs.Note(failedPoll, err != nil)
	}
	if err := c.takeIn(signs); err != nil {
		return time.Time{}, err
	}
	if err != nil {
		return c.pollFailed(ctx, err)
	}
	c.successes++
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

// pollFailed deals with an error from a poll, and returns when to try again.
func (c *crawl) pollFailed(ctx context.Context, cause error) (time.Time, error) {
	p := &c.poller
	cause = fmt.Errorf("cannot read the trends: %w", cause)
	action, err := c.triage(ctx, cause, &p.backoff)
	if action == Retry || action == SkipTopic {
		p.fail(c.now(), c.Poll)
		hopeless := action == SkipTopic || c.Once && p.failures >= patience
		switch {
		case hopeless && !p.polled:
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
	// With no recent poll of the same place to compare with, a new topic may have begun at any time.
	unknown := last.IsZero() || c.missedPolls(now) || c.state.Scope != c.terms.Scope
	for _, t := range c.trending {
		t.LastSeen = later(t.LastSeen, last)
	}
	c.recent = slices.DeleteFunc(c.recent, func(t *topic) bool { return now.Sub(t.LastSeen) > rememberFor })

	var current []*topic
	var names []string
	added := 0
	for _, trend := range trends {
		t := c.recognise(trend)
		if t == nil {
			added++
			t = c.newTopic(trend, now)
			if err := c.firstSeen(t, trend, unknown); err != nil {
				return err
			}
		}
		// Two trends may be one topic. The higher one speaks for it.
		if !slices.Contains(current, t) && t.setStatus(trend.Status, now) {
			if err := c.commit(t, nil, nil); err != nil {
				return err
			}
		}
		current, names = append(current, t), append(names, t.Name)
	}
	if err := c.recordDepartures(current, now); err != nil {
		return err
	}
	if unknown && added > 0 {
		c.reportUnknown(added, now)
	}
	c.trending = current
	c.state.LastPoll, c.state.Scope = now, c.terms.Scope
	if c.state.FirstPoll.IsZero() {
		c.state.FirstPoll = now
	}
	more := checkpoints{}
	if err := set(more, trendingKey, names); err != nil {
		return err
	}
	return c.commit(nil, nil, more)
}

// firstSeen stores a new topic from a poll. unknown means that the poll cannot time it.
func (c *crawl) firstSeen(t *topic, trend Trend, unknown bool) error {
	t.TrendTimeUnknown = unknown || trend.Late
	t.setStatus(trend.Status, t.TrendTime)
	switch {
	case unknown: // reportUnknown speaks for all of them
	case trend.Late:
		c.note("%s %s is first seen as %q, so its trend time is unknown", stamp(t.TrendTime), t.Name, trend.Status)
	default:
		c.note("%s %s began to trend", stamp(t.TrendTime), t.Name)
	}
	return errors.Join(c.commit(t, nil, nil), c.activate(t))
}

// recordDepartures stores the topics that have left the trends, whose LastSeen is now final.
func (c *crawl) recordDepartures(current []*topic, now time.Time) error {
	// After a crash in the middle of a poll, a listed topic may be missing from c.trending.
	for i, t := range slices.Concat(c.trending, c.recent) {
		if slices.Contains(current, t) {
			continue
		}
		inLastPoll := i < len(c.trending)
		changed := len(t.Statuses) > 0 && t.setStatus(unlisted, now)
		if inLastPoll || changed {
			if err := c.commit(t, nil, nil); err != nil {
				return err
			}
		}
	}
	return nil
}

// setStatus adds a status to the topic's history, and reports whether it is a change.
func (t *topic) setStatus(status string, now time.Time) bool {
	if n := len(t.Statuses); status == "" || n > 0 && t.Statuses[n-1].Status == status {
		return false
	}
	t.Statuses = append(t.Statuses, data.TrendStatus{Since: now, Status: status})
	return true
}

// missedPolls reports whether the last poll is too long ago to time new trends by.
func (c *crawl) missedPolls(now time.Time) bool {
	return !c.state.LastPoll.IsZero() && now.Sub(c.state.LastPoll) > maxMissed*c.Poll
}

// reportUnknown says why a poll's new topics have no trend times.
func (c *crawl) reportUnknown(topics int, now time.Time) {
	if c.missedPolls(now) {
		c.warn("%v passed without a poll, more than %d times the Config.Poll of %v, "+
			"so the trend times of %d new topics are unknown", now.Sub(c.state.LastPoll), maxMissed, c.Poll, topics)
	} else {
		c.note("the trend time is unknown for %s already trending", words.Counted(topics, "topic"))
	}
}

// recognise returns the remembered topic that a trend is, or nil.
func (c *crawl) recognise(trend Trend) *topic {
	name := foldName(trend.Name)
	for _, t := range slices.Backward(c.recent) {
		sameQuery := t.Query != "" && t.Query == trend.Query
		if t.folded == name || sameQuery {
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
		Topic: data.Topic{
			Name: name, TrendTime: at, Source: c.terms.Name, Query: trend.Query, Synthetic: c.terms.synthetic(),
		},
		progress: progress{Label: trend.Name, LastSeen: at, ServiceStart: trend.Started, Window: c.Window, Seed: c.Seed},
		folded:   foldName(trend.Name),
	}
	t.Frontier = t.window().Start
	c.recent = append(c.recent, t)
	return t
}
