package archive

import (
	"bytes"
	"fmt"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/postid/aturi"
)

// The links of a record, which place it in a cascade. Adding one to userColumn gives its column.
const (
	user = iota
	author
	parent
	links
)

// readLinks sets who retweeted, who posted and through which retweet the post was seen.
func (s *sink) readLinks(rec *record, r row, m *mapping) error {
	if s.opts.NoUsers {
		return nil
	}
	for link := range links {
		column := userColumn + link
		if !m.has(column) || link == author && m.dialect.edges && !isRetweetKind(r.Bytes(kindColumn)) {
			continue
		}
		var err error
		if link == parent {
			err = s.readID(&rec.links[link], r.Bytes(column))
		} else {
			// rtweet puts an x before every ID, but elsewhere x123 may be a handle.
			marked := bytes.HasPrefix(r.Bytes(idColumn), []byte{'x'}) && rec.posts[retweet].number != 0 && !m.handles
			err = s.readAccount(&rec.links[link], r.Bytes(column), marked)
		}
		if err != nil {
			return r.Errorf("%s: %w", r.Name(column), err)
		}
	}
	if !m.has(userColumn) && !m.has(authorColumn) {
		for side := range sides {
			if !s.stated.ignored[userColumn+side] {
				rec.links[user+side].id = aturi.Account(rec.posts[side].id)
			}
		}
	}
	return nil
}

// readAccount sets an account's ID or handle from the text of a cell.
func (s *sink) readAccount(account *identifier, text []byte, markedWithX bool) error {
	if len(text) > 2 && text[0] == '"' && text[len(text)-1] == '"' {
		text = text[1 : len(text)-1]
	}
	if len(text) > 1 && (text[0] == '\'' || markedWithX && text[0] == 'x') && digits.Only(text[1:]) {
		text = text[1:]
	}
	// A handle or a digest such as 12e3 has none of these marks.
	mayBeNumber := len(text) > 0 && digits.Only(text[:1]) && bytes.ContainsAny(text, ".,+ '\u00a0\u202f")
	if mayBeNumber || isMissing(text) {
		return s.readID(account, text)
	}
	if err := checkIDText(text); err != nil {
		return err
	}
	account.id = s.keep(text)
	return nil
}

// A linkCheck looks for signs that a file's account columns are not what they were taken for.
type linkCheck struct {
	authors map[string]string // of the first originals
	named   [sides]int        // users and authors seen
	numeric [sides]int        // those that are numbers
}

// checkedRows is how many rows of a file a linkCheck looks at.
const checkedRows = 4096

// otherAuthor takes in a row, and reports whether its original has had another author.
func (c *linkCheck) otherAuthor(r *data.Retweet) bool {
	if r.AuthorID == "" && r.UserID == "" || max(c.named[user], c.named[author]) >= checkedRows {
		return false
	}
	for side, account := range [sides]string{r.UserID, r.AuthorID} {
		if account != "" {
			c.named[side]++
		}
		if digits.Only(account) {
			c.numeric[side]++
		}
	}
	if r.AuthorID == "" || r.OriginalID == "" {
		return false
	}
	if c.authors == nil {
		c.authors = map[string]string{}
	}
	// With the time, posts of different topics that share a number are told apart.
	post := fmt.Sprint(r.OriginalID, " ", r.OriginalTime)
	known, seen := c.authors[post]
	if !seen {
		c.authors[post] = r.AuthorID
	}
	return seen && known != r.AuthorID
}

// mixesKinds reports whether one column holds only numbers, and the other none.
func (c *linkCheck) mixesKinds() bool {
	onlyNumbers := func(side int) bool { return c.named[side] > 0 && c.numeric[side] == c.named[side] }
	noNumbers := func(side int) bool { return c.named[side] > 0 && c.numeric[side] == 0 }
	return onlyNumbers(user) && noNumbers(author) || noNumbers(user) && onlyNumbers(author)
}
