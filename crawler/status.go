package crawler

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/tapdip/tapdip/data"
)

// A TopicState says how far a topic has come.
type TopicState string

// The states of a topic.
const (
	Imported   TopicState = "imported"   // it came from an archive
	Skipped    TopicState = "skipped"    // its trend time is unknown
	Waiting    TopicState = "waiting"    // for its turn, or for budget
	Collecting TopicState = "collecting" // its window is not all fetched yet
	Done       TopicState = "done"       // all that was planned is stored
	Partial    TopicState = "partial"    // it ended with gaps
	Empty      TopicState = "empty"      // it ended without a single retweet
	Failed     TopicState = "failed"     // the service refused it
)

// Status describes a dataset and the crawl that fills it.
type Status struct {
	// Source is empty if the dataset was never crawled.
	Source string `json:"source"`
	// Synthetic is set if any topic is. KnownR is a simulated source's true r.
	Synthetic bool    `json:"synthetic"`
	KnownR    float64 `json:"known_r,omitempty"`
	// KnownNetwork is the rest of a simulated source's truth, if it has a network.
	KnownNetwork KnownNetwork `json:"known_network,omitzero"`
	// Budget is that of the last run. Unconfirmed is the part of Spent that was
	// set aside for requests whose replies never came; it may not be charged.
	Budget      Money     `json:"budget"`
	Spent       Money     `json:"spent"`
	Unconfirmed Money     `json:"unconfirmed"`
	LastPoll    time.Time `json:"last_poll,omitzero"`
	// Paused is why the service last refused all work, until it works again.
	Paused   string `json:"paused,omitempty"`
	Retweets int    `json:"retweets"`
	UserCounts
	// NoUsers means that the crawl stores no account ids.
	NoUsers bool          `json:"no_users"`
	Topics  []TopicStatus `json:"topics"`
	// Anomalies are the ways in which the replies have ever stopped making sense.
	Anomalies []Anomaly `json:"anomalies"`
	// DatasetWarnings are those of [data.Dataset.Warnings], such as what a power
	// cut dropped. [Run] also passes them to Config.Warn.
	DatasetWarnings []string `json:"-"`
}

// UserCounts say how many retweets name their retweeter, the author of their
// original, and the retweet through which they were seen.
type UserCounts struct {
	WithUser   int `json:"with_user"`
	WithAuthor int `json:"with_author"`
	WithParent int `json:"with_parent"`
}

// TopicStatus describes one topic.
type TopicStatus struct {
	Topic string     `json:"topic"`
	State TopicState `json:"state"`
	// TrendTime is zero for an imported topic that was given none. In JSON it is then null.
	TrendTime        time.Time `json:"trend_time"`
	TrendTimeUnknown bool      `json:"trend_time_unknown"`
	// ServiceStart is when the service says that the trend began, if it does.
	ServiceStart time.Time `json:"service_start,omitzero"`
	// Statuses are as in [data.Topic].
	Statuses  []data.TrendStatus `json:"statuses,omitempty"`
	Synthetic bool               `json:"synthetic"`
	Retweets  int                `json:"retweets"`
	UserCounts
	// Before and After are the watched shares of the window's two halves.
	Before  float64 `json:"coverage_before"`
	After   float64 `json:"coverage_after"`
	Sampled bool    `json:"sampled"`
	// Gaps are the spans that a crawl wanted and could not have, and those that
	// an import stated to be missing.
	Gaps    []data.Interval `json:"gaps"`
	Cost    Money           `json:"cost"`
	Problem string          `json:"problem,omitempty"`
	// Warning says what the source could not get, where that did not stop the topic.
	Warning string `json:"warning,omitempty"`
}

// MarshalJSON spells a missing trend time as null, and not as the year 1.
func (t TopicStatus) MarshalJSON() ([]byte, error) {
	type plain TopicStatus // without this method
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // that is for the caller's encoder to decide
	var err error
	if t.TrendTime.IsZero() {
		err = encoder.Encode(struct {
			plain
			TrendTime *time.Time `json:"trend_time"`
		}{plain: plain(t)})
	} else {
		err = encoder.Encode(plain(t))
	}
	return text.Bytes(), err
}

// ReadStatus describes the dataset in dir. A crawl may be writing to it.
func ReadStatus(dir string) (Status, error) {
	d, err := data.Open(dir)
	if err != nil {
		return Status{}, err
	}
	s, err := statusOf(d)
	if err != nil {
		return Status{}, fmt.Errorf("%s: %w", dir, err)
	}
	return s, nil
}

func statusOf(d *data.Dataset) (Status, error) {
	state, err := readState(d)
	if err != nil {
		return Status{}, err
	}
	gauges, err := readGauges(d)
	if err != nil {
		return Status{}, err
	}
	s := Status{
		Source: state.Source, KnownR: state.KnownR, Synthetic: state.KnownR != 0, Budget: state.Budget, Spent: state.Spent,
		Unconfirmed: state.Unconfirmed, LastPoll: state.LastPoll, Paused: state.Paused, Topics: []TopicStatus{},
		KnownNetwork: state.KnownNetwork, NoUsers: state.Users == usersOmitted,
		Anomalies: gauges.anomalies(), DatasetWarnings: d.Warnings(),
	}
	for _, stored := range d.Topics() {
		t := topic{Topic: stored}
		crawled, err := get(d, progressKey(t.Name), &t.progress)
		if err != nil {
			return Status{}, err
		}
		window := t.window()
		s.Topics = append(s.Topics, TopicStatus{
			Topic: t.Name, State: t.state(crawled), TrendTime: t.TrendTime, TrendTimeUnknown: t.TrendTimeUnknown,
			ServiceStart: t.ServiceStart, Statuses: t.Statuses, Synthetic: t.Synthetic, Retweets: t.Retweets,
			UserCounts: UserCounts{WithUser: t.WithUser, WithAuthor: t.WithAuthor, WithParent: t.WithParent},
			Before:     t.coverage(window.Start, t.TrendTime), After: t.coverage(t.TrendTime, window.End),
			Sampled: isSample(t.Shares[beforeTrend]) || isSample(t.Shares[afterTrend]),
			Gaps:    append([]data.Interval{}, data.Union(slices.Concat(t.Lost, t.Gaps))...),
			Cost:    t.Cost, Problem: t.Problem, Warning: t.Warning,
		})
		s.Retweets += t.Retweets
		s.WithUser += t.WithUser
		s.WithAuthor += t.WithAuthor
		s.WithParent += t.WithParent
		s.Synthetic = s.Synthetic || t.Synthetic
	}
	return s, nil
}

// isSample reports whether a share of a half leaves part of it out.
func isSample(share float64) bool { return share > 0 && share < 1 }

func (t *topic) state(crawled bool) TopicState {
	switch {
	case !crawled:
		return Imported
	case t.failed():
		return Failed
	case t.Done && t.Retweets == 0:
		return Empty
	case t.Done && len(t.Lost) > 0:
		return Partial
	case t.Done:
		return Done
	case t.Begun:
		return Collecting
	case t.TrendTimeUnknown:
		return Skipped
	}
	return Waiting
}

// coverage returns the watched share of the time from start to end.
func (t *topic) coverage(start, end time.Time) float64 {
	var watched time.Duration
	for _, w := range t.Watched {
		watched += max(0, earlier(w.End, end).Sub(later(w.Start, start)))
	}
	return float64(watched) / float64(max(end.Sub(start), 1))
}
