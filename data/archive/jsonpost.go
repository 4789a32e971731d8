package archive

import "cmp"

// A jsonPost is a post of API v1.1, of API v2 or of the website, whose fields
// are those of v1.1 under "legacy".
type jsonPost struct {
	outer, fields *value
	id, time      *value
}

func unwrap(v *value) jsonPost {
	v = cmp.Or(first(v, "tweet"), v)
	p := jsonPost{outer: v, fields: cmp.Or(first(v, "legacy"), v)}
	// A plain "id" comes last, as JavaScript may have rounded it.
	p.id = cmp.Or(first(v, "rest_id"), first(p.fields, "id_str", "id"))
	p.time = first(p.fields, "created_at")
	return p
}

// originalOf returns the post that p retweets, as fully as the file gives it.
func (r *jsonReader) originalOf(p jsonPost) (jsonPost, bool) {
	if v := first(p.fields, "retweeted_status"); v.GetObject() != nil && v.GetObject().Len() > 0 {
		return unwrap(v), true
	}
	if v := first(p.fields, "retweeted_status_result"); v != nil {
		return unwrap(v.Get("result")), true
	}
	if id := first(p.fields, "retweeted_status_id_str"); id != nil {
		return jsonPost{id: id}, true
	}
	for _, reference := range first(p.fields, "referenced_tweets", "referenced_posts").GetArray() {
		if isRetweetKind(r.scalar(reference.Get("type"))) {
			id := r.scalar(reference.Get("id"))
			return unwrap(cmp.Or(r.included[string(id)], r.companion[string(id)], reference)), true
		}
	}
	return jsonPost{}, false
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
		if c.text == "" {
			c.text = string(first(form, "full_text", "text").GetStringBytes())
		}
		for _, hashtag := range first(form, "entities", "entity_set").GetArray("hashtags") {
			if tag := string(first(hashtag, "tag", "text").GetStringBytes()); tag != "" {
				c.hashtags = append(c.hashtags, tag)
			}
		}
	}
	return c
}
