package analysis

import (
	"slices"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/words"
)

const (
	// blueskySource is the [data.Topic.Source] of a crawl of Bluesky.
	blueskySource = "bluesky"
	// unstatedStatus is what that crawl stores for a trend that has no status.
	unstatedStatus = "listed"
)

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

// ofUnsoundParents warns if withSoundParents sets aside the vias of some posts.
func (w *warningList) ofUnsoundParents(inputs []networkInput) {
	unknown := 0
	for _, in := range inputs {
		if about := in.about; about.Source == blueskySource && about.WithParent > 0 {
			unknown += about.Retweets - about.WithParent
		}
	}
	if unknown > 0 {
		w.addf("the crawl could not get the parent of %s on Bluesky, so the network fit uses no via of the same posts",
			words.Counted(unknown, "repost"))
	}
}

// mayHaveBeenCooling reports whether a topic's trend time may be its first sighting
// on Bluesky with no status: release 1 did not read it, and Bluesky need not give it.
func mayHaveBeenCooling(t data.Topic) bool {
	namedByUser := t.Name == t.Query // such a topic is the address of a feed
	statusRead := len(t.Statuses) > 0 && !t.Statuses[0].Since.After(t.TrendTime) && t.Statuses[0].Status != unstatedStatus
	return t.Source == blueskySource && !t.TrendTimeUnknown && !namedByUser && !statusRead
}
