package edgelist

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// An adjacency list has a node and all its targets on each line. The targets are
// cells of their own, as in "1 2 8", or a list in one, as in "1;[2, 8]" or "1: 2 8".

// lists is a sample of rows, cut as an adjacency list.
type lists struct {
	separator byte
	inner     string // the marks between ids within a cell
	header    *row   // or nil
	relation  bool   // a word such as SIF's "pp" or an arrow follows each line's first id
	doubtful  *row   // a first row of two words, which may be a header; or nil
	ids       [][]string
	packed    bool // some cell held a list
	marked    bool // by brackets around each list, or a colon before it
}

// cutLists cuts the first rows into ids. A mark separates ids only if no line's first id holds it.
func (r *reader) cutLists(rows []*row) lists {
	l := lists{separator: r.separator}
	if colons, _ := r.sample(':', sampleRows); headsEndInColon(rows, colons) {
		rows, l.separator = colons, ':'
	}
	first := rows[0]
	namesNodes := intake.NamesNode(first.cells[0]) && !recurs(&row{cells: first.cells[:1]}, rows[1:]) &&
		(len(rows) == 1 || intake.Stem(first.cells[0]) != intake.Stem(rows[1].cells[0]))
	wordAboveNumbers := !isNumber(first.cells[0]) && count(rows, startsWithNumber) == len(rows)-1 && len(rows) > 1
	if r.Options.Header == "yes" || r.Options.Header == "" && (namesNodes || wordAboveNumbers) {
		l.header, rows = first, rows[1:]
	}
	for _, mark := range ",;| " {
		if count(rows, func(r *row) bool { return strings.ContainsRune(r.cells[0], mark) }) == 0 {
			l.inner += string(mark)
		}
	}
	for _, row := range rows {
		cells := make([][]byte, len(row.cells))
		for i, cell := range row.cells {
			cells[i] = []byte(cell)
		}
		ids := newRow(l.split(nil, cells), 0).cells
		l.packed = l.packed || len(row.cells) == 2 && len(ids) > 2
		l.ids = append(l.ids, ids)
	}
	if r.Options.Header == "" && l.header == nil && len(l.ids[0]) == 2 && !first.numeric() {
		l.doubtful = first
	}
	inBrackets := func(r *row) bool {
		return len(r.cells) >= 2 && strings.HasPrefix(r.cells[1], "[") && strings.HasSuffix(r.cells[len(r.cells)-1], "]")
	}
	l.marked = l.separator == ':' || count(rows, inBrackets) == len(rows) && !strings.HasPrefix(first.cells[0], "[")
	l.relation = l.hasRelations()
	return l
}

func startsWithNumber(r *row) bool { return digits.Only(r.cells[0]) }

// headsEndInColon reports whether each row opens with another id and a colon. The
// rows are given twice: as they were cut, and as colons cut them.
func headsEndInColon(rows, byColon []*row) bool {
	hasColon := func(r *row) bool { return strings.Contains(r.cells[0], ":") }
	twoParts := func(r *row) bool { return len(r.cells) == 2 }
	endsInColon := func(r *row) bool { return strings.HasSuffix(r.cells[0], ":") }
	holdsTwoIDs := func(r *row) bool { return len(r.cells) == 2 && !endsInColon(r) } // such as "user:1 tag"
	return count(rows, hasColon) == len(rows) && count(byColon, twoParts) == len(rows) && firstCellsDiffer(byColon) &&
		count(rows, holdsTwoIDs) < len(rows)
}

// split appends a row's ids to ids.
func (l lists) split(ids, cells [][]byte) [][]byte {
	ids = append(ids, cells[0])
	for _, cell := range cells[1:] {
		inList := len(cell) > 0 && (cell[0] == '[' || cell[len(cell)-1] == ']')
		if inList {
			cell = bytes.Trim(cell, "[]")
		}
		for id := range bytes.FieldsFuncSeq(cell, func(c rune) bool { return strings.ContainsRune(l.inner, c) }) {
			id = bytes.TrimSpace(id)
			if n := len(id); n > 2 && (id[0] == '\'' || id[0] == '"') && id[n-1] == id[0] {
				id = id[1 : n-1]
			}
			if len(id) > 0 {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

// hasRelations reports whether the second word of every line that has one is a relation, and no id.
func (l lists) hasRelations() bool {
	found := false
	for _, ids := range l.ids {
		if len(ids) > 1 && !intake.IsPlainRelation(ids[1]) {
			return false
		}
		found = found || len(ids) > 2
	}
	return found
}

// likely reports whether the rows can hardly be anything but an adjacency list:
// their lengths vary, and what follows a line's first id is ids too.
func (l lists) likely(whole bool) bool {
	const fewRows, longRow = 3, 8
	heads, rowsOfLength := map[string]bool{}, map[int]int{}
	commonest, longest := 0, 0
	for _, ids := range l.ids {
		heads[ids[0]] = true
		rowsOfLength[len(ids)]++
		commonest, longest = max(commonest, rowsOfLength[len(ids)]), max(longest, len(ids))
	}
	switch {
	case l.relation:
		return len(rowsOfLength) > 1 || longest > 3 && l.furtherAreIDs(heads, whole)
	case l.marked:
		return len(l.ids) > fewRows
	case len(l.ids) == 1:
		return longest >= longRow && oneKind(l.ids[0])
	case len(heads) < len(l.ids) || len(l.ids) <= fewRows || len(rowsOfLength) == 1 && !l.packed:
		return false
	case len(l.ids)-commonest < 2 && !l.packed:
		return false // one odd line is more likely a broken arc
	case l.header != nil && len(l.header.cells) > 2:
		return false
	case whole && len(l.ids[0]) <= 3 && parseCount(l.ids[0][0]) == uint64(len(l.ids)-1) && l.opensWithCounts():
		return false
	}
	// In part of a file few ids have their own line yet, and a list may leave out the nodes without targets.
	return l.furtherAreIDs(heads, whole && len(rowsOfLength) <= 2 && !l.packed)
}

// furtherAreIDs reports whether what follows each line's first target is like those
// targets, as times, weights and the rest of a name are not.
func (l lists) furtherAreIDs(heads map[string]bool, needHeads bool) bool {
	var firsts, furthers idSample
	for _, ids := range l.ids {
		if l.relation && len(ids) > 1 {
			ids = ids[1:]
		}
		for i, id := range ids[1:] {
			if i == 0 {
				firsts.add(id, heads)
			} else {
				furthers.add(id, heads)
			}
		}
	}
	return furthers.resembles(firsts, needHeads)
}

// opensWithCounts reports whether the first line's second number is too large for an id, as METIS's count of edges is.
func (l lists) opensWithCounts() bool {
	return len(l.ids[0]) >= 2 && digits.Only(l.ids[0][1]) && parseCount(l.ids[0][1]) > uint64(len(l.ids))
}

// An idSample describes some supposed ids.
type idSample struct {
	count, integers int
	heads           int // those that open a line of their own
	largest         uint64
}

func (s *idSample) add(id string, heads map[string]bool) {
	s.count++
	if heads[id] {
		s.heads++
	}
	if digits.Only(id) {
		s.integers++
		s.largest = max(s.largest, parseCount(id))
	}
}

// resembles reports whether s holds ids, as other does. Words must open lines of their own, and numbers may have to.
func (s idSample) resembles(other idSample, needHeads bool) bool {
	const farLarger = 100
	mostAreHeads := s.count > 0 && 2*s.heads >= s.count && 2*other.heads >= other.count
	if s.integers < s.count || other.integers < other.count {
		return mostAreHeads
	}
	sameRange := s.largest/farLarger <= other.largest && 2*s.largest >= other.largest
	return s.count > 0 && sameRange && (mostAreHeads || !needHeads)
}

// startAdjacency prepares for the rows of an adjacency list.
func (r *reader) startAdjacency(l lists) error {
	if r.Options.Prob != "" && !r.Options.CountLines || r.Options.Scale != "" {
		return r.Errorf(0, "this is an adjacency list, which has no column of probabilities, weights or delays")
	}
	if l.header != nil {
		r.skipRows([]*row{l.header})
		r.Notef("line %d (%s) was taken for a header; if it holds arcs, "+sayNoHeader, l.header.line, l.header)
	}
	if l.header != nil && len(l.header.cells) == 2 && intake.NamesLeaders(l.header.cells[1]) {
		r.Stated, r.Why = graph.Reverse, "as the header says"
	}
	if err := r.Choose(intake.Table{Header: make([]string, 2), FixedEnds: true}); err != nil {
		return err
	}
	r.Format, r.separator, r.splitter = "adjacency list", l.separator, table.NewSplitter(l.separator)
	r.Source, r.Target = intake.Column{Phrase: "a line's first node"}, intake.Column{Phrase: "each further node"}
	if r.Options.Layout == "" {
		r.Notef("the file was read as an adjacency list")
	}
	r.first = l.doubtful
	var ids [][]byte
	r.add = func(cells [][]byte, line int) error {
		if ids = l.split(ids[:0], cells); l.relation && len(ids) > 1 {
			if len(ids) == 2 {
				return errors.New("the line has a node and a relation, but no target")
			}
			ids = slices.Delete(ids, 1, 2)
		}
		return r.addList(ids, line)
	}
	return nil
}

func (r *reader) addList(ids [][]byte, line int) error {
	from, err := r.Node(ids[0], line)
	for i := 1; i < len(ids) && err == nil; i++ {
		var to uint32
		if to, err = r.Node(ids[i], line); err == nil {
			err = r.AddArc(from, to, graph.Forward, nil)
			r.watchFirst(from, to)
		}
	}
	return err
}
