package crawler

import (
	"fmt"
	"slices"
	"time"

	"github.com/tapdip/tapdip/data"
)

// refusedRest is how long a topic that the service refused is left alone,
// before a new run asks again.
const refusedRest = time.Hour

// loadState reads the folder's state, and checks that it suits the source.
func (c *crawl) loadState() (err error) {
	d := c.writer.Dataset()
	if c.state, err = readState(d); err != nil {
		return fmt.Errorf("%s: %w", c.Dir, err)
	}
	if c.gauges, err = readGauges(d); err != nil {
		return fmt.Errorf("%s: %w", c.Dir, err)
	}
	switch s := c.state; {
	case s.Source != "" && s.Source != c.terms.Name:
		return fmt.Errorf("%s holds a crawl of %s, not %s; choose another folder", c.Dir, s.Source, c.terms.Name)
	case c.terms.synthetic() && s.Scope != "" && s.Scope != c.terms.Scope:
		return fmt.Errorf("%s holds another simulation (%s, not %s); choose another folder", c.Dir, s.Scope, c.terms.Scope)
	case s.Source != "" && s.KnownNetwork != c.terms.KnownNetwork && c.crawledBefore():
		return fmt.Errorf("%s holds a simulation of another world, by another release; choose another folder", c.Dir)
	case c.terms.synthetic() && slices.ContainsFunc(d.Topics(), func(t data.Topic) bool { return !t.Synthetic }):
		return fmt.Errorf("%s holds real data, which must not be mixed with synthetic data; choose another folder", c.Dir)
	}
	c.state.Version = stateVersion
	c.state.Source = c.terms.Name
	c.state.KnownR, c.state.KnownNetwork = c.terms.KnownR, c.terms.KnownNetwork
	if c.terms.synthetic() {
		c.state.Scope = c.terms.Scope // even a run that never polls belongs to one simulation
	}
	c.state.Budget = c.Budget
	if c.Clock != nil && !c.state.LastPoll.IsZero() {
		c.Clock.Advance(c.state.LastPoll.Add(c.Poll))
	}
	return nil
}

// loadTopics takes up the folder's topics where the last run left them.
func (c *crawl) loadTopics() error {
	d := c.writer.Dataset()
	var trending []string
	if _, err := get(d, trendingKey, &trending); err != nil {
		return err
	}
	spells := map[string][]*topic{} // the times that a topic has trended, by folded name
	for _, stored := range d.Topics() {
		t := &topic{Topic: stored}
		crawled, err := get(d, progressKey(t.Name), &t.progress)
		if err != nil {
			return fmt.Errorf("%s: %w", c.Dir, err)
		}
		if !crawled {
			continue // it was imported
		}
		if t.Route < 0 || t.Route >= len(c.terms.Routes) {
			return fmt.Errorf("%s: topic %q was collected by a route that source %s does not have", c.Dir, t.Name, c.terms.Name)
		}
		if slices.Contains(trending, t.Name) {
			c.trending = append(c.trending, t)
		}
		c.recent = append(c.recent, t)
		t.folded = foldName(t.Label)
		spells[t.folded] = append(spells[t.folded], t)
	}
	for _, n := range c.Topics {
		t, err := c.addNamed(n, spells[foldName(n.Name)])
		if err != nil {
			return err
		}
		spells[t.folded] = append(spells[t.folded], t)
	}
	for _, t := range c.recent {
		if err := c.activate(t); err != nil {
			return err
		}
	}
	return c.commit(nil, nil, nil)
}

// addNamed adds a topic that the user named. Of the spells that already have the
// name, one within three days of the trend time is taken to be the same.
func (c *crawl) addNamed(n NamedTopic, spells []*topic) (*topic, error) {
	at := n.TrendTime.Truncate(time.Second).UTC()
	var t *topic
	nearest := rememberFor
	for _, s := range spells {
		if apart := s.TrendTime.Sub(at).Abs(); apart <= nearest {
			t, nearest = s, apart
		}
	}
	switch {
	case t == nil:
		query, err := c.Source.Query(n.Name)
		if err != nil {
			return nil, fmt.Errorf("topic %q: %w", n.Name, err)
		}
		t = c.newTopic(Trend{Name: n.Name, Query: query}, at)
	case t.TrendTime.Equal(at) && !t.TrendTimeUnknown:
		return t, nil
	case len(t.Watched) > 0 || t.Retweets > 0:
		return nil, fmt.Errorf("%s already has retweets of %q around the trend time %s, not %s; choose another folder",
			c.Dir, t.Name, stamp(t.TrendTime), stamp(at))
	default: // nothing is stored yet, so it can start again around the new time
		t.progress = progress{
			Label: t.Label, LastSeen: t.LastSeen, Window: c.Window, Seed: c.Seed, Cost: t.Cost, Chunks: t.Chunks,
		}
	}
	t.Named, t.TrendTime, t.TrendTimeUnknown = true, at, false
	t.Frontier = t.window().Start
	return t, c.commit(t, nil, nil)
}

// activate puts a topic on the collector's list, if there is work for it.
func (c *crawl) activate(t *topic) error {
	// A source that forgets nothing can fill the gaps.
	t.refill = len(t.Lost) > 0 && c.terms.Reach == 0 && c.terms.Routes[t.Route].Resurvey == 0
	if t.refill && t.Done {
		c.reopen(t)
	}
	skipped := t.TrendTimeUnknown && !t.Begun && !c.CollectUnknown
	resting := t.failed() && c.now().Sub(t.FailedAt) < refusedRest
	if t.Done || skipped || resting {
		return nil
	}
	t.FailedAt = time.Time{}
	c.active = append(c.active, t)
	return t.readOriginals(c.writer.Dataset())
}

// reopen takes a topic that has no work left back to its start, to fill its gaps.
// Under a cap, a half with a gap is counted again: its share came from a count
// of only the part that was in reach.
func (c *crawl) reopen(t *topic) {
	if c.MaxRetweets > 0 && t.Lost[0].Start.Before(t.TrendTime) {
		t.Shares[beforeTrend] = 0
	}
	if c.MaxRetweets > 0 && t.Lost[len(t.Lost)-1].End.After(t.TrendTime) {
		t.Shares[afterTrend] = 0
	}
	t.Done, t.refill = false, false
	t.Lost, t.Problem = nil, ""
	t.Frontier, t.Surveyed = t.window().Start, time.Time{}
}

// stamp spells a time for messages.
func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }
