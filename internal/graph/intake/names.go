package intake

import (
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input/table"
)

// A vocabulary lists headers, as [table.HeaderKey] spells them, with spaces between.
type vocabulary string

// The usual headers of an arc's ends. Each may go on with words for a node, as in FromNodeId.
const (
	sourceNames vocabulary = "source src from tail sender origin"
	targetNames vocabulary = "target tgt dst dest destination to head receiver recipient"

	// These say who listens to whom, and so which way influence runs.
	leaderNames vocabulary = "followee followed following follows followedaccount leader influencer " +
		"retweeted reposted mentioned mention quoted repliedto replyto inreplyto cited trustee trusted " +
		"subscribedto infector original originalauthor retweetedauthor retweetscreenname retweetuser"
	listenerNames vocabulary = "follower followedby fan subscriber influenced influencee retweeter reposter " +
		"retweetedby mentioner mentioning replier citing citer truster trustor infectee"

	// These say only that a column holds nodes, and may end in 1, 2, a or b.
	nodeNames vocabulary = "node vertex user id person actor name author account screenname v"
	endNames  vocabulary = "u v i j start end ego alter friend"

	nodeWords vocabulary = "id idstr screenname name node vertex user account handle"
)

// The usual headers of other columns. An earlier one beats a later.
const (
	probNames   vocabulary = "prob probability p chance"
	weightNames vocabulary = "weight weights count counts value strength frequency freq n w"
	rowNames    vocabulary = "index idx row rowid rownum rownumber edge edgeid unnamed0 indexlevel0"
	keyNames               = rowNames + " id key pk no nr x"
	timeWords   vocabulary = "time date year created"
)

// rank returns the place of a header in v, or -1.
func (v vocabulary) rank(header string) int {
	return slices.Index(strings.Fields(string(v)), table.HeaderKey(header))
}

func (v vocabulary) has(header string) bool { return v.rank(header) >= 0 }

// opens reports whether a header is one of v, perhaps with words for a node after it.
func (v vocabulary) opens(header string) bool {
	key := table.HeaderKey(header)
	for name := range strings.FieldsSeq(string(v)) {
		if rest, ok := strings.CutPrefix(key, name); ok && onlyNodeWords(rest, 2) {
			return true
		}
	}
	return false
}

// onlyNodeWords reports whether text is made of at most so many of nodeWords.
func onlyNodeWords(text string, most int) bool {
	if text == "" || most == 0 {
		return text == ""
	}
	for word := range strings.FieldsSeq(string(nodeWords)) {
		if rest, ok := strings.CutPrefix(text, word); ok && onlyNodeWords(rest, most-1) {
			return true
		}
	}
	return false
}

// within reports whether a header holds one of v anywhere.
func (v vocabulary) within(header string) bool {
	key := table.HeaderKey(header)
	return slices.ContainsFunc(strings.Fields(string(v)), func(word string) bool { return strings.Contains(key, word) })
}

// NamesSource reports whether a header is a usual one for an arc's source.
func NamesSource(header string) bool { return sourceNames.opens(header) }

// NamesNode reports whether a header is a usual one for either end of an arc.
func NamesNode(header string) bool {
	if (sourceNames + " " + targetNames + " " + leaderNames + " " + listenerNames).opens(header) {
		return true
	}
	key := strings.TrimSuffix(table.HeaderKey(header), "id")
	unnumbered := key
	if key != "" && strings.ContainsAny(key[len(key)-1:], "12ab") {
		unnumbered = key[:len(key)-1]
	}
	return nodeNames.opens(header) || endNames.has(key) || nodeNames.has(strings.TrimSuffix(unnumbered, "id")) ||
		unnumbered == "id"
}

// Stem returns an id without the digits at its end.
func Stem(id string) string { return strings.TrimRight(id, "0123456789") }

// NamesEnds reports whether a header has a pair of names that only a list of arcs would have.
func NamesEnds(header []string) bool {
	has := func(v vocabulary) bool { return slices.ContainsFunc(header, v.opens) }
	numbered := count(header, func(name string) bool { return NamesNode(name) && Stem(name) != name })
	return has(sourceNames) && has(targetNames) || has(leaderNames) && has(listenerNames) || numbered >= 2
}

// NamesLeaders reports whether the header of a column of lists says that they hold those who are followed.
func NamesLeaders(header string) bool {
	return leaderNames.opens(header) || leaderNames.opens(strings.TrimSuffix(table.HeaderKey(header), "s"))
}
