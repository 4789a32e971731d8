package archive

import (
	"bytes"
	"cmp"

	"github.com/valyala/fastjson"
)

// A jsonPost is a post of API v1.1, of API v2, of snscrape and twscrape, or of the
// website, whose fields are those of v1.1 under "legacy". What it lacks is nil.
type jsonPost struct {
	id, time, account *value
	date              *value // the time, if the post is scraped
	text              *value
	hashtags          *value // a list
	longForm          *value // holds the text and hashtags of a post that has been cut short
	entities          *value

	original   *value // the post that it retweets
	originalID *value
	references *value // the posts that it retweets, quotes or answers

	isV1, isScraped bool
}

// unwrap finds the parts of a post in one pass over its keys, which costs far less
// than asking for each of those that it might have.
func unwrap(v *value) jsonPost {
	var p jsonPost
	var restID, idText, idNumber, account, shortText, wrapped, legacy, core *value
	visit := func(key []byte, v *value) {
		if v.Type() == fastjson.TypeNull {
			p.isScraped = p.isScraped || string(key) == "retweetedTweet"
			return
		}
		switch string(key) {
		case "tweet":
			wrapped = v
		case "legacy":
			legacy = v
		case "core":
			core = v
		case "rest_id":
			restID = v
		case "id_str":
			idText = v
		case "id":
			idNumber = v
		case "created_at":
			p.time = v
		case "date":
			p.date = v
		case "author_id", "user_id_str":
			p.account = v
		case "user", "author":
			account = v
		case "full_text":
			p.text = v
		case "text", "content":
			shortText = v
		case "rawContent":
			p.text, p.isScraped = v, true
		case "renderedContent":
			p.isScraped = true
		case "entities":
			p.entities = v
		case "hashtags":
			p.hashtags = v
		case "note_tweet", "note_post":
			p.longForm = cmp.Or(v.Get("note_tweet_results", "result"), v)
		case "extended_tweet":
			p.longForm = cmp.Or(p.longForm, v)
		case "retweeted_status":
			p.original = v
		case "retweetedTweet":
			p.original, p.isScraped = v, true
		case "retweeted_status_result":
			p.original = cmp.Or(v.Get("result"), v)
		case "retweeted_status_id_str":
			p.originalID = v
		case "referenced_tweets", "referenced_posts":
			p.references = v
		}
	}
	v.GetObject().Visit(visit)
	if wrapped.GetObject() != nil {
		return unwrap(wrapped)
	}
	p.isV1 = idText != nil
	if legacy != nil {
		legacy.GetObject().Visit(visit)
	}
	// A plain "id" comes last, as JavaScript may have rounded it.
	p.id = cmp.Or(restID, idText, idNumber)
	p.text = cmp.Or(p.text, shortText)
	if p.account == nil && (account != nil || core != nil) {
		p.account = cmp.Or(first(account, "id_str", "id"), first(core.Get("user_results", "result"), "rest_id"))
	}
	return p
}

// isPost reports whether an object with an ID has something else that posts have.
func (p *jsonPost) isPost() bool {
	return p.isV1 || p.isScraped || cmp.Or(p.text, p.time, p.entities, p.references) != nil
}

func (p *jsonPost) format() string {
	switch {
	case p.isScraped:
		return "snscrape or twscrape"
	case p.isV1:
		return "X API v1.1 posts"
	}
	return "X API v2 posts"
}

// originalOf returns the post that p retweets, as fully as the file gives it.
func (r *jsonReader) originalOf(p *jsonPost) (jsonPost, bool) {
	if object := p.original.GetObject(); object != nil && object.Len() > 0 {
		return unwrap(p.original), true
	}
	if p.originalID != nil {
		return jsonPost{id: p.originalID}, true
	}
	var scratch [32]byte
	for _, reference := range p.references.GetArray() {
		kind, id := first(reference, "type"), first(reference, "id")
		if kind == nil || !isRetweetKind(appendText(scratch[:0], kind)) {
			continue
		}
		if id != nil && len(r.included)+len(r.companion) > 0 {
			key := appendText(scratch[:0], id)
			reference = cmp.Or(r.included[string(key)], r.companion[string(key)], reference)
		}
		return unwrap(reference), true
	}
	return jsonPost{}, false
}

// retweetedAccount returns the ID of the account in the "RT @name:" that opens a
// retweet's text, or nil. That is the original's author.
func (p *jsonPost) retweetedAccount() *value {
	text, isRetweet := bytes.CutPrefix(p.text.GetStringBytes(), []byte("RT @"))
	if !isRetweet {
		return nil
	}
	handle, _, _ := bytes.Cut(text, []byte{':'})
	for _, mention := range first(p.entities, "mentions", "user_mentions").GetArray() {
		if bytes.EqualFold(first(mention, "username", "screen_name").GetStringBytes(), handle) {
			return first(mention, "id_str", "id")
		}
	}
	return nil
}

// content returns the post's text in its longest form, and all its hashtags.
func (p *jsonPost) content() content {
	text := first(p.longForm, "full_text", "text").GetStringBytes()
	if len(text) == 0 {
		text = p.text.GetStringBytes()
	}
	c := content{text: string(text)}
	lists := [...]*value{
		first(p.longForm, "entities", "entity_set").Get("hashtags"),
		p.entities.Get("hashtags"),
		p.hashtags,
	}
	for _, list := range lists {
		for _, hashtag := range list.GetArray() {
			if tag := cmp.Or(first(hashtag, "tag", "text"), hashtag).GetStringBytes(); len(tag) > 0 {
				c.hashtags = append(c.hashtags, string(tag))
			}
		}
	}
	return c
}
