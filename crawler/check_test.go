package crawler_test

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/crawler/x"
)

// namesOfFaults has, for each fault, what a check must say of it.
var namesOfFaults = map[standin.Fault]string{
	standin.RateLimited:   "429.*rate limit is used up",
	standin.Throttled:     "429.*requests remain",
	standin.Unavailable:   "503 Service Unavailable",
	standin.ServerError:   "500 Internal Server Error",
	standin.GatewayPage:   "502 Bad Gateway, with an HTML page",
	standin.GatewayText:   "504 Gateway Timeout",
	standin.BlockPage:     "403 Forbidden, with an HTML page",
	standin.PlainRefusal:  "400 Bad Request",
	standin.PortalPage:    "not a JSON object",
	standin.Stall:         "no whole reply within 30s",
	standin.StallInBody:   "no whole reply within 30s",
	standin.Hangup:        "no whole reply came",
	standin.EmptyPage:     "pages are empty",
	standin.ShortPage:     "pages are nearly empty",
	standin.RepeatedToken: "point back to themselves",
	standin.DroppedToken:  "full, yet point to no other|counts stop short",
	standin.PartialErrors: "errors beside their posts",
	standin.OnlyErrors:    "has no results|holds no (feed|records|items)|trends is empty|has no DID",

	standin.ExpiredToken:   "tokens were refused|Invalid 'cursor'",
	standin.MissingFields:  "have no (author_id|count|status|repostCount)",
	standin.EarlyRetweets:  "dated before their originals",
	standin.LateRetweets:   "dated in the future",
	standin.TimelessIDs:    "ID that holds no time|not the time in their ID",
	standin.WrongClock:     "are 1h0m[01]s apart",
	standin.UnreadableDate: "Date header",

	standin.RateLimitTyped:  "429.*rate limit is used up",
	standin.RateLimitCode88: "429.*rate limit is used up",
	standin.Unauthorized:    "401.*check the bearer token.*a crawl stops",
	standin.CreditsDepleted: "buy credits.*a crawl pauses",
	standin.PaymentRequired: "buy credits.*a crawl pauses",
	standin.NotEnrolled:     "Client Forbidden.*a crawl stops",
	standin.OfficialClient:  "Client Forbidden.*a crawl stops",
	standin.UserTokenOnly:   "Unsupported Authentication.*a crawl stops",
	standin.SpendCap:        "SpendCapReached.*a crawl pauses",
	standin.MonthlyCap:      "UsageCapExceeded.*a crawl pauses",
	standin.DailyCap:        "UsageCapExceeded.*a crawl pauses",
	standin.NoRateHeaders:   "rate limit's headers are missing",
	standin.PostDeleted:     "deleted or protected",
	standin.PostProtected:   "deleted or protected",
	standin.PostUnavailable: "deleted or protected",
	standin.OldestFirst:     "newer than the one before",

	standin.FeedNotIndexed: "may not be indexed yet",
	standin.FeedNeedsLogin: "needs a login",
	standin.SearchLinks:    "do not link to a feed",
	standin.NewStatus:      "a status that is not known",
	standin.NoParentsCall:  "404.*without parents",
	standin.NoVia:          "no repost with a via",
	standin.RenamedItems:   "lacks its repost or its via.*without parents",
	standin.EmptyIndex:     "no reposts in the index",
}

// busyWorld has a trend, an hour after start, with more than a page of everything.
var busyWorld = sync.OnceValue(func() *standin.World {
	return standin.NewWorld(standin.Spec{
		Seed: 7, Start: start, Length: 2 * time.Hour, Topics: 1, Posts: 300, Retweets: 20_000, R: 2,
	})
})

// A checked is a report, with the reply to each request behind it.
type checked struct {
	crawler.CheckReport
	replies       []string
	price, billed crawler.Money
}

// A recorder keeps what is written to it.
type recorder struct {
	http.ResponseWriter
	text bytes.Buffer
}

func (r *recorder) WriteHeader(status int) {
	fmt.Fprintln(&r.text, status, r.Header())
	r.ResponseWriter.WriteHeader(status)
}

func (r *recorder) Write(body []byte) (int, error) {
	r.text.Write(body)
	return r.ResponseWriter.Write(body)
}

func (r *recorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

const allRequests = math.MaxInt

// check checks the stand-in that connect sets up, at a fixed time. To save time,
// it interrupts the check after some requests.
func check(t *testing.T, requests int, connect func(*rig)) (c checked) {
	world := busyWorld()
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(start.Add(3 * time.Hour)))
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		var mu sync.Mutex
		r := &rig{T: t, world: world, wrap: func(server http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				mu.Lock()
				defer mu.Unlock()
				if len(c.replies) == requests {
					interrupt()
					<-req.Context().Done()
					return
				}
				reply := &recorder{ResponseWriter: w}
				defer func() { c.replies = append(c.replies, reply.text.String()) }() // also if the server hangs up
				server.ServeHTTP(reply, req)
			})
		}}
		connect(r)
		checker := r.config.Source.(interface {
			CheckPrice() crawler.Money
			Check(context.Context, string) (crawler.CheckReport, error)
		})
		report, err := checker.Check(ctx, "")
		if err != nil && ctx.Err() == nil {
			t.Fatal(err)
		}
		synctest.Wait()
		c.CheckReport, c.price, c.billed = report, checker.CheckPrice(), r.billed()
	})
	if c.billed > c.Spent || c.Spent > c.price {
		t.Errorf("billed %v, and said %v of at most %v", c.billed, c.Spent, c.price)
	}
	return c
}

// lines spells out each call.
func (c checked) lines() (lines []string) {
	for _, call := range c.Calls {
		line := call.Call + ": " + call.Outcome
		for _, f := range call.Findings {
			line += ": " + f.What + "; " + f.Detail + "; " + f.Effect
		}
		lines = append(lines, line)
	}
	return lines
}

// Each request in turn gets each fault. Wherever that changes the reply, that call's
// line must name the fault, and the lines before it must be fine.
func TestACheckNamesEachFault(t *testing.T) {
	long(t)
	struck := map[standin.Fault]int{}
	for service, connect := range map[string]func(*rig, standin.XOptions){
		"x":       (*rig).onX,
		"bluesky": func(r *rig, o standin.XOptions) { r.onBluesky(o.Options) },
	} {
		sound := check(t, allRequests, func(r *rig) { connect(r, standin.XOptions{}) })
		const calls = 8 // each service has five, and three have a second page
		if !sound.Ready || len(sound.replies) != calls || strings.Count(fmt.Sprint(sound.lines()), ": fine") != calls {
			t.Fatalf("%s, with no fault: %q", service, sound.lines())
		}
		for _, fault := range standin.Faults() {
			for i := range calls {
				requests := 0
				options := when(fault, func(*http.Request) bool { requests++; return requests == i+1 })
				got := check(t, i+1, func(r *rig) { connect(r, options) })
				if got.replies[i] == sound.replies[i] {
					continue
				}
				struck[fault]++
				name, lines := namesOfFaults[fault], got.lines()
				named := name != "" && regexp.MustCompile(name).MatchString(lines[i]) && got.Calls[i].Outcome != "fine"
				if stopsAll := strings.Contains(name, "a crawl pauses"); stopsAll && got.Ready {
					t.Errorf("%s, fault %d: it is called ready", service, fault)
				}
				if !named || !slices.Equal(lines[:i], sound.lines()[:i]) {
					t.Errorf("%s, fault %d: want %q in %s", service, fault, name, lines[i])
				}
			}
		}
	}
	total := 0
	for _, fault := range standin.Faults() {
		if total += struck[fault]; struck[fault] == 0 {
			t.Errorf("fault %d changed no reply", fault)
		}
	}
	t.Logf("%d faults, in %d places", len(struck), total)
}

func TestACheckSaysWhichXItIs(t *testing.T) {
	t.Parallel()
	const keyword, original, list = "keyword search", "search by original post", "each post's list of retweets"
	cases := map[string]struct {
		options     standin.XOptions
		route, says string
	}{
		"NewNames":       {standin.XOptions{NewNames: true}, keyword, "newer field names"},
		"IgnoreOldNames": {standin.XOptions{NewNames: true, IgnoreOldNames: true}, keyword, "newer field names"},
		"KeywordBlind":   {standin.XOptions{KeywordBlind: start}, original, keyword + ": fails: it hides retweets"},
		"OperatorBlind": {
			standin.XOptions{KeywordBlind: start, OperatorBlind: start}, list, original + ": fails: it hides retweets",
		},
		"LookupBlind": {
			standin.XOptions{KeywordBlind: start, OperatorBlind: start, LookupBlind: true}, "", list + ": fails: it hides",
		},
		"RefusedOperator": {
			standin.XOptions{KeywordBlind: start, RefusedOperator: "retweets_of_tweet_id"}, list, "invalid operator",
		},
		"SearchLimit": {standin.XOptions{SearchLimit: 2}, "", "keeping to the rate limit"},
	}
	for field := range reflect.TypeFor[standin.XOptions]().Fields() {
		c, covered := cases[field.Name]
		if !covered {
			if !field.Anonymous {
				t.Errorf("no case has the option %s", field.Name)
			}
			continue
		}
		for _, config := range []x.Config{{}, {FullArchive: field.Name != "SearchLimit", WOEIDs: []int{1, 44418}}} {
			got := check(t, allRequests, func(r *rig) { r.onX(c.options); r.useX(config) })
			said := fmt.Sprint(got.lines())
			if got.Route != c.route || got.Ready != (c.route != "") || !strings.Contains(said, c.says) {
				t.Errorf("%s: the route is %q, with %q", field.Name, got.Route, got.lines())
			}
			if got.Spent != got.billed {
				t.Errorf("%s: billed %v, and said %v", field.Name, got.billed, got.Spent)
			}
		}
	}
}

// A crawl leaves a route that hides retweets, but stays on one that fails in another way.
func TestACheckIsNotReadyByARouteThatACrawlWouldNotReach(t *testing.T) {
	t.Parallel()
	for _, fault := range []standin.Fault{standin.ServerError, standin.NotEnrolled} {
		got := check(t, allRequests, func(r *rig) {
			r.onX(when(fault, func(req *http.Request) bool {
				return isSearch(req) && strings.HasSuffix(req.URL.Query().Get("query"), " is:retweet")
			}))
		})
		if got.Ready || got.Route != "" || !slices.Contains(got.lines(), "search by original post: fine") {
			t.Errorf("fault %d: the route is %q, with %q", fault, got.Route, got.lines())
		}
	}
}

func TestACheckKeepsToARateLimit(t *testing.T) {
	t.Parallel()
	got := check(t, allRequests, func(r *rig) { r.onBluesky(when(standin.RateLimited, isCall("getBacklinks")).Options) })
	if last := got.Calls[len(got.Calls)-1]; last.Outcome != "skipped" {
		t.Errorf("the index was asked again: %q", got.lines())
	}
}

func TestACheckDoesNotVouchForViasThatItNeverSaw(t *testing.T) {
	t.Parallel()
	got := check(t, allRequests, func(r *rig) {
		quiet := standin.Spec{Start: start, Length: 2 * time.Hour, Topics: 1, Posts: 30, Retweets: 60, R: 2}
		r.world = standin.NewWorld(quiet)
		r.onBluesky(when(standin.NoVia, isForVias).Options)
	})
	if lines := got.lines(); !got.Ready || !strings.Contains(lines[len(lines)-1], "try a busier feed") {
		t.Errorf("%q", lines)
	}
}
