package nodelist

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// A list's header often calls its columns something else, or has none but the
// index of R or pandas. The graph then tells which column holds the nodes.

// otherNodeNames are headers that may also be ids, so they count only if they are not.
var otherNodeNames = []string{
	"name", "screenname", "username", "handle", "account", "vertex", "label", "influencer", "nodes", "users", "x", "v1",
}

// A top is the first rows of a list.
type top struct {
	path   string
	rows   [][]string
	isNode map[string]uint32 // has each cell that is a node's id
}

func readTop(path string, rows *table.Reader, g *dip.Graph) top {
	const examined = 100 // rows
	t := top{path: path, rows: rows.Top(examined)}
	cells := slices.Concat(t.rows...)
	for _, cell := range cells {
		if bare, ok := strings.CutPrefix(cell, "'"); ok {
			cells = append(cells, bare)
		}
	}
	t.isNode = handle.Open(g).Names.Find(cells)
	return t
}

func (t top) hasNode(cell string) bool {
	_, ok := t.isNode[cell]
	_, guarded := t.isNode[strings.TrimPrefix(cell, "'")]
	return ok || guarded
}

// cells returns those of a column that are not empty.
func (t top) cells(column int) (cells []string) {
	for _, row := range t.rows {
		if column < len(row) && row[column] != "" {
			cells = append(cells, row[column])
		}
	}
	return cells
}

// holdsNodes reports whether most of some cells are nodes. One that is not gets its own error, with its line.
func (t top) holdsNodes(cells []string) bool {
	nodes := 0
	for _, cell := range cells {
		if t.hasNode(cell) {
			nodes++
		}
	}
	return 2*nodes > len(cells)
}

// arrange finds the columns that the table's reader could not. The first of them is the nodes'.
func (r *Reader) arrange(t top, rows *table.Reader, columns []table.Column) error {
	header, skipped := rows.Header(), 0
	if header == nil {
		if header, skipped = t.findHeader(columns); header == nil {
			return nil
		}
		t.rows = t.rows[skipped:]
	}
	if skipped > 1 {
		r.warnf(t.path, "the row %s was taken for the header, and those above it were skipped", input.QuoteAll(header, 5))
	}
	optional := slices.Clone(columns)
	for c := range optional {
		optional[c].Optional = true
	}
	positions, _, err := table.Layout{Columns: optional}.Match(header)
	if err == nil {
		err = r.findNodes(t, header, positions, columns)
	}
	for c := 1; c < len(columns) && err == nil; c++ {
		if positions[c] < 0 && !columns[c].Optional {
			positions[c], err = r.findRequired(t, header, positions, columns[c])
		}
	}
	if err != nil {
		return input.Errorf(t.path, 0, "%w", err)
	}
	rows.Rearrange(skipped, header, positions)
	return nil
}

// findHeader returns a row that names some of the columns, or that has words above
// numbers, and how many rows it ends. No row with a node may stand above it.
func (t top) findHeader(columns []table.Column) (header []string, skipped int) {
	const maxTitle = 8
	names := slices.Clone(otherNodeNames)
	for _, column := range columns {
		names = append(names, column.Names...)
	}
	isName := func(cell string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return table.HeaderKey(name) == table.HeaderKey(cell) })
	}
	for i := 0; i < len(t.rows)-1 && i <= maxTitle; i++ {
		row, next := t.rows[i], t.rows[i+1]
		switch {
		case len(row) > 1 && len(row) == len(next) && (row[0] == "" || row[0] == "Unnamed: 0") && next[0] != "":
			return row, i + 1
		case slices.ContainsFunc(row, t.hasNode):
			return nil, 0
		case len(row) == len(next)-1 && next[0] == "1" && slices.ContainsFunc(row, isName): // R's write.table
			return append([]string{""}, row...), i + 1
		case slices.ContainsFunc(row, isName) && len(row) >= len(next), wordsAboveNumbers(row, next):
			return row, i + 1
		}
	}
	return nil, 0
}

func wordsAboveNumbers(row, next []string) bool {
	isNumber := func(cell string) bool {
		number, _ := table.CutCurrency(cell)
		_, err := table.ParseNumber(number, table.Options{Decimal: "point"})
		_, errComma := table.ParseNumber(number, table.Options{Decimal: "comma"})
		return err == nil || errComma == nil
	}
	return len(row) > 1 && len(row) == len(next) && !slices.Contains(row, "") &&
		!slices.ContainsFunc(row, isNumber) && slices.ContainsFunc(next[1:], isNumber)
}

// findNodes sets positions[0], unless the header has given a column in which there are nodes.
func (r *Reader) findNodes(t top, header []string, positions []int, columns []table.Column) error {
	named := positions[0]
	if named >= 0 && slices.ContainsFunc(t.cells(named), t.hasNode) {
		return nil
	}
	isLikely := func(at int) bool { return slices.Contains(otherNodeNames, table.HeaderKey(header[at])) }
	free := t.free(header, positions)
	found := slices.DeleteFunc(slices.Clone(free), func(at int) bool { return !t.holdsNodes(t.cells(at)) })
	if at := slices.IndexFunc(found, isLikely); at >= 0 {
		found = found[at : at+1]
	} else if named >= 0 {
		return nil // and reading names the first id that is no node
	}
	needed := 0
	for c, column := range columns {
		if !column.Optional && positions[c] < 0 {
			needed++
		}
	}
	if len(found) > 1 && isIndex(header, found[0]) && len(free) > needed && t.rises(found[0]) {
		found = found[1:]
	}
	switch {
	case len(free) == 0:
		return fmt.Errorf("no column is left for the nodes (%s); call theirs \"node\"", table.ListColumns(header))
	case len(found) == 0 && slices.ContainsFunc(free, isLikely):
		found = free[slices.IndexFunc(free, isLikely):]
	case len(found) == 0:
		found = free
	case len(found) > 1 && len(free) > needed:
		return fmt.Errorf("both %s and %s could hold the nodes; call the one that does \"node\"",
			describe(header, found[0]), describe(header, found[1]))
	}
	positions[0] = found[0]
	unnamedVector := len(columns) == 1 && header[found[0]] == "0" // as pandas calls it
	hadRivals := len(free) > 1 || isIndex(header, found[0]) && slices.Max(positions) == found[0]
	if named >= 0 || !isLikely(found[0]) && !unnamedVector && hadRivals {
		r.warnf(t.path, "%s was taken for the nodes; to settle it, call it \"node\"", describe(header, found[0]))
	}
	return nil
}

// findRequired returns the position of a column that has none of its usual names, if only one is left.
func (r *Reader) findRequired(t top, header []string, positions []int, column table.Column) (int, error) {
	name := column.Names[0]
	free := slices.DeleteFunc(t.free(header, positions), func(at int) bool { return isIndex(header, at) })
	if len(free) == 1 && len(column.Names) > 1 {
		r.warnf(t.path, "%s was taken for the %s; to settle it, call it %q", describe(header, free[0]), name, name)
		return free[0], nil
	}
	cure := "rename the one that is meant"
	if slices.Equal(column.Names, groupColumn.Names) {
		cure = "name the one that is meant with --group-column"
	}
	return -1, fmt.Errorf("no column is called %q (%s); %s", name, table.ListColumns(header), cure)
}

// free lists the columns that hold something, and have no use yet.
func (t top) free(header []string, positions []int) (free []int) {
	for at := range header {
		if !slices.Contains(positions, at) && len(t.cells(at)) > 0 {
			free = append(free, at)
		}
	}
	return free
}

func isIndex(header []string, at int) bool {
	return at == 0 && (header[0] == "" || header[0] == "Unnamed: 0")
}

// rises reports whether a column has whole numbers in rising order, as those of rows are.
func (t top) rises(column int) bool {
	last := -1
	for _, cell := range t.cells(column) {
		n, err := strconv.Atoi(cell)
		if err != nil || n <= last {
			return false
		}
		last = n
	}
	return true
}

func describe(header []string, at int) string {
	if header[at] == "" {
		return fmt.Sprint("column ", at+1)
	}
	return "the column " + input.Quote(header[at])
}
