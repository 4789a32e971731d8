package crawler

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tapdip/tapdip/data"
)

// compactEvery is how stale the Parquet files may be during a crawl.
const compactEvery = time.Hour

// maxWarnings bounds the warnings that a long run keeps for its result.
const maxWarnings = 100

// An Ending says why a run ended.
type Ending string

// The endings.
const (
	Complete    Ending = "complete"  // no polls and no topics are left
	CaughtUp    Ending = "caught up" // nothing more is due yet, under Config.Once
	BudgetSpent Ending = "budget"    // the budget allows no more
)

// A Result is the status of the folder at the end of a run.
type Result struct {
	Ended Ending `json:"ended"`
	Status
	// Warnings are the first hundred that went to Config.Warn.
	Warnings []string `json:"warnings"`
}

// A crawl is one run. Its poller and its collector each hold the lock, except
// while they wait for the service.
type crawl struct {
	Config
	terms Terms
	wake  chan struct{} // tells the collector that there was a poll

	mu        sync.Mutex // guards all that follows
	writer    *data.Writer
	state     state
	gauges    gauges
	recent    []*topic // topics that a poll may recognise
	trending  []*topic // those in the last poll
	active    []*topic // topics with work left
	successes int      // how many requests have succeeded
	inFlight  Money    // set aside for requests that are under way
	poller    poller
	requests  backoff // of the collector, over all topics
	ended     Ending
	warnings  []string
	relayed   int // how many of the dataset's warnings have been passed on

	warnedOfNoUsers bool
}

// Run crawls until the work or the budget ends, the source says to stop, or
// ctx is cancelled. Whatever ends it, running it again goes on from there.
func Run(ctx context.Context, config Config) (result Result, err error) {
	c, err := open(config)
	if err != nil {
		return Result{}, err
	}
	defer func() { err = errors.Join(err, c.writer.Close()) }()
	if err := c.chooseUsers(); err != nil {
		return Result{}, err
	}
	if err := c.loadTopics(); err != nil {
		return Result{}, err
	}
	openEnded := c.MaxRetweets == 0 && !c.NoPoll
	if c.terms.billed() && openEnded && c.state.Spent == 0 {
		c.warn("topics are not capped, so the first busy one can use up the budget before its second half; " +
			"Config.MaxRetweets prevents that")
	}
	if c.Clock != nil {
		err = c.simulate(ctx)
	} else {
		err = c.runLive(ctx)
	}
	if errors.Is(err, errBudget) {
		c.ended, err = BudgetSpent, nil
		c.warn("stopped at %v of the budget of %v, which allows no more; run again with a larger Config.Budget to go on",
			c.state.Spent, c.Budget)
	}
	if stored := c.storeGauges(); err == nil {
		err = stored
	}
	if err != nil {
		return Result{}, err
	}
	status, err := statusOf(c.writer.Dataset())
	if err != nil {
		return Result{}, err
	}
	result = Result{Ended: c.ended, Status: status, Warnings: append([]string{}, c.warnings...)}
	return result, c.checkYield(status)
}

// open locks the folder, and reads its state.
func open(config Config) (*crawl, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	c := &crawl{Config: config.withDefaults(), terms: config.Source.Terms(), wake: make(chan struct{}, 1)}
	c.poller.over = c.NoPoll
	var err error
	if c.writer, err = data.OpenWriter(c.Dir); err != nil {
		return nil, err
	}
	c.relayDatasetWarnings()
	if err := c.loadState(); err != nil {
		return nil, errors.Join(err, c.writer.Close())
	}
	return c, nil
}

// checkYield refuses to call a crawl a success if all that it tried came to nothing.
func (c *crawl) checkYield(s Status) error {
	i := slices.IndexFunc(s.Topics, func(t TopicStatus) bool { return t.State == Empty || t.State == Failed })
	if i < 0 || s.Retweets > 0 || len(c.active) > 0 {
		return nil
	}
	return fmt.Errorf("no retweets were collected: topic %q: %s", s.Topics[i].Topic, s.Topics[i].Problem)
}

// compact is the step that keeps the Parquet files fresh. It runs halfway
// between two polls.
func (c *crawl) compact(ctx context.Context) (time.Time, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now().Add(compactEvery), c.writer.Compact(ctx)
}

func (c *crawl) note(format string, args ...any) {
	if c.Note != nil {
		c.Note(fmt.Sprintf(format, args...))
	}
}

func (c *crawl) warn(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if len(c.warnings) < maxWarnings {
		c.warnings = append(c.warnings, message)
	}
	if c.Warn != nil {
		c.Warn(message)
	}
}

// relayDatasetWarnings passes on what the dataset has newly warned of.
func (c *crawl) relayDatasetWarnings() {
	for _, message := range c.writer.Dataset().Warnings()[c.relayed:] {
		c.warn("%s", message)
		c.relayed++
	}
}
