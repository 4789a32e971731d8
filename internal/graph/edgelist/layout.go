package edgelist

import (
	"slices"
	"strings"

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
	order     []int    // the cell of each column, the two nodes first
	plain     bool     // rows may be two numbers and nothing else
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
func (r *reader) sample(separator byte) (rows []*row, whole bool) {
	s := table.NewSplitter(separator)
	offset, line := 0, r.line
	for offset < len(r.text) && len(rows) < sampleRows {
		cells, size, lines, err := cut(s, separator, r.text[offset:], r.atEOF)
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
	bestPairs, bestCut := -1, 0
	for _, separator := range candidates {
		all, _ := r.sample(separator)
		rows := body(all)
		pairs := count(rows, (*row).numeric)
		cut := count(rows, func(r *row) bool { return len(r.cells) >= 2 })
		if 2*pairs < len(rows) {
			pairs = 0
		}
		better := cut > bestCut
		if separator == table.Blanks && r.separator != '\t' {
			// Spaces are as often part of a name, and commas of a number.
			better = cut > 2*bestCut || r.separator == ',' && count(rows, commasAreDecimal) == len(rows)
		}
		if pairs > bestPairs || pairs == bestPairs && better {
			r.separator, bestPairs, bestCut = separator, pairs, cut
		}
	}
	r.splitter = table.NewSplitter(r.separator)
}

func commasAreDecimal(r *row) bool {
	return len(r.cells) >= 3 && !strings.Contains(r.cells[0]+r.cells[1], ",") &&
		!slices.ContainsFunc(r.cells[2:], func(cell string) bool { return !isNumber(cell) })
}

// readTop works out the layout, and consumes all that stands before the first arc.
func (r *reader) readTop() error {
	candidates, size := table.Candidates(r.text, r.atEOF)
	if size > 0 {
		r.text, r.line = r.text[size:], r.line+1
	}
	if err := r.readComments(); err != nil {
		return err
	}
	r.chooseSeparator(candidates)
	rows, whole := r.sample(r.separator)
	if len(rows) == 0 {
		return nil
	}
	if err := r.refuseOtherFormats(rows); err != nil {
		return err
	}
	skip, err := r.readHeader(rows, whole)
	if err != nil {
		return err
	}
	if skip > 0 {
		r.text, r.line = r.text[rows[skip-1].end:], rows[skip-1].next
	}
	return r.setColumns(rows[skip:])
}

// setColumns fixes the width and order of the columns, given the first arcs.
func (r *reader) setColumns(arcs []*row) error {
	r.width = max(2, len(r.header))
	if r.header == nil {
		widths := map[int]int{}
		for _, arc := range arcs {
			n := len(arc.cells)
			widths[n]++
			commonest, widest := widths[n] > widths[r.width], n > r.width
			if n >= 2 && (commonest && !r.ragged || widest && r.ragged) {
				r.width = n
			}
		}
	}
	r.ragged = r.ragged || r.header != nil && r.separator != table.Blanks
	r.order = r.orderColumns()
	for len(r.order) > 2 && r.header == nil && !anyFilled(arcs, r.order[len(r.order)-1]) {
		r.order, r.ragged = r.order[:len(r.order)-1], true // every line ends in a separator
	}
	r.Columns = len(r.order)
	used := max(r.opts.ProbColumn, r.opts.ScaleColumn)
	if used > r.Columns {
		return r.errorf(0, "the file has %d columns, so there is no column %d to read; "+
			"without probabilities, leave GraphOptions.ProbColumn at 0, for weighted cascade or a constant", r.Columns, used)
	}
	if r.Columns > 2 && r.opts.ProbColumn != 3 && r.opts.ScaleColumn != 3 {
		r.notef("the third column was not used; if it holds probabilities, set GraphOptions.ProbColumn to 3")
	}
	r.plain = r.width == 2 && r.order[0] == 0 && r.first == nil
	return nil
}

func anyFilled(rows []*row, cell int) bool {
	return slices.ContainsFunc(rows, func(r *row) bool { return cell < len(r.cells) && r.cells[cell] != "" })
}

// orderColumns puts the nodes first, by their headers if those are plain, and
// leaves out the unnamed index that pandas and R write.
func (r *reader) orderColumns() []int {
	var order []int
	from, to := indexOf(r.header, sourceNames), indexOf(r.header, targetNames)
	if from >= 0 && to >= 0 {
		order = []int{from, to}
	} else if numberedBackwards(r.header) {
		order = []int{1, 0}
	}
	for cell := range r.width {
		outermost := cell == 0 || cell == r.width-1 && len(order) >= 2
		unnamed := r.header != nil && (r.header[cell] == "" || r.header[cell] == "Unnamed: 0")
		isIndex := r.width > 2 && outermost && unnamed
		if !isIndex && !slices.Contains(order, cell) {
			order = append(order, cell)
		}
	}
	if order[0] != 0 || order[1] != 1 {
		r.notef("arcs run from the column %s to the column %s",
			input.Quote(r.header[order[0]]), input.Quote(r.header[order[1]]))
	}
	return order
}

// numberedBackwards reports whether a header opens like "id2,id1".
func numberedBackwards(header []string) bool {
	if header == nil {
		return false
	}
	name := stem(header[0])
	return name != "" && header[0] == name+"2" && header[1] == name+"1"
}
