package crawler_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
)

// past names the first topic, and waits until its whole window has gone by.
func (r *rig) past() *standin.Topic {
	r.name(r.world.Topics[2])
	time.Sleep(window + 2*time.Hour)
	return r.world.Topics[2]
}

func TestEachRefusalGetsItsAnswer(t *testing.T) {
	long(t)
	const stops = -1
	for name, c := range map[string]struct {
		fault       standin.Fault
		least, most time.Duration // of the wait
		says        string
	}{
		"rate limit":         {standin.RateLimited, time.Minute, 62 * time.Second, ""},
		"typed rate limit":   {standin.RateLimitTyped, time.Minute, 62 * time.Second, ""},
		"code 88":            {standin.RateLimitCode88, time.Minute, 62 * time.Second, ""},
		"hidden rate limit":  {standin.Throttled, time.Second, 10 * time.Second, ""},
		"unavailable":        {standin.Unavailable, time.Second, time.Second, ""},
		"400 that is text":   {standin.PlainRefusal, time.Second, time.Second, ""},
		"403 that is a page": {standin.BlockPage, time.Second, time.Second, ""},
		"no credits":         {standin.CreditsDepleted, 15 * time.Minute, time.Hour, "CreditsDepleted"},
		"payment required":   {standin.PaymentRequired, 15 * time.Minute, time.Hour, "buy credits"},
		"spending cap":       {standin.SpendCap, time.Hour, day, "SpendCapReached"},
		"monthly cap":        {standin.MonthlyCap, time.Hour, day, "UsageCapExceeded"},
		"daily cap":          {standin.DailyCap, 22 * time.Hour, 23 * time.Hour, "UsageCapExceeded"},
		"bad token":          {standin.Unauthorized, stops, stops, "x.Config.Token"},
		"not enrolled":       {standin.NotEnrolled, stops, stops, "Client Forbidden"},
		"official client":    {standin.OfficialClient, stops, stops, "Client Forbidden"},
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, 2, 40, 300, 3*time.Hour, func(r *rig) {
				var log requestLog
				r.onX(when(c.fault, func(req *http.Request) bool {
					log.note(true, req)
					return len(log.times) == 30
				}))
				topic := r.past()
				if c.least == stops {
					r.wantError(c.says)
				}
				result := r.run()
				r.expectWindow(topic)
				if wait := log.times[30].Sub(log.times[29]); c.least != stops && (wait < c.least || wait > c.most) {
					r.Errorf("waited %v, want %v to %v", wait, c.least, c.most)
				}
				if c.least > time.Minute {
					r.wantWarning(result, c.says)
				} else if len(result.Warnings) > 0 {
					r.Errorf("warnings %q", result.Warnings)
				}
				if result.Spent != r.billed() || result.Paused != "" {
					r.Errorf("billed %v, but %+v", r.billed(), result.Status)
				}
			})
		})
	}
}

func TestOnceDoesNotWaitForACapOrAnOutage(t *testing.T) {
	t.Parallel()
	for fault, says := range map[standin.Fault]string{
		standin.MonthlyCap:  "UsageCapExceeded",
		standin.GatewayPage: "502 Bad Gateway, with an HTML page",
	} {
		for endpoint, match := range map[string]func(*http.Request) bool{"search": isSearch, "trends": isPoll} {
			small(t, func(r *rig) {
				r.onX(when(fault, match))
				r.past()
				r.config.Once, r.config.NoPoll = true, false
				began := time.Now()
				r.wantError(says)
				s, err := crawler.ReadStatus(r.config.Dir)
				r.must(err)
				mustPause := fault == standin.MonthlyCap && endpoint == "search"
				if time.Since(began) > time.Minute || s.Unconfirmed != 0 || mustPause && s.Paused == "" {
					r.Errorf("after %v: %+v", time.Since(began), s)
				}
			})
		}
	}
}

func TestPagingSurvivesItsTokens(t *testing.T) {
	long(t)
	for name, fault := range map[string]standin.Fault{
		"expired": standin.ExpiredToken, "repeated": standin.RepeatedToken, "dropped": standin.DroppedToken,
		"shrunken": standin.ShortPage, "empty": standin.EmptyPage,
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, 2, 30, 2500, 3*time.Hour, func(r *rig) {
				var n atomic.Int64
				r.onX(when(fault, func(req *http.Request) bool {
					applies := req.URL.Query().Has("next_token") || fault == standin.DroppedToken
					return applies && (fault != standin.EmptyPage || n.Add(1)%30 != 0) // a real page comes in the end
				}))
				topic := r.past()
				r.run()
				if r.expectWindow(topic); r.tally().Faults[fault] < 3 {
					r.Errorf("%+v", r.tally())
				}
			})
		})
	}
}

func TestOneBadTopicStopsNoOther(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		broken, sound := r.world.Topics[2], r.world.Topics[3]
		const bad = "2026-03-01T01:00:00Z" // the start of one of its slices
		r.onX(when(standin.ServerError, func(req *http.Request) bool { return req.URL.Query().Get("start_time") == bad }))
		r.config.PollFor, r.config.Poll = 2*day, time.Hour
		r.config.Topics = []crawler.NamedTopic{
			{Name: "!!!", TrendTime: start},
			{Name: "nobody cares", TrendTime: start.Add(time.Second)},
		}
		result, err := crawler.Run(r.Context(), r.config)
		r.must(err)
		r.expectWindow(sound)
		r.wantWarning(result, "gave up the retweets from "+bad)
		r.wantWarning(result, "the service returned no retweets")
		s := r.status(broken.Name)
		if s.State != crawler.Partial || len(s.Gaps) != 1 || s.Gaps[0].Duration() != 3*time.Hour || s.After != 1 {
			r.Errorf("%+v", s)
		}
		if s := r.status("!!!"); s.State != crawler.Failed || !strings.Contains(s.Problem, "no viable alternative") {
			r.Errorf("%+v", s)
		}
		if s := r.status("nobody cares"); s.State != crawler.Empty {
			r.Errorf("%+v", s)
		}
	})
}

func TestALongOutageLosesNothing(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		r.onX(when(standin.GatewayText, func(*http.Request) bool {
			return time.Since(start) > 4*time.Hour && time.Since(start) < 3*day
		}))
		r.run()
		r.expectWindow(r.world.Topics[2])
		if n := r.tally().Faults[standin.GatewayText]; n > 200 {
			r.Errorf("asked %d times during the outage", n)
		}
	})
}
