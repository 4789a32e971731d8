package x

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/postid/snowflake"
)

// A postsReply is a page of posts, under either set of field names.
type postsReply struct {
	Data     []post `json:"data"`
	Includes struct {
		Tweets []struct{} `json:"tweets"`
		Posts  []struct{} `json:"posts"`
	} `json:"includes"`
	Meta   *meta     `json:"meta"`
	Errors []problem `json:"errors"`

	asked int // max_results
}

type meta struct {
	NextToken string `json:"next_token"`
}

func (m *meta) next() string {
	if m == nil {
		return ""
	}
	return m.NextToken
}

type post struct {
	ID        string      `json:"id"`
	Text      string      `json:"text"`
	CreatedAt string      `json:"created_at"` // only to check the ID against
	Tweets    []reference `json:"referenced_tweets"`
	Posts     []reference `json:"referenced_posts"`
	Metrics   struct {
		Retweets int `json:"retweet_count"`
		Reposts  int `json:"repost_count"`
	} `json:"public_metrics"`
	// AuthorID is who made this post: for a retweet, the retweeter.
	AuthorID string `json:"author_id"`
	Entities struct {
		Mentions []mention `json:"mentions"`
	} `json:"entities"`
}

// A mention is an @name in a post's text.
type mention struct {
	Start int    `json:"start"`
	ID    string `json:"id"`
}

type reference struct {
	Type string `json:"type"`
	ID   string `json:"id"`
}

// original returns the ID of the post that p is a retweet of, if it is one.
func (p post) original() string {
	for _, r := range slices.Concat(p.Tweets, p.Posts) {
		if r.Type == "retweeted" {
			return r.ID
		}
	}
	return ""
}

// retweetPrefix opens the text of every retweet, before the name of the original's author.
const retweetPrefix = "RT @"

// originalAuthor returns the account that a retweet's text opens by naming, or "".
func (p post) originalAuthor() string {
	for _, m := range p.Entities.Mentions {
		if strings.HasPrefix(p.Text, retweetPrefix) && m.Start == len(retweetPrefix)-1 {
			return m.ID
		}
	}
	return ""
}

// billed counts the posts that X may charge for.
func (r *postsReply) billed() int {
	return len(r.Data) + len(r.Includes.Tweets) + len(r.Includes.Posts)
}

// saysGone reports whether a list of retweets is empty because of its post.
func (r *postsReply) saysGone() bool {
	kinds := []string{"resource-not-found", "not-authorized-for-resource", "resource-unavailable"}
	return len(r.Data) == 0 && r.Meta.next() == "" && problem{Errors: r.Errors}.is(kinds...)
}

// lacksReferences reports whether the page is all retweets that name no original.
func (r *postsReply) lacksReferences() bool {
	return len(r.Data) > 0 && !slices.ContainsFunc(r.Data, func(p post) bool {
		return p.original() != "" || !strings.HasPrefix(p.Text, retweetPrefix)
	})
}

// addRetweets adds the reply's retweets to a page, with the times in their IDs.
func (r *postsReply) addRetweets(page *crawler.Page) {
	for _, p := range r.Data {
		original := p.original()
		if original == "" {
			continue
		}
		made, ok := snowflake.Time(p.ID)
		originalMade, originalOK := snowflake.Time(original)
		if !ok || !originalOK {
			page.Untimed++
			continue
		}
		page.Retweets = append(page.Retweets, data.Retweet{
			ID: p.ID, Time: made, UserID: p.AuthorID,
			OriginalID: original, OriginalTime: originalMade, AuthorID: p.originalAuthor(),
		})
	}
}

// originals returns the reply's posts that are not retweets.
func (r *postsReply) originals() []crawler.Original {
	var found []crawler.Original
	for _, p := range r.Data {
		if made, ok := snowflake.Time(p.ID); ok && p.original() == "" {
			retweets := max(p.Metrics.Retweets, p.Metrics.Reposts, 0)
			found = append(found, crawler.Original{ID: p.ID, Time: made, Retweets: retweets})
		}
	}
	return found
}

// oldest returns the least ID on the page, or 0.
func (r *postsReply) oldest() (oldest int64) {
	for _, p := range r.Data {
		if id, err := strconv.ParseInt(p.ID, 10, 64); err == nil && id > 0 && (oldest == 0 || id < oldest) {
			oldest = id
		}
	}
	return oldest
}
