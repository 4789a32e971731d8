package crawler

import (
	"context"
	"encoding/json"
	"time"

	"github.com/tapdip/tapdip/data"
)

// A Source is a service that has trends and retweets. Trends may be called
// while Fetch is running. Neither waits or retries: they return a [*Failure]
// that says what to do, and any other error counts as a passing fault.
type Source interface {
	// Terms describes the service.
	Terms() Terms
	// Trends returns what is trending now.
	Trends(ctx context.Context, pay Pay) ([]Trend, error)
	// Query returns the query for a topic that the user named.
	Query(topic string) (string, error)
	// Fetch returns the next page of a job.
	Fetch(ctx context.Context, req Request, pay Pay) (Page, error)
}

// Terms are the facts about a source that decide the schedule.
type Terms struct {
	// Name is stored as the topics' source. A folder holds one source's crawl.
	Name string
	// Scope says whose trends are polled. When it changes, the next poll is
	// like a first one.
	Scope string
	// Reach is how far into the past the service can search; 0 means without limit.
	Reach time.Duration
	// Lag is how long after its time a retweet is sure to be found.
	Lag time.Duration
	// RetweetPrice is what a retweet costs; 0 for a free service.
	RetweetPrice Money
	// Routes are the ways to a topic's retweets, best first.
	Routes []Route
	// AccountsInIDs means that a post's ID is an at:// address, which names its account.
	AccountsInIDs bool
	// KnownR, if not 0, is the true rate increase of a simulated service. Its
	// topics are marked synthetic.
	KnownR float64
	// KnownNetwork is the rest of a simulated service's truth, if it has a network.
	KnownNetwork KnownNetwork
}

// A KnownNetwork is the true process behind simulated retweets.
type KnownNetwork struct {
	// Graph names the graph whose nodes are the users.
	Graph string `json:"graph"`
	// Trend is how many active users make a topic trend.
	Trend int `json:"trend"`
	// Delay is the law of an arc's delay in hours, and Prob the rule for its
	// probability, spelled like "weibull:shape=4,scale=1" and "wc".
	Delay string `json:"delay_hours"`
	Prob  string `json:"prob"`
}

// synthetic reports whether the service is simulated.
func (t Terms) synthetic() bool { return t.KnownR != 0 }

// billed reports whether requests cost real money.
func (t Terms) billed() bool { return t.RetweetPrice > 0 && !t.synthetic() }

// A Route is one way to a topic's retweets.
type Route struct {
	Name string
	// ViaOriginals means that the topic's original posts must be found first.
	ViaOriginals bool
	// Resurvey, if not 0, is how often to repeat the survey, the search for the
	// topic's originals, for a service that shows them only for a while.
	Resurvey time.Duration
	// Unsliced means that retweets cannot be asked for by time, nor sampled.
	Unsliced bool
}

// A Trend is a topic in the service's list of trends.
type Trend struct {
	Name, Query string
	// Started is when the service says that the trend began, if it does.
	Started time.Time
	// Status is the service's word for how the trend is doing, if it has one. Late
	// means that, by that word, the trend cannot be taken to have just begun.
	Status string
	Late   bool
}

// A Job is a kind of work that takes one or more pages.
type Job string

// The jobs.
const (
	FindRetweets  Job = "retweets"  // all retweets made in the span
	FindOriginals Job = "originals" // the topic's posts
	CountRetweets Job = "count"     // about how many retweets the span has
)

// A Request asks for one page.
type Request struct {
	Job   Job
	Query string
	// Route is an index of Terms.Routes.
	Route int
	// Span is the part of Window to work on. Both are in whole seconds. The
	// span's start may move up between pages, as it goes out of reach.
	Span, Window data.Interval
	// Originals are those found so far. They do not change during FindRetweets.
	Originals []Original
	// Cursor is nil for a job's first page, and then the last page's Next.
	Cursor json.RawMessage
}

// An Original is a post on the topic.
type Original struct {
	ID       string `json:"id"`
	Time     int64  `json:"time"`               // Unix milliseconds
	Retweets int    `json:"retweets,omitempty"` // as the service counted them
}

// A Page is the answer to a [Request].
type Page struct {
	// Retweets may repeat earlier ones. Those outside the window are dropped.
	Retweets  []data.Retweet
	Originals []Original
	// Count adds to the total of a CountRetweets job.
	Count int
	// Next is where to go on, or nil if the job is complete.
	Next json.RawMessage
	// Blind means that this route hides retweets that are known to exist.
	Blind bool
	// Untimed counts the retweets left out because a time could not be told.
	Untimed int
	// Warning, if not empty, says what else the topic lacks because of this page.
	Warning string
}

// A Failure is an error from a source, with what to do about it.
type Failure struct {
	Action Action
	Until  time.Time // for Wait and Pause
	Err    error
}

func (f *Failure) Error() string { return f.Err.Error() }

// Unwrap returns the cause.
func (f *Failure) Unwrap() error { return f.Err }

// An Action is the crawler's answer to a [Failure].
type Action int

// The actions.
const (
	Retry     Action = iota // a passing fault: try again after growing waits
	Wait                    // a rate limit: go on, without a word, at Until
	Pause                   // a cap, or no credit: warn, and ask again at Until
	SkipTopic               // this topic is refused: go on with the others
	Stop                    // nothing can work, as with a bad token
)
