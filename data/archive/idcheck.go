package archive

import (
	"fmt"
	"time"
)

// An originCheck notices IDs that are not X's. Other services' IDs are long numbers
// too, and X's formula turns any such number into a time. Weibo's fall in 2010,
// Mastodon's in 2011, Discord's four years early and TikTok's far in the future.
type originCheck struct {
	rows        int // that only their IDs have dated
	first, last int64
	hasTrend    bool // some topic of theirs has a trend time
	nearTrend   bool // some row is within a year of it
}

func (c *originCheck) add(ms int64, t *topic) {
	if c.rows == 0 {
		c.first, c.last = ms, ms
	}
	c.rows++
	c.first, c.last = min(c.first, ms), max(c.last, ms)
	if !c.nearTrend && t.HasTrendTime() {
		const year = 365 * 24 * time.Hour
		c.hasTrend = true
		c.nearTrend = t.TrendTime.Sub(time.UnixMilli(ms)).Abs() < year
	}
}

// warning returns "" if the dates are plausible.
func (c *originCheck) warning() string {
	first, last := time.UnixMilli(c.first).UTC(), time.UnixMilli(c.last).UTC()
	var doubt string
	switch {
	case c.rows == 0, c.nearTrend:
		return ""
	case c.hasTrend:
		doubt = "over a year from the trend time"
	case last.After(time.Now().AddDate(0, 0, 1)):
		doubt = "in the future"
	case last.Year() < 2012:
		doubt = "as it would the IDs of Weibo or Mastodon"
	default:
		return ""
	}
	return fmt.Sprintf("X's formula dates the IDs of %s from %s to %s, %s; "+
		"if these are not X's IDs, the times and delays are wrong, and the file needs columns of times",
		count(c.rows, "retweet"), first.Format(time.DateOnly), last.Format(time.DateOnly), doubt)
}

// firstUses holds the time at which each of the first IDs was met, among those that
// hold no time of their own. Row numbers start again in each file or part, so the
// first are enough to notice them.
type firstUses map[topicID]moment

type topicID struct {
	topic *topic
	id    string
}

const maxFirstUses = 1 << 16

// taken reports whether an ID has been that of a retweet at another time.
func (uses firstUses) taken(id topicID, at moment) bool {
	first, seen := uses[id]
	if !seen && len(uses) < maxFirstUses {
		uses[id] = at
	}
	tolerance := max(first.unit, at.unit, time.Second).Milliseconds()
	return seen && max(first.ms-at.ms, at.ms-first.ms) > tolerance
}
