// Package sense counts the signs that a service's replies are not what its client
// expects. A client notes them as it reads each reply. A check reports those of
// single calls, and a crawl those that persist.
package sense

import (
	"context"
	"fmt"
	"time"
)

// A Sign is something odd that an item of a reply may show.
type Sign struct {
	// Key names the sign in a crawl's state, so it must never change.
	Key string
	// What completes "3 of 10", and Effect says what that does to a crawl.
	What, Effect string
	// Share is the part of the items that must show the sign for it to matter.
	Share float64
	// Sample is how many items a crawl judges at a time. A sign without one is
	// only for a check: a crawl copes with it, or reports it in another way.
	Sample int
	// Fatal means that a crawl is of no use while the sign holds.
	Fatal bool
	// OfAccounts means that it costs account ids and nothing else.
	OfAccounts bool
}

// Shares for a [Sign].
const (
	Some      = 0.05
	Half      = 0.5
	NearlyAll = 0.9
)

// A Count says how many items were seen, and how many of them showed a sign.
type Count struct {
	Seen int `json:"seen"`
	Odd  int `json:"odd"`
}

// Plus returns the sum of two counts.
func (c Count) Plus(other Count) Count {
	return Count{Seen: c.Seen + other.Seen, Odd: c.Odd + other.Odd}
}

// Holds reports whether enough of the items show the sign.
func (s *Sign) Holds(c Count) bool { return c.Odd > 0 && float64(c.Odd) >= s.Share*float64(c.Seen) }

// Describe says how many items showed the sign.
func (s *Sign) Describe(c Count) string { return fmt.Sprintf("%d of %d %s", c.Odd, c.Seen, s.What) }

// A Tally holds the counts from one call of a client. A nil Tally counts nothing.
type Tally struct {
	// Signs are in the order in which they were first noted.
	Signs  []*Sign
	Counts map[*Sign]Count
}

type tallyKey struct{}

// With returns a context under which a client's notes go to a new tally.
func With(ctx context.Context) (context.Context, *Tally) {
	t := &Tally{Counts: map[*Sign]Count{}}
	return context.WithValue(ctx, tallyKey{}, t), t
}

// From returns the tally of a context, or nil.
func From(ctx context.Context) *Tally {
	t, _ := ctx.Value(tallyKey{}).(*Tally)
	return t
}

// Note counts one item, which shows the sign if odd is set.
func (t *Tally) Note(s *Sign, odd bool) {
	if t == nil {
		return
	}
	c, noted := t.Counts[s]
	if !noted {
		t.Signs = append(t.Signs, s)
	}
	c.Seen++
	if odd {
		c.Odd++
	}
	t.Counts[s] = c
}

// The signs in any service's retweets.
var (
	Untimed = &Sign{
		Key: "untimed", Share: Half, Sample: 200, Fatal: true,
		What: "retweets have an ID that holds no time", Effect: "they are left out",
	}
	negativeDelay = &Sign{
		Key: "negative-delay", Share: Some, Sample: 500,
		What:   "retweets are dated before their originals",
		Effect: "the analysis leaves them out, and other delays may be off",
	}
	futureRetweet = &Sign{
		Key: "future-retweet", Share: Some, Sample: 500,
		What: "retweets are dated in the future", Effect: "their times or this machine's clock are wrong",
	}
)

// NoteTimes counts a retweet, given its time and its original's in Unix milliseconds.
func (t *Tally) NoteTimes(retweet, original int64, now time.Time) {
	const clockError = 10 * time.Minute
	t.Note(negativeDelay, retweet < original)
	t.Note(futureRetweet, retweet > now.Add(clockError).UnixMilli())
}

// The signs in any service's paging.
var (
	EmptyPage = &Sign{What: "pages are empty, yet point to another", Effect: "a crawl follows them, and is slower"}
	shortPage = &Sign{What: "pages are nearly empty, yet point to another", Effect: "a crawl follows them, and is slower"}
	samePage  = &Sign{What: "pages point back to themselves", Effect: "a crawl asks again, and leaves a gap if that lasts"}
)

// NotePage counts a page that has got items of those asked for. It was asked for
// with the token sent, and came with the token next.
func (t *Tally) NotePage(asked, got int, sent, next string) {
	const shortBy = 5
	goesOn := next != "" && next != sent
	t.Note(EmptyPage, goesOn && got == 0)
	t.Note(shortPage, goesOn && got > 0 && got*shortBy <= asked)
	t.Note(samePage, next != "" && next == sent && got > 0)
}
