package edgelist

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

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
		cells, size, lines, err := r.cut(r.splitter, r.separator, r.text)
		if err != nil {
			return r.Errorf(r.line, "%w", err)
		}
		if size == 0 {
			return nil
		}
		if len(cells) > 0 {
			if err := r.add(cells, r.line); err != nil {
				return r.Errorf(r.line, "%w", err)
			}
		} else if size > 2 && startsLikeHashtag(r.text) {
			r.comments.likeRows.Add(r.line)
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
func (r *reader) cut(s *table.Splitter, separator byte, text []byte) (cells [][]byte, size, lines int, err error) {
	if len(text) > 0 && text[0] < '0' && isComment(bytes.TrimLeft(text, " \t")) {
		_, size = table.FirstLine(text, r.atEOF)
		return nil, size, 1, nil
	}
	if r.bareDicts {
		line, size := table.FirstLine(text, r.atEOF)
		if before, dict, _ := cutDict(line); dict != nil {
			_, _, err = s.Row(before, true)
			s.Cells = append(s.Cells, dict)
			return s.Cells, size, 1, err
		}
	}
	size, lines, err = s.Row(text, r.atEOF)
	if size == 0 || !slices.ContainsFunc(s.Cells, filled) {
		return nil, size, lines, err
	}
	return dropTrailingComment(s.Cells, separator), size, lines, nil
}

// dropTrailingComment cuts a row at a comment that follows its two nodes.
func dropTrailingComment(cells [][]byte, separator byte) [][]byte {
	blanks := separator == table.Blanks
	for i := 2; i < len(cells); i++ {
		if cell := cells[i]; len(cell) > 0 && cell[0] == '#' && (blanks || bytes.HasPrefix(cell, []byte("# "))) {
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

// addRow adds the arc of any row of an edge list.
func (r *reader) addRow(cells [][]byte, line int) (err error) {
	same := func(cell []byte, name string) bool { return string(cell) == name }
	if r.header != nil && slices.EqualFunc(cells, r.header, same) {
		return nil // files were joined
	}
	if err := r.checkWidth(cells); err != nil {
		return err
	}
	if r.keys != nil {
		if cells, err = r.spreadDict(cells); err != nil {
			return err
		}
	}
	source, target := r.Ends()
	if len(cells) <= max(source, target) || len(cells[source]) == 0 || len(cells[target]) == 0 {
		return errEnds(cells)
	}
	if min(source, target) > 0 && bytes.EqualFold(cells[0], []byte("total")) {
		return errors.New("this is a row of totals, and no arc; remove it")
	}
	cells[source], cells[target] = r.unguard(cells[source], line), r.unguard(cells[target], line)
	from, to, err := r.AddRow(cells, line)
	r.watchFirst(from, to)
	return err
}

func errEnds(cells [][]byte) error {
	return fmt.Errorf("expected two node ids, not %s; mend or remove the line", newRow(cells, 0))
}

// checkWidth refuses a row of another shape than the rest. It could be a list
// of neighbours, or a name with a space in it, or have lost its end.
func (r *reader) checkWidth(cells [][]byte) error {
	tooWide := len(cells) > r.width && slices.ContainsFunc(cells[r.width:], filled)
	if !tooWide && (len(cells) >= r.width || r.ragged) {
		return nil
	}
	const ifAdjacency = "if this is an adjacency list, set GraphOptions.Layout to adjacency"
	if len(cells) == 1 {
		return fmt.Errorf("%w, or %s", errEnds(cells), ifAdjacency)
	}
	cure := "write one arc a line, with quotes around an id that holds a separator, or " + ifAdjacency
	if r.Lines == 0 && r.header == nil && r.Options.Header != "yes" {
		cure = "if it is a header or a title, " + sayHeader + "; " + ifAdjacency
	}
	return fmt.Errorf("the line has %d cells (%s) where others have %d; %s", len(cells), newRow(cells, 0), r.width, cure)
}
