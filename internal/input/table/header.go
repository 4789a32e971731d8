package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tapdip/tapdip/internal/input"
)

// headerSearch is how many lines may stand above the header, blank ones aside.
const headerSearch = 50

// Column is a column that a caller wants.
type Column struct {
	// Names are the headers it may have, the usual one first. Letter case,
	// spaces and punctuation do not count, and an earlier name beats a later.
	Names    []string
	Optional bool

	// Recognise, if set, reports whether a cell is surely of this column, and no
	// piece of text. It lets the reader find rows behind stray quote marks and '#'.
	Recognise func(cell []byte) bool
}

// Layout describes a kind of table. A [Reader] addresses cells by their index
// in Columns, wherever they stand in the file.
type Layout struct {
	Columns []Column

	// HeaderOptional lets a file have no header. Its cells then come in the
	// order of Columns.
	HeaderOptional bool

	// Hashtags says that a row may open with '#'. Only "# " then starts a comment.
	Hashtags bool

	// Assign, if set, finds the columns in place of their Names. It returns the
	// position of each in header, or -1.
	Assign func(header []string) []int
}

// Match returns the position in header of each column, or -1 for one that is
// absent, and how many were found. It finds none unless every required column
// is there.
func (l Layout) Match(header []string) (positions []int, found int, err error) {
	if l.Assign != nil {
		positions = l.Assign(header)
		for _, at := range positions {
			if at >= 0 {
				found++
			}
		}
		return positions, found, nil
	}
	keys := make([]string, len(header))
	for i, name := range header {
		keys[i] = HeaderKey(name)
	}
	positions = make([]int, len(l.Columns))
	for c, column := range l.Columns {
		at := -1
		for i := 0; i < len(column.Names) && at < 0; i++ {
			at = slices.Index(keys, HeaderKey(column.Names[i]))
		}
		positions[c] = at
		if at < 0 && !column.Optional {
			return nil, 0, nil
		}
		if at < 0 {
			continue
		}
		found++
		if slices.Contains(keys[at+1:], keys[at]) {
			err = fmt.Errorf("two columns are called %s; rename or remove one", input.Quote(header[at]))
		}
	}
	return positions, found, err
}

// HeaderKey reduces a header to its letters and digits, in lower case.
func HeaderKey(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// usualNames lists the columns for a message.
func (l Layout) usualNames(requiredOnly bool) string {
	var names []string
	for _, column := range l.Columns {
		if !requiredOnly || !column.Optional {
			names = append(names, column.Names[0])
		}
	}
	return strings.Join(names, ", ")
}

// isComment reports whether text opens with a comment line.
func (l Layout) isComment(text []byte) bool {
	if len(text) == 0 || text[0] != '#' {
		return false
	}
	return !l.Hashtags || len(text) == 1 || bytes.IndexByte([]byte(" #\r\n"), text[1]) >= 0
}

// header is a line that could be a table's header.
type header struct {
	names     []string
	positions []int
	found     int   // how many of the layout's columns it names
	err       error // of Layout.Match
	separator byte
	line      int // on which it starts
	nextLine  int // the line below it
	size      int // bytes from the top of the file to its end
	skipped   int // lines above it that are neither blank nor comments
}

// findHeader returns the line near the top of the file that names the most
// columns. Its found is 0 if there is none.
func (r *Reader) findHeader(candidates []byte) header {
	var best header
	offset, skipped := 0, 0
	for number, seen := r.nextLine, 0; offset < len(r.text) && seen < headerSearch; number++ {
		start := offset
		line, size := FirstLine(r.text[start:], r.atEOF)
		if size == 0 {
			break
		}
		offset += size
		if len(bytes.Trim(line, " \t,;")) == 0 {
			continue
		}
		comment := r.layout.isComment(line)
		for _, separator := range candidates {
			if h, lines := r.tryHeader(r.text[start:], separator, comment); h.found > best.found {
				h.line, h.nextLine, h.skipped = number, number+lines, skipped
				h.size += start
				best = h
			}
		}
		if best.found >= 2 && best.separator != Blanks && !comment {
			break // no title looks like this, and a row's text must not outdo it
		}
		seen++
		if !comment {
			skipped++
		}
	}
	return best
}

// tryHeader takes the row that text opens with for a header, and returns how many
// lines it has too. Its found is 0 if it cannot be one.
func (r *Reader) tryHeader(text []byte, separator byte, comment bool) (h header, lines int) {
	s := NewSplitter(separator)
	body := text
	if comment {
		body = bytes.TrimLeft(text, "#")
	}
	size, lines, err := s.Row(body, r.atEOF)
	if size == 0 || err != nil {
		return header{}, 0
	}
	h = header{separator: separator, size: len(text) - len(body) + size}
	for _, cell := range s.Cells {
		h.names = append(h.names, string(cell))
	}
	h.positions, h.found, h.err = r.layout.Match(h.names)

	oneCell := len(h.names) == 1
	hasOtherWords := h.found > 0 && h.found < len(h.names)
	switch {
	case oneCell && strings.TrimRight(h.names[0], ",;|") != h.names[0]:
		return header{}, 0 // an empty column follows, so that mark is the separator
	case oneCell && comment && len(r.layout.Columns) > 1:
		return header{}, 0 // "# nodes" says nothing of the other columns
	case oneCell && separator != Blanks:
		h.separator = noColumn
	case hasOtherWords && comment:
		return header{}, 0 // a remark that mentions a column
	case hasOtherWords && separator == Blanks:
		// A sentence can mention a column too, but a header is as wide as the next row.
		if next, _, _ := s.Row(body[size:], r.atEOF); next == 0 || len(s.Cells) != len(h.names) {
			return header{}, 0
		}
	}
	return h, lines
}

// guessSeparator chooses, for a table without a header, the separator that
// splits the most rows.
func (r *Reader) guessSeparator(candidates []byte) byte {
	best, most := byte(noColumn), 0
	for _, separator := range candidates {
		split, endInNumber := 0, 0
		r.lookAhead(separator, func(cells [][]byte) {
			if len(cells) < 2 {
				return
			}
			split++
			if _, ok := readNumber(string(cells[len(cells)-1]), ','); ok {
				endInNumber++
			}
		})
		// Names may hold spaces, so blanks separate only if nothing else does, or
		// if the commas that seemed to are those of numbers.
		decimalCommas := best == ',' && endInNumber == split
		blanksSeparate := (len(r.layout.Columns) > 1 || r.hasRowNames()) && (most == 0 || decimalCommas)
		if split > most && (separator != Blanks || blanksSeparate) {
			best, most = separator, split
		}
	}
	if best == '\t' && r.mixesBlanks() {
		return Blanks
	}
	return best
}

// hasRowNames reports whether a line near the top opens as the first row of R's write.table does.
func (r *Reader) hasRowNames() bool {
	const examined = 256 // bytes
	return bytes.Contains(r.text[:min(len(r.text), examined)], []byte("\n\"1\" "))
}

// mixesBlanks reports whether some rows are split by tabs and others by spaces.
func (r *Reader) mixesBlanks() (mixed bool) {
	r.lookAhead('\t', func(cells [][]byte) {
		if len(cells) == 1 && bytes.IndexByte(cells[0], ' ') >= 0 {
			mixed = true
		}
	})
	return mixed && len(r.layout.Columns) > 1
}

// Candidates returns the separators that a file may have. If its text opens
// with Excel's "sep=;" line there is one, and size is that line's length.
func Candidates(text []byte, atEOF bool) (separators []byte, size int) {
	line, size := FirstLine(text, atEOF)
	line = bytes.Trim(line, `"`)
	if separator, ok := declaredSeparator(line); ok {
		return []byte{separator}, size
	}
	return []byte{'\t', ';', ',', '|', Blanks}, 0 // the least likely to occur in a cell first
}

// declaredSeparator reads a line such as "sep=;", which empty cells may follow.
func declaredSeparator(line []byte) (separator byte, ok bool) {
	const key = "sep="
	if len(line) <= len(key) || !bytes.EqualFold(line[:len(key)], []byte(key)) {
		return 0, false
	}
	separator, rest := line[len(key)], line[len(key)+1:]
	return separator, separator != '"' && len(bytes.Trim(rest, ",; \t")) == 0
}

// readHeader finds the separator and the columns, and moves to the first row.
func (r *Reader) readHeader() error {
	candidates, size := Candidates(r.text, r.atEOF)
	if size > 0 {
		r.text, r.nextLine = r.text[size:], r.nextLine+1
	}
	h := r.findHeader(candidates)
	switch {
	case h.err != nil:
		return input.Errorf(r.file.Path, h.line, "%w", h.err)
	case h.found > 0:
		r.header, r.positions, r.width = h.names, h.positions, len(h.names)
		r.splitter = NewSplitter(h.separator)
		if slices.ContainsFunc(r.layout.Columns, func(c Column) bool { return c.Recognise != nil }) {
			r.lineSplitter = NewSplitter(h.separator)
			r.countRowsAbove(h.line)
		}
		r.text, r.nextLine = r.text[h.size:], h.nextLine
		if h.skipped > 0 && r.layout.HeaderOptional {
			r.warnf("line %d was taken for the header, and the lines above it were skipped", h.line)
		}
	case r.layout.HeaderOptional:
		r.width, r.splitter = len(r.layout.Columns), NewSplitter(r.guessSeparator(candidates))
		for c := range r.layout.Columns {
			r.positions = append(r.positions, c)
		}
	case len(bytes.TrimSpace(r.text)) == 0 && r.atEOF:
		return input.Errorf(r.file.Path, 0, "%w", ErrEmpty)
	default:
		return r.noHeader(candidates)
	}
	return nil
}

// countRowsAbove counts the rows above the header, where sorting or joining files leaves them.
func (r *Reader) countRowsAbove(headerLine int) {
	text := r.text
	for number := r.nextLine; number < headerLine; number++ {
		line, size := FirstLine(text, r.atEOF)
		if r.recognisedAlone(line) != 0 {
			r.odd.Above.add(number)
		}
		text = text[size:]
	}
}

// noHeader explains why no header was found. It takes the first of the widest
// lines near the top for the header that was meant.
func (r *Reader) noHeader(candidates []byte) error {
	const linesTried = 5
	var widest []string
	text := r.text
	for number, tried := r.nextLine, 0; len(text) > 0 && tried < linesTried; number++ {
		line, size := FirstLine(text, r.atEOF)
		if size == 0 && widest == nil {
			return input.Errorf(r.file.Path, number, "%w", ErrTooLong)
		}
		if size == 0 {
			break
		}
		text = text[size:]
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		tried++
		cells, err := splitWidest(line, candidates)
		if err != nil {
			return input.Errorf(r.file.Path, number, "%w", err)
		}
		if len(cells) > len(widest) {
			widest = cells
		}
	}
	return &input.Error{Path: r.file.Path, Err: r.layout.NoHeader(widest)}
}

// splitWidest splits a line at the separator that gives the most cells, blanks aside.
func splitWidest(line, candidates []byte) ([]string, error) {
	cells := []string{string(bytes.TrimSpace(line))}
	for _, separator := range candidates {
		if separator == Blanks {
			continue
		}
		s := NewSplitter(separator)
		_, _, err := s.Row(line, true)
		if errors.Is(err, errTooWide) {
			return nil, err
		}
		if err != nil || len(s.Cells) <= len(cells) {
			continue
		}
		cells = nil
		for _, cell := range s.Cells {
			cells = append(cells, string(cell))
		}
	}
	return cells, nil
}

// NoHeader returns [ErrNoHeader] with the columns that were found, and those that are needed.
func (l Layout) NoHeader(found []string) error {
	err := fmt.Errorf("%w (%s)", ErrNoHeader, ListColumns(found))
	if names := l.usualNames(true); names != "" {
		err = fmt.Errorf("%w; it needs the columns %s", err, names)
	}
	return err
}

// ListColumns lists a file's columns, for a message.
func ListColumns(names []string) string {
	const shown = 100
	return "the columns found are " + input.QuoteAll(names, shown)
}
