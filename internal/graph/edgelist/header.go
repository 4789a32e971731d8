package edgelist

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// maxTitle is how many lines of title may stand above a header.
const maxTitle = 8

// readHeader returns how many of the first rows are not arcs.
func (r *reader) readHeader(rows []*row, whole bool) (skip int, err error) {
	if r.declared.matrixMarket {
		return 1, r.takeSizeLine(rows[0])
	}
	if r.Options.Header == "no" {
		return 0, nil
	}
	if hasRowNames(rows, r.text) {
		r.header = append([]string{""}, rows[0].cells...)
		r.Notef("line %d (%s) was taken for a header, and column 1 for R's row names; if the line is an arc, "+sayNoHeader,
			rows[0].line, rows[0])
		return 1, nil
	}
	at := findHeader(rows)
	if at < 0 && r.namesChosenColumn(rows[0]) {
		at = 0
	}
	if at < 0 {
		if taken, err := r.tryCounts(rows, whole); taken || err != nil {
			return 1, err
		}
		if r.Options.Header == "" {
			if r.header = r.commentedHeader(rows); r.header == nil && (!rows[0].numeric() || r.numbersColumns(rows)) {
				r.first = rows[0]
			}
			return 0, nil
		}
		at = 0
	}
	h := rows[at]
	// Where blanks separate, a name with a space in it shifts the header's cells.
	aligned := r.separator != table.Blanks || at+1 == len(rows) || len(h.cells) == len(rows[at+1].cells)
	isCounts := h.numeric() && at+1 < len(rows) && len(h.cells) != len(rows[at+1].cells)
	if len(h.cells) >= 2 && aligned && !isCounts {
		r.header = h.cells
	}
	switch {
	case r.Options.Header == "yes" && at == 0: // as the user said
	case at == 0 && intake.NamesEnds(r.header):
		r.Notef("line %d is a header", h.line)
	case at == 0:
		r.Notef("line %d (%s) was taken for a header; if it is an arc, "+sayNoHeader, h.line, h)
	default:
		r.Notef("line %d (%s) was taken for a header, and the lines above it for a title; if they are arcs, "+sayNoHeader,
			h.line, h)
	}
	return at + 1, nil
}

// numbersColumns reports whether the first row could be "0,1", which pandas writes for columns without names.
func (r *reader) numbersColumns(rows []*row) bool {
	isLabel := func(cell string) bool { return cell == "0" || cell == "1" }
	hasLabel := func(r *row) bool { return slices.ContainsFunc(r.cells[:min(2, len(r.cells))], isLabel) }
	for column, cell := range rows[0].cells {
		if cell != strconv.Itoa(column) {
			return false
		}
	}
	return r.separator == ',' && !slices.ContainsFunc(rows[1:], hasLabel)
}

// namesChosenColumn reports whether a row has a name by which the caller has chosen a column.
func (r *reader) namesChosenColumn(h *row) bool {
	return slices.ContainsFunc([]string{r.Options.Source, r.Options.Target, r.Options.Prob}, func(name string) bool {
		same := func(cell string) bool { return strings.EqualFold(cell, name) }
		return name != "" && !digits.Only(name) && slices.ContainsFunc(h.cells, same)
	})
}

// commentedHeader returns the cells of the last comment at the top, if it names the columns, as SNAP's does.
func (r *reader) commentedHeader(rows []*row) []string {
	s := table.NewSplitter(r.separator)
	if _, _, err := s.Row([]byte(r.comments.last), true); err != nil || len(s.Cells) != len(rows[0].cells) {
		return nil
	}
	if h := newRow(s.Cells, 0); namesColumns(h, rows) || r.namesChosenColumn(h) {
		return h.cells
	}
	return nil
}

// hasRowNames reports whether the first row is a header that lacks a cell for the
// first column, as R's write.table leaves it. Text is what the rows were cut from.
func hasRowNames(rows []*row, text []byte) bool {
	h, arcs := rows[0], rows[1:]
	if len(arcs) == 0 || len(h.cells) < 2 || slices.ContainsFunc(h.cells, isNumber) || !firstCellsDiffer(arcs) {
		return false
	}
	if count(arcs, func(r *row) bool { return len(r.cells) == len(h.cells)+1 && digits.Only(r.cells[0]) }) < len(arcs) {
		return false
	}
	// Without R's quotes, the header could as well lack the name of a last column of weights.
	quoted := text[h.end] == '"'
	lastIsWord := count(arcs, func(r *row) bool { return !isNumber(r.cells[2]) }) == len(arcs)
	countsFromOne := arcs[0].cells[0] == "1" && arcs[len(arcs)-1].cells[0] == strconv.Itoa(len(arcs))
	lastIsWhole := count(arcs, func(r *row) bool { return digits.Only(r.cells[2]) }) == len(arcs)
	isPath := count(arcs, func(r *row) bool { return parseCount(r.cells[1]) == parseCount(r.cells[0])+1 }) == len(arcs)
	return quoted || lastIsWord && !isDict(arcs[0].cells[2]) || countsFromOne && lastIsWhole && !isPath
}

// firstCellsDiffer reports whether no two rows start alike.
func firstCellsDiffer(rows []*row) bool { return len(firstCells(rows)) == len(rows) }

func firstCells(rows []*row) map[string]bool {
	set := map[string]bool{}
	for _, r := range rows {
		set[r.cells[0]] = true
	}
	return set
}

// findHeader returns the index of the last row before the arcs, or -1.
func findHeader(rows []*row) int {
	if slices.Equal(rows[0].cells, GuardedHeader) {
		return 0 // even if a node is called source
	}
	arcs := body(rows)
	top := rows[:min(len(rows), maxTitle+1)]
	likeArc := func(r *row) bool {
		hasGap := slices.Contains(r.cells[:min(2, len(r.cells))], "") // as where NodeXL heads groups of columns
		return !hasGap && resembles(r, arcs)
	}
	for i, h := range top {
		if namesColumns(h, rows[i+1:]) && !slices.ContainsFunc(top[:i], likeArc) {
			return i
		}
	}
	// Failing that, a header has words where the arcs have numbers.
	at := -1
	for i, h := range top[:len(top)-1] {
		if resembles(h, rows[max(i+1, len(rows)-len(arcs)):]) || recurs(h, rows[i+1:]) {
			break
		}
		at = i
	}
	return at
}

// namesColumns reports whether h has the usual names of an arc's two ends, and
// they are not nodes of the rows below.
func namesColumns(h *row, below []*row) bool {
	known := 0
	for _, cell := range h.cells {
		if intake.NamesNode(cell) {
			known++
		}
	}
	if known < 2 || recurs(h, below) {
		return false
	}
	// Nodes may well be called user1 and user2, among others like them.
	return slices.ContainsFunc(h.cells, intake.NamesSource) || !slices.ContainsFunc(below, func(r *row) bool {
		stem := intake.Stem(r.cells[0])
		return stem != "" && stem == intake.Stem(h.cells[0]) && !slices.Equal(r.cells, h.cells)
	})
}

// recurs reports whether one of the first two cells of h is a node in other rows.
func recurs(h *row, rows []*row) bool {
	ends := h.cells[:min(2, len(h.cells))]
	return slices.ContainsFunc(rows, func(r *row) bool {
		return len(r.cells) >= 2 && !slices.Equal(r.cells, h.cells) && slices.ContainsFunc(ends, func(end string) bool {
			return end != "" && !digits.Only(end) && (end == r.cells[0] || end == r.cells[1])
		})
	})
}

// resembles reports whether r could be one of arcs. It cannot if it has only
// words in the columns where they have numbers, or if it is a lone phrase.
func resembles(r *row, arcs []*row) bool {
	if len(r.cells) < 2 || !slices.ContainsFunc(r.cells[1:], func(cell string) bool { return cell != "" }) {
		return isNumber(r.cells[0]) // then it is a broken arc, and no title
	}
	numeric, agreeing := 0, 0
	for c, cell := range r.cells {
		numbers := count(arcs, func(a *row) bool { return c < len(a.cells) && isNumber(a.cells[c]) })
		if 10*numbers < 9*len(arcs) {
			continue
		}
		numeric++
		if isNumber(cell) {
			agreeing++
		}
	}
	pandasIndex := len(r.cells) > 2 && slices.Equal(r.cells[:3], []string{"", "0", "1"})
	return !pandasIndex && (numeric == 0 || agreeing > 0)
}

// HasArcHeader reports whether one of the first lines of tab-separated text plainly
// heads a list of arcs, unlike "id, name", or names a column that the caller has chosen.
func HasArcHeader(text []byte, opts intake.Options) bool {
	r := &reader{Sink: &intake.Sink{Options: opts}, text: text, atEOF: true}
	rows, _ := r.sample('\t', maxTitle+1)
	return slices.ContainsFunc(rows, func(h *row) bool { return intake.NamesEnds(h.cells) || r.namesChosenColumn(h) })
}

// watchFirst notes whether an arc that was just added has one of the first arc's nodes, which are 0 and 1.
func (r *reader) watchFirst(from, to uint32) {
	if r.first != nil && r.Lines > 1 && min(from, to) < 2 {
		r.firstRecurs = true
	}
}
