package main

import (
	"math"
	"testing"
)

// A small run of the study, with limits that allow for its size. The full run
// gives the figures in the docs.
func TestTheClockRecoversR(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many retweets")
	}
	const topics = 40
	var covered, rows float64
	for _, c := range cases() {
		if !c.rightFamily {
			continue
		}
		r := c.rates[int(rows)%len(c.rates)]
		m, err := measure(t.Context(), c, r, topics, 1)
		if err != nil || m.fitted < 0.95 || math.Abs(math.Log(m.pooled.R/r)) > math.Log(m.pooled.High/m.pooled.Low) {
			t.Errorf("%s at r = %v: %+v, %v", c.name, r, m, err)
		}
		covered, rows = covered+m.covered, rows+1
	}
	if share := covered / rows; share < 0.9 || share > 0.99 {
		t.Errorf("the 95%% intervals cover %.3f", share)
	}
}
