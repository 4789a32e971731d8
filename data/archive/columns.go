package archive

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// The columns of a table of retweets. Adding a side to the first of a pair
// gives the column for that post.
const (
	idColumn = iota
	originalIDColumn
	timeColumn
	originalTimeColumn
	userColumn
	authorColumn
	parentColumn
	topicColumn
	kindColumn      // says how the post refers to the other: only some values mean a retweet
	isRetweetColumn // only explains why a row has no original
	textColumn
	hashtagsColumn
	syntheticColumn
	columns
)

// columnNames holds the name of each column in Options.Columns.
var columnNames = [columns]string{
	idColumn:           "retweet_id",
	originalIDColumn:   "original_id",
	timeColumn:         "retweet_time",
	originalTimeColumn: "original_time",
	userColumn:         "user_id",
	authorColumn:       "author_id",
	parentColumn:       "parent_id",
	topicColumn:        "topic",
	kindColumn:         "type",
	isRetweetColumn:    "is_retweet",
	textColumn:         "text",
	hashtagsColumn:     "hashtags",
	syntheticColumn:    "synthetic",
}

// headers lists, for each column, the headers that it may have, with spaces
// between. An earlier one beats a later.
type headers [columns]string

// commonHeaders have one meaning in any table. "author_id" has two: see [mapping.placeAuthorID].
var commonHeaders = headers{
	idColumn: "retweet_id repost_id rt_id status_id id_str tweet_id id",
	originalIDColumn: "original_id original_tweet_id original_post_id retweet_status_id " +
		"referenced_tweets.retweeted.id sourcetweet_id retweeted_status.id_str retweeted_status.id " +
		"retweeted_id retweet_or_quote_id referenced_tweets.id",
	timeColumn:         "retweet_time repost_time rt_time created_at",
	originalTimeColumn: "original_time original_created_at retweet_created_at retweeted_status.created_at",
	userColumn:         "retweeter_id user.id_str user_id",
	authorColumn: "original_author_id original_user_id retweeted_user_id " +
		"retweeted_status.user.id_str retweeted_status.user.id",
	parentColumn:    "parent_id",
	topicColumn:     "topic topic_name trend_name trend",
	kindColumn:      "sourcetweet_type tweet_type referenced_tweets.type",
	isRetweetColumn: "is_retweet",
	textColumn: "original_text retweet_text sourcetweet_text retweeted_status.extended_tweet.full_text " +
		"retweeted_status.full_text retweeted_status.text full_text text",
	hashtagsColumn: "original_hashtags retweeted_status.entities.hashtags.text retweeted_status.entities.hashtags " +
		"hashtags entities.hashtags entities.hashtags.tag entities.hashtags.text hashtag",
	syntheticColumn: "synthetic",
}

// statedColumns is Options.Columns, by column.
type statedColumns struct {
	header  [columns]string // empty where none is stated
	ignored [columns]bool
	any     bool // some header is stated
}

func parseStated(byName map[string]string) (statedColumns, error) {
	var stated statedColumns
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		column := columnNamed(name)
		if column < 0 {
			return stated, fmt.Errorf("Options.Columns: %s is not the name of a column; the names are %s",
				input.Quote(name), strings.Join(columnNames[:], ", "))
		}
		if stated.header[column] != "" || stated.ignored[column] {
			return stated, fmt.Errorf("Options.Columns names %s twice", columnNames[column])
		}
		header := strings.TrimSpace(byName[name])
		stated.header[column], stated.ignored[column] = header, header == ""
		stated.any = stated.any || header != ""
	}
	return stated, nil
}

// columnNamed returns the column with that name or usual header, or -1.
func columnNamed(name string) int {
	key := table.HeaderKey(name)
	for column := range columns {
		usual, _, _ := strings.Cut(commonHeaders[column], " ")
		if key == table.HeaderKey(columnNames[column]) || key == table.HeaderKey(usual) {
			return column
		}
	}
	return -1
}

// layout returns the layout of a table of retweets.
func (stated *statedColumns) layout() table.Layout {
	layout := table.Layout{
		Columns:  make([]table.Column, columns),
		Hashtags: true,
		Assign:   func(header []string) []int { return mapColumns(header, stated).at[:] },
	}
	for column, name := range columnNames {
		layout.Columns[column] = table.Column{Names: []string{name}, Optional: true}
	}
	for side := range sides {
		layout.Columns[idColumn+side].Recognise = looksLikeID
		layout.Columns[timeColumn+side].Recognise = table.IsTime
	}
	return layout
}
