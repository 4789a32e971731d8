package crawler

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/tapdip/tapdip/data"
)

// stateVersion is the version of all the checkpoints in this file. Version 2
// only added fields and the gauges, so version 1 reads as it is.
const stateVersion = 2

// The keys of the checkpoints.
const (
	stateKey    = "crawl"
	trendingKey = "crawl/trending" // the names of the topics in the last poll
	gaugesKey   = "crawl/anomalies"
)

func progressKey(topic string) string { return "crawl/topic/" + topic }

func originalsKey(topic string, chunk int) string {
	return fmt.Sprintf("crawl/originals/%d/%s", chunk, topic)
}

// state is the checkpoint of the crawl as a whole.
type state struct {
	Version      int          `json:"version"`
	Source       string       `json:"source"`
	Scope        string       `json:"scope,omitempty"` // of the last poll
	KnownR       float64      `json:"known_r,omitempty"`
	Budget       Money        `json:"budget,omitempty"`
	KnownNetwork KnownNetwork `json:"known_network,omitzero"`
	Users        userChoice   `json:"users,omitempty"`
	ledger
	FirstPoll time.Time `json:"first_poll,omitzero"`
	LastPoll  time.Time `json:"last_poll,omitzero"`
	Paused    string    `json:"paused,omitempty"` // the service's reason
}

// The two halves of a topic's window, as indexes of progress.Shares.
const (
	beforeTrend = 0
	afterTrend  = 1
)

// progress is the checkpoint of one topic.
type progress struct {
	Label        string        `json:"label"`           // the name before it was made unique
	Named        bool          `json:"named,omitempty"` // the user gave the topic and its trend time
	LastSeen     time.Time     `json:"last_seen"`       // stale while it is trending
	ServiceStart time.Time     `json:"service_start,omitzero"`
	Window       time.Duration `json:"window"`
	Seed         uint64        `json:"seed"`

	Begun bool `json:"begun,omitempty"`
	Done  bool `json:"done,omitempty"`
	Route int  `json:"route,omitempty"` // an index of Terms.Routes
	// Frontier is the time before which all is watched, left out of the sample, or lost.
	Frontier time.Time `json:"reached"`
	// Proven is the end of the last span that had retweets: the route worked up to there.
	Proven time.Time `json:"proven,omitzero"`
	// Shares are the sampled parts of the two halves, or 0 if not yet decided.
	Shares   [2]float64 `json:"shares"`
	Surveyed time.Time  `json:"surveyed,omitzero"` // originals are known up to here
	Chunks   int        `json:"chunks,omitempty"`  // how many checkpoints hold its originals
	Task     *task      `json:"task,omitempty"`
	// Lost are the spans that were wanted and could not be had.
	Lost []data.Interval `json:"gaps,omitempty"`

	Cost     Money     `json:"cost,omitempty"`
	Untimed  int       `json:"untimed,omitempty"` // the sum of Page.Untimed
	Warning  string    `json:"warning,omitempty"` // the last Page.Warning
	Strikes  int       `json:"strikes,omitempty"` // failures of Task while the service was up
	Problem  string    `json:"problem,omitempty"`
	FailedAt time.Time `json:"failed_at,omitzero"` // when it was set aside
}

// A task is a job that is under way.
type task struct {
	Job    Job             `json:"job"`
	Span   data.Interval   `json:"span"`
	Cursor json.RawMessage `json:"cursor,omitempty"`
	Count  int             `json:"count,omitempty"`
}

// A topic is a stored topic with its progress. The two are stored apart.
type topic struct {
	data.Topic `json:"-"`
	progress

	folded     string // Label, for comparing
	originals  []Original
	originalAt map[string]int // index of originals, by ID
	due        time.Time      // when it will have a task
	warned     bool           // this run has passed on a Page.Warning
	refill     bool           // once it has no work left, it goes back for its gaps
	backoff
}

// failed reports whether the topic has been set aside.
func (t *topic) failed() bool { return !t.FailedAt.IsZero() }

// window returns the time whose retweets are wanted.
func (t *topic) window() data.Interval {
	return data.Interval{Start: t.TrendTime.Add(-t.Window), End: t.TrendTime.Add(t.Window)}
}

// addOriginals adds those of found that are new and, with updateCounts set, takes
// the retweet counts of the others. It returns those that changed anything.
func (t *topic) addOriginals(found []Original, updateCounts bool) []Original {
	if t.originalAt == nil {
		t.originalAt = map[string]int{}
	}
	var changed []Original
	for _, o := range found {
		switch i, known := t.originalAt[o.ID]; {
		case !known:
			t.originalAt[o.ID] = len(t.originals)
			t.originals = append(t.originals, o)
		case updateCounts && t.originals[i] != o:
			t.originals[i] = o
		default:
			continue
		}
		changed = append(changed, o)
	}
	return changed
}

// checkpoints are values to store, by key.
type checkpoints map[string]json.RawMessage

// set encodes value as a checkpoint.
func set[T any](c checkpoints, key string, value T) (err error) {
	c[key], err = json.Marshal(value)
	return err
}

// get reads a checkpoint into value, and reports whether there is one.
func get[T any](d *data.Dataset, key string, value *T) (bool, error) {
	text := d.Checkpoint(key)
	if text == nil {
		return false, nil
	}
	if err := json.Unmarshal(text, value); err != nil {
		return false, fmt.Errorf("checkpoint %q: %w: %w", key, data.ErrDamaged, err)
	}
	return true, nil
}

// commit stores the state, and with it a topic's progress and new rows, and
// any more checkpoints. The caller holds the lock. It does not heed a
// cancellation, as the rows may have been paid for.
//
// It waits for the disk, since a power cut must not undo a payment, a poll or a
// page of a feed: none of them can be had again. A simulation's can.
func (c *crawl) commit(t *topic, rows []data.Retweet, more checkpoints) error {
	all := checkpoints{}
	maps.Copy(all, more)
	change := data.Change{Retweets: rows, Checkpoints: all}
	err := set(all, stateKey, c.state)
	if t != nil {
		change.Topic = &t.Topic
		err = errors.Join(err, set(all, progressKey(t.Name), t.progress))
	}
	if err != nil {
		return err
	}
	if err := c.writer.Commit(context.Background(), change); err != nil {
		return err
	}
	c.relayDatasetWarnings()
	if c.terms.synthetic() {
		return nil
	}
	return c.writer.Sync()
}

// readState returns the zero state for a dataset that was never crawled.
func readState(d *data.Dataset) (state, error) {
	var head struct{ Version int }
	if _, err := get(d, stateKey, &head); err != nil {
		return state{}, err
	}
	if head.Version > stateVersion {
		return state{}, fmt.Errorf("%w: its crawl state is version %d and this program reads up to %d; upgrade tapdip",
			data.ErrNewer, head.Version, stateVersion)
	}
	var s state
	_, err := get(d, stateKey, &s)
	return s, err
}

// readOriginals loads the originals that were found for a topic.
func (t *topic) readOriginals(d *data.Dataset) error {
	for chunk := range t.Chunks {
		var originals []Original
		if _, err := get(d, originalsKey(t.Name, chunk), &originals); err != nil {
			return err
		}
		t.addOriginals(originals, true)
	}
	return nil
}
