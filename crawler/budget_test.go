package crawler_test

import (
	"math"
	"net/http"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
)

func TestBudgetIsNeverPassedAcrossRuns(t *testing.T) {
	long(t)
	for name, options := range map[string]standin.XOptions{
		"sound":     {},
		"faulty":    {Options: standin.Options{FaultRate: 0.3, Seed: 5}},
		"new names": {NewNames: true},
	} {
		t.Run(name, func(t *testing.T) {
			small(t, func(r *rig) {
				r.onX(options)
				r.name(r.world.Topics[2])
				time.Sleep(window + 2*time.Hour)
				for _, cents := range []crawler.Money{4, 37, 37, 111, 290} {
					r.config.Budget = cents * crawler.Dollar / 100
					result := r.run()
					if result.Ended != crawler.BudgetSpent || r.billed() > result.Spent || result.Spent > r.config.Budget ||
						result.Spent <= r.config.Budget-crawler.Dollar/10 {
						r.Fatalf("budget %v: ended %q, spent %v, billed %v", r.config.Budget, result.Ended, result.Spent, r.billed())
					}
					r.wantWarning(result, "larger Config.Budget")
				}
				r.config.Budget = plenty
				result := r.run()
				r.expectWindow(r.world.Topics[2])
				exact := result.Spent == r.billed() && result.Unconfirmed == 0 && result.Topics[0].Cost == result.Spent
				if options.FaultRate == 0 && !exact {
					r.Errorf("billed %v, but %+v", r.billed(), result.Status)
				}
			})
		})
	}
}

func TestPollsAloneKeepToTheBudget(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		r.onX(standin.XOptions{})
		r.config.Budget = 55 * crawler.Dollar / 1000
		if result := r.run(); result.Ended != crawler.BudgetSpent || r.tally().Requests != 5 {
			r.Errorf("ended %q after %d requests", result.Ended, r.tally().Requests)
		}
		r.config.Budget = 0
		r.wantError("needs a budget")
	})
}

func TestStallsDoNotEatTheBudget(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		r.onX(when(standin.Stall, func(*http.Request) bool { return time.Since(start) < window+8*time.Hour }))
		r.name(r.world.Topics[3])
		r.past()
		if result := r.run(); result.Unconfirmed > 3*crawler.Dollar || r.billed() > result.Spent {
			r.Errorf("after six hours of stalls: billed %v, %+v", r.billed(), result.Status)
		}
	})
}

func TestAPollWaitsForMoneyThatIsOnlySetAside(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		r.onX(when(standin.NoFault, func(req *http.Request) bool {
			if isSearch(req) {
				time.Sleep(20 * time.Second)
			}
			return false
		}))
		r.config.Topics = []crawler.NamedTopic{{Name: "quiet", TrendTime: start}}
		r.config.Budget = 31 * crawler.Dollar / 100 // less than one page
		if result := r.run(); result.Spent < 26*crawler.Dollar/100 {
			r.Errorf("ended %q with %v spent", result.Ended, result.Spent)
		}
	})
}

func TestCapSamplesEvenly(t *testing.T) {
	long(t)
	simulate(t, 1, 2000, 40_000, 2*time.Hour, func(r *rig) {
		r.onX(standin.XOptions{Options: standin.Options{FaultRate: 0.05}})
		r.config.MaxRetweets = 2000
		r.run()
		topic := r.world.Topics[2]
		stored, rows := r.stored(topic.Name)
		r.expect(topic, within(stored.Watched...))
		s := r.status(topic.Name)
		if !s.Sampled || s.State != crawler.Done || len(s.Gaps) > 0 || len(rows) < 1700 || len(rows) > 2300 {
			r.Errorf("%+v", s)
		}
		// Each hour is watched for its half's share.
		hours := make([]float64, 144)
		for _, w := range stored.Watched {
			for at := w.Start; at.Before(w.End); at = at.Add(time.Second) {
				hours[at.Sub(around(stored.TrendTime).Start)/time.Hour]++
			}
		}
		for i, seconds := range hours {
			if want := 3600 * []float64{s.Before, s.After}[i/72]; math.Abs(seconds-want) > 1 {
				r.Errorf("hour %d: watched %v s, want %.1f", i, seconds, want)
			}
		}
	})
}

func TestCappedTopicsBeginOnlyIfTheyCanFinish(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		first, second := r.world.Topics[2], r.world.Topics[3]
		second.Spells = first.Spells
		r.onX(standin.XOptions{})
		r.config.MaxRetweets, r.config.Budget = 400, 4*crawler.Dollar // enough for one and a half
		result := r.run()
		if a, b := r.status(second.Name), r.status(first.Name); result.Ended != crawler.BudgetSpent ||
			a.State != crawler.Done || a.After == 0 || b.State != crawler.Waiting || b.Cost != 0 {
			r.Errorf("ended %q with %+v", result.Ended, result.Topics)
		}
		r.config.Budget = crawler.Dollar
		r.wantError("lower the cap")
	})
}

func TestEstimate(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		r.onX(standin.XOptions{})
		quote, err := crawler.Estimate(r.Context(), r.config)
		r.must(err)
		want := len(standin.Between(r.world.Topics[1].Retweets, start.Add(-window), start.Add(-time.Minute)))
		if got := quote.Topics[0]; len(quote.Topics) != 2 || got.Counted != want || got.Retweets != 2*want ||
			got.Cost != crawler.Money(want)*crawler.Dollar/100 || quote.PollsPerDay.String() != "$2.88" {
			r.Errorf("%+v, want %d counted", quote, want)
		}
		status, err := crawler.ReadStatus(r.config.Dir)
		r.must(err)
		if r.tally().Posts != 0 || len(status.Topics) != 0 || quote.Spent != r.billed() || status.Spent != r.billed() {
			r.Errorf("billed %v; %+v; %+v", r.billed(), quote, status)
		}

		r.config.Budget = r.billed() + 15*crawler.Dollar/1000 // a poll and one count
		quote, err = crawler.Estimate(r.Context(), r.config)
		if err != nil || len(quote.Topics) != 1 || r.billed() != r.config.Budget {
			r.Errorf("%+v, %v; billed %v", quote, err, r.billed())
		}
	})
}
