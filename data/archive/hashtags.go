package archive

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// reportedHashtags is how many hashtags a [Report] lists.
const reportedHashtags = 10

// maxHashtags is how many distinct hashtags are counted at a time.
const maxHashtags = 1 << 16

// A Hashtag is one hashtag, as it was first spelled, and how many retweets carry it.
type Hashtag struct {
	Name     string `json:"name"` // with its '#'
	Retweets int    `json:"retweets"`
}

// hashtagCounts finds the most frequent hashtags in bounded memory, by the summary of
// Misra and Gries. Counts are exact up to maxHashtags distinct ones. Beyond that
// each falls short by at most one in maxHashtags of all the uses.
type hashtagCounts struct {
	byKey    map[string]*Hashtag // by folded name
	retweets int
}

// add counts the hashtags of one retweet, each once.
func (c *hashtagCounts) add(tags []string) {
	c.retweets++
	if c.byKey == nil {
		c.byKey = map[string]*Hashtag{}
	}
	seen := make(map[string]bool, len(tags))
	for _, tag := range tags {
		key := fold(tag)
		if seen[key] || len(tag) > maxID {
			continue
		}
		seen[key] = true
		switch counted := c.byKey[key]; {
		case counted != nil:
			counted.Retweets++
		case len(c.byKey) < maxHashtags:
			c.byKey[strings.Clone(key)] = &Hashtag{Name: "#" + tag, Retweets: 1}
		default:
			maps.DeleteFunc(c.byKey, func(_ string, other *Hashtag) bool {
				other.Retweets--
				return other.Retweets == 0
			})
		}
	}
}

// top returns the n most frequent hashtags, in that order.
func (c *hashtagCounts) top(n int) []Hashtag {
	var all []Hashtag
	for _, counted := range c.byKey {
		all = append(all, *counted)
	}
	slices.SortFunc(all, func(a, b Hashtag) int {
		return cmp.Or(cmp.Compare(b.Retweets, a.Retweets), cmp.Compare(a.Name, b.Name))
	})
	return slices.Clone(all[:min(n, len(all))])
}
