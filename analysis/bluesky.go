package analysis

import (
	"slices"

	"github.com/tapdip/tapdip/data"
)

// blueskySource is the [data.Topic.Source] of a crawl of Bluesky.
const blueskySource = "bluesky"

// withSoundParents returns the rows of a crawl of Bluesky, with only those parents
// that give a fair sample of arcs.
//
// A repost with no via has the original as its parent. But it may have come from
// a feed, from search, or by a client that sets no via, so it is no arc from the author.
//
// A repost with no parent at all was stored while the vias could not be had. That
// depends on when it was made, so the other vias of its post would show a false
// change of pace.
func withSoundParents(rows []data.Retweet) []data.Retweet {
	partlyKnown := map[string]bool{} // by original
	for _, row := range rows {
		if row.ParentID == "" {
			partlyKnown[row.OriginalID] = true
		}
	}
	rows = slices.Clone(rows)
	for i, row := range rows {
		if row.ParentID == row.OriginalID || partlyKnown[row.OriginalID] {
			rows[i].ParentID = ""
		}
	}
	return rows
}

// mayHaveBeenCooling reports whether a topic's trend time is its first sighting on
// Bluesky by a crawler that did not read the trend's status, as release 1 did not.
func mayHaveBeenCooling(t data.Topic) bool {
	namedByUser := t.Name == t.Query // such a topic is the address of a feed
	statusRead := len(t.Statuses) > 0 && !t.Statuses[0].Since.After(t.TrendTime)
	return t.Source == blueskySource && !t.TrendTimeUnknown && !namedByUser && !statusRead
}
