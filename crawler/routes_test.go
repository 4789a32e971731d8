package crawler_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
)

func TestBothSetsOfFieldNames(t *testing.T) {
	long(t)
	for _, options := range []standin.XOptions{{}, {NewNames: true}, {NewNames: true, IgnoreOldNames: true}} {
		small(t, func(r *rig) {
			r.onX(options)
			topic := r.past()
			result := r.run()
			if r.expectWindow(topic); result.Spent != r.billed() || len(r.tally().Rejected) > 1 {
				r.Errorf("%+v: spent %v, %+v", options, result.Spent, r.tally())
			}
			if options.NewNames {
				r.wantWarning(result, "does not say who retweeted")
			}
		})
	}
}

func TestSearchThatHidesRetweets(t *testing.T) {
	long(t)
	faults := standin.Options{FaultRate: 0.05, Seed: 2}
	for name, c := range map[string]struct {
		options standin.XOptions
		using   string
	}{
		"keywords":      {standin.XOptions{Options: faults, KeywordBlind: start}, "search by original post"},
		"new names":     {standin.XOptions{KeywordBlind: start, NewNames: true}, "search by original post"},
		"both searches": {standin.XOptions{Options: faults, KeywordBlind: start, OperatorBlind: start}, "each post's list"},
		"from midway":   {standin.XOptions{KeywordBlind: start.Add(day)}, "search by original post"},
	} {
		t.Run(name, func(t *testing.T) {
			small(t, func(r *rig) {
				r.onX(c.options)
				r.wantWarning(r.run(), "using "+c.using)
				for _, topic := range r.world.Topics[2:] {
					stored, _ := r.stored(topic.Name)
					in := within(around(stored.TrendTime))
					// The other routes find the retweets of the window's own posts.
					n := r.expect(topic, func(p *standin.Post) bool {
						blind := c.options.KeywordBlind
						foundByKeyword := blind.After(start) && time.UnixMilli(p.Time).Before(blind)
						return in(p) && (in(p.Original) || foundByKeyword)
					})
					if s := r.status(topic.Name); n < 500 || s.State != crawler.Done || s.Before+s.After != 2 {
						r.Errorf("%+v", s)
					}
				}
			})
		})
	}
}

// Without its posts a topic would have no retweets, and yet look fully watched.
func TestTopicWhosePostsCannotBeListedFails(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		broken, sound := r.world.Topics[2], r.world.Topics[3]
		options := when(standin.ServerError, func(req *http.Request) bool {
			q := req.URL.Query()
			forItsPosts := strings.Contains(q.Get("query"), broken.Name) && strings.Contains(q.Get("query"), "-is:retweet")
			return forItsPosts && q.Get("end_time") == "2026-03-02T01:00:00Z" // its first half
		})
		options.KeywordBlind = start
		r.onX(options)
		r.config.PollFor, r.config.Poll = 2*day, time.Hour
		result, err := crawler.Run(r.Context(), r.config)
		r.must(err)
		r.wantWarning(result, "cannot be listed")
		bad, good := r.status(broken.Name), r.status(sound.Name)
		if bad.State != crawler.Failed || good.State != crawler.Done {
			r.Errorf("%+v\n%+v", bad, good)
		}
	})
}

func TestHiddenRetweetsAreStillCapped(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		r.onX(standin.XOptions{KeywordBlind: start})
		topic := r.past()
		r.config.MaxRetweets = 300
		r.run()
		stored, _ := r.stored(topic.Name)
		n := r.expect(topic, func(p *standin.Post) bool {
			return within(stored.Watched...)(p) && within(around(topic.Trend()))(p.Original)
		})
		if n < 100 || n > 400 {
			r.Errorf("%d retweets", n)
		}
	})
}

func TestNothingAtAllIsAnError(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		r.onX(standin.XOptions{KeywordBlind: start, OperatorBlind: start, LookupBlind: true})
		topic := r.past()
		r.wantError("no route to them returns any")
		if s := r.status(topic.Name); s.State != crawler.Failed || s.Before+s.After != 0 {
			r.Errorf("%+v", s)
		}
	})
}

func TestBlueskyIsPolite(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		var index requestLog
		r.onBluesky(when(standin.NoFault, func(req *http.Request) bool {
			index.note(strings.Contains(req.URL.Path, "blue.microcosm"), req)
			return false
		}).Options)
		r.run()
		r.expectWindow(r.world.Topics[2])
		passes := map[string]int{}
		for i, req := range index.requests {
			if i > 0 && index.times[i].Sub(index.times[i-1]) < 250*time.Millisecond {
				r.Fatalf("request %d came too soon", i)
			}
			if !req.URL.Query().Has("cursor") {
				if passes[req.URL.String()]++; passes[req.URL.String()] > 2 {
					r.Fatalf("%s was asked for more than twice", req.URL)
				}
			}
		}
		if s := r.status(r.world.Topics[2].Name); !s.ServiceStart.Equal(s.TrendTime.Add(-time.Hour)) || s.Cost != 0 {
			r.Errorf("%+v", s)
		}
	})
}
