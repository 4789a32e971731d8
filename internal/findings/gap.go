package findings

import (
	"fmt"
	"time"

	"github.com/tapdip/tapdip/internal/words"
)

// Dates are the times of a first and a last retweet. They are zero if there is none.
type Dates struct {
	First time.Time `json:"first,omitzero"`
	Last  time.Time `json:"last,omitzero"`
}

// With returns the dates that cover both d and other.
func (d Dates) With(other Dates) Dates {
	if d.First.IsZero() || (!other.First.IsZero() && other.First.Before(d.First)) {
		d.First = other.First
	}
	if d.Last.IsZero() || other.Last.After(d.Last) {
		d.Last = other.Last
	}
	return d
}

func (d Dates) String() string { return words.Time(d.First) + " to " + words.Time(d.Last) }

// A Gap is a stretch of time that a topic's data is missing.
type Gap struct {
	Start time.Time `json:"start"`
	End   time.Time `json:"end"`
	// Stated is set if the user gave the gap. Otherwise it was found in the data,
	// and Expected is about how many retweets it should have held.
	Stated   bool    `json:"stated"`
	Expected float64 `json:"expected,omitempty"`
}

// Length words how long the gap is.
func (g Gap) Length() string { return words.Duration(g.End.Sub(g.Start)) }

// Evidence words how the gap is known.
func (g Gap) Evidence() string {
	if g.Stated {
		return "stated"
	}
	return "no retweet where about " + words.Count(int64(g.Expected+0.5)) + " were expected"
}

func (g Gap) String() string {
	return fmt.Sprintf("%s (%s; %s)", Dates{First: g.Start, Last: g.End}, g.Length(), g.Evidence())
}
