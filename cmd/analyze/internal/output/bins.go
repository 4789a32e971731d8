package output

import (
	"time"

	"github.com/tapdip/tapdip/internal/findings"
)

const (
	secondsPerHour = 3600
	hoursPerDay    = 24
)

// bins are counts of retweets in equal stretches of whole hours, from a midnight on.
type bins struct {
	first  int64 // the start of the first, in Unix seconds
	hours  int64 // the width of each
	counts []int
}

// newBins gathers at least one hour into the narrowest bins of which there are
// at most limit. Their width divides a day, or is whole days.
func newBins(hours []findings.Hour, limit int64) bins {
	b := bins{first: hours[0].Start.Truncate(hoursPerDay * time.Hour).Unix(), hours: 1}
	index := func(h findings.Hour) int64 { return (h.Start.Unix() - b.first) / secondsPerHour / b.hours }
	last := hours[len(hours)-1]
	for index(last) >= limit {
		b.hours = max(2*b.hours, 3) // 1, 3, 6, 12, 24, 48, …
	}
	b.counts = make([]int, index(last)+1)
	for _, h := range hours {
		b.counts[index(h)] += h.Retweets
	}
	return b
}

// start returns when bin i begins.
func (b bins) start(i int) time.Time {
	return time.Unix(b.first+int64(i)*b.hours*secondsPerHour, 0).UTC()
}

func (b bins) width() time.Duration { return time.Duration(b.hours) * time.Hour }
