package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/bits"
	"unicode"
	"unicode/utf8"
)

var (
	errOpenQuote  = errors.New("a quoted cell never closes; the file is cut off, or a quote mark is missing")
	errAfterQuote = errors.New(`text follows the closing quote of a cell; inside quotes, write a quote mark as ""`)
)

// Two separators are not taken literally.
const (
	Blanks   = ' '  // any run of spaces and tabs
	noColumn = '\n' // the line is one cell
)

// quoting says what a quote mark at the start of a cell means.
type quoting uint8

const (
	strictQuotes    quoting = iota // it must enclose the cell
	enclosingQuotes                // it is text, unless it encloses the cell
	noQuotes                       // it is text
)

// Splitter cuts text into rows of trimmed cells.
type Splitter struct {
	separator byte
	quotes    quoting
	ends      [256]bool // the bytes that end an unquoted cell
	Cells     [][]byte
	scratch   []byte // holds cells whose quotes had to be undoubled
}

// NewSplitter returns a splitter for one of the [Candidates].
func NewSplitter(separator byte) *Splitter {
	s := &Splitter{separator: separator}
	s.ends['\n'], s.ends['\r'], s.ends[separator] = true, true, true
	switch separator {
	case Blanks:
		s.ends['\t'] = true
	case '\t':
		s.quotes = enclosingQuotes // such files are often written without quoting
	}
	return s
}

// Row sets s.Cells to the row that text opens with, and returns its length in
// bytes and in lines. The size is 0 if the row may go on past text, which
// cannot happen when atEOF.
func (s *Splitter) Row(text []byte, atEOF bool) (size, lines int, err error) {
	s.Cells, s.scratch = s.Cells[:0], s.scratch[:0]
	i := 0
	for {
		for i < len(text) && (text[i] == ' ' || text[i] == '\t' && s.separator != '\t') {
			i++
		}
		var cell []byte
		n := 0
		if i < len(text) && text[i] == '"' && s.quotes != noQuotes {
			cell, n, err = s.quoted(text[i:])
			switch {
			case errors.Is(err, errOpenQuote) && !atEOF:
				return 0, 0, nil
			case err != nil && s.quotes == strictQuotes:
				return 0, 0, err
			case err == nil:
				lines += countLines(cell)
			}
		}
		if n == 0 {
			n = s.unquoted(text[i:])
			cell = text[i : i+n]
		}
		if n > 0 || s.separator != Blanks {
			s.Cells = append(s.Cells, trim(cell))
		}
		i += n
		if i < len(text) && text[i] != '\n' && text[i] != '\r' {
			if len(s.Cells) >= MaxColumns {
				return 0, 0, errTooWide
			}
			i++
			continue
		}
		end, ok := lineEnd(text[i:], atEOF)
		if !ok {
			return 0, 0, nil
		}
		return i + end, lines + 1, nil
	}
}

// unquoted returns the length of the unquoted cell that text opens with.
func (s *Splitter) unquoted(text []byte) (n int) {
	// This is the inner loop of reading a table, so it tests eight bytes at a time.
	// In (x - k*everyByte) &^ x, the first byte of x that is below k gets its high bit set.
	const everyByte = 0x0101010101010101
	separators := uint64(s.separator) * everyByte
	for len(text)-n >= 8 {
		word := binary.LittleEndian.Uint64(text[n:])
		difference := word ^ separators
		isSeparator := (difference - everyByte) &^ difference
		isControl := (word - ('\r'+1)*everyByte) &^ word
		if found := (isSeparator | isControl) & (0x80 * everyByte); found != 0 {
			n += bits.TrailingZeros64(found) >> 3
			break
		}
		n += 8
	}
	for n < len(text) && !s.ends[text[n]] {
		n++
	}
	return n
}

// quoted returns the content and length of the quoted cell that text opens with.
func (s *Splitter) quoted(text []byte) (cell []byte, size int, err error) {
	end, doubled := 1, false
	for {
		n := bytes.IndexByte(text[end:], '"')
		if n < 0 {
			return nil, 0, errOpenQuote
		}
		end += n + 1
		if end == len(text) || text[end] != '"' {
			break
		}
		end, doubled = end+1, true
	}
	cell = text[1 : end-1]
	for end < len(text) && !s.ends[text[end]] {
		if text[end] != ' ' && text[end] != '\t' {
			return nil, 0, errAfterQuote
		}
		end++
	}
	if doubled {
		start := len(s.scratch)
		for i := 0; i < len(cell); i++ {
			s.scratch = append(s.scratch, cell[i])
			if cell[i] == '"' {
				i++ // past its double
			}
		}
		cell = s.scratch[start:]
	}
	return cell, end, nil
}

// lineEnd returns the length of the line end that text opens with, or false if
// more text is needed to tell.
func lineEnd(text []byte, atEOF bool) (int, bool) {
	switch {
	case len(text) == 0, len(text) == 1 && text[0] == '\r':
		return len(text), atEOF
	case text[0] == '\r' && text[1] == '\n':
		return 2, true
	}
	return 1, true
}

// FirstLine returns the first line of text and its length with the line end,
// which is 0 if the line may go on.
func FirstLine(text []byte, atEOF bool) (line []byte, size int) {
	n := bytes.IndexAny(text, "\r\n")
	if n < 0 {
		n = len(text)
	}
	end, ok := lineEnd(text[n:], atEOF)
	if !ok {
		return nil, 0
	}
	return text[:n], n + end
}

// countLines counts the line ends in text, which are all of one kind.
func countLines(text []byte) int {
	if n := bytes.Count(text, []byte{'\n'}); n > 0 {
		return n
	}
	return bytes.Count(text, []byte{'\r'})
}

// trim removes what a spreadsheet's user cannot see around a cell, and the
// ="…" that keeps a spreadsheet from taking it for a number.
func trim(cell []byte) []byte {
	if len(cell) == 0 {
		return cell
	}
	first, last := cell[0], cell[len(cell)-1]
	if first > ' ' && first < utf8.RuneSelf && last > '"' && last < utf8.RuneSelf {
		return cell // the usual case: visible ASCII at both ends
	}
	cell = bytes.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
	})
	if n := len(cell); n >= 3 && cell[0] == '=' && cell[1] == '"' && cell[n-1] == '"' {
		return cell[2 : n-1]
	}
	return cell
}
