package bluesky

import "github.com/tapdip/tapdip/crawler/internal/sense"

// manyReposts is how many a post must claim for it to be odd that the index has
// none of them, or none with a via.
const manyReposts = 20

// The signs in the trends.
var (
	noStatus = &sense.Sign{
		Key: "no-status", Share: sense.NearlyAll, Sample: 100,
		What: "trends have no status", Effect: "a topic that is first seen past its peak gets a false trend time",
	}
	strangeStatus = &sense.Sign{
		Key: "strange-status", Share: sense.Some, Sample: 100,
		What: "trends have a status that is not known", Effect: "a topic that is first seen so gets no trend time",
	}
	notAFeed = &sense.Sign{
		Key: "not-a-feed", Share: sense.Half, Sample: 100,
		What: "trends do not link to a feed", Effect: "those topics fail",
	}
)

// The signs in a feed.
var (
	unusablePost = &sense.Sign{
		Key: "unusable-post", Share: sense.Some, Sample: 200,
		What: "posts lack an address or a time", Effect: "they are left out, with their reposts",
	}
	notIndexed = &sense.Sign{
		Key: "no-indexed-at", Share: sense.NearlyAll, Sample: 200,
		What: "posts have no indexedAt", Effect: "an author's fast clock then shortens the delays",
	}
	noRepostCount = &sense.Sign{
		Key: "no-repost-count", Share: sense.NearlyAll, Sample: 200,
		What: "posts have no repostCount", Effect: "reposts come only when the window ends, and gaps in the index go unseen",
	}
)

// The signs in the index.
var (
	noAccount = &sense.Sign{
		Key: "no-did", Share: sense.Half, Sample: 200, Fatal: true,
		What: "reposts name no account", Effect: "they are left out",
	}
	noBacklinks = &sense.Sign{
		Key: "no-backlinks", Share: sense.Half, Sample: 10, Fatal: true,
		What: "much reposted posts have no reposts in the index", Effect: "topics come out empty or far too small",
	}
	noVias = &sense.Sign{
		Key: "no-vias", Share: sense.NearlyAll, Sample: 20,
		What: "much reposted posts have no repost with a via", Effect: "the delay along single arcs cannot be measured",
	}
	strangeVia = &sense.Sign{
		Key: "strange-via", Share: sense.Half, Sample: 200,
		What: "vias are not the address of a repost", Effect: "they give no delay along an arc",
	}
)
