package table

import "slices"

// A caller may know more of a table than its header tells, such as which cells are
// ids. It can look at the first rows, and then say where the columns are.

// Top returns up to n of the rows that [Reader.Next] has yet to visit.
func (r *Reader) Top(n int) (rows [][]string) {
	r.lookAhead(r.splitter.separator, func(cells [][]byte) {
		if len(rows) == n {
			return
		}
		row := make([]string, len(cells))
		for i, cell := range cells {
			row[i] = string(cell)
		}
		rows = append(rows, row)
	})
	return rows
}

// Rearrange passes over the next rows, takes header for the table's, and sets the
// position of each of the layout's columns. Without a header, rows may be of any width.
func (r *Reader) Rearrange(skipped int, header []string, positions []int) {
	for skipped > 0 {
		c, _ := r.cutRow(r.splitter, r.text) // Top has read it
		if c.size == 0 {
			break
		}
		if slices.ContainsFunc(r.splitter.Cells, filled) {
			skipped--
		}
		r.text, r.nextLine = r.text[c.size:], r.nextLine+c.lines
	}
	r.splitter.Cells = r.splitter.Cells[:0]
	r.header, r.positions, r.width = header, positions, len(header)
	if header == nil {
		r.width = MaxColumns
	}
}

// Cells returns all the cells of the current row. They are valid until the next.
func (r *Reader) Cells() [][]byte { return r.splitter.Cells }
