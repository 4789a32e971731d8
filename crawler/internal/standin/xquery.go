package standin

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// queryToken matches a phrase, a bracket or a word, or else one stray character.
var queryToken = regexp.MustCompile(`-?"[^"]*"|[()]|[^\s()"]+|\S`)

// searchWords returns what search sees in a text: no case, and no punctuation
// but a leading # or $.
func searchWords(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return r != '#' && r != '$' && r != '_' && !unicode.In(r, unicode.L, unicode.M, unicode.N)
	}), " ")
}

// A clause is the terms between two ORs, all of which must hold.
type clause struct {
	terms               []string
	retweets, originals bool
	minReposts          int
	retweetsOf          int64
}

// parseQuery reads the part of X's query language that the stand-in knows.
func parseQuery(query string, limit int) ([]clause, *invalid) {
	if n := utf8.RuneCountInString(query); n == 0 || n > limit {
		return nil, invalidf("query", "Query length must be from 1 to %d characters", limit)
	}
	clauses := []clause{{}}
	for _, token := range queryToken.FindAllString(query, -1) {
		c := &clauses[len(clauses)-1]
		operator, value, isOperator := strings.Cut(token, ":")
		number, err := strconv.ParseInt(value, 10, 64)
		switch {
		case token[0] == '"' && searchWords(token) != "":
			c.terms = append(c.terms, searchWords(token))
		case token == "OR":
			clauses = append(clauses, clause{})
		case token == "AND":
			return nil, invalidf("query", "Ambiguous use of and as a keyword. Use a space to logically join two clauses")
		case token == "is:retweet":
			c.retweets = true
		case token == "-is:retweet":
			c.originals = true
		case operator == "min_reposts" && err == nil:
			c.minReposts = int(number)
		case operator == "retweets_of_tweet_id" && err == nil:
			c.retweetsOf = number
		case isOperator || token[0] == '-' || searchWords(token) == "":
			return nil, invalidf("query", "There were errors processing your request: "+
				"no viable alternative at input '%s'", token)
		default:
			c.terms = append(c.terms, searchWords(token))
		}
	}
	if slices.ContainsFunc(clauses, func(c clause) bool { return len(c.terms) == 0 && c.retweetsOf == 0 }) {
		return nil, invalidf("query", "Rules must contain a non-negation term that can stand alone")
	}
	return clauses, nil
}

// match returns the posts that a query finds from start up to end, in order.
func (x *X) match(clauses []clause, start, end, now time.Time) []*Post {
	sees := func(blind time.Time) bool { return blind.IsZero() || now.Before(blind) }
	var found []*Post
	for _, c := range clauses {
		if p := x.world.posts[c.retweetsOf]; p != nil && sees(x.OperatorBlind) {
			found = append(found, Between(p.Retweets, start, end)...)
		}
		if len(c.terms) != 1 || x.topics[c.terms[0]] == nil {
			continue
		}
		t := x.topics[c.terms[0]]
		if !c.originals && sees(x.KeywordBlind) {
			found = append(found, Between(t.Retweets, start, end)...)
		}
		for _, p := range Between(t.Posts, start, end) {
			if !c.retweets && len(p.retweetsAt(now)) >= c.minReposts {
				found = append(found, p)
			}
		}
	}
	slices.SortFunc(found, byID)
	return slices.Compact(found)
}
