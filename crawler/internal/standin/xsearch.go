package standin

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tapdip/tapdip/internal/postid/snowflake"
)

const xTime = "2006-01-02T15:04:05Z"

// runQuery checks the query and the bounds of a search or a count, and runs it.
func (x *X) runQuery(e *exchange) (posts []*Post, start, end time.Time, bad *invalid) {
	reach, length := e.now.Add(-7*24*time.Hour), 512
	start, end = reach, e.now.Add(-30*time.Second)
	if e.archive() {
		start, reach, length = e.now.AddDate(0, -1, 0), time.Date(2006, 3, 21, 0, 0, 0, 0, time.UTC), 1024
	}
	bound := func(name string, into *time.Time) *invalid {
		if text := e.query.Get(name); e.query.Has(name) {
			t, err := time.Parse(xTime, text)
			*into = t
			if err != nil || len(text) != len(xTime) {
				return invalidf(name, "The `%s` query parameter value [%s] is not a valid RFC3339 date-time", name, text)
			}
		}
		return nil
	}
	clauses, bad := parseQuery(e.query.Get("query"), length)
	switch bad = cmp.Or(bad, bound("start_time", &start), bound("end_time", &end)); {
	case bad != nil:
	case x.RefusedOperator != "" && strings.Contains(e.query.Get("query"), x.RefusedOperator+":"):
		bad = invalidf("query", "There were errors processing your request: Reference to invalid operator '%s'",
			x.RefusedOperator)
	case start.Before(reach):
		bad = invalidf("start_time", "Invalid 'start_time'. 'start_time' must be on or after %s",
			reach.UTC().Format(xTime))
	case end.After(e.now.Add(-10 * time.Second)):
		bad = invalidf("end_time",
			"Invalid 'end_time'. 'end_time' must be a minimum of 10 seconds prior to the request time.")
	case !start.Before(end):
		bad = invalidf("start_time", "Invalid 'start_time'. 'start_time' must be before 'end_time'.")
	default:
		posts = x.match(clauses, start, end, e.now)
	}
	return posts, start, end, bad
}

func (e *exchange) archive() bool { return strings.HasSuffix(e.URL.Path, "/all") }

func (x *X) search(e *exchange) (reply, *invalid) {
	most := 100
	if e.archive() {
		most = 500
	}
	size, badSize := e.number("max_results", 10, 10, most)
	posts, start, end, bad := x.runQuery(e)
	if bad = cmp.Or(x.checkFields(e, "query", "start_time", "end_time", "max_results", "sort_order", "next_token"),
		e.among("sort_order", "recency"), badSize, bad); bad != nil {
		return reply{}, bad
	}
	page, next, bad := e.page(posts, "next_token", e.query.Get("query")+start.String()+end.String(), size)
	if e.fault == DroppedToken {
		next = ""
	}
	if e.fault == OldestFirst {
		slices.Reverse(page)
	}
	return x.postsReply(e, page, next, bad)
}

func (x *X) lookup(e *exchange) (reply, *invalid) {
	size, bad := e.number("max_results", 100, 1, 100)
	if bad = cmp.Or(x.checkFields(e, "max_results", "pagination_token"), bad); bad != nil {
		return reply{}, bad
	}
	if refusal, isGone := gonePosts[e.fault]; isGone {
		return refusal, nil
	}
	id, _ := strconv.ParseInt(e.PathValue("id"), 10, 64)
	p := x.world.posts[id]
	if p == nil {
		return reply{http.StatusOK, `{"errors":[` + notFound + `]}`}, nil
	}
	retweets := p.retweetsAt(e.now)
	if x.LookupBlind {
		retweets = nil
	}
	page, next, bad := e.page(retweets, "pagination_token", e.URL.Path, size)
	return x.postsReply(e, page, next, bad)
}

const notFound = `{"title":"Not Found Error","detail":"Could not find tweet with id: [1].","resource_type":"tweet",` +
	`"resource_id":"1","type":"` + problems + `resource-not-found"}`

// checkFields rejects the other set of field names, and unknown parameters.
func (x *X) checkFields(e *exchange, known ...string) *invalid {
	if !x.NewNames {
		return cmp.Or(e.only(append(known, "tweet.fields", "expansions")...),
			e.among("tweet.fields", "created_at", "referenced_tweets", "public_metrics", "author_id", "entities"),
			e.among("expansions", "referenced_tweets.id", "author_id"))
	}
	if x.IgnoreOldNames {
		e.query.Del("tweet.fields")
	}
	return cmp.Or(e.only(append(known, "post.fields", "expansions")...),
		e.among("post.fields", "created_at", "public_metrics", "entities"), // author_id is not among them
		e.among("expansions", "referenced_posts", "author_id"))
}

type xReference struct {
	Type string `json:"type"`
	ID   string `json:"id"`
}

type xPost struct {
	ID        string                `json:"id"`
	Text      string                `json:"text"`
	CreatedAt string                `json:"created_at,omitempty"`
	Tweets    []xReference          `json:"referenced_tweets,omitempty"`
	Posts     []xReference          `json:"referenced_posts,omitempty"`
	Metrics   map[string]int        `json:"public_metrics,omitempty"`
	AuthorID  string                `json:"author_id,omitempty"`
	Entities  map[string][]xMention `json:"entities,omitempty"`
}

type xMention struct {
	Start    int    `json:"start"`
	Username string `json:"username"`
	ID       string `json:"id,omitempty"`
}

type xMeta struct {
	Results int    `json:"result_count"`
	Next    string `json:"next_token,omitempty"`
}

// name picks from the two sets of field names.
func (x *X) name(old, current string) string {
	if x.NewNames {
		return current
	}
	return old
}

// expands reports whether a request asks for one of the expansions.
func (e *exchange) expands(names ...string) bool {
	asked := strings.Split(e.query.Get("expansions"), ",")
	return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(asked, name) })
}

func (e *exchange) expandsOriginals() bool {
	return e.expands("referenced_tweets.id", "referenced_posts")
}

// spell returns a post with the fields that a request asks for.
func (x *X) spell(e *exchange, p *Post) xPost {
	fields := e.query.Get("tweet.fields") + e.query.Get("post.fields")
	out := xPost{ID: p.id(), Text: "Synthetic text"}
	switch {
	case e.fault == MissingFields:
		fields = strings.NewReplacer("public_metrics", "", "author_id", "", "entities", "").Replace(fields)
	case e.fault == TimelessIDs:
		out.ID = fmt.Sprint(p.ID >> 32)
	case p.Original != nil:
		out.ID = fmt.Sprint(snowflake.New(p.Time+retweetShifts[e.fault].Milliseconds(), p.ID))
	}
	if strings.Contains(fields, "created_at") {
		out.CreatedAt = p.stamp()[:len(xTime)-1] + ".000Z" // whole seconds
	}
	if strings.Contains(fields, "public_metrics") {
		out.Metrics = map[string]int{x.name("retweet_count", "repost_count"): len(p.retweetsAt(e.now))}
	}
	if strings.Contains(fields, "author_id") || e.expands("author_id") {
		out.AuthorID = p.User
	}
	if p.Original == nil {
		return out
	}
	out.Text = "RT @synthetic: Text that is cut sh…" // it does not hold the topic
	if strings.Contains(fields, "entities") {
		author := xMention{Start: len("RT "), Username: "synthetic", ID: p.Original.User}
		out.Entities = map[string][]xMention{"mentions": {author}}
	}
	references := []xReference{{Type: "retweeted", ID: p.Original.id()}}
	if x.NewNames && e.expandsOriginals() {
		out.Posts = references
	} else if e.expandsOriginals() || strings.Contains(fields, "referenced_tweets") {
		out.Tweets = references
	}
	return out
}

// postsReply spells out a page with its expansions, and bills it.
func (x *X) postsReply(e *exchange, page []*Post, next string, bad *invalid) (reply, *invalid) {
	if bad != nil {
		return reply{}, bad
	}
	var body struct {
		Data     []xPost            `json:"data,omitempty"`
		Includes map[string][]xPost `json:"includes,omitempty"`
		Errors   []json.RawMessage  `json:"errors,omitempty"`
		Meta     xMeta              `json:"meta"`
	}
	body.Includes = map[string][]xPost{}
	include := func(kind string, item xPost) {
		if !slices.ContainsFunc(body.Includes[kind], func(other xPost) bool { return other.ID == item.ID }) {
			body.Includes[kind] = append(body.Includes[kind], item)
		}
	}
	originals := x.name("tweets", "posts")
	for _, p := range page {
		body.Data = append(body.Data, x.spell(e, p))
		if p.Original != nil && e.expandsOriginals() {
			include(originals, x.spell(e, p.Original))
		}
		if e.expands("author_id") {
			include("users", xPost{ID: p.User})
		}
	}
	if e.fault == PartialErrors {
		body.Errors = append(body.Errors, json.RawMessage(notFound))
	}
	body.Meta = xMeta{Results: len(page), Next: next}
	posts := len(page) + len(body.Includes[originals])
	x.tally.Posts += posts
	x.tally.Millis += int64(5*posts + 10*len(body.Includes["users"]))
	return jsonReply(http.StatusOK, body), nil
}

func (x *X) counts(e *exchange) (reply, *invalid) {
	posts, start, end, bad := x.runQuery(e)
	bad = cmp.Or(e.only("query", "start_time", "end_time", "granularity"),
		e.among("granularity", "minute", "hour", "day"), bad)
	if bad != nil {
		return reply{}, bad
	}
	steps := map[string]time.Duration{"minute": time.Minute, "day": 24 * time.Hour}
	step := cmp.Or(steps[e.query.Get("granularity")], time.Hour)
	countField := x.name("tweet_count", "post_count")
	if e.fault == MissingFields {
		countField = "volume"
	}
	var buckets []string
	for from := start; from.Before(end); from = from.Truncate(step).Add(step) {
		to := from.Truncate(step).Add(step)
		if to.After(end) {
			to = end
		}
		buckets = append(buckets, fmt.Sprintf(`{"start":%q,"end":%q,%q:%d}`,
			from.Format(xTime), to.Format(xTime), countField, len(Between(posts, from, to))))
	}
	if e.fault == DroppedToken && len(buckets) > 1 {
		buckets = buckets[1:]
	}
	x.tally.Millis += 5
	if e.archive() {
		x.tally.Millis += 5
	}
	return reply{http.StatusOK, fmt.Sprintf(`{"data":[%s],"meta":{%q:%d}}`,
		strings.Join(buckets, ","), x.name("total_tweet_count", "total_post_count"), len(posts))}, nil
}
