// Package x is the crawler's source for the X API, version 2.
//
// It takes all times from post IDs, and account ids from the retweets' own
// fields, so it pays for neither the original posts nor any user. It has been
// tested against a stand-in server only.
package x

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/web"
)

// defaultURL is the address of the X API.
const defaultURL = "https://api.x.com"

// X's prices.
const (
	defaultPostPrice  = 5 * crawler.Dollar / 1000
	trendsPrice       = 10 * crawler.Dollar / 1000
	recentCountPrice  = 5 * crawler.Dollar / 1000
	archiveCountPrice = 10 * crawler.Dollar / 1000
)

// worldWOEID is the place whose trends are the whole world's.
const worldWOEID = 1

// maxPlaces is how many places 75 requests in 15 minutes can poll every 5.
const maxPlaces = 25

// The routes, as indexes of Terms.Routes.
const (
	byKeyword = iota
	byOriginal
	byLookup
)

// Config says how to reach X. Only Token is required.
type Config struct {
	// Token is the app's bearer token. It is sent to URL's host and no other.
	Token string
	// URL is the API's address; empty means https://api.x.com. It must be https,
	// unless it is on this machine.
	URL string
	// WOEIDs are the places whose trends are polled; none means the world.
	WOEIDs []int
	// FullArchive searches all of X's history instead of the last seven days.
	FullArchive bool
	// PostPrice is what X charges for a post; 0 means half a cent.
	PostPrice crawler.Money
	// Transport and Now, if not nil, replace the default transport and time.Now.
	Transport *http.Transport
	Now       func() time.Time
}

// A Source is a client of the X API. It runs one Fetch at a time.
type Source struct {
	config Config
	base   *url.URL
	client *web.Client

	trends, search, counts, lookup endpoint

	newNames     bool // X wants the field names of 2026: post for tweet
	namesOnTrial bool // the other set of names has just failed
	// proven is when a search by each route last returned retweets.
	proven [byLookup]time.Time
}

// An endpoint has its own rate limit.
type endpoint struct {
	web.Gate
	spacing time.Duration // a limit that the headers do not show
}

// New checks the settings and returns a source. It makes no request.
func New(config Config) (*Source, error) {
	base, err := web.ParseBase(cmp.Or(config.URL, defaultURL))
	if err != nil {
		return nil, err
	}
	config.Token = strings.TrimPrefix(strings.TrimSpace(config.Token), "Bearer ")
	switch host := base.Hostname(); {
	case config.Token == "":
		return nil, errors.New("the X API needs a bearer token")
	case strings.ContainsFunc(config.Token, func(r rune) bool { return r <= ' ' || r > '~' }):
		return nil, errors.New("the X token holds a space or an odd character; copy it again")
	case base.Scheme != "https" && host != "localhost" && !net.ParseIP(host).IsLoopback():
		return nil, fmt.Errorf("the X token would go to %s unencrypted; use https", host)
	case slices.ContainsFunc(config.WOEIDs, func(id int) bool { return id < 1 }):
		return nil, errors.New("a WOEID is a number from 1 up, such as 1 for the world or 23424977 for the US")
	case len(config.WOEIDs) > maxPlaces:
		return nil, fmt.Errorf("the rate limit allows polling %d WOEIDs, not %d", maxPlaces, len(config.WOEIDs))
	case config.PostPrice < 0 || config.PostPrice > crawler.Dollar:
		return nil, fmt.Errorf("the price of a post must be from 0 to $1, not %v", config.PostPrice)
	}
	config.WOEIDs = slices.Compact(slices.Sorted(slices.Values(config.WOEIDs)))
	if len(config.WOEIDs) == 0 {
		config.WOEIDs = []int{worldWOEID}
	}
	if config.Now == nil {
		config.Now = time.Now
	}
	config.PostPrice = cmp.Or(config.PostPrice, defaultPostPrice)
	s := &Source{config: config, base: base, client: web.NewClient(config.Transport)}
	if config.FullArchive {
		s.search.spacing = time.Second
	}
	return s, nil
}

// Close closes the source's idle connections.
func (s *Source) Close() { s.client.Close() }

// String describes the source without its token.
func (s *Source) String() string { return "X API at " + s.base.Host }

// Terms describes X.
func (s *Source) Terms() crawler.Terms {
	t := crawler.Terms{
		Name:         "x",
		Scope:        fmt.Sprint("WOEIDs ", s.config.WOEIDs),
		Lag:          time.Minute,
		RetweetPrice: s.config.PostPrice,
		Routes: []crawler.Route{
			byKeyword:  {Name: "keyword search"},
			byOriginal: {Name: "search by original post", ViaOriginals: true},
			byLookup:   {Name: "each post's list of retweets", ViaOriginals: true, Unsliced: true},
		},
	}
	if !s.config.FullArchive {
		t.Reach = 7*24*time.Hour - 5*time.Minute // with room for a clock that is off
	}
	return t
}

// Fetch makes one request of a job.
func (s *Source) Fetch(ctx context.Context, req crawler.Request, pay crawler.Pay) (crawler.Page, error) {
	c := call{Source: s, pay: pay}
	return web.Resume(req, func(at *cursor, page *crawler.Page) (bool, error) {
		switch {
		case req.Query == "":
			return false, &crawler.Failure{Action: crawler.SkipTopic, Err: errors.New("its name cannot be searched for")}
		case req.Job == crawler.CountRetweets:
			return c.count(ctx, req, at, page)
		case req.Job == crawler.FindOriginals:
			return c.originals(ctx, req, at, page)
		case req.Route == byLookup:
			return c.listRetweets(ctx, req, at, page)
		case at.Check != notChecking:
			return c.checkRoute(ctx, req, at, page)
		}
		return c.searchRetweets(ctx, req, at, page)
	})
}

// index names the search index in URLs.
func (s *Source) index() string {
	if s.config.FullArchive {
		return "all"
	}
	return "recent"
}
