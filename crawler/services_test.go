package crawler_test

import (
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
)

// These tests hold the clients to what the services' sources and recorded replies show.

func isCall(method string) func(*http.Request) bool {
	return func(req *http.Request) bool { return strings.HasSuffix(req.URL.Path, method) }
}

// narrow simulates two topics, and collects six hours on each side of their trends.
func narrow(t *testing.T, test func(*rig)) {
	simulate(t, 2, 40, 600, 3*time.Hour, func(r *rig) {
		r.config.Window = narrowWindow
		test(r)
	})
}

const narrowWindow = 6 * time.Hour

// expectNarrow is expectWindow for a rig that came from narrow.
func (r *rig) expectNarrow(t *standin.Topic) {
	r.Helper()
	s := r.status(t.Name)
	n := r.expect(t, func(p *standin.Post) bool { return time.UnixMilli(p.Time).Sub(s.TrendTime).Abs() < narrowWindow })
	if n == 0 || s.State != crawler.Done {
		r.Errorf("%+v", s)
	}
}

func TestATrendFirstSeenCoolingHasNoTrendTime(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		cooling, rising := r.world.Topics[2], r.world.Topics[3]
		cooling.Cooling = true
		r.onBluesky(standin.Options{})
		r.run()
		if stored, rows := r.stored(cooling.Name); !stored.TrendTimeUnknown || len(rows) > 0 {
			r.Errorf("first seen cooling: %+v", stored)
		}
		if stored, _ := r.stored(rising.Name); stored.TrendTimeUnknown || !stored.TrendTime.Equal(rising.Trend()) {
			r.Errorf("first seen trending: %+v", stored)
		}
	})
}

func TestAPostFromAFastClockIsDatedByItsIndexing(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		r.onBluesky(standin.Options{})
		r.run()
		r.expectNarrow(r.world.Topics[2])
	})
}

func TestAPostThatIsGoneStopsNoOther(t *testing.T) {
	long(t)
	for name, fault := range map[string]standin.Fault{
		"deleted": standin.PostDeleted, "protected": standin.PostProtected, "unavailable": standin.PostUnavailable,
	} {
		t.Run(name, func(t *testing.T) {
			brief(t, func(r *rig) {
				var lookups requestLog
				options := when(fault, func(req *http.Request) bool {
					lookups.note(isCall("/retweets")(req), req)
					return len(lookups.requests) > 0 && req.URL.Path == lookups.requests[0].URL.Path
				})
				options.KeywordBlind, options.OperatorBlind = start, start
				r.onX(options)
				topic := r.past()
				result := r.run()
				gone, in := path.Base(path.Dir(lookups.requests[0].URL.Path)), within(around(topic.Trend()))
				if r.expect(topic, func(p *standin.Post) bool { return in(p) && in(p.Original) && r.id(p.Original) != gone }) == 0 {
					r.Error("no retweets were at stake")
				}
				r.wantWarning(result, "1 deleted or protected post")
			})
		})
	}
}

func TestAnAppThatMayNotListRetweetsStillStops(t *testing.T) {
	long(t)
	for says, fault := range map[string]standin.Fault{
		"Client Forbidden": standin.NotEnrolled, "Unsupported Authentication": standin.UserTokenOnly,
	} {
		brief(t, func(r *rig) {
			options := when(fault, isCall("/retweets"))
			options.KeywordBlind, options.OperatorBlind = start, start
			r.onX(options)
			r.past()
			r.wantError(says)
		})
	}
}

func TestARouteWhoseOperatorIsRefusedGivesWayToTheNext(t *testing.T) {
	long(t)
	brief(t, func(r *rig) {
		r.onX(standin.XOptions{KeywordBlind: start, RefusedOperator: "retweets_of_tweet_id"})
		topic := r.past()
		result, err := crawler.Run(r.Context(), r.config)
		r.must(err)
		r.wantWarning(result, "invalid operator")
		in := within(around(topic.Trend()))
		if r.expect(topic, func(p *standin.Post) bool { return in(p) && in(p.Original) }) == 0 {
			r.Error("no retweets were at stake")
		}
	})
}

// The check of an empty slice begins with a search for retweeted posts.
func TestKeywordSearchDoesWithoutTheSearchForPosts(t *testing.T) {
	long(t)
	brief(t, func(r *rig) {
		r.onX(standin.XOptions{RefusedOperator: "min_reposts"})
		topic := r.world.Topics[2]
		r.name(topic)
		_, err := crawler.Run(r.Context(), r.config)
		r.must(err)
		if r.expectWindow(topic); len(r.tally().Rejected) == 0 {
			r.Error("no slice was checked")
		}
	})
	brief(t, func(r *rig) { // and search that hides retweets is still not believed
		r.onX(standin.XOptions{KeywordBlind: start, RefusedOperator: "min_reposts"})
		topic := r.past()
		r.wantError("invalid operator")
		if s := r.status(topic.Name); s.State != crawler.Failed || s.Before+s.After != 0 {
			r.Errorf("%+v", s)
		}
	})
}

func TestAFeedThatIsNotYetIndexedIsWaitedFor(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		topic := r.world.Topics[2]
		r.onBluesky(when(standin.FeedNotIndexed, func(*http.Request) bool {
			return time.Since(topic.Trend()) < 40*time.Minute
		}).Options)
		r.run()
		r.expectNarrow(topic)
	})
}

func TestAFeedThatNeedsALoginIsAskedOnce(t *testing.T) {
	long(t)
	narrow(t, func(r *rig) {
		r.onBluesky(when(standin.FeedNeedsLogin, func(req *http.Request) bool {
			return strings.HasSuffix(req.URL.Query().Get("feed"), "/2")
		}).Options)
		r.run()
		s, asked := r.status(r.world.Topics[2].Name), r.tally().Faults[standin.FeedNeedsLogin]
		if s.State != crawler.Failed || !strings.Contains(s.Problem, "login") || asked != 1 {
			r.Errorf("asked %d times: %+v", asked, s)
		}
	})
}

func TestXsRateLimitIsTimedByItsOwnClock(t *testing.T) {
	long(t)
	brief(t, func(r *rig) {
		var log requestLog
		options := when(standin.RateLimited, func(req *http.Request) bool {
			log.note(true, req)
			return len(log.times) == 1
		})
		options.Now = func() time.Time { return time.Now().Add(10 * time.Minute) }
		r.onX(options)
		r.past()
		r.run()
		if wait := log.times[1].Sub(log.times[0]); wait < time.Minute || wait > 62*time.Second {
			r.Errorf("waited %v for a limit that ended after a minute", wait)
		}
	})
}
