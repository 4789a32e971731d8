package intake

import (
	"maps"
	"slices"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/input"
)

const (
	// heeding are the relations in which the first node heeds the second, so that influence runs backwards.
	heeding vocabulary = "follow follows following retweet retweets retweeted repost reposts reposted " +
		"mention mentions mentioned mentionsinretweet reply replies repliesto repliedto quote quotes quoted " +
		"cites subscribes subscribesto trusts"

	// interactions are the usual relations of Cytoscape's SIF files.
	interactions vocabulary = "pp pd pr rc cr gl pm mp interacts interactswith"

	// twarcAttributes are on each edge of a network of users from twarc.
	twarcAttributes vocabulary = "retweet reply quote mention"
)

// maxRelations is how many values a column of relations may have.
const maxRelations = 12

// isRelation reports whether a column stands between an arc's ends, as in "a follows b" or "a -> b".
func (s *sample) isRelation(column int) bool {
	p, before, after := s.profile(column), s.profile(column-1), s.profile(column+1)
	if !p.wordy() || len(p.values) > maxRelations || after.cells < p.cells || p.shared(before)+p.shared(after) > 0 {
		return false
	}
	known := true
	for value := range p.values {
		_, isArrow := kindOf(value, false)
		known = known && (isArrow || heeding.has(value) || interactions.has(value))
	}
	sameKind := before.wordy() && after.wordy() || before.integral() && after.integral()
	constant := len(p.values) == 1 && sameKind && len(after.values) >= fewArcs
	return known || constant || 2*len(p.values) <= p.cells && s.sameNodes(column-1, column+1)
}

// readRelations looks in the other columns for words that bear on the direction.
func (s *Sink) readRelations() {
	c, t := s.columns, s.sample
	if s.Why != "" || s.Options.NamesEnds() && !t.FixedEnds {
		return
	}
	const twarcCount = 4
	if count(t.Header, twarcAttributes.has) == twarcCount {
		s.Stated, s.Why = graph.Reverse, "as in twarc's networks"
		s.doubtf("the arcs count retweets, replies, quotes and mentions, as twarc's do, which run from a reader to " +
			"an author; so they were turned round, as by GraphOptions.Reverse. To keep them, set GraphOptions.Forward")
		return
	}
	for _, column := range s.unused() {
		p := t.profile(column)
		if !p.wordy() || len(p.values) > maxRelations {
			continue
		}
		values := slices.Sorted(maps.Keys(p.values))
		at := slices.IndexFunc(values, heeding.has)
		switch between := c.source < column && column < c.target; {
		case at < 0:
			continue
		case between && count(values, heeding.has) == len(values):
			s.Stated, s.Why = graph.Reverse, "as the word "+input.Quote(values[at])+" says"
		default:
			s.doubtf("%s says %s. If an arc runs from the one who does that, influence runs the other way: "+sayDirection,
				t.describe(column).Phrase, input.Quote(values[at]))
		}
		return
	}
}

// sayDirection is the cure for a doubt about the direction.
const sayDirection = "set GraphOptions.Reverse, or else set GraphOptions.Forward"

func count(all []string, is func(string) bool) (n int) {
	for _, one := range all {
		if is(one) {
			n++
		}
	}
	return n
}

// IsPlainRelation reports whether a word between two ids says no more than that an arc runs from the first.
func IsPlainRelation(word string) bool { return word == "->" || word == ":" || interactions.has(word) }
