package intake

import (
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
)

// This file looks at the graph that was read for signs that the file meant
// another. One sign alone is true of many a sound file: a tree's first column
// never repeats, and a bipartite graph's columns share no id. So it takes two
// signs for a warning, and a file is refused only if it has another likely meaning.

// fewArcs is the number of arcs below which the signs show by chance.
const fewArcs = 8

// topRating is the top of the usual scales, whose values are also the ids of a graph's first nodes.
const topRating = 10

// A shape says how the two columns of ends relate.
type shape struct {
	sourceRepeats bool
	sharesIDs     bool // some node is both a source and a target
	manyTargets   bool // there is one for every ten arcs or fewer
	oneTarget     bool
	targetRepeats bool
}

// takeShape stops as soon as the arcs are plainly ordinary, which for most files is at once.
func (s *Sink) takeShape() (h shape) {
	const isSource, isTarget, arcsPerTarget = 1, 2, 10
	roles := make([]uint8, s.Edges.Names.Len())
	arcs, _ := s.Edges.Len()
	var targets int64
	for from, to := range s.Edges.All() {
		h.sourceRepeats = h.sourceRepeats || roles[from]&isSource != 0
		h.sharesIDs = h.sharesIDs || roles[from]&isTarget != 0 || roles[to]&isSource != 0
		if h.sourceRepeats && h.sharesIDs {
			return h
		}
		if roles[to]&isTarget == 0 {
			targets++
		}
		roles[from] |= isSource
		roles[to] |= isTarget
	}
	h.manyTargets, h.oneTarget, h.targetRepeats = arcsPerTarget*targets >= arcs, targets == 1, targets < arcs
	return h
}

func (s *Sink) checkSigns() error {
	if s.sample.FixedEnds {
		return nil
	}
	h := s.takeShape()
	if s.Options.Detects() {
		if s.checkLoops() || s.checkAllPairs() {
			return nil
		}
		if found, err := s.checkEntries(); found {
			return err
		}
		if found, err := s.checkLists(h); found {
			return err
		}
		if found, err := s.checkUnusedIDs(h); found {
			return err
		}
	}
	s.checkShape(h)
	return nil
}

// checkLoops looks for two columns that are copies of each other.
func (s *Sink) checkLoops() (found bool) {
	const rowsPerArc = 10
	t, arcs := s.sample, 0
	for _, row := range t.Rows {
		if t.cell(row, s.columns.source) != t.cell(row, s.columns.target) {
			arcs++
		}
	}
	found = len(t.Rows) >= fewArcs && rowsPerArc*arcs < len(t.Rows)
	if found {
		s.Warnf("%s and %s are the same in nearly all of the first rows; if they are not the arcs' ends, "+sayEnds,
			s.Source.Phrase, s.Target.Phrase)
	}
	return found
}

// checkAllPairs looks for a matrix in long form, in which a 0 means that there is no arc.
func (s *Sink) checkAllPairs() (found bool) {
	n := int64(s.Edges.Names.Len())
	allPairs := slices.Contains([]int64{n * n, n * (n - 1), n * (n + 1) / 2, n * (n - 1) / 2}, s.Lines)
	if !allPairs || n < fewArcs || s.Options.Prob != "" {
		return false
	}
	for _, column := range s.unused() {
		if p := s.sample.profile(column); 2*p.zeros > p.cells {
			s.Warnf("every pair of nodes has a row, and so an arc, though %s is mostly 0; "+
				"if 0 means no arc, remove those rows, or set GraphOptions.Weights", s.sample.describe(column).Phrase)
			return true
		}
	}
	return false
}

// checkEntries looks for ends that are no ids, but amounts.
func (s *Sink) checkEntries() (found bool, err error) {
	const wide = 5 // columns
	t := s.sample
	if t.width() < 3 || len(t.Rows) < fewArcs/2 || s.columns.named {
		return false, nil
	}
	from, to := t.profile(s.columns.source), t.profile(s.columns.target)
	if t.width() >= wide && from.numeric() && to.numeric() && 2*from.zeros > from.cells && 2*to.zeros > to.cells {
		return true, s.Errorf(0, "%s and %s are mostly 0, so this seems to be an adjacency matrix; "+
			"give it the nodes' ids in its first row and its first column, and nothing else", s.Source.Phrase, s.Target.Phrase)
	}
	for i, p := range []*profile{from, to} {
		if p.probabilities() && 2*p.integers < p.cells && len(p.values) > 2 {
			s.Warnf("%s was taken for nodes, but holds fractions; "+sayEnds, []Column{s.Source, s.Target}[i].Phrase)
			return true, nil
		}
	}
	return false, nil
}

// checkLists looks for targets that are whole lists of nodes.
func (s *Sink) checkLists(h shape) (found bool, err error) {
	const marks, longList = ",;| ", 12
	t := s.sample
	var lists []string
	for _, row := range t.Rows {
		if strings.ContainsAny(t.cell(row, s.columns.source), marks) {
			return false, nil // so ids may hold them
		}
		target := t.cell(row, s.columns.target)
		if !strings.ContainsAny(target, marks) {
			continue
		}
		items := strings.FieldsFunc(target, func(r rune) bool { return strings.ContainsRune(marks+`[]{}'"`, r) })
		if len(items) >= longList || len(items) > 1 && slices.ContainsFunc(items, s.nodes.hasID) {
			lists = append(lists, target)
		}
	}
	if len(lists) < min(2, len(t.Rows)) || 10*len(lists) < len(t.Rows) || lists == nil {
		return false, nil
	}
	const message = "%s holds lists of nodes, such as %s; if this is an adjacency list, " +
		"set GraphOptions.Layout to adjacency, and if each is one id, set GraphOptions.Layout to edges"
	if !h.sourceRepeats {
		return true, s.Errorf(0, message, s.Target.Phrase, input.Quote(lists[0]))
	}
	s.Warnf(message, s.Target.Phrase, input.Quote(lists[0]))
	return true, nil
}

// checkUnusedIDs looks for another column of nodes, where the two that were taken are odd.
func (s *Sink) checkUnusedIDs(h shape) (found bool, err error) {
	t, c := s.sample, s.columns
	unused := s.unused()
	at := slices.IndexFunc(unused, func(column int) bool {
		return s.holdsIDs(column) || !h.sharesIDs && s.followsTimes(column)
	})
	if at < 0 || len(t.Rows) < fewArcs/2 {
		return false, nil
	}
	column, p := unused[at], t.profile(unused[at])
	headless := t.Header[column] == ""
	taken := s.Source.Phrase + " and " + s.Target.Phrase
	sign := t.describe(column).Phrase + " was not used, but seems to hold node ids too"
	switch {
	case !h.sharesIDs && headless && p.wordy():
		return true, s.Errorf(0, "%s share no id, and %s; if ids hold spaces, put quotes around them or tabs between them, "+
			"and otherwise "+sayEnds, taken, sign)
	case !h.sharesIDs:
		s.Warnf("%s share no id, and %s; "+sayEnds, taken, sign)
	case c.named:
		return false, nil
	case !h.sourceRepeats:
		const message = "%s never repeats, and %s. If this is an adjacency list, set GraphOptions.Layout to adjacency; " +
			"if that column numbers the rows, " + sayEnds + "; and if each line is one arc, set GraphOptions.Layout to edges"
		couldBeCounts := len(unused) == 1 && !s.endsWithIDs(column)
		if headless && !couldBeCounts && !s.repeatsAnEnd(column) {
			return true, s.Errorf(0, message, s.Source.Phrase, sign)
		}
		s.Warnf(message, s.Source.Phrase, sign)
	case p.wordy(), headless && s.followsLayers(column):
		s.Warnf("%s were taken for the arcs' ends; %s. To settle it, "+sayEnds, taken, sign)
	default:
		return false, nil // whole numbers beside a sound pair of columns are counts
	}
	return true, nil
}

// holdsIDs reports whether a column's values are nodes, and as varied as an end's.
func (s *Sink) holdsIDs(column int) bool {
	t := s.sample
	p, source, target := t.profile(column), t.profile(s.columns.source), t.profile(s.columns.target)
	nodes := 0
	for value := range p.values {
		if s.nodes.hasID(value) {
			nodes++
		}
	}
	if p.wordy() {
		return nodes >= 2 && 3*nodes >= len(p.values)
	}
	name := t.Header[column]
	if !p.integral() || weightNames.has(name) || keyNames.has(name) || timeWords.within(name) {
		return false
	}
	varied := len(p.values) >= fewArcs && 2*len(p.values) >= len(target.values)
	spansIDs := 2*p.most >= min(source.most, target.most) && (p.most > topRating || t.width() > 3 && p.least == 0)
	if source.rises {
		spansIDs = spansIDs && 2*p.most >= source.most
	}
	return 4*nodes >= 3*len(p.values) && varied && spansIDs
}

// followsTimes reports whether the first column is like a time, and a column like the second, as in "t i j".
func (s *Sink) followsTimes(column int) bool {
	const farLarger, sameSpan = 100, 4
	t := s.sample
	p, source, target := t.profile(column), t.profile(s.columns.source), t.profile(s.columns.target)
	if t.Header[column] != "" || !p.integral() || !target.integral() || p.most <= topRating {
		return false
	}
	return source.least > farLarger*target.most && sameSpan*min(p.most, target.most) >= max(p.most, target.most)
}

// followsLayers reports whether the first column has far fewer values than the second and another, as in "layer i j".
func (s *Sink) followsLayers(column int) bool {
	const farFewer = 4
	t := s.sample
	p, source, target := t.profile(column), t.profile(s.columns.source), t.profile(s.columns.target)
	return !target.neverRepeats() && farFewer*len(source.values) <= min(len(p.values), len(target.values))
}

// endsWithIDs reports whether a column's largest value is about the largest id, or it has words.
func (s *Sink) endsWithIDs(column int) bool {
	const near = 0.8
	t := s.sample
	p, largest := t.profile(column), max(t.profile(s.columns.source).most, t.profile(s.columns.target).most)
	return p.wordy() || min(p.most, largest) >= near*max(p.most, largest)
}

// repeatsAnEnd reports whether some row has one of its ends in a column, as a count would by chance.
func (s *Sink) repeatsAnEnd(column int) bool {
	t := s.sample
	return slices.ContainsFunc(t.Rows, func(row []string) bool {
		cell := t.cell(row, column)
		return cell == t.cell(row, s.columns.source) || cell == t.cell(row, s.columns.target)
	})
}

// checkShape looks at two columns that have no rival.
func (s *Sink) checkShape(h shape) {
	if h.sourceRepeats && h.sharesIDs {
		return
	}
	arcs, _ := s.Edges.Len()
	from, to := s.sample.profile(s.columns.source), s.sample.profile(s.columns.target)
	otherKinds := from.integral() && to.wordy() || from.wordy() && to.integral()
	open := s.Why == "" && !s.Options.NamesEnds()
	const notArcs = "If the file lists who follows whom, " + sayDirection +
		"; a list of nodes and their groups is no graph"
	switch {
	case h.oneTarget && open && len(from.values) >= fewArcs/2:
		s.doubtf("every arc leads to one node, as %s is constant. "+notArcs, s.Target.Phrase)
	case arcs < fewArcs:
	case !h.sharesIDs && otherKinds && !s.Options.NamesEnds():
		s.Warnf("%s and %s share no id, as one holds numbers and the other names. If they are the same nodes, "+
			"spell them alike; to choose other columns, or to confirm these, "+sayEnds, s.Source.Phrase, s.Target.Phrase)
	case !h.sourceRepeats && !h.manyTargets && open:
		s.doubtf("%s never repeats and %s has few values, so no node influences more than one. "+notArcs,
			s.Source.Phrase, s.Target.Phrase)
	case !h.sharesIDs && !h.sourceRepeats && !h.targetRepeats:
		s.Warnf("no node is in two arcs, so nothing can spread; are %s and %s the arcs' ends? If not, "+sayEnds,
			s.Source.Phrase, s.Target.Phrase)
	case !h.sharesIDs && len(from.values) > 1 && !h.oneTarget:
		s.Notef("the two columns share no id, so the graph is bipartite")
	}
}
