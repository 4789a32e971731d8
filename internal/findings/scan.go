package findings

import "time"

// ProfiledTopics is how many of the largest topics a scan fits at each candidate time.
const ProfiledTopics = 12

// A Scan describes topics without using any trend time. Its JSON keys are those
// of "analyze --scan --json".
type Scan struct {
	Synthetic bool   `json:"synthetic"`
	Retweets  int    `json:"retweets"`
	Dates     Dates  `json:"dates"`
	Hourly    []Hour `json:"hourly"`
	// Topics has the largest first.
	Topics   []ScannedTopic `json:"topics"`
	Settings Settings       `json:"settings"`
}

// An Hour counts the retweets of one hour. Lists of them are in order, and leave
// out the hours that have none.
type Hour struct {
	Start    time.Time `json:"start"`
	Retweets int       `json:"n"`
}

// A ScannedTopic is one topic of a scan.
type ScannedTopic struct {
	Name      string    `json:"topic"`
	TrendTime time.Time `json:"trend_time,omitzero"`
	Synthetic bool      `json:"synthetic,omitempty"`
	Retweets  int       `json:"retweets"`
	Dates     Dates     `json:"dates,omitzero"`
	Gaps      []Gap     `json:"gaps"`

	// Only the largest topics have the rest.

	Hourly []Hour `json:"hourly,omitempty"`
	// Candidates has the times at which r could be fitted, in order. If there is
	// none, Reason says why.
	Candidates []Moment `json:"candidates,omitempty"`
	Reason     string   `json:"reason,omitempty"`
	// InferredOnset is the candidate with the most marked speed-up, if its interval is above 1.
	InferredOnset *Moment `json:"inferred_onset,omitempty"`
}

// A Moment is the clock estimate as if a topic had trended at some time. Z is the
// signed root of its likelihood ratio against r = 1.
type Moment struct {
	Time time.Time `json:"time"`
	Estimate
	Z float64 `json:"z"`
}

// ScanCaution is among the warnings of every scan.
const ScanCaution = "no verdict may rest on a time chosen from this scan: a topic's speed wanders, " +
	"so some time always stands out. A trend time must come from elsewhere, such as a list of trends"
