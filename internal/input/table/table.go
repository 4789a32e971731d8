// Package table reads tables as people save them: with any usual separator,
// quoting and line end, with comments, empty rows or a title, and with numbers
// and dates in local spellings. What a file leaves ambiguous is an error that
// names the option which settles it.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tapdip/tapdip/internal/input"
)

// The limits of one row.
const (
	MaxRow     = 4 << 20 // bytes
	MaxColumns = 1 << 14
)

// sampleSize is how much of a file is searched for the header, and for values
// that settle the decimal mark and the date order.
const sampleSize = 1 << 20

// The faults of a file as a whole.
var (
	ErrEmpty    = errors.New("the file is empty")
	ErrNoHeader = errors.New("no header row was found")
)

// The faults of a row that passes a limit.
var (
	ErrTooLong = fmt.Errorf("the row is %w (over %d MiB); is a closing quote missing, or is this not a table?",
		input.ErrTooLarge, MaxRow>>20)
	errTooWide = fmt.Errorf("the row is %w (over %d cells)", input.ErrTooLarge, MaxColumns)
)

// Reader steps through the rows of a table, in the manner of [bufio.Scanner].
type Reader struct {
	file   *input.File
	src    io.Reader
	layout Layout
	opts   Options

	buffer   []byte
	text     []byte // the part of buffer not yet consumed
	atEOF    bool
	splitter *Splitter
	line     int // on which the current row starts
	nextLine int
	unended  bool // the current row has no line end
	err      error
	fault    faultPlace // of err

	lineSplitter *Splitter // tries lines one by one; nil unless rows can be recognised
	odd          Oddities

	header       []string // nil if the file has none
	positions    []int    // of each of the layout's columns in a row, or -1
	width        int      // the most cells that a row may fill
	decimalMarks map[int]byte
	times        []*TimeParser
	warnings     []string
}

// Open opens a table and reads its header.
func Open(path string, layout Layout, opts Options) (*Reader, error) {
	file, err := input.Open(path, opts.Input())
	if err != nil {
		return nil, err
	}
	r, err := NewReader(file, file, layout, opts)
	if err != nil {
		_ = file.Close()
	}
	return r, err
}

// NewReader is [Open] for a file that is open. It reads text, which is the file
// or a buffer around it.
func NewReader(file *input.File, text io.Reader, layout Layout, opts Options) (*Reader, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	r := &Reader{
		file:         file,
		src:          text,
		layout:       layout,
		opts:         opts,
		nextLine:     1,
		decimalMarks: map[int]byte{},
		times:        make([]*TimeParser, len(layout.Columns)),
	}
	for !r.atEOF && len(r.text) < sampleSize {
		if err := r.fill(); err != nil {
			return nil, err
		}
	}
	if err := r.readHeader(); err != nil {
		return nil, err
	}
	return r, nil
}

// fill reads more text, and grows the buffer if it is full.
func (r *Reader) fill() error {
	if len(r.text) == len(r.buffer) {
		r.buffer = make([]byte, max(16<<10, 4*len(r.buffer)))
	}
	var err error
	r.text, r.atEOF, err = input.Refill(r.src, r.buffer, r.text)
	return err
}

// Next moves to the next row that holds anything. It returns false at the end
// of the table, or at a fault, which [Reader.Err] then reports.
func (r *Reader) Next() bool {
	for r.err == nil && (len(r.text) > 0 || !r.atEOF) {
		r.line = r.nextLine
		c, err := r.cutRow(r.splitter, r.text)
		if err == nil && c.size == 0 && len(r.text) >= MaxRow {
			err = ErrTooLong
		}
		if err != nil {
			r.err, r.fault = r.Errorf("%w", err), inFirstLine
			break
		}
		if c.size == 0 {
			r.err = r.fill()
			continue
		}
		r.unended = r.text[c.size-1] != '\n' && r.text[c.size-1] != '\r'
		r.text, r.nextLine = r.text[c.size:], r.nextLine+c.lines
		if c.strayQuote {
			r.odd.StrayQuotes.add(r.line)
		}
		switch cells := r.splitter.Cells; {
		case c.comment:
			r.odd.Comments.add(r.line)
		case r.isHeader(cells):
			r.odd.Headers.add(r.line)
		case slices.ContainsFunc(cells, filled):
			if err := r.checkWidth(cells); err != nil {
				r.err, r.fault = err, inRow
			}
			return r.err == nil
		}
	}
	return false
}

// A faultPlace says how much of the file a fault spoils.
type faultPlace uint8

const (
	inFile      faultPlace = iota
	inRow                  // which has been consumed
	inFirstLine            // of the text that is left, whose row has no known end
)

// FaultIsLocal reports whether the fault that stopped [Reader.Next] spoils one row only.
func (r *Reader) FaultIsLocal() bool { return r.err != nil && r.fault != inFile }

// SkipFault lets [Reader.Next] go on after a local fault.
func (r *Reader) SkipFault() {
	place := r.fault
	r.err, r.fault = nil, inFile
	for place == inFirstLine && r.err == nil {
		if _, size := FirstLine(r.text, r.atEOF); size > 0 || r.atEOF {
			r.text, r.nextLine = r.text[size:], r.nextLine+1
			return
		}
		r.text = r.text[max(0, len(r.text)-1):] // the last byte may be half a line end
		r.err = r.fill()
	}
}

// isHeader reports whether cells are the header again, as where files were joined.
func (r *Reader) isHeader(cells [][]byte) bool {
	isName := func(cell []byte, name string) bool { return string(cell) == name }
	return r.header != nil && slices.EqualFunc(cells, r.header, isName)
}

func filled(cell []byte) bool { return len(cell) > 0 }

func (r *Reader) checkWidth(cells [][]byte) error {
	if len(cells) > r.width && slices.ContainsFunc(cells[r.width:], filled) {
		if r.header == nil {
			return r.Errorf("the row has %d cells, but should hold only %s; add a header row if there are other columns",
				len(cells), r.layout.usualNames(false))
		}
		return r.Errorf("the row has %d cells, but the header has %d; put quotes around a cell that holds the separator %q",
			len(cells), r.width, r.splitter.separator)
	}
	for c := range r.layout.Columns {
		if !r.layout.Columns[c].Optional && len(r.Bytes(c)) == 0 {
			return r.Errorf("the row has no %s", r.Name(c))
		}
	}
	return nil
}

// lookAhead visits the rows that are buffered after the current one.
func (r *Reader) lookAhead(separator byte, visit func(cells [][]byte)) {
	s := NewSplitter(separator)
	for text := r.text; len(text) > 0; {
		c, err := r.cutRow(s, text)
		if err != nil && r.recognises() { // a broken row may yet be skipped
			s.Cells = s.Cells[:0]
			_, c.size = FirstLine(text, r.atEOF)
		}
		if c.size == 0 {
			return
		}
		if slices.ContainsFunc(s.Cells, filled) && !r.isHeader(s.Cells) {
			visit(s.Cells)
		}
		text = text[c.size:]
	}
}

// Err returns the fault that stopped [Reader.Next], if any.
func (r *Reader) Err() error { return r.err }

// Errorf returns an error that names the file and the current row's line.
func (r *Reader) Errorf(format string, args ...any) error {
	return input.Errorf(r.file.Path, r.line, format, args...)
}

// Line returns the line on which the current row starts.
func (r *Reader) Line() int { return r.line }

// Short reports whether the current row has fewer cells than the header.
func (r *Reader) Short() bool { return len(r.splitter.Cells) < r.width }

// Unended reports whether the file stops in the current row, without a line end.
func (r *Reader) Unended() bool { return r.unended }

// Warnings returns what was assumed about the file. Ask after the last row.
func (r *Reader) Warnings() []string { return slices.Concat(r.file.Warnings(), r.warnings) }

// Oddities counts the lines that gave no row, blank ones and a title aside, and
// those that gave one only on a second look.
type Oddities struct {
	Comments Lines // below the header
	Headers  Lines // the header again
	Above    Lines // that look like rows, but stand above the header

	StrayQuotes Lines // rows in which a quote mark that opens a cell was taken as text
}

// Lines counts lines of one kind.
type Lines struct{ Count, First int }

func (l *Lines) add(line int) {
	if l.Count == 0 {
		l.First = line
	}
	l.Count++
}

// Oddities returns those met so far.
func (r *Reader) Oddities() Oddities { return r.odd }

// Header returns the names of all the file's columns, or nil if it has no header.
func (r *Reader) Header() []string { return r.header }

func (r *Reader) warnf(format string, args ...any) {
	r.warnings = append(r.warnings, r.file.Path+": "+fmt.Sprintf(format, args...))
}

// Close closes the file.
func (r *Reader) Close() error { return r.file.Close() }
