package edgelist

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
)

// An adjacency matrix has a row and a column for each node, and an entry that is
// not 0 for each arc. The nodes' ids stand above the columns, and perhaps before
// the rows. Without them the nodes are numbered from 0.

const notSquare = "a matrix of arcs has a row and a column for each node. " +
	"Export the arcs with two node ids on each line, or if each line is one arc, set GraphOptions.Layout to edges"

// isEntry reports whether a cell could be one of a matrix.
func isEntry(cell string) bool {
	_, err := intake.IsZero([]byte(cell))
	return err == nil
}

func isZero(cell string) bool {
	zero, err := intake.IsZero([]byte(cell))
	return zero && err == nil
}

func allEntries(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isEntry(cell) })
}

// cutTitle splits off the lone phrases above a table. If every row of the table ends in a separator, it drops that.
func cutTitle(rows []*row) (title, grid []*row) {
	width := len(rows[len(rows)-1].cells)
	isPhrase := func(r *row) bool {
		return !isNumber(r.cells[0]) && (len(r.cells) < width-1 || !slices.ContainsFunc(r.cells[1:], isFilled))
	}
	n := 0
	for n < min(maxTitle, len(rows)-1) && isPhrase(rows[n]) {
		n++
	}
	title, grid = rows[:n], slices.Clone(rows[n:])
	endsEmpty := func(r *row) bool { return len(r.cells) > 1 && r.cells[len(r.cells)-1] == "" }
	if count(grid, endsEmpty) == len(grid) {
		for i, r := range grid {
			grid[i] = &row{cells: r.cells[:len(r.cells)-1], line: r.line, end: r.end, next: r.next}
		}
	}
	return title, grid
}

func isFilled(cell string) bool { return cell != "" }

// gridWidth returns the number of cells in a full row. Below an empty corner, a row may end at its last entry.
func gridWidth(rows []*row) int {
	if rows[0].cells[0] == "" {
		return len(rows[0].cells)
	}
	return len(rows[len(rows)-1].cells)
}

// columnLabels returns the ids in the first row, if those of the rows below are among them.
// R puts an X before a number there.
func columnLabels(rows []*row) []string {
	if len(rows) < 3 {
		return nil
	}
	labels, width := slices.Clone(rows[0].cells), gridWidth(rows)
	if len(labels) == width { // with a cell for the corner
		labels = labels[1:]
	}
	if len(labels) != width-1 || len(labels) < 2 || len(rows)-1 > len(labels) {
		return nil
	}
	prefixed := labels[0] == "X"+rows[1].cells[0]
	known := map[string]bool{}
	for i, label := range labels {
		if prefixed && len(label) > 1 && label[0] == 'X' && isDigit(label[1]) {
			labels[i] = label[1:]
		}
		known[labels[i]] = true
	}
	isKnown := func(r *row) bool { return known[r.cells[0]] }
	if len(known) < len(labels) || count(rows[1:], isKnown) < len(rows)-1 || !firstCellsDiffer(rows[1:]) {
		return nil
	}
	return labels
}

// isMatrix reports whether the rows are those of a matrix, square or not.
func isMatrix(rows []*row, whole bool) bool {
	const wide = 6 // from here on a square of numbers is no list of arcs
	width := gridWidth(rows)
	if width < 3 || len(rows) < 3 || namesColumns(rows[0], rows[1:]) {
		return false
	}
	labels, cells, zeros := columnLabels(rows), 0, 0
	for _, r := range rows[1:] {
		if len(r.cells) > width && r.cells[width] != "" || !allEntries(r.cells[1:]) {
			return false
		}
		// In a list of arcs only later columns can be mostly 0.
		for _, cell := range r.cells[1:min(len(r.cells), wide)] {
			cells++
			if isZero(cell) && (cell != "" || labels != nil) { // others pad a short row
				zeros++
			}
		}
	}
	secondIsZero := count(rows, func(r *row) bool { return len(r.cells) > 1 && isZero(r.cells[1]) })
	mostlyZeros := 2*zeros > cells && 2*secondIsZero >= len(rows)-1
	if labels != nil {
		// Among a few small numbers, a row of arcs can look like labels by chance.
		bySight := !allEntries(rows[0].cells) || zeros > 0 && (rows[0].cells[0] == "" || len(rows[0].cells) < width)
		return (!whole || len(rows)-1 == len(labels)) && (bySight || width >= wide) || width >= wide && mostlyZeros
	}
	if width >= wide {
		const wider = 50 // than any list of arcs that has only numbers
		square := whole && len(rows) >= width-1 && len(rows) <= width+1
		return mostlyZeros || square && zeros > 0 || width > wider && (square || !whole)
	}
	if !whole || len(rows) < width || len(rows) > width+1 {
		return false
	}
	body := rows[len(rows)-width:]
	for i, r := range body {
		if len(r.cells) != width || !isZero(r.cells[i]) || !isEntry(r.cells[0]) {
			return false
		}
	}
	return len(body) == len(rows) || !allEntries(rows[0].cells) || countsFromZero(rows[0].cells)
}

// countsFromZero reports whether cells are the names that pandas gives to columns that have none.
func countsFromZero(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// A matrix is being read.
type matrix struct {
	*reader
	size        int
	labelsRows  bool
	rowsRead    []bool // by node; the columns' nodes are numbered in order
	rowsCounted int
}

// startMatrix makes a node of each column, and prepares for the rows.
func (r *reader) startMatrix(title, rows []*row, whole bool) error {
	m, first := &matrix{reader: r}, rows[0]
	labels := columnLabels(rows)
	m.labelsRows = labels != nil && (len(first.cells) < len(rows[1].cells) || !countsFromZero(first.cells))
	oneRowMore := whole && len(rows) == len(first.cells)+1
	hasHeader := r.Options.Header == "yes" ||
		r.Options.Header == "" && (!allEntries(first.cells) || countsFromZero(first.cells) || oneRowMore)
	switch last := rows[len(rows)-1]; {
	case m.labelsRows:
	case !isEntry(last.cells[0]) || first.cells[0] == "" && last.cells[0] != "" || len(first.cells) != len(last.cells):
		return r.Errorf(first.line,
			"this seems to be an adjacency matrix, but its columns do not have the ids of its rows; %s", notSquare)
	case hasHeader:
		labels = first.cells
	default:
		labels = make([]string, len(first.cells))
		for i := range labels {
			labels[i] = strconv.Itoa(i)
		}
		r.Notef("the adjacency matrix has no ids, so its nodes were numbered from 0")
	}
	if len(title) > 0 {
		r.Notef("the lines above line %d were taken for a title", first.line)
	}
	if m.labelsRows || hasHeader {
		title, rows = rows[:1], rows[1:]
	}
	r.skipRows(title)
	m.size, m.rowsRead = len(labels), make([]bool, len(labels))
	for i, label := range labels {
		node, err := r.Node([]byte(label), first.line)
		if err == nil && int(node) != i {
			err = fmt.Errorf("two columns of the adjacency matrix are called %s", input.Quote(label))
		}
		if err != nil {
			return r.Errorf(first.line, "%w", err)
		}
	}
	r.add, r.end, r.Format = m.addRow, m.finish, "adjacency matrix"
	return m.choose(rows)
}

// choose offers the entries as a third column.
func (m *matrix) choose(rows []*row) error {
	t := intake.Table{Header: []string{"", "", "entry"}, FixedEnds: true}
	for _, r := range rows {
		entries := r.cells
		if m.labelsRows {
			entries = entries[1:]
		}
		for _, cell := range entries {
			if !isZero(cell) && len(t.Rows) < intake.SampleRows {
				t.Rows = append(t.Rows, []string{"", "", cell})
			}
		}
	}
	if err := m.Choose(t); err != nil {
		return err
	}
	m.Source, m.Target = intake.Column{Phrase: "the matrix's row"}, intake.Column{Phrase: "the matrix's column"}
	return nil
}

func (m *matrix) addRow(cells [][]byte, line int) (err error) {
	from := uint32(m.rowsCounted)
	if m.labelsRows {
		if from, err = m.Node(cells[0], line); err != nil {
			return err
		}
		cells = cells[1:]
	}
	blanksMayEndRow := m.separator != ' ' && m.labelsRows
	switch {
	case int(from) >= m.size || m.rowsRead[from]:
		return errors.New("the row has no column of its own; " + notSquare)
	case len(cells) < m.size && !blanksMayEndRow, len(cells) > m.size && slices.ContainsFunc(cells[m.size:], filled):
		return fmt.Errorf("the row has %d entries, and the adjacency matrix %d columns", len(cells), m.size)
	}
	m.rowsRead[from] = true
	m.rowsCounted++
	for to, cell := range cells {
		zero, err := intake.IsZero(cell)
		if err == nil && !zero {
			err = m.AddArc(from, uint32(to), graph.Forward, [][]byte{nil, nil, cell})
		}
		if err != nil {
			return fmt.Errorf("entry %d: %w", to+1, err)
		}
	}
	return nil
}

func (m *matrix) finish() error {
	if m.rowsCounted < m.size {
		return m.Errorf(0, "this seems to be an adjacency matrix, but it has %d rows and %d columns; is it cut off? Else, %s",
			m.rowsCounted, m.size, notSquare)
	}
	return nil
}
