package crawler_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
)

func (r *rig) anomaly(says string) crawler.Anomaly {
	r.Helper()
	s, err := crawler.ReadStatus(r.config.Dir)
	r.must(err)
	i := slices.IndexFunc(s.Anomalies, func(a crawler.Anomaly) bool { return strings.Contains(a.What, says) })
	if i < 0 {
		r.Fatalf("no anomaly has %q: %+v", says, s.Anomalies)
	}
	return s.Anomalies[i]
}

func TestSenselessRepliesAreNoticed(t *testing.T) {
	long(t)
	for says, c := range map[string]struct {
		onBluesky bool
		fault     standin.Fault
	}{
		"retweets have no author_id":    {false, standin.MissingFields},
		"dated before their originals":  {true, standin.EarlyRetweets},
		"an ID that holds no time":      {true, standin.TimelessIDs},
		"trends have no status":         {true, standin.MissingFields},
		"have no reposts in the index":  {true, standin.EmptyIndex},
		"have no repost with a via":     {true, standin.NoVia},
		"posts are newer than the one ": {false, standin.OldestFirst},
	} {
		t.Run(says, func(t *testing.T) {
			simulate(t, 2, 60, 3000, 3*time.Hour, func(r *rig) {
				options := when(c.fault, func(*http.Request) bool { return true })
				if c.onBluesky {
					r.onBluesky(options.Options)
				} else {
					r.onX(options)
				}
				var warnings []string
				r.config.Warn = func(w string) { warnings = append(warnings, w) }
				r.config.Window = narrowWindow
				_, _ = crawler.Run(r.Context(), r.config) // it fails if it stored nothing
				others := slices.DeleteFunc(slices.Clone(warnings), func(w string) bool { return !strings.Contains(w, says) })
				if a := r.anomaly(says); !a.Ongoing || len(others) != 1 {
					r.Errorf("%+v, with the warnings %q", a, warnings)
				}
			})
		})
	}
}

// No single run sees enough to judge by.
func TestAnAnomalyIsFollowedFromCronUntilItEnds(t *testing.T) {
	long(t)
	brief(t, func(r *rig) {
		r.world.Topics = r.world.Topics[:2]
		const lasts = 25 * time.Hour
		r.onBluesky(when(standin.PortalPage, func(*http.Request) bool { return time.Since(start) < lasts/5 }).Options)
		r.config.Once, r.config.Poll, r.config.PollFor = true, time.Hour, 0
		for hour := range lasts / time.Hour {
			time.Sleep(time.Until(start.Add(hour * time.Hour)))
			_, _ = crawler.Run(r.Context(), r.config) // it fails after four polls while the fault lasts
			if hour == 4 && !r.anomaly("20 of 20 polls gave no list").Ongoing {
				r.Error("it is not ongoing")
			}
		}
		if a := r.anomaly("20 of 20 polls"); a.Ongoing || a.Last.Sub(start) > lasts/5 {
			r.Errorf("%+v", a)
		}
	})
}
