package intake

import (
	"errors"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/graph"
)

// sayEnds is the cure for a wrong choice of an arc's ends.
const sayEnds = "set GraphOptions.SourceColumn and GraphOptions.TargetColumn"

// chooseEnds finds the columns of an arc's source and target. It goes by the
// caller, then by the header, and last by what the columns hold.
func (s *Sink) chooseEnds() error {
	c, t := &s.columns, s.sample
	if t.FixedEnds {
		c.source, c.target, c.named = 0, 1, true
		if s.Options.NamesEnds() {
			s.Warnf("this format says itself where an arc starts and ends, so GraphOptions.SourceColumn and " +
				"GraphOptions.TargetColumn were not used; GraphOptions.Reverse turns its arcs")
		}
		return nil
	}
	if t.width() > 2 && t.hasUnnamedIndex() {
		c.index = 0
	}
	if s.Options.NamesEnds() {
		return s.takeNamedEnds()
	}
	if c.source, c.target = t.find(sourceNames.opens), t.find(targetNames.opens); c.source >= 0 && c.target >= 0 {
		c.named = true
		return nil
	}
	if !s.takeRoles() {
		s.guessEnds()
	}
	return nil
}

// hasUnnamedIndex reports whether the first column is the index that pandas and R write.
func (s *sample) hasUnnamedIndex() bool {
	return s.Header[0] == "Unnamed: 0" || s.Header[0] == "" && s.Header[1] != ""
}

// takeNamedEnds takes the caller's columns. One that is left out must be plain from the other.
func (s *Sink) takeNamedEnds() (err error) {
	c, t := &s.columns, s.sample
	if s.Options.Source != "" {
		if c.source, err = t.lookUp(s.Options.Source); err != nil {
			return err
		}
	}
	if s.Options.Target != "" {
		if c.target, err = t.lookUp(s.Options.Target); err != nil {
			return err
		}
	}
	switch {
	case c.source < 0:
		c.source = s.otherEnd(c.target, sourceNames)
	case c.target < 0:
		c.target = s.otherEnd(c.source, targetNames)
	}
	if c.source < 0 || c.target < 0 {
		return errors.New("several columns could hold the arcs' other end, so " + sayEnds + "; " + t.list())
	}
	if c.source == c.target {
		return errors.New("GraphOptions.SourceColumn and GraphOptions.TargetColumn are both " + t.describe(c.source).Phrase)
	}
	if c.index == c.source || c.index == c.target {
		c.index = -1
	}
	c.named = true
	return nil
}

// otherEnd returns the column that goes with one end: that of a usual name, or
// the only one left, or the only one left whose name is a node's. Failing that it is -1.
func (s *Sink) otherEnd(end int, usual vocabulary) int {
	t := s.sample
	if at := t.find(usual.opens); at >= 0 && at != end {
		return at
	}
	var left []int
	for column := range t.width() {
		if column != end && column != s.columns.index {
			left = append(left, column)
		}
	}
	if len(left) > 1 {
		left = slices.DeleteFunc(left, func(column int) bool { return !NamesNode(t.Header[column]) })
	}
	if len(left) > 1 {
		left = slices.DeleteFunc(left, func(column int) bool { return keyNames.has(t.Header[column]) })
	}
	if len(left) != 1 {
		return -1
	}
	return left[0]
}

// takeRoles takes the ends from a header such as "follower,followee" or "user,follows".
// They keep the file's order, so that GraphOptions.Reverse means the same under any header.
func (s *Sink) takeRoles() bool {
	c, t := &s.columns, s.sample
	leader, listener := t.find(leaderNames.opens), t.find(listenerNames.opens)
	if listener < 0 && leader >= 0 && slices.ContainsFunc(t.Header[leader+1:], leaderNames.opens) {
		// Beside "followed", it is the follower who is "following".
		if listener = t.find(vocabulary("following").opens); listener == leader {
			leader += 1 + slices.IndexFunc(t.Header[leader+1:], leaderNames.opens)
		}
	}
	oneRole := (leader < 0) != (listener < 0)
	switch {
	case oneRole && leader < 0:
		leader = s.otherEnd(listener, sourceNames)
	case oneRole:
		listener = s.otherEnd(leader, targetNames)
	}
	if leader < 0 || listener < 0 || leader == listener {
		return false
	}
	// Behind two columns of nodes, "following" is a count and "retweeted" a flag.
	first := c.index + 1
	if oneRole && max(leader, listener) > first+1 && !t.sameNodes(min(leader, listener), max(leader, listener)) {
		return false
	}
	c.source, c.target, c.named = min(leader, listener), max(leader, listener), true
	if s.Stated != graph.Both {
		s.Why = "as the header says"
		if listener < leader {
			s.Stated = graph.Reverse
		}
	}
	return true
}

// guessEnds takes the first two columns, unless one of them shows itself to be something else.
func (s *Sink) guessEnds() {
	c, t := &s.columns, s.sample
	first := c.index + 1
	for first+2 < t.width() && t.Header[first] == "" && t.profile(first).cells == 0 {
		first++ // the table stands to the right of empty columns
	}
	c.source, c.target = first, first+1
	if name := Stem(t.Header[first]); name != "" && t.Header[first] == name+"2" && t.Header[first+1] == name+"1" {
		c.source, c.target = first+1, first
	}
	if t.width() < first+3 || s.Options.Layout == EdgeList {
		return
	}
	a, b := t.namedPair(first)
	if a < 0 {
		a, b = t.pairBehindOthers(first)
	}
	switch {
	case a >= 0:
		c.source, c.target, c.named = a, b, true
	case t.numbersRows(first):
		c.index, c.source, c.target = first, first+1, first+2
		report := s.Notef
		if t.Header[first] == "" && (t.profile(first+1).numeric() || !t.sameNodes(first+1, first+2)) {
			report = s.Warnf // there is little to go by
		}
		report("%s never repeats, and was taken to number the rows; if it holds nodes, "+sayEnds, t.describe(first).Phrase)
	case t.isRelation(first + 1):
		c.target = first + 2
	}
}

// namedPair returns two columns with nodes' names that are more likely an arc's
// ends than the first two, as in "id,user,friend" or "time,user1,user2". Else it returns -1.
func (s *sample) namedPair(first int) (a, b int) {
	var named []int
	for column := first; column < s.width(); column++ {
		if name := s.Header[column]; NamesNode(name) && !vocabulary("start end").has(name) { // those may be times
			named = append(named, column)
		}
	}
	hasKey := keyNames.has(s.Header[first]) && s.profile(first).neverRepeats()
	if hasKey && len(named) > 0 && named[0] == first {
		named = named[1:]
	}
	if len(named) < 2 || !hasKey && s.sameNodes(first, first+1) {
		return -1, -1
	}
	const mostTried = 8
	named = named[:min(len(named), mostTried)]
	for i, a := range named {
		for _, b := range named[i+1:] {
			if s.sameNodes(a, b) {
				return a, b
			}
		}
	}
	if len(named) == 2 && (named[0] != first || named[1] != first+1) && (hasKey || named[0] != first) {
		return named[0], named[1]
	}
	return -1, -1
}

// pairBehindOthers returns two columns that share their nodes, if the headers before
// them speak of row numbers, amounts or times, as in "weight,u,v". Else it returns -1.
func (s *sample) pairBehindOthers(first int) (a, b int) {
	numbersRows := func(column int) bool {
		name := s.Header[column]
		return (rowNames.has(name) || strings.HasPrefix(name, "Unnamed: ")) && s.profile(column).neverRepeats()
	}
	isAmount := func(column int) bool {
		name := s.Header[column]
		return len(name) > 1 && (weightNames.has(name) || probNames.has(name)) // "p,q" may be nodes
	}
	isTime := func(column int) bool { // "candidate" has "date" in it
		return timeWords.within(s.Header[column]) && (column+1 == s.width() || !s.sameNodes(column, column+1))
	}
	isOther := func(column int) bool { return numbersRows(column) || isAmount(column) || isTime(column) }
	a = first
	for a+2 < s.width() && isOther(a) {
		a++
	}
	loneIndex := a == first+1 && rowNames.has(s.Header[first]) // which gets a note of its own
	if a == first || loneIndex || isOther(a) || isOther(a+1) || !s.sameNodes(a, a+1) {
		return -1, -1
	}
	return a, a + 1
}

// numbersRows reports whether a column is a key for the rows, with the arc in the next two.
func (s *sample) numbersRows(column int) bool {
	key, from, to := s.profile(column), s.profile(column+1), s.profile(column+2)
	switch name, last := s.Header[column], s.Header[column+2]; {
	case !key.neverRepeats() || key.cells < 3 || weightNames.has(last) || probNames.has(last) || timeWords.within(last):
		return false
	case rowNames.has(name):
		return true
	case key.rises && from.wordy() && to.wordy():
		return keyNames.has(name) || s.sameNodes(column+1, column+2) || 4*len(to.values) >= len(from.values)
	case !s.sameNodes(column+1, column+2):
		return false
	case key.shared(from)+key.shared(to) == 0:
		return true
	case !key.rises || !from.integral():
		return false
	}
	// The first column of a tree with weights rises too. But row numbers run on past
	// the ids, and the two ends span the same ids and make few loops or repeats.
	largest := max(from.most, to.most)
	sameSpan := min(from.most, to.most) >= 0.75*largest && largest > topRating
	return key.most > 1.25*largest && (keyNames.has(s.Header[column]) || sameSpan && s.plainPairs(column+1))
}

// plainPairs reports whether a column and the next, as arcs, have next to no loops or repeats.
func (s *sample) plainPairs(column int) bool {
	const rowsPerFault = 50
	pairs := map[[2]string]bool{}
	for _, row := range s.Rows {
		if from, to := s.cell(row, column), s.cell(row, column+1); from != to {
			pairs[[2]string{from, to}] = true
		}
	}
	return len(s.Rows)-len(pairs) <= len(s.Rows)/rowsPerFault
}
