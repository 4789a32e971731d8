package archive

import (
	"strings"

	"github.com/tapdip/tapdip/internal/input/table"
)

// The columns of a table of retweets. Adding a side to the first of a pair
// gives the column for that post.
const (
	idColumn = iota
	originalIDColumn
	timeColumn
	originalTimeColumn
	topicColumn
	kindColumn // says how the post refers to the other: only some values mean a retweet
	textColumn
	hashtagsColumn
	syntheticColumn
	columns
)

var retweetLayout = table.Layout{
	Hashtags: true,
	Columns: []table.Column{
		idColumn: anyOf("retweet_id repost_id rt_id status_id id_str tweet_id id"),
		originalIDColumn: anyOf("original_id original_tweet_id original_post_id retweet_status_id " +
			"referenced_tweets.retweeted.id sourcetweet_id retweeted_status.id_str retweeted_status.id " +
			"retweeted_id retweet_or_quote_id referenced_tweets.id"),
		timeColumn:         anyOf("retweet_time repost_time rt_time created_at"),
		originalTimeColumn: anyOf("original_time original_created_at retweet_created_at retweeted_status.created_at"),
		topicColumn:        anyOf("topic topic_name trend_name trend"),
		kindColumn:         anyOf("sourcetweet_type tweet_type referenced_tweets.type"),
		textColumn: anyOf("original_text retweet_text sourcetweet_text retweeted_status.extended_tweet.full_text " +
			"retweeted_status.full_text retweeted_status.text full_text text"),
		hashtagsColumn: anyOf("original_hashtags retweeted_status.entities.hashtags.text " +
			"retweeted_status.entities.hashtags hashtags entities.hashtags entities.hashtags.tag " +
			"entities.hashtags.text hashtag"),
		syntheticColumn: anyOf("synthetic"),
	},
}

func anyOf(names string) table.Column {
	return table.Column{Names: strings.Fields(names), Optional: true}
}

const columnsAdvice = "a table needs retweet_id or retweet_time, and original_id or original_time"

// tools names the writer of a table by its column for the original's ID.
var tools = map[string]string{
	"retweet_status_id":              "rtweet",
	"referenced_tweets.retweeted.id": "twarc-csv",
	"sourcetweet_id":                 "academictwitteR tidy",
	"retweet_or_quote_id":            "twarc v1",
}
