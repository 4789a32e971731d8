package crawler_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/crawler/x"
)

func TestTheArchiveFillsGapsWithinTheCap(t *testing.T) {
	long(t)
	for name, wait := range map[string]time.Duration{"one half expired": 7*day + 2*time.Hour, "both expired": 11 * day} {
		t.Run(name, func(t *testing.T) {
			simulate(t, 2, 200, 6000, 3*time.Hour, func(r *rig) {
				topic := r.world.Topics[2]
				r.onX(standin.XOptions{})
				r.name(topic)
				r.config.MaxRetweets = 400
				time.Sleep(wait)
				_, _ = crawler.Run(r.Context(), r.config) // it fails if nothing is in reach
				if s := r.status(topic.Name); s.Before != 0 || len(s.Gaps) == 0 {
					r.Fatalf("without the archive: %+v", s)
				}
				r.useX(x.Config{FullArchive: true})
				r.run()
				stored, _ := r.stored(topic.Name)
				r.expect(topic, within(stored.Watched...))
				// A second half that was in reach has used the whole cap already.
				s := r.status(topic.Name)
				if s.State != crawler.Done || s.Before == 0 || s.After == 0 || s.Retweets < 300 || s.Retweets > 700 {
					r.Errorf("with a cap of 400: %+v", s)
				}
			})
		})
	}
}

func TestTheArchiveFillsTheGapsOfAnUnfinishedTopic(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		topic := r.world.Topics[2]
		r.onX(standin.XOptions{})
		r.name(topic)
		time.Sleep(5 * day)
		r.config.Budget = crawler.Dollar
		r.run()
		if s := r.status(topic.Name); s.State != crawler.Collecting || len(s.Gaps) == 0 {
			r.Fatalf("without the archive: %+v", s)
		}
		r.config.Budget = plenty
		r.useX(x.Config{FullArchive: true})
		r.run()
		r.expectWindow(topic)
	})
}

func TestStallsDoNotEatTheBudgetFromCron(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		r.onX(when(standin.Stall, isSearch))
		r.config.Topics = []crawler.NamedTopic{{Name: r.world.Topics[1].Name, TrendTime: start.Add(-time.Hour)}}
		r.config.Once = true
		var lost [5]crawler.Money
		for run := range lost {
			r.wantError("is behind")
			s, err := crawler.ReadStatus(r.config.Dir)
			r.must(err)
			lost[run] = s.Unconfirmed
		}
		if last := lost[4] - lost[3]; last > crawler.Dollar/5 { // four of the smallest pages
			r.Errorf("the fifth run set aside %v for good", last)
		}
	})
}

func TestMoneyInFlightDoesNotRestThePolls(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		var polls requestLog
		r.onX(when(standin.NoFault, func(req *http.Request) bool {
			if polls.note(isPoll(req), req); isSearch(req) {
				time.Sleep(25 * time.Second)
			}
			return false
		}))
		r.config.Topics = []crawler.NamedTopic{{Name: r.world.Topics[1].Name, TrendTime: start.Add(-time.Hour)}}
		// The budget has room for this topic, one more, and the polls.
		r.config.MaxRetweets, r.config.Budget, r.config.Poll = 1000, 1220*crawler.Dollar/100, time.Minute
		r.runFor(3*time.Minute + 30*time.Second)
		if len(polls.times) != 4 {
			r.Errorf("polled at %v, want once a minute", polls.times)
		}
		time.Sleep(time.Minute) // until the last search is answered
	})
}

func TestCronSitsOutAnOutageOfSearch(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		const outage = 3 * time.Hour
		r.world.Topics = r.world.Topics[:2] // no new topic draws a run out with failures of its own
		r.onX(when(standin.Unavailable, func(req *http.Request) bool { return isSearch(req) && time.Since(start) < outage }))
		name := r.world.Topics[1].Name
		r.config.Topics = []crawler.NamedTopic{{Name: name, TrendTime: start.Add(-time.Hour)}}
		r.config.Once, r.config.PollFor = true, day
		for at := time.Duration(0); at < outage; at += crawler.DefaultPoll {
			time.Sleep(time.Until(start.Add(at)))
			r.wantError("is behind")
		}
		time.Sleep(time.Until(start.Add(outage)))
		r.run()
		if s := r.status(name); len(s.Gaps) > 0 || s.Before != 1 {
			r.Errorf("%+v", s)
		}
	})
}
