package crawler_test

import (
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
)

var isForVias = isCall("getManyToMany")

func TestACrawlGoesOnWithoutParentsIfTheyAreRefused(t *testing.T) {
	long(t)
	for name, fault := range map[string]standin.Fault{
		"not found": standin.NoParentsCall, "blocked": standin.BlockPage, "rate limit": standin.RateLimited,
		"unreadable": standin.RenamedItems,
	} {
		t.Run(name, func(t *testing.T) {
			narrow(t, func(r *rig) {
				r.onBluesky(when(fault, isForVias).Options)
				r.parent = nobody // and not the original, which would mean "no via"
				topic := r.world.Topics[2]
				r.wantWarning(r.run(), "refuses getManyToMany")
				r.expectNarrow(topic)
				if s := r.status(topic.Name); !strings.Contains(s.Warning, "no parent") {
					r.Errorf("%+v", s)
				}
				// Each of four passes may try twelve times, where it has dozens of posts.
				if asked := r.tally().Faults[fault]; asked > 4*12 {
					r.Errorf("asked %d times", asked)
				}
			})
		})
	}
}

func TestOneWarningOfATopicHidesNoOther(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		r.onBluesky(standin.Options{Script: func(*http.Request) standin.Fault {
			if time.Since(start) < 4*time.Hour {
				return standin.NoParentsCall
			}
			return standin.FeedNeedsLogin
		}})
		result := r.run()
		r.wantWarning(result, "refuses getManyToMany")
		r.wantWarning(result, "now needs a login")
	})
}

func TestParentsAreAskedForAgainAfterARefusal(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		topic := r.world.Topics[2]
		r.onBluesky(when(standin.NoParentsCall, func(*http.Request) bool { return time.Since(start) < 3*time.Hour }).Options)
		known := r.parent
		r.parent = func(p *standin.Post) string {
			if time.UnixMilli(p.Time).Before(topic.Trend()) { // the first pass stored it
				return ""
			}
			return known(p)
		}
		r.run()
		r.expectNarrow(topic)
	})
}

func TestAnOutageOfTheIndexIsNoRefusal(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		r.onBluesky(when(standin.GatewayPage, func(req *http.Request) bool {
			return strings.Contains(req.URL.Path, "microcosm") && time.Since(start) < 3*time.Hour
		}).Options)
		r.run()
		r.expectNarrow(r.world.Topics[2])
	})
}

// The index takes one request in three seconds. The peeks must not use them all up.
func TestAStrictRateLimitIsNoRefusal(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		var opens atomic.Int64
		r.wrap = func(server http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				if isIndex := strings.Contains(req.URL.Path, "microcosm"); isIndex {
					if time.Now().UnixNano() < opens.Load() {
						w.Header().Set("Retry-After", "3")
						w.WriteHeader(http.StatusTooManyRequests)
						return
					}
					opens.Store(time.Now().Add(3 * time.Second).UnixNano())
				}
				server.ServeHTTP(w, req)
			})
		}
		r.onBluesky(standin.Options{})
		r.run()
		r.expectNarrow(r.world.Topics[2])
	})
}

// Hours pass between a post's vias and the list of all its reposts. Those that were
// made meanwhile must not be taken to have no via.
func TestAStopBetweenTheTwoListsConfusesNoParent(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		topic := r.world.Topics[2]
		lateVia := func(p *standin.Post) bool {
			return p.Via != nil && within(around(topic.Trend().Add(window+5*time.Minute)))(p) &&
				time.UnixMilli(p.Time).Before(topic.Trend().Add(2*time.Hour)) &&
				time.UnixMilli(p.Original.Retweets[0].Time).Before(topic.Trend())
		}
		post := topic.Retweets[slices.IndexFunc(topic.Retweets, lateVia)].Original
		var stopped atomic.Bool
		r.onBluesky(when(standin.GatewayPage, func(req *http.Request) bool {
			isRest := isCall("getBacklinks")(req) && req.URL.Query().Get("subject") == post.URI()
			stopped.CompareAndSwap(false, isRest && time.Since(topic.Trend()) < time.Hour)
			return isRest && time.Since(topic.Trend()) < 2*time.Hour
		}).Options)
		r.run()
		if r.expectNarrow(topic); !stopped.Load() {
			r.Error("the crawl was never held up")
		}
	})
}

func TestStatusesOverTime(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		r.onBluesky(standin.Options{})
		r.config.Poll, r.config.PollFor = 30*time.Minute, 33*time.Hour
		r.runFor(5*time.Hour + time.Minute) // the history must outlive the process
		time.Sleep(29 * time.Minute)
		r.run()
		topic := r.world.Topics[2]
		var got []string
		for _, s := range r.status(topic.Name).Statuses {
			got = append(got, s.Since.Sub(topic.Trend()).String()+" "+s.Status)
		}
		want := []string{
			"0s trending", "3h0m0s saturating", "6h0m0s cooling", "8h0m0s unlisted", "30h0m0s stale", "31h0m0s unlisted",
		}
		if !slices.Equal(got, want) {
			r.Errorf("got %q", got)
		}
	})
}

func TestAStatusThatIsNotKnownGivesNoTrendTime(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		r.onBluesky(when(standin.NewStatus, isPoll).Options)
		r.wantWarning(r.run(), "a status that is not known")
		if s := r.status(r.world.Topics[2].Name); s.State != crawler.Skipped {
			r.Errorf("%+v", s)
		}
	})
}
