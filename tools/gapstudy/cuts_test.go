package main

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
)

func TestCutsInASyntheticTopicAreNamedAndLeaveRAlone(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the analysis 16 times")
	}
	rng, trend := rand.New(rand.NewPCG(1, 1)), time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	scenario := synthtopic.Typical(2, 600)
	scenario.PostTime, scenario.Night = synthtopic.Steady, 0.7
	whole := topic{Topic: data.Topic{Name: "synthetic", TrendTime: trend, Synthetic: true}}
	for _, r := range scenario.Topic(rng).Rows(trend) {
		whole.rows = append(whole.rows, data.Retweet{
			ID: r.ID, Time: r.Time, OriginalID: r.OriginalID, OriginalTime: r.OriginalTime,
		})
	}
	uncut, err := whole.analyse(t.Context(), data.Interval{}, found)
	if err != nil || uncut.clock == nil || len(uncut.gaps) > 0 {
		t.Fatalf("uncut: %+v, %v", uncut, err)
	}
	const cuts = 5
	n, err := whole.tryCuts(t.Context(), uncut.clock, cuts, rng)
	if err != nil || n.namedAndInside < cuts-1 {
		t.Errorf("of %d cuts: %+v, %v", cuts, n, err)
	}
}
