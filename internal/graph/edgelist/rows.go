package edgelist

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// readRows consumes every whole row of the buffer.
func (r *reader) readRows() error {
	for len(r.text) > 0 {
		if r.plain {
			if err := r.readPairs(); err != nil {
				return err
			}
		}
		cells, size, lines, err := cut(r.splitter, r.separator, r.text, r.atEOF)
		if err != nil {
			return r.errorf(r.line, "%w", err)
		}
		if size == 0 {
			return nil
		}
		if len(cells) > 0 {
			if err := r.addRow(cells, r.line); err != nil {
				return r.errorf(r.line, "%w", err)
			}
		} else if size > 2 && startsLikeHashtag(r.text) {
			r.hashRows.add(r.line)
		}
		r.text, r.line = r.text[size:], r.line+lines
	}
	return nil
}

func isComment(text []byte) bool { return len(text) > 0 && (text[0] == '#' || text[0] == '%') }

// startsLikeHashtag reports whether a comment's mark is followed at once by a word.
func startsLikeHashtag(text []byte) bool {
	return isComment(text) && text[1] > ' ' && text[1] != text[0]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// cut is [table.Splitter.Row], without comments. An empty row has no cells.
func cut(s *table.Splitter, separator byte, text []byte, atEOF bool) (cells [][]byte, size, lines int, err error) {
	if len(text) > 0 && text[0] < '0' && isComment(bytes.TrimLeft(text, " \t")) {
		_, size = table.FirstLine(text, atEOF)
		return nil, size, 1, nil
	}
	size, lines, err = s.Row(text, atEOF)
	if size == 0 || !slices.ContainsFunc(s.Cells, filled) {
		return nil, size, lines, err
	}
	return dropTrailingComment(s.Cells, separator), size, lines, nil
}

// dropTrailingComment cuts a row at a comment that follows its two nodes.
func dropTrailingComment(cells [][]byte, separator byte) [][]byte {
	blanks := separator == table.Blanks
	for i := 2; i < len(cells); i++ {
		switch cell := cells[i]; {
		case len(cell) == 0:
		case cell[0] == '{' && blanks:
			cells = cells[:i+1] // NetworkX's dictionary of attributes
		case cell[0] == '#' && (blanks || bytes.HasPrefix(cell, []byte("# "))):
			cells = cells[:i]
		}
	}
	// Under other separators the comment may share the last cell with a number.
	last := &cells[len(cells)-1]
	if !blanks && len(*last) > 3 && isDigit((*last)[0]) {
		before, _, found := bytes.Cut(*last, []byte(" #"))
		if number := bytes.TrimSpace(before); found && isNumber(string(number)) {
			*last = number
		}
	}
	return cells
}

func filled(cell []byte) bool { return len(cell) > 0 }

// addRow adds the arc of any row.
func (r *reader) addRow(cells [][]byte, line int) error {
	same := func(cell []byte, name string) bool { return string(cell) == name }
	if r.header != nil && slices.EqualFunc(cells, r.header, same) {
		return nil // files were joined
	}
	if err := r.checkWidth(cells); err != nil {
		return err
	}
	var ends [2]uint32
	for i := range ends {
		var err error
		if ends[i], err = r.nodes.named(r.unguard(cells[r.order[i]], line), line); err != nil {
			return err
		}
	}
	if r.first != nil && r.Lines > 0 && min(ends[0], ends[1]) < 2 {
		r.nodes.firstRecurs = true
	}
	prob, err := r.number(cells, r.opts.ProbColumn, "probability", 1)
	if err != nil {
		return err
	}
	scale, err := r.number(cells, r.opts.ScaleColumn, "delay scale", math.MaxFloat32)
	if err != nil {
		return err
	}
	r.Lines++
	return r.Edges.Add(ends[0], ends[1], prob, scale)
}

// checkWidth refuses a row of another shape than the rest. It could be a list
// of neighbours, or a name with a space in it, or have lost its end.
func (r *reader) checkWidth(cells [][]byte) error {
	from, to := r.order[0], r.order[1]
	switch {
	case len(cells) <= max(from, to) || len(cells[from]) == 0 || len(cells[to]) == 0:
		return fmt.Errorf("expected two node ids, not %s; mend or remove the line", newRow(cells, 0))
	case len(cells) > r.width && slices.ContainsFunc(cells[r.width:], filled), len(cells) < r.width && !r.ragged:
		return fmt.Errorf("the line has %d cells (%s) where others have %d; "+
			"write one arc a line, with quotes around an id that holds a separator", len(cells), newRow(cells, 0), r.width)
	}
	return nil
}

// number returns a row's value in a column, which must lie from 0 to most.
func (r *reader) number(cells [][]byte, column int, what string, most float64) (float32, error) {
	if column == 0 {
		return 0, nil
	}
	at := r.order[column-1]
	if at >= len(cells) || len(cells[at]) == 0 {
		return 0, fmt.Errorf("the line has no %s in column %d", what, column)
	}
	x, err := strconv.ParseFloat(string(cells[at]), 64)
	if err != nil || r.opts.Table.Decimal != "" {
		if x, err = table.ParseNumber(string(cells[at]), r.opts.Table); err != nil {
			return 0, fmt.Errorf("the %s %w", what, err)
		}
	}
	switch {
	case x >= 0 && x <= most:
		return float32(x), nil
	case most == 1:
		return 0, fmt.Errorf("the probability %s in column %d is not from 0 to 1; if it is a weight or a rating, "+
			"leave GraphOptions.ProbColumn at 0, for weighted cascade", input.Quote(string(cells[at])), column)
	}
	return 0, fmt.Errorf("the %s %s in column %d must be finite and not negative",
		what, input.Quote(string(cells[at])), column)
}
