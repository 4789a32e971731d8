package crawler_test

import (
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/data"
)

// A week of 200 topics, in which one request in ten goes wrong in one of every
// passing way, ends with exactly the server's retweets, in flat memory.
func TestFaultyWeek(t *testing.T) {
	topics, length := 200, 7*day
	if testing.Short() {
		topics, length = 4, day/2
	}
	faults := standin.Options{FaultRate: 0.1, Seed: 3}
	for name, connect := range map[string]func(*rig){
		"x":       func(r *rig) { r.onX(standin.XOptions{Options: faults}) },
		"bluesky": func(r *rig) { r.onBluesky(faults) },
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, topics, 12, 700, length, func(r *rig) {
				connect(r)
				heaps := watchHeap(length)
				result := r.run()
				checkWeek(r, result)
				checkFlat(r, <-heaps)
			})
		})
	}
}

func checkWeek(r *rig, result crawler.Result) {
	if result.Ended != crawler.Complete || len(result.Topics) != len(r.world.Topics) {
		r.Fatalf("ended %q with %d topics, want %d", result.Ended, len(result.Topics), len(r.world.Topics))
	}
	if len(result.Anomalies) > 0 {
		r.Errorf("passing faults were taken for %+v", result.Anomalies)
	}
	var err error
	r.snapshot, err = data.Open(r.config.Dir)
	r.must(err)
	total, latest := 0, time.Duration(0)
	for _, t := range r.world.Topics[2:] {
		s := result.Topics[slices.IndexFunc(result.Topics, func(s crawler.TopicStatus) bool { return s.Topic == t.Name })]
		total += r.expect(t, within(around(s.TrendTime)))
		late := s.TrendTime.Sub(t.Trend())
		if latest = max(latest, late); late < 0 || late > 2*crawler.DefaultPoll || s.TrendTimeUnknown ||
			s.State != crawler.Done || s.Before+s.After != 2 {
			r.Errorf("%s trended at %v, but has %+v", t.Name, t.Trend(), s)
		}
	}
	tally := r.tally()
	for fault := standin.RateLimited; fault <= standin.OnlyErrors; fault++ {
		if tally.Faults[fault] == 0 && !testing.Short() {
			r.Errorf("fault %d never happened", fault)
		}
	}
	if result.Source == "x" && (r.billed() > result.Spent || r.billed() < result.Spent-result.Unconfirmed) {
		r.Errorf("billed %v, but the ledger has %v with %v unconfirmed", r.billed(), result.Spent, result.Unconfirmed)
	}
	r.Logf("%d retweets, %d requests, %d with faults; trends seen at most %v late",
		total, tally.Requests, tally.Requests-tally.Faults[standin.NoFault], latest)
}

// watchHeap measures the live heap at the end of each day.
func watchHeap(length time.Duration) <-chan []uint64 {
	result := make(chan []uint64, 1)
	go func() {
		var heaps []uint64
		for range length / day {
			time.Sleep(day - time.Second)
			runtime.GC()
			runtime.GC() // the second empties the pools
			var m runtime.MemStats
			runtime.ReadMemStats(&m)
			heaps = append(heaps, m.HeapAlloc>>10)
		}
		result <- heaps
	}()
	return result
}

// checkFlat compares the later days with the third, when as many topics begin to
// end as to start. Keeping the rows would add over 1,000 kB a day.
func checkFlat(r *rig, heaps []uint64) {
	r.Logf("live heap by day, with the stand-in's, in kB: %v", heaps)
	if len(heaps) > 3 && slices.Max(heaps[3:]) > heaps[2]+1500 {
		r.Errorf("the heap grows: %v kB", heaps)
	}
}
