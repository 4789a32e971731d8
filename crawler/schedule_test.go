package crawler_test

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/crawler/x"
	"github.com/tapdip/tapdip/data"
)

// runFor crawls for a while, and then interrupts the crawl.
func (r *rig) runFor(d time.Duration) {
	r.Helper()
	ctx, cancel := context.WithTimeout(r.Context(), d)
	defer cancel()
	deadline, _ := ctx.Deadline()
	if _, err := crawler.Run(ctx, r.config); !errors.Is(err, context.DeadlineExceeded) || time.Since(deadline) > 0 {
		r.Fatalf("got %v, %v after the interruption", err, time.Since(deadline))
	}
}

// A requestLog records the requests that match, with their times.
type requestLog struct {
	mu       sync.Mutex
	times    []time.Time
	requests []*http.Request
}

func (l *requestLog) note(match bool, r *http.Request) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if match {
		l.times, l.requests = append(l.times, time.Now()), append(l.requests, r)
	}
}

func TestCollectingNeverDelaysAPoll(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		var polls requestLog
		r.onX(when(standin.Stall, func(req *http.Request) bool {
			polls.note(isPoll(req), req)
			return isSearch(req)
		}))
		r.runFor(3*time.Hour - time.Second)
		for i, at := range polls.times {
			if want := start.Add(time.Duration(i) * crawler.DefaultPoll); !at.Equal(want) {
				r.Fatalf("poll %d came at %v, want %v", i, at, want)
			}
		}
		if len(polls.times) != 36 || r.tally().Faults[standin.Stall] < 10 {
			r.Errorf("%d polls, %+v", len(polls.times), r.tally())
		}
	})
}

func TestBeforeHalfComesAtOnceOldestFirst(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		var searches requestLog
		r.onX(when(standin.NoFault, func(req *http.Request) bool {
			q := req.URL.Query()
			searches.note(strings.HasSuffix(q.Get("query"), " is:retweet") && q.Get("max_results") == "100", req)
			return false
		}))
		first := r.world.Topics[2]
		r.runFor(first.Trend().Sub(start) + 2*time.Minute)
		if s := r.status(first.Name); s.Before != 1 || s.After != 0 || s.State != crawler.Collecting {
			r.Errorf("two minutes after the trend: %+v", s)
		}
		if !slices.IsSortedFunc(searches.requests, func(a, b *http.Request) int {
			return strings.Compare(a.URL.Query().Get("start_time"), b.URL.Query().Get("start_time"))
		}) {
			r.Error("the slices did not come oldest first")
		}
	})
}

func TestUnknownTrendTimes(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		r.onX(standin.XOptions{})
		old, missed, seen := r.world.Topics[1], r.world.Topics[2], r.world.Topics[3]
		r.runFor(46 * time.Minute) // the last poll is 15 minutes before the first trend
		time.Sleep(14*time.Minute + time.Second)
		r.runFor(45*time.Minute - time.Second) // its first poll is a second too late
		r.runFor(time.Second)                  // this one is exactly 15 minutes before the second trend
		time.Sleep(15*time.Minute - time.Second)
		r.run()
		for _, t := range []*standin.Topic{old, missed} {
			if s := r.status(t.Name); !s.TrendTimeUnknown || s.State != crawler.Skipped || s.Cost != 0 || s.Retweets != 0 {
				r.Errorf("%+v", s)
			}
		}
		if s := r.status(seen.Name); s.TrendTimeUnknown || !s.TrendTime.Equal(seen.Trend()) {
			r.Errorf("after a gap of just three intervals: %+v", s)
		}

		r.config.CollectUnknown = true
		r.config.Topics = []crawler.NamedTopic{{Name: strings.ToUpper(missed.Name), TrendTime: missed.Trend()}}
		r.run()
		r.expectWindow(old)
		r.expectWindow(missed)
		if !r.status(old.Name).TrendTimeUnknown || r.status(missed.Name).TrendTimeUnknown {
			r.Error("only naming a topic makes its trend time known")
		}

		r.config.Topics[0].TrendTime = start
		r.wantError("already has retweets")
	})
}

func TestANewPlaceIsLikeAFirstPoll(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		r.onX(standin.XOptions{})
		r.runFor(time.Hour - time.Second)
		time.Sleep(time.Second)
		r.useX(x.Config{WOEIDs: []int{1, 44418}})
		r.run()
		if !r.status(r.world.Topics[2].Name).TrendTimeUnknown || r.status(r.world.Topics[3].Name).TrendTimeUnknown {
			r.Error("want the first topic unknown, and the second known")
		}
	})
}

func TestTopicsAreRememberedForThreeDays(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		spell := func(from, to time.Duration) data.Interval {
			return data.Interval{Start: start.Add(from), End: start.Add(to)}
		}
		back, gone := r.world.Topics[2], r.world.Topics[3]
		back.Spells = []data.Interval{spell(time.Hour, 2*day), spell(5*day-2*time.Hour, 5*day)}
		gone.Spells = []data.Interval{spell(time.Hour, day), spell(4*day+time.Hour, 5*day)}
		r.onX(standin.XOptions{})
		r.config.Poll, r.config.PollFor, r.config.Window = time.Hour, 5*day, 6*time.Hour
		r.runFor(3*day + time.Minute) // the memory must outlive the process
		result := r.run()
		var names []string
		for _, t := range result.Topics[2:] {
			names = append(names, t.Topic)
		}
		if want := []string{gone.Name, back.Name, gone.Name + " (2026-03-06)"}; !slices.Equal(names, want) {
			r.Errorf("topics %q, want %q", names, want)
		}
		r.name(gone) // naming the earlier spell finds it, and not the later
		if again := r.run(); len(again.Topics) != len(result.Topics) || again.Spent != result.Spent {
			r.Errorf("%+v", again)
		}
	})
}

func TestOnceFromCron(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		r.onX(standin.XOptions{})
		r.config.Once, r.config.Poll = true, time.Hour
		for hour := 0; ; hour++ {
			time.Sleep(time.Until(start.Add(time.Duration(hour) * time.Hour)))
			began := time.Now()
			if result := r.run(); time.Since(began) > 0 || hour > 80 {
				r.Fatalf("run %d waited %v", hour, time.Since(began))
			} else if result.Ended == crawler.Complete {
				break
			}
		}
		r.expectWindow(r.world.Topics[2])
		r.expectWindow(r.world.Topics[3])
	})
}

func TestWhatLeftTheWindowIsAGapThatTheArchiveFills(t *testing.T) {
	long(t)
	small(t, func(r *rig) {
		topic := r.world.Topics[2]
		r.onX(standin.XOptions{SearchLimit: 2}) // so slow that the edge moves on during the crawl
		r.name(topic)
		time.Sleep(5 * day)
		r.wantWarning(r.run(), "out of the service's reach")
		stored, _ := r.stored(topic.Name)
		s := r.status(topic.Name)
		all := data.Union(slices.Concat(stored.Watched, s.Gaps))
		accounted := slices.Equal(all, []data.Interval{around(topic.Trend())})
		if s.State != crawler.Partial || s.Before > 0.7 || s.After != 1 || !accounted {
			r.Errorf("watched %v, status %+v", stored.Watched, s)
		}
		r.expect(topic, within(stored.Watched...))

		before := r.tally().Posts
		r.useX(x.Config{FullArchive: true})
		r.run()
		if added := r.expectWindow(topic) - s.Retweets; r.tally().Posts-before > added+20 {
			r.Errorf("paid for %d posts to add %d", r.tally().Posts-before, added)
		}
	})
}

func TestSecondWriterIsRefusedWhileReadersGoOn(t *testing.T) {
	t.Parallel()
	small(t, func(r *rig) {
		r.onX(standin.XOptions{})
		var group sync.WaitGroup
		group.Go(func() { r.run() })
		time.Sleep(day)
		if _, err := crawler.Run(r.Context(), r.config); !errors.Is(err, data.ErrLocked) {
			r.Errorf("a second crawl got %v", err)
		}
		topic, _ := r.stored(r.world.Topics[2].Name)
		if r.expect(r.world.Topics[2], within(topic.Watched...)) == 0 {
			r.Error("a reader sees nothing during the crawl")
		}
		group.Wait()
	})
}
