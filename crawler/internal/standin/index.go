package standin

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
)

// linkedReposts checks the parameters that the backlink index's calls share, and
// returns the reposts that the subject has had by now, and the size of a page.
func (b *Bluesky) linkedReposts(e *exchange, more ...string) (reposts []*Post, limit int, bad *invalid) {
	limit, bad = e.number("limit", 16, 1, 100)
	bad = cmp.Or(bad, e.only(append(more, "subject", "source", "limit", "cursor")...),
		e.among("source", repostCollection+":subject.uri"))
	subject := e.query.Get("subject")
	if !strings.HasPrefix(subject, "at://did:") || !e.query.Has("source") {
		bad = invalidf("subject", "subject and source are required")
	}
	if p := b.originals[subject]; p != nil {
		reposts = p.retweetsAt(e.now)
	}
	return reposts, limit, bad
}

// backlinks lists a post's reposts.
func (b *Bluesky) backlinks(e *exchange) (reply, *invalid) {
	reposts, limit, bad := b.linkedReposts(e)
	if bad != nil {
		return reply{}, bad
	}
	if e.fault == EmptyIndex {
		reposts = nil
	}
	page, next, bad := e.page(reposts, "cursor", e.query.Get("subject"), limit)
	items := make([]string, len(page))
	for i, p := range page {
		items[i] = e.linkRecord(p)
	}
	b.tally.Posts += len(page)
	return listReply(fmt.Sprintf(`"total":%d,`, len(reposts)), "records", items, next), bad
}

// manyToMany lists those of a post's reposts that have a via, each with it.
func (b *Bluesky) manyToMany(e *exchange) (reply, *invalid) {
	if e.fault == NoParentsCall {
		return reply{status: http.StatusNotFound}, nil
	}
	reposts, limit, bad := b.linkedReposts(e, "pathToOther")
	if e.query.Get("pathToOther") != "via.uri" {
		bad = invalidf("pathToOther", "a repost has no such link")
	}
	if bad != nil {
		return reply{}, bad
	}
	reposts = slices.DeleteFunc(slices.Clone(reposts), func(p *Post) bool { return p.Via == nil || e.fault == NoVia })
	page, next, bad := e.page(reposts, "cursor", "via "+e.query.Get("subject"), limit)
	items := make([]string, len(page))
	recordName := "linkRecord"
	if e.fault == RenamedItems {
		recordName = "link_record"
	}
	for i, p := range page {
		items[i] = fmt.Sprintf(`{%q:%s,"otherSubject":%q}`, recordName, e.linkRecord(p), p.Via.URI())
	}
	return listReply("", "items", items, next), bad
}

// linkRecord spells out a repost as the index names it.
func (e *exchange) linkRecord(p *Post) string {
	key := p.key(retweetShifts[e.fault])
	if e.fault == TimelessIDs {
		key = "repost-" + key
	}
	return fmt.Sprintf(`{"did":%q,"collection":%q,"rkey":%q}`, p.DID(), repostCollection, key)
}
