package x

import (
	"cmp"
	"time"

	"github.com/tapdip/tapdip/crawler/internal/sense"
	"github.com/tapdip/tapdip/internal/postid/snowflake"
)

// The signs in posts and in counts.
var (
	otherTime = &sense.Sign{
		Key: "other-time", Share: sense.Half, Sample: 200, Fatal: true,
		What:   "posts have a created_at that is not the time in their ID",
		Effect: "the delays, which come from IDs, are wrong",
	}
	outOfOrder = &sense.Sign{
		Key: "out-of-order", Share: sense.Half, Sample: 200,
		What: "posts are newer than the one before", Effect: "a search that must start afresh then misses some",
	}
	noOriginal = &sense.Sign{
		Key: "no-original", Share: sense.Half, Sample: 200, Fatal: true,
		What: "results name no post that they retweet", Effect: "they are paid for, and left out",
	}
	noRetweeter = &sense.Sign{
		Key: "no-retweeter", Share: sense.NearlyAll, Sample: 200, OfAccounts: true,
		What: "retweets have no author_id", Effect: "they can measure r, but not a network",
	}
	noAuthor = &sense.Sign{
		Key: "no-author", Share: sense.NearlyAll, Sample: 200, OfAccounts: true,
		What: "retweets do not mention their original's author", Effect: "they can measure r, but not a network",
	}
	noRetweetCount = &sense.Sign{
		Key: "no-retweet-count", Share: sense.NearlyAll, Sample: 200,
		What: "retweeted posts have no count of retweets", Effect: "a topic that is found by its posts cannot be capped",
	}
	noCount = &sense.Sign{
		Key: "no-count", Share: sense.NearlyAll, Sample: 3,
		What: "periods have no count", Effect: "topics cannot be priced or capped, and are collected in full",
	}
)

// The signs that only a check reports.
var (
	otherNames = &sense.Sign{
		What: "requests had to be repeated with the other field names", Effect: "a crawl changes to those",
	}
	newNames = &sense.Sign{
		What:   "replies use the newer field names",
		Effect: "retweeters are not collected, and a retweet may cost twice as much",
	}
	partialErrors = &sense.Sign{What: "replies have errors beside their posts", Effect: "a crawl keeps the posts"}
	droppedToken  = &sense.Sign{What: "pages are full, yet point to no other", Effect: "a crawl searches on, by time"}
	refusedToken  = &sense.Sign{
		What: "page tokens were refused", Effect: "a crawl starts afresh, and pays for some posts twice",
	}
	gonePost = &sense.Sign{What: "posts are deleted or protected", Effect: "a crawl goes on with the other posts"}
)

// inspect notes the signs in a listing's reply.
func (c call) inspect(tally *sense.Tally, l listing, reply *postsReply) {
	sent := cmp.Or(l.query.Get("next_token"), l.query.Get("pagination_token"))
	tally.NotePage(reply.asked, len(reply.Data), sent, reply.Meta.next())
	tally.Note(partialErrors, len(reply.Errors) > 0 && len(reply.Data) > 0)
	if l.retweets {
		tally.Note(newNames, c.newNames)
	}
	for _, p := range reply.Data {
		if created, err := time.Parse(time.RFC3339, p.CreatedAt); err == nil {
			made, timed := snowflake.Time(p.ID)
			tally.Note(otherTime, !timed || time.UnixMilli(made).Sub(created).Abs() > time.Minute)
		}
		if l.retweets {
			c.inspectRetweet(tally, p)
		} else {
			tally.Note(noRetweetCount, p.Metrics.Retweets+p.Metrics.Reposts == 0)
		}
	}
}

func (c call) inspectRetweet(tally *sense.Tally, p post) {
	original := p.original()
	if tally.Note(noOriginal, original == ""); original == "" {
		return
	}
	if !c.newNames { // under those it is not asked for
		tally.Note(noRetweeter, p.AuthorID == "")
	}
	tally.Note(noAuthor, p.originalAuthor() == "")
	made, timed := snowflake.Time(p.ID)
	originalMade, originalTimed := snowflake.Time(original)
	if tally.Note(sense.Untimed, !timed || !originalTimed); timed && originalTimed {
		tally.NoteTimes(made, originalMade, c.config.Now())
	}
}

// inspectSearch notes the signs that only a search, which is newest first, can show.
func inspectSearch(tally *sense.Tally, reply *postsReply) {
	tally.Note(droppedToken, len(reply.Data) >= reply.asked && reply.Meta.next() == "")
	for i := 1; i < len(reply.Data); i++ {
		before, _ := snowflake.Time(reply.Data[i-1].ID)
		made, _ := snowflake.Time(reply.Data[i].ID)
		tally.Note(outOfOrder, made > before)
	}
}
