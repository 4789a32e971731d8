package archive

import (
	"bytes"
	"cmp"
)

// A jsonPost is a post of API v1.1, of API v2, of snscrape and twscrape, or of the
// website, whose fields are those of v1.1 under "legacy".
type jsonPost struct {
	outer, fields *value
	id, time      *value
}

func unwrap(v *value) jsonPost {
	if inner := v.Get("tweet"); inner.GetObject() != nil {
		v = inner
	}
	p := jsonPost{outer: v, fields: cmp.Or(first(v, "legacy"), v)}
	// A plain "id" comes last, as JavaScript may have rounded it.
	p.id = cmp.Or(first(v, "rest_id"), first(p.fields, "id_str", "id"))
	p.time = first(p.fields, "created_at")
	if p.time == nil && p.isScraped() {
		p.time = first(p.fields, "date")
	}
	return p
}

// isScraped reports whether the post is of snscrape, or of twscrape, which writes the same.
func (p jsonPost) isScraped() bool {
	return p.fields.Exists("retweetedTweet") || p.fields.Exists("rawContent") || p.fields.Exists("renderedContent")
}

// isPost reports whether an object with an ID has something else that posts have.
func (p jsonPost) isPost() bool {
	marks := []string{"id_str", "text", "full_text", "created_at", "entities", "referenced_tweets", "referenced_posts"}
	return p.isScraped() || first(p.fields, marks...) != nil
}

func (p jsonPost) format() string {
	switch {
	case p.isScraped():
		return "snscrape or twscrape"
	case p.outer.Exists("id_str"):
		return "X API v1.1 posts"
	}
	return "X API v2 posts"
}

// originalOf returns the post that p retweets, as fully as the file gives it.
func (r *jsonReader) originalOf(p jsonPost) (jsonPost, bool) {
	if v := first(p.fields, "retweeted_status", "retweetedTweet"); v.GetObject() != nil && v.GetObject().Len() > 0 {
		source := unwrap(v)
		source.time = cmp.Or(source.time, first(v, "date"))
		return source, true
	}
	if v := first(p.fields, "retweeted_status_result"); v != nil {
		return unwrap(v.Get("result")), true
	}
	if id := first(p.fields, "retweeted_status_id_str"); id != nil {
		return jsonPost{id: id}, true
	}
	var scratch [32]byte
	for _, reference := range first(p.fields, "referenced_tweets", "referenced_posts").GetArray() {
		kind, id := first(reference, "type"), first(reference, "id")
		if kind == nil || !isRetweetKind(appendText(scratch[:0], kind)) {
			continue
		}
		if id != nil && len(r.included)+len(r.companion) > 0 {
			key := string(appendText(scratch[:0], id))
			reference = cmp.Or(r.included[key], r.companion[key], reference)
		}
		return unwrap(reference), true
	}
	return jsonPost{}, false
}

// account returns the ID of the account that made the post, or nil.
func (p jsonPost) account() *value {
	if id := first(p.fields, "author_id", "user_id_str"); id != nil {
		return id
	}
	if id := first(first(p.fields, "user", "author"), "id_str", "id"); id != nil {
		return id
	}
	return first(p.outer.Get("core", "user_results", "result"), "rest_id")
}

// retweetedAccount returns the ID of the account in the "RT @name:" that opens a
// retweet's text, or nil. That is the original's author.
func (p jsonPost) retweetedAccount() *value {
	text, isRetweet := bytes.CutPrefix(first(p.fields, "full_text", "text").GetStringBytes(), []byte("RT @"))
	if !isRetweet {
		return nil
	}
	handle, _, _ := bytes.Cut(text, []byte{':'})
	for _, mention := range first(p.fields.Get("entities"), "mentions", "user_mentions").GetArray() {
		if bytes.EqualFold(first(mention, "username", "screen_name").GetStringBytes(), handle) {
			return first(mention, "id_str", "id")
		}
	}
	return nil
}

// content returns the post's text in its longest form, and all its hashtags.
func (p jsonPost) content() content {
	var c content
	forms := []*value{
		p.outer.Get("note_tweet", "note_tweet_results", "result"),
		first(p.fields, "note_tweet", "note_post"),
		first(p.fields, "extended_tweet"),
		p.fields,
	}
	for _, form := range forms {
		if form == nil {
			continue
		}
		if c.text == "" {
			c.text = string(first(form, "full_text", "text", "rawContent", "content").GetStringBytes())
		}
		for _, hashtag := range cmp.Or(first(form, "entities", "entity_set"), form).GetArray("hashtags") {
			if tag := string(cmp.Or(first(hashtag, "tag", "text"), hashtag).GetStringBytes()); tag != "" {
				c.hashtags = append(c.hashtags, tag)
			}
		}
	}
	return c
}
