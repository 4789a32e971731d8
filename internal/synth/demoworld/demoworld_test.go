package demoworld

import (
	"crypto/sha256"
	"fmt"
	"testing"
)

// Stored demo crawls hold this graph's ids, and go on in this world. If it has to
// change, crawler/demo must tell the new world from the old.
func TestTheWorldStaysTheSame(t *testing.T) {
	sum := sha256.New()
	if err := WriteGraph(sum); err != nil {
		t.Fatal(err)
	}
	topic := Topics(1)()
	got := fmt.Sprintf("%x %d %.3f", sum.Sum(nil)[:8], len(topic.Acts), topic.TrendHour)
	if want := "527583f77fdbf1ea 1226 20.448"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// The analysis needs 100 retweets on each side, and a crawl watches 72 hours of each.
func TestTopicsTrendWellInside(t *testing.T) {
	play := Topics(2)
	for range 50 {
		topic := play()
		before, after := 0, 0
		for i, act := range topic.Acts {
			switch {
			case act.Post == i: // an original
			case act.Hour < topic.TrendHour:
				before++
			default:
				after++
			}
		}
		last := topic.Acts[len(topic.Acts)-1].Hour
		if min(before, after) < 100 || topic.TrendHour > story.PostingHours || last > topic.TrendHour+72 {
			t.Errorf("%d and %d retweets around hour %.1f, the last at %.1f", before, after, topic.TrendHour, last)
		}
	}
}
