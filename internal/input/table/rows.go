package table

import (
	"bytes"
	"errors"
	"slices"
)

// This file tells rows from what only looks like part of one, or like none. A
// stray quote mark makes one cell of many lines, and a cell that opens with "# "
// makes a row look like a comment. Both show in that the lines, taken one by one,
// have the header's width and a cell that [Column.Recognise] knows.

// errSwallowed is the fault of a row whose quoted cell runs over whole rows.
var errSwallowed = errors.New("a quoted cell runs on over whole rows; a quote mark is stray or missing")

// maxCommentSearch is how many bytes a line that opens like a comment may take to prove a row.
const maxCommentSearch = 64 << 10

// A cut says how far a row reaches. Its cells are in the splitter.
type cut struct {
	size, lines int // the size is 0 if more text is needed
	comment     bool
	strayQuote  bool // a quote mark that opens a cell was taken as text
}

// cutRow is [Splitter.Row], but knows comments and stray quote marks.
func (r *Reader) cutRow(s *Splitter, text []byte) (cut, error) {
	if !r.layout.isComment(text) {
		return r.cutCells(s, text)
	}
	if r.recognises() && r.firstColumnIsText() {
		c, err := r.cutCells(s, text)
		undecided := c.size == 0 && len(text) < maxCommentSearch
		if err == nil && (undecided || c.size > 0 && r.recognised(s.Cells) != 0) {
			return c, nil
		}
	}
	s.Cells = s.Cells[:0]
	_, size := FirstLine(text, r.atEOF)
	return cut{size: size, lines: 1, comment: true}, nil
}

// cutCells takes quotes at their word, unless the lines say otherwise.
func (r *Reader) cutCells(s *Splitter, text []byte) (cut, error) {
	size, lines, err := s.Row(text, r.atEOF)
	quoted := cut{size: size, lines: lines}
	wholeLine := err == nil && lines == 1 && len(s.Cells) >= r.width
	if wholeLine || !r.recognises() {
		return quoted, err
	}
	line, lineSize := FirstLine(text, r.atEOF)
	if lineSize == 0 || bytes.IndexByte(line, '"') < 0 {
		return quoted, err
	}

	// However a sound row is spread over lines, only one of them has a given column.
	// So a column that is recognised in the first line and in another shows two rows.
	inFirst := r.recognisedAlone(line)
	var stray bool
	rest := text[lineSize:]
	switch {
	case inFirst == 0:
	case err != nil:
		stray = lineSize > len(line) // the quotes make no sense; but with no line end, the file is cut off
	case lines == 1:
		stray = s.separator == '\t' // the row is short, and a sound cell hardly holds a tab
	case size == 0:
		stray = r.recognisedInLines(rest, false)&inFirst != 0
	default:
		stray = r.recognisedInLines(text[lineSize:size], true)&inFirst != 0
	}
	if stray {
		r.recognisedAlone(line)
		s.Cells = s.Cells[:0]
		for _, cell := range r.lineSplitter.Cells {
			s.Cells = append(s.Cells, bytes.Clone(cell)) // that splitter's scratch space is used again
		}
		return cut{size: lineSize, lines: 1, strayQuote: true}, nil
	}
	if lines > 1 && r.holdsOtherRow(text[lineSize:size], s.Cells) {
		return cut{}, errSwallowed
	}
	return quoted, err
}

// holdsOtherRow reports whether a line of text is a row by itself, and not the one with
// these cells. The last line of a sound row may look like a row, but shows the same cells.
func (r *Reader) holdsOtherRow(text []byte, cells [][]byte) bool {
	for len(text) > 0 {
		line, size := FirstLine(text, true)
		text = text[size:]
		found := r.recognisedAlone(line)
		for c := range r.layout.Columns {
			if found&(1<<c) != 0 && !bytes.Equal(r.pick(r.lineSplitter.Cells, c), r.pick(cells, c)) {
				return true
			}
		}
	}
	return false
}

// A columnSet has bit c set for column c of the layout.
type columnSet uint64

// recognised returns the columns whose cells are recognised, if the cells are as
// many as the header's. A set that is not empty thus marks a row.
func (r *Reader) recognised(cells [][]byte) (found columnSet) {
	if len(cells) < r.width || slices.ContainsFunc(cells[r.width:], filled) {
		return 0
	}
	for c, column := range r.layout.Columns {
		if cell := r.pick(cells, c); column.Recognise != nil && len(cell) > 0 && column.Recognise(cell) {
			found |= 1 << c
		}
	}
	return found
}

// recognisedAlone is [Reader.recognised] for one line, with its stray quote marks,
// or else all of them, taken as text. It leaves the cells in r.lineSplitter.
func (r *Reader) recognisedAlone(line []byte) columnSet {
	if separator := r.lineSplitter.separator; separator != Blanks && bytes.Count(line, []byte{separator}) < r.width-1 {
		return 0 // as with most lines of a sound cell, which need not be split
	}
	for _, quotes := range []quoting{enclosingQuotes, noQuotes} {
		r.lineSplitter.quotes = quotes
		if _, _, err := r.lineSplitter.Row(line, true); err != nil {
			continue
		}
		if found := r.recognised(r.lineSplitter.Cells); found != 0 {
			return found
		}
	}
	return 0
}

// recognisedInLines is [Reader.recognisedAlone] for the first whole line of text that is a row.
func (r *Reader) recognisedInLines(text []byte, atEOF bool) columnSet {
	for {
		line, size := FirstLine(text, atEOF)
		if size == 0 {
			return 0
		}
		if found := r.recognisedAlone(line); found != 0 {
			return found
		}
		text = text[size:]
	}
}

// recognises reports whether rows can be told by their cells.
func (r *Reader) recognises() bool { return r.lineSplitter != nil }

// firstColumnIsText reports whether a row's first cell may open with anything. If
// it must be an ID or a time, a "# " before it comments the row out.
func (r *Reader) firstColumnIsText() bool {
	c := slices.Index(r.positions, 0)
	return c < 0 || r.layout.Columns[c].Recognise == nil
}
