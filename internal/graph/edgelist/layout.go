package edgelist

import (
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// sampleRows is how many rows decide a file's layout.
const sampleRows = 200

// layout is the shape of a file's rows.
type layout struct {
	separator byte
	splitter  *table.Splitter
	header    []string // nil if there is none
	width     int      // cells in a row
	ragged    bool     // a row may lack cells after the nodes
	plain     bool     // rows may be two numbers and nothing else
	bareDicts bool     // rows may end in a dictionary of attributes that is not in quotes
	keys      []string // of the dictionaries in the last column; nil if it has none
	spread    [][]byte // a row with its dictionary's values in cells of their own
}

// A row is one of the first of a file.
type row struct {
	cells []string
	line  int
	end   int // the offset of the text after it
	next  int // the line after it
}

func newRow(cells [][]byte, line int) *row {
	r := &row{line: line, cells: make([]string, len(cells))}
	for i, cell := range cells {
		r.cells[i] = string(cell)
	}
	return r
}

func (r *row) String() string { return input.Quote(strings.TrimSpace(strings.Join(r.cells, " "))) }

// numeric reports whether the row opens with two whole numbers.
func (r *row) numeric() bool {
	return len(r.cells) >= 2 && digits.Only(r.cells[0]) && digits.Only(r.cells[1])
}

// isNumber reports whether s looks like a number, with either decimal mark.
func isNumber(s string) bool {
	hasDigit := strings.ContainsAny(s, "0123456789")
	return hasDigit && strings.Trim(s, "0123456789.,+-eE") == "" && s[0] != 'e' && s[0] != 'E'
}

// sample returns the first rows, as cut by a separator, and whether they are all
// that the file has.
func (r *reader) sample(separator byte, most int) (rows []*row, whole bool) {
	s := table.NewSplitter(separator)
	offset, line := 0, r.line
	for offset < len(r.text) && len(rows) < most {
		cells, size, lines, err := r.cut(s, separator, r.text[offset:])
		if err != nil { // which the real pass reports, unless the row is a title
			var text []byte
			text, size = table.FirstLine(r.text[offset:], r.atEOF)
			cells, lines = [][]byte{text}, 1
		}
		if size == 0 {
			break
		}
		offset, line = offset+size, line+lines
		if len(cells) > 0 {
			next := newRow(cells, line-lines)
			next.end, next.next = offset, line
			rows = append(rows, next)
		}
	}
	return rows, r.atEOF && offset == len(r.text)
}

// body returns rows without those that could be a title or a header.
func body(rows []*row) []*row { return rows[min(len(rows)/2, maxTitle+1):] }

func count(rows []*row, is func(*row) bool) (n int) {
	for _, r := range rows {
		if is(r) {
			n++
		}
	}
	return n
}

// chooseSeparator prefers the separator that gives the most pairs of numbers,
// and then the one that cuts the most rows.
func (r *reader) chooseSeparator(candidates []byte) {
	bestPairs, bestCut, bestCutsFirst := -1, 0, false
	for _, separator := range candidates {
		all, _ := r.sample(separator, sampleRows)
		rows := body(all)
		pairs := count(rows, (*row).numeric)
		cut := count(rows, func(r *row) bool { return len(r.cells) >= 2 })
		if 2*pairs < len(rows) {
			pairs = 0
		}
		// The first row, which may be a header, breaks a tie.
		cutsFirst := len(all) > 0 && len(all[0].cells) >= 2
		better := cut > bestCut || cut == bestCut && cutsFirst && !bestCutsFirst
		if separator == table.Blanks && r.separator != '\t' {
			// Spaces are as often part of a name, and commas of a number.
			better = cut > 2*bestCut || r.separator == ',' && count(rows, commasAreDecimal) == len(rows)
		}
		if pairs > bestPairs || pairs == bestPairs && better {
			r.separator, bestPairs, bestCut, bestCutsFirst = separator, pairs, cut, cutsFirst
		}
	}
	r.splitter = table.NewSplitter(r.separator)
}

func commasAreDecimal(r *row) bool {
	return len(r.cells) >= 3 && !strings.Contains(r.cells[0]+r.cells[1], ",") &&
		!slices.ContainsFunc(r.cells[2:], func(cell string) bool { return !isNumber(cell) })
}

// readTop works out the layout, and consumes all that stands before the first arc.
// It leaves r.add nil if the file has no rows.
func (r *reader) readTop() error {
	candidates, size := table.Candidates(r.text, r.atEOF)
	if size > 0 {
		r.text, r.line = r.text[size:], r.line+1
	}
	if r.Options.Detects() && isLGL(r.text, r.atEOF) {
		return r.refuse(`an LGL file (each node's neighbours stand under a line "# node")`)
	}
	if err := r.readComments(); err != nil {
		return err
	}
	if separator, found := r.findBareDicts(); found {
		r.bareDicts, candidates = true, []byte{separator}
	}
	r.chooseSeparator(candidates)
	rows, whole := r.sample(r.separator, sampleRows)
	if len(rows) == 0 && !r.atEOF {
		return r.Errorf(r.line, "%w", table.ErrTooLong)
	}
	if len(rows) == 0 {
		return nil
	}
	if err := r.refuseOtherFormats(rows); err != nil {
		return err
	}
	if started, err := r.startOtherLayout(rows, whole); started || err != nil {
		return err
	}
	skip, err := r.readHeader(rows, whole)
	if err != nil {
		return err
	}
	r.skipRows(rows[:skip])
	return r.startEdgeList(rows[skip:])
}

// skipRows consumes the first rows of a sample.
func (r *reader) skipRows(rows []*row) {
	if len(rows) > 0 {
		last := rows[len(rows)-1]
		r.text, r.line = r.text[last.end:], last.next
	}
}

// startOtherLayout prepares for a matrix or an adjacency list, if the file is one.
func (r *reader) startOtherLayout(rows []*row, whole bool) (started bool, err error) {
	title, grid := cutTitle(rows)
	switch {
	case r.Options.Layout == intake.Matrix:
		return true, r.startMatrix(title, grid, whole)
	case r.Options.Layout == intake.AdjacencyList:
		return true, r.startAdjacency(r.cutLists(rows))
	case !r.Options.Detects() || r.declared.matrixMarket || r.declared.konect:
		return false, nil
	case r.bareDicts:
		return false, r.refuseOddDicts(rows)
	case r.declared.adjacencyList:
		return true, r.startAdjacency(r.cutLists(rows))
	case isMatrix(grid, whole):
		return true, r.startMatrix(title, grid, whole)
	case isTransposed(rows, whole):
		return true, r.Errorf(0, "the file has %d rows of %d cells, so it seems to be a transposed edge list, with an arc "+
			"in each column; transpose it, or if each line is one arc, set GraphOptions.Layout to edges",
			len(rows), len(rows[len(rows)-1].cells))
	}
	if lists := r.cutLists(rows); lists.likely(whole) {
		return true, r.startAdjacency(lists)
	}
	return false, nil
}

// startEdgeList fixes the width and the use of the columns, given the first arcs.
func (r *reader) startEdgeList(arcs []*row) error {
	r.setWidth(arcs)
	if r.width > 2 { // a choice among columns takes more rows than the layout did
		arcs, _ = r.sample(r.separator, intake.SampleRows)
	}
	t := intake.Table{Header: make([]string, r.width)}
	copy(t.Header, r.header)
	for _, arc := range arcs {
		if !slices.Equal(arc.cells, r.header) {
			t.Rows = append(t.Rows, arc.cells)
		}
	}
	r.spreadSampledDicts(&t)
	r.add, r.Format = r.addRow, "edge list"
	if err := r.Choose(t); err != nil {
		return err
	}
	source, _ := r.Ends()
	r.plain = r.width == 2 && source == 0 && r.first == nil && r.Options.Prob == ""
	return nil
}

func (r *reader) setWidth(arcs []*row) {
	r.width = max(2, len(r.header))
	if r.header != nil {
		r.ragged = r.ragged || r.separator != table.Blanks
		return
	}
	widths := map[int]int{}
	for _, arc := range arcs {
		n := len(arc.cells)
		widths[n]++
		commonest, widest := widths[n] > widths[r.width], n > r.width
		if n >= 2 && (commonest && !r.ragged || widest && r.ragged) {
			r.width = n
		}
	}
	fillsLast := func(arc *row) bool { return len(arc.cells) >= r.width && arc.cells[r.width-1] != "" }
	if r.width > 2 && !slices.ContainsFunc(arcs, fillsLast) {
		r.ragged = true // every line ends in a separator
	}
}
