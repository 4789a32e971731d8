package crawler

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// The paper's settings.
const (
	DefaultPoll   = 5 * time.Minute
	DefaultWindow = 72 * time.Hour
)

// Limits that keep the arithmetic on times and money exact.
const (
	maxWindow = 365 * 24 * time.Hour
	maxCap    = 1e9 // of Config.MaxRetweets
)

// Config says what to crawl. Source and Dir are required.
type Config struct {
	Source Source
	// Dir is the dataset's folder. It is made if it is missing.
	Dir string
	// Budget is the most that all runs on Dir may spend together. It is
	// required if the source charges.
	Budget Money

	// Poll is the time between polls of the trends; 0 means DefaultPoll.
	Poll time.Duration
	// PollFor, if not 0, ends the polls that long after the folder's first. The
	// run ends when the topics found by then are complete.
	PollFor time.Duration
	// NoPoll leaves the trends alone: only known topics are collected.
	NoPoll bool
	// Topics are collected whether they trend or not.
	Topics []NamedTopic
	// CollectUnknown also collects the topics whose trend time is unknown.
	CollectUnknown bool

	// Window is how much to collect on each side of a new topic's trend time,
	// in whole seconds; 0 means DefaultWindow.
	Window time.Duration
	// MaxRetweets, if not 0, samples time slices so that a topic yields about
	// that many retweets. A topic then begins only if the budget can finish it.
	MaxRetweets int
	// Seed places the sampled slices.
	Seed uint64
	// NoUsers stores no account ids, and a digest in place of each post ID that
	// holds one. Once a run on Dir has set it, all later runs must.
	NoUsers bool

	// Once ends the run as soon as it has polled and nothing more is due.
	Once bool
	// Clock, if not nil, stands in for real time.
	Clock Clock
	// Note and Warn, if not nil, hear of events as they happen, one at a time.
	Note, Warn func(message string)
}

// A NamedTopic is a topic whose trend time the user supplies.
type NamedTopic struct {
	Name      string
	TrendTime time.Time
}

// A Clock is a simulated time that stands still until it is moved.
type Clock interface {
	Now() time.Time
	// Advance moves the clock to t, unless that is in its past.
	Advance(t time.Time)
}

// Check reports the first setting that is missing or makes no sense.
func (c Config) Check() error {
	if c.Source == nil || c.Dir == "" {
		return errors.New("a crawl needs a source and a folder")
	}
	terms := c.Source.Terms()
	switch {
	case len(terms.Routes) == 0:
		return fmt.Errorf("source %s has no route to retweets", terms.Name)
	case c.Budget < 0, c.Budget == 0 && terms.billed():
		return fmt.Errorf("source %s charges %v for 1,000 posts, so it needs a budget above 0",
			terms.Name, 1000*terms.RetweetPrice)
	case c.Poll < 0 || c.PollFor < 0:
		return errors.New("the times for polling must not be negative")
	case c.Window < 0 || c.Window > maxWindow || c.Window%time.Second != 0:
		return fmt.Errorf("the window must be whole seconds, up to a year, not %v", c.Window)
	case c.MaxRetweets < 0 || c.MaxRetweets == 1 || c.MaxRetweets > maxCap:
		return fmt.Errorf("the cap on a topic's retweets must be from 2 to a billion, not %d", c.MaxRetweets)
	case c.MaxRetweets > 0 && terms.Routes[0].Unsliced:
		return fmt.Errorf("source %s cannot be asked for slices of time, so its topics cannot be capped", terms.Name)
	case c.Budget > 0 && c.topicPrice(terms) > c.Budget:
		return fmt.Errorf("a topic of %d retweets needs %v, more than the budget of %v; lower the cap or raise the budget",
			c.MaxRetweets, c.topicPrice(terms), c.Budget)
	}
	return nil
}

func (c Config) withDefaults() Config {
	c.Poll, c.Window = cmp.Or(c.Poll, DefaultPoll), cmp.Or(c.Window, DefaultWindow)
	return c
}

// now is the time by the wall clock, which, unlike the monotonic one, goes on
// while the machine sleeps.
func (c *Config) now() time.Time {
	if c.Clock != nil {
		return c.Clock.Now()
	}
	return time.Now().UTC()
}
