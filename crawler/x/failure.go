package x

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/web"
)

const (
	remainingHeader = "X-Rate-Limit-Remaining"
	resetHeader     = "X-Rate-Limit-Reset"
)

// How long to stay away. Asking again is free, so no pause need be exact.
const (
	shortWait    = 5 * time.Second
	creditsPause = 15 * time.Minute
	capPause     = 6 * time.Hour
)

// Rejections that the client can mend by asking differently, or for something else.
var (
	errFieldNames = errors.New("the field names are not known")
	errPageToken  = errors.New("the page token is not known")
	errOperator   = errors.New("an operator of the query is not known")
	errPostGone   = errors.New("the post is deleted or protected")
)

// refusalsOfTheApp are the kinds of 403 that no other post would escape.
var refusalsOfTheApp = []string{
	"client-forbidden", "client-not-enrolled", "official-client-forbidden", "unsupported-authentication",
}

// A problem is the body of an error reply, or one of the errors in any reply.
type problem struct {
	Title   string    `json:"title"`
	Detail  string    `json:"detail"`
	Message string    `json:"message"`
	Type    string    `json:"type"`
	Reason  string    `json:"reason"`
	Period  string    `json:"period"`
	Errors  []problem `json:"errors"`
	// Parameters has the names of the rejected parameters as its keys.
	Parameters map[string]json.RawMessage `json:"parameters"`
}

// is reports whether the problem, or one within, has one of the names as its
// title, its reason or the end of its type.
func (p problem) is(names ...string) bool {
	for _, name := range []string{p.Title, p.Reason, path.Base(p.Type)} {
		if slices.Contains(names, name) {
			return true
		}
	}
	return slices.ContainsFunc(p.Errors, func(e problem) bool { return e.is(names...) })
}

// blames reports whether the problem rejects one of the parameters.
func (p problem) blames(parameters ...string) bool {
	for _, name := range parameters {
		_, listed := p.Parameters[name]
		mentioned := len(p.Parameters) == 0 && strings.Contains(p.Message+p.Detail, name)
		if listed || mentioned {
			return true
		}
	}
	return slices.ContainsFunc(p.Errors, func(e problem) bool { return e.blames(parameters...) })
}

// words returns what X said.
func (p problem) words() string {
	var parts []string
	for _, e := range p.Errors {
		parts = append(parts, e.words())
	}
	if len(parts) == 0 {
		parts = append(parts, cmp.Or(p.Message, p.Detail, p.Title))
	}
	return strings.Join(parts, "; ")
}

// A rejection is X's words, standing for an error that the client tests for.
type rejection struct {
	words string
	kind  error
}

func (r rejection) Error() string { return r.words }
func (r rejection) Unwrap() error { return r.kind }

// failure tells from an error reply's body, and only then its status, what to do.
func (s *Source) failure(reply web.Reply, now time.Time) error {
	var p problem
	_ = web.Decode(reply.Body, &p) // the body may be empty, text or HTML
	said := rejection{words: "X answered " + s.redact(reply.Describe(p.words()))}
	f := &crawler.Failure{Action: crawler.Retry}
	switch status := reply.Status; {
	case p.is("usage-capped", "UsageCapExceeded", "SpendCapReached"):
		f.Action, f.Until = crawler.Pause, now.Add(capPause)
		if p.Period == "Daily" {
			f.Until = now.Truncate(24 * time.Hour).Add(24*time.Hour + time.Minute)
		}
		said.words += " (a usage or spending cap; see the developer console)"
	case status == http.StatusPaymentRequired || p.is("credits", "credits-depleted", "CreditsDepleted"):
		f.Action, f.Until = crawler.Pause, now.Add(creditsPause)
		said.words += " (buy credits in the developer console)"
	case status == http.StatusUnauthorized:
		f.Action = crawler.Stop
		said.words += "; check the bearer token in x.Config.Token"
	case status == http.StatusForbidden && p.words() != "":
		f.Action = crawler.Stop
		said.words += "; check in the developer console that the app may use this endpoint"
		if !p.is(refusalsOfTheApp...) {
			said.kind = errPostGone
		}
	case status == http.StatusNotFound && p.words() != "":
		said.kind = errPostGone
	case status == http.StatusTooManyRequests:
		f.Action, f.Until = crawler.Wait, now.Add(shortWait)
		// With requests remaining, the limit is one that the reset time does not describe.
		mustWait := reply.Header.Get(remainingHeader) == "0" || reply.Header.Get("Retry-After") != ""
		if reset, ok := reply.Reset(resetHeader, now); ok && mustWait {
			f.Until = reset
		}
	case status != http.StatusBadRequest || p.words() == "":
		// A passing fault. The cases below are X's own rejections of the request.
	case p.blames("start_time", "end_time"):
		said.words += " (is this machine's clock right?)"
	case p.blames("next_token", "pagination_token"):
		said.kind = errPageToken
	case p.blames("tweet.fields", "post.fields", "expansions"):
		f.Action, said.kind = crawler.SkipTopic, errFieldNames
	case strings.Contains(p.words(), "invalid operator"):
		f.Action, said.kind = crawler.SkipTopic, errOperator
	default:
		f.Action = crawler.SkipTopic
	}
	f.Err = said
	return f
}
