// Package bluesky is the crawler's source for Bluesky. It needs no key.
//
// A topic's posts are those that its trend's feed shows. Their reposts come
// from a backlink index, a repost's time from its record key, and its parent from
// its via. It has been tested against a stand-in server only.
package bluesky

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/web"
)

// The public services.
const (
	defaultURL      = "https://public.api.bsky.app"
	DefaultIndexURL = "https://constellation.microcosm.blue"
)

// spacing is the rest after each request for posts or reposts. The index is run
// by a volunteer.
const spacing = 250 * time.Millisecond

// Config says how to reach Bluesky. The zero Config uses the public services.
type Config struct {
	// URL is the address of the app view, and IndexURL that of the backlink index.
	URL, IndexURL string
	// Transport and Now, if not nil, replace the default transport and time.Now.
	Transport *http.Transport
	Now       func() time.Time
}

// A Source is a client of Bluesky and a backlink index. It runs one Fetch at a time.
type Source struct {
	client               *web.Client
	now                  func() time.Time
	trends, feeds, index service
	refused              viaRefusals
}

// A service is an address with a pace of its own.
type service struct {
	web.Gate
	base    *url.URL
	spacing time.Duration
}

// New checks the settings and returns a source. It makes no request.
func New(config Config) (*Source, error) {
	app, err := web.ParseBase(cmp.Or(config.URL, defaultURL))
	if err != nil {
		return nil, err
	}
	index, err := web.ParseBase(cmp.Or(config.IndexURL, DefaultIndexURL))
	if err != nil {
		return nil, fmt.Errorf("backlink index: %w", err)
	}
	if config.Now == nil {
		config.Now = time.Now
	}
	return &Source{
		client: web.NewClient(config.Transport),
		now:    config.Now,
		trends: service{base: app},
		feeds:  service{base: app, spacing: spacing},
		index:  service{base: index, spacing: spacing},
	}, nil
}

// Close closes the source's idle connections.
func (s *Source) Close() { s.client.Close() }

// Terms describes Bluesky.
func (s *Source) Terms() crawler.Terms {
	return crawler.Terms{
		Name:   "bluesky",
		Lag:    2 * time.Minute,
		Routes: []crawler.Route{{Name: "the backlink index", ViaOriginals: true, Resurvey: 2 * time.Hour, Unsliced: true}},

		AccountsInIDs: true,
	}
}

// Query accepts the address of a feed, as Bluesky cannot be searched without a key.
func (s *Source) Query(topic string) (string, error) {
	_, _, err := parseFeed(topic)
	return topic, err
}

// Fetch makes one request of a job.
func (s *Source) Fetch(ctx context.Context, req crawler.Request, _ crawler.Pay) (crawler.Page, error) {
	return web.Resume(req, func(at *cursor, page *crawler.Page) (bool, error) {
		if req.Job == crawler.FindOriginals {
			return s.feedPage(ctx, req, at, page)
		}
		return s.repostsPage(ctx, req, at, page)
	})
}

// A cursor is the place to go on from in either job.
type cursor struct {
	DID      string `json:"did,omitempty"`      // of the feed's owner
	Original int    `json:"original,omitempty"` // the index of the post whose reposts are being read
	Next     string `json:"next,omitempty"`     // the service's own cursor
	Pages    int    `json:"pages,omitempty"`
	Step     step   `json:"step,omitempty"`
	Failures int    `json:"failures,omitempty"` // of the call for vias, in a row
}

// pageSize is the most that each call's lexicon allows.
const pageSize = 100

// pageQuery returns the parameters for a page, from a service's cursor on.
func pageQuery(limit int, from string) url.Values {
	query := url.Values{"limit": {strconv.Itoa(limit)}}
	if from != "" {
		query.Set("cursor", from)
	}
	return query
}

var errCircles = errors.New("the service's page cursors go in circles")

// A refusal is a reply with a status other than 200.
type refusal struct {
	status int
	words  string
}

func (r refusal) Error() string { return r.words }

// statusOf returns the status of the refusal in err, or 0 if there is none.
func statusOf(err error) int {
	said, _ := errors.AsType[refusal](err)
	return said.status
}

// get calls an XRPC method.
func get[T any](ctx context.Context, s *Source, at *service, method string, query url.Values, into *T) error {
	if err := at.Check(s.now()); err != nil {
		return err
	}
	reply, err := s.client.Get(ctx, web.Join(at.base, "xrpc/"+method, query), "")
	now := s.now()
	at.Shut(now.Add(at.spacing))
	if err != nil {
		return err
	}
	if reply.Status == http.StatusOK {
		return web.Decode(reply.Body, into)
	}
	var problem struct{ Error, Message string }
	_ = web.Decode(reply.Body, &problem) // the body may be empty, text or HTML
	words := web.Shorten(reply.Describe(strings.TrimSpace(problem.Error + " " + problem.Message)))
	said := refusal{status: reply.Status, words: at.base.Host + " answered " + words}
	f := &crawler.Failure{Action: crawler.Retry, Err: said}
	switch reset, told := reply.Reset("RateLimit-Reset", now); {
	case reply.Status == http.StatusTooManyRequests && told:
		f.Action, f.Until = crawler.Wait, reset
	case reply.Status == http.StatusTooManyRequests:
		f.Action, f.Until = crawler.Wait, now.Add(time.Minute)
	case reply.Status == http.StatusBadRequest && problem.Error != "":
		f.Action = crawler.SkipTopic
	}
	at.Shut(f.Until)
	return f
}

// parseTime reads a time that a client wrote, if it is one that a post can have.
func parseTime(text string) (time.Time, bool) {
	t, err := time.Parse(time.RFC3339Nano, text)
	t = t.UTC()
	if err != nil || t.Year() < 1970 || t.Year() > 9999 {
		return time.Time{}, false
	}
	return t, true
}
