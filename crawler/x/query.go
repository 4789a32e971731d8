package x

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/tapdip/tapdip/crawler"
)

// maxQuery is the longest query that every plan's recent search accepts.
const maxQuery = 512

// What is added to a topic's query.
const (
	retweetsOnly  = " is:retweet"
	originalsOnly = " -is:retweet min_reposts:1"
)

// tag matches one clean hashtag or cashtag. X does not take #2024 for a hashtag.
var tag = regexp.MustCompile(`^(#[\pL\pM\pN_]*\pL[\pL\pM\pN_]*|\$[A-Za-z]{1,6})$`)

// Query returns the search term for a topic: a hashtag or cashtag as it is, and
// anything else as a quoted phrase, so that no word acts as an operator.
func (s *Source) Query(topic string) (string, error) {
	// Search ignores punctuation, and X documents no way to escape these two.
	words := strings.FieldsFunc(norm.NFC.String(topic), func(r rune) bool {
		return r == '"' || r == '\\' || unicode.IsSpace(r) || unicode.IsControl(r)
	})
	query := strings.Join(words, " ")
	if !tag.MatchString(query) {
		query = `"` + query + `"`
	}
	switch {
	case len(words) == 0:
		return "", errors.New("it has nothing to search for")
	case len([]rune(query+originalsOnly)) > maxQuery:
		return "", fmt.Errorf("it is too long for a query of %d characters", maxQuery)
	}
	return query, nil
}

// retweetsOf returns a query for the retweets of as many originals as fit, from
// index first on, and the index after them. It passes over posts made at or
// after end, in Unix milliseconds. The query is empty if none is left.
func retweetsOf(originals []crawler.Original, first int, end int64) (query string, next int) {
	for next = first; next < len(originals); next++ {
		if originals[next].Time >= end {
			continue
		}
		term := "retweets_of_tweet_id:" + originals[next].ID
		if query != "" {
			term = " OR " + term
		}
		if len(query)+len(term) > maxQuery {
			break
		}
		query += term
	}
	return query, next
}
