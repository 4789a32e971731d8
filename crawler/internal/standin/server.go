package standin

import (
	"encoding/json"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"sync"
	"time"
)

// Options are what both stand-ins can be told.
type Options struct {
	// Now is the service's clock; nil means time.Now.
	Now func() time.Time
	// FaultRate is the share of requests that get a passing fault, drawn by Seed.
	FaultRate float64
	Seed      uint64
	// Script, if not nil, sees each request and may choose its fault.
	Script func(*http.Request) Fault
}

// A Tally is what a stand-in has seen.
type Tally struct {
	Requests int
	Faults   map[Fault]int
	// Rejected lists the requests that were the client's own fault.
	Rejected []string
	// Posts counts the posts that were sent, each time, and Millis all that X
	// would bill, in thousandths of a dollar.
	Posts  int
	Millis int64
}

// server is what the two stand-ins share.
type server struct {
	world   *World
	options Options
	zone    string // how the Date header spells UTC

	mu      sync.Mutex
	rng     *rand.Rand
	tally   Tally
	windows map[string]*rateWindow
}

// A rateWindow counts the requests to one endpoint.
type rateWindow struct {
	reset, last time.Time
	used        int
}

func newServer(world *World, options Options, zone string) *server {
	if options.Now == nil {
		options.Now = time.Now
	}
	return &server{
		world: world, options: options, zone: zone, rng: rand.New(rand.NewPCG(options.Seed, 1)),
		tally: Tally{Faults: map[Fault]int{}}, windows: map[string]*rateWindow{},
	}
}

// Tally returns what the server has seen so far.
func (s *server) Tally() Tally {
	s.mu.Lock()
	defer s.mu.Unlock()
	t := s.tally
	t.Faults = maps.Clone(t.Faults)
	return t
}

// An exchange is a request with what the server knows of it.
type exchange struct {
	*http.Request
	query  url.Values
	header http.Header // of the reply
	now    time.Time
	fault  Fault
}

type reply struct {
	status int
	body   string
}

func jsonReply[T any](status int, body T) reply {
	text, err := json.Marshal(body)
	if err != nil {
		return reply{http.StatusInternalServerError, err.Error()}
	}
	return reply{status, string(text)}
}

// handle turns a function that answers under the lock into a handler that has faults.
func (s *server) handle(answer func(*exchange) reply) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		e := &exchange{Request: r, query: r.URL.Query(), header: w.Header(), now: s.options.Now()}
		if s.options.Script != nil {
			e.fault = s.options.Script(r)
		}
		s.mu.Lock()
		if e.fault == NoFault && s.rng.Float64() < s.options.FaultRate {
			e.fault = 1 + Fault(s.rng.IntN(int(passingFaults)-1))
		}
		s.tally.Requests++
		s.tally.Faults[e.fault]++
		out, broken := brokenReplies[e.fault]
		if !broken {
			out = answer(e)
			if out.status == http.StatusBadRequest && e.fault != ExpiredToken && e.fault != FeedNotIndexed {
				s.tally.Rejected = append(s.tally.Rejected, r.URL.String()+": "+out.body)
			}
		}
		s.mu.Unlock()

		w.Header().Set("Date", s.date(e))
		switch e.fault {
		case StallInBody:
			w.WriteHeader(out.status)
			_, _ = io.WriteString(w, out.body[:len(out.body)/2])
			_ = http.NewResponseController(w).Flush()
			fallthrough
		case Stall:
			<-r.Context().Done()
			fallthrough
		case Hangup:
			panic(http.ErrAbortHandler)
		}
		w.WriteHeader(out.status)
		_, _ = io.WriteString(w, out.body)
	}
}

// date spells the Date header.
func (s *server) date(e *exchange) string {
	if e.fault == UnreadableDate {
		return "today"
	}
	return e.asTold(e.now).UTC().Format("Mon, 02 Jan 2006 15:04:05 ") + s.zone
}

// asTold returns a time as the reply's headers give it.
func (e *exchange) asTold(t time.Time) time.Time {
	if e.fault == WrongClock {
		return t.Add(-time.Hour)
	}
	return t
}

// admit counts a request against an endpoint's limit, sets the headers that
// start with prefix, and reports whether the request is allowed.
func (s *server) admit(e *exchange, endpoint, prefix string, limit int, period, spacing time.Duration) bool {
	w := s.windows[endpoint]
	if w == nil {
		w = &rateWindow{}
		s.windows[endpoint] = w
	}
	if !e.now.Before(w.reset) {
		w.reset, w.used = e.now.Add(period).Truncate(time.Second), 0
	}
	if e.fault == RateLimited || e.fault == RateLimitTyped || e.fault == RateLimitCode88 {
		w.used, w.reset = limit, e.now.Add(time.Minute).Truncate(time.Second)
	}
	allowed := w.used < limit && e.fault != Throttled && e.now.Sub(w.last) >= spacing
	if allowed {
		w.used, w.last = w.used+1, e.now
	}
	e.header.Set(prefix+"limit", strconv.Itoa(limit))
	e.header.Set(prefix+"remaining", strconv.Itoa(limit-w.used))
	e.header.Set(prefix+"reset", strconv.FormatInt(e.asTold(w.reset).Unix(), 10))
	return allowed
}
