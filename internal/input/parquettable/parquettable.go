// Package parquettable reads a Parquet file from any writer as a table of the
// kind that package table reads from text.
package parquettable

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// Magic is how a Parquet file opens.
const Magic = "PAR1"

// maxRead is how many columns may be read at once. Each holds a page.
const maxRead = 1000

// Reader steps through the rows of a Parquet file. A field of a struct is named
// by its path, as in "user.id", and a list is its items with spaces between.
type Reader struct {
	path    string
	layout  table.Layout
	file    *parquet.File
	temp    *os.File
	header  []string
	columns []*column // by index in the layout; nil where absent
	row     int
	err     error
}

// NewReader reads the footer of f. A file that is compressed as a whole, or a
// pipe, is first copied to a temporary file, which [Reader.Close] removes.
func NewReader(f *input.File, layout table.Layout, opts table.Options) (*Reader, error) {
	r := &Reader{path: f.Path, layout: layout}
	if err := r.open(f, opts); err != nil {
		_ = r.Close()
		return nil, err
	}
	return r, nil
}

// NewReaderOfAll is [NewReader] for a layout of all the file's columns, each of which may have empty cells.
func NewReaderOfAll(f *input.File) (*Reader, error) {
	every := func(header []string) (positions []int) {
		for at := range header {
			positions = append(positions, at)
		}
		return positions
	}
	return NewReader(f, table.Layout{Assign: every}, table.Options{})
}

// Keep stops the reading of the columns that are not wanted.
func (r *Reader) Keep(wanted func(c int) bool) {
	for c := range r.columns {
		if !wanted(c) {
			r.columns[c] = nil
		}
	}
}

func (r *Reader) open(f *input.File, opts table.Options) (err error) {
	defer r.recoverInto(&err)
	content := f.ReaderAt()
	if content == nil {
		if content, err = r.copyToTemp(f); err != nil {
			return err
		}
	}
	tail := make([]byte, len(Magic))
	if _, err := content.ReadAt(tail, content.Size()-int64(len(tail))); err != nil || string(tail) != Magic {
		return input.Errorf(r.path, 0, "%w: the Parquet footer is missing; download or copy it again", input.ErrCutOff)
	}
	r.file, err = parquet.OpenFile(content, content.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err == nil {
		err = checkFooter(r.file)
	}
	if err != nil {
		return r.fault(err)
	}
	return r.findColumns(opts)
}

// findColumns matches the layout against the file's schema.
func (r *Reader) findColumns(opts table.Options) error {
	paths := r.file.Schema().Columns()
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = columnName(path)
	}
	positions, found, err := r.layout.Match(names)
	if err != nil {
		return input.Errorf(r.path, 0, "%w", err)
	}
	if found == 0 {
		return input.Errorf(r.path, 0, "%w", r.layout.NoHeader(names))
	}
	if found > maxRead {
		return input.Errorf(r.path, 0, "the number of columns is %w (over %d); export those that matter",
			input.ErrTooLarge, maxRead)
	}
	r.header = names
	r.columns = make([]*column, len(positions))
	for c, at := range positions {
		if at < 0 {
			continue
		}
		leaf, _ := r.file.Schema().Lookup(paths[at]...)
		if r.columns[c], err = newColumn(names[at], r.file, leaf, opts.ForColumn(names[at])); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reader) copyToTemp(f *input.File) (*io.SectionReader, error) {
	var err error
	if r.temp, err = os.CreateTemp("", "tapdip-parquet-"); err != nil {
		return nil, input.Errorf(r.path, 0, "no temporary file for its content (%w); set TMPDIR", err)
	}
	_ = os.Remove(r.temp.Name()) // where an open file can go, a killed process leaves nothing
	size, err := io.Copy(r.temp, f)
	return io.NewSectionReader(r.temp, 0, size), err
}

// columnName joins a path without the levels that writers add around a list's items.
func columnName(path []string) string {
	wrappers := []string{"list", "element", "item", "bag", "array", "array_element"}
	isWrapper := func(name string) bool { return slices.Contains(wrappers, name) }
	inner := slices.DeleteFunc(slices.Clone(path[1:]), isWrapper)
	return strings.Join(append([]string{path[0]}, inner...), ".")
}

// recoverInto turns a panic into an error. The Parquet library panics at some damage.
func (r *Reader) recoverInto(err *error) {
	if p := recover(); p != nil {
		*err = r.fault(fmt.Errorf("%v", p))
	}
}

func (r *Reader) fault(err error) error {
	if errors.Is(err, input.ErrBomb) || errors.Is(err, input.ErrTooLarge) {
		return input.Errorf(r.path, 0, "%w", err)
	}
	return input.Errorf(r.path, 0, "%w: bad Parquet data (%w); export or copy it again", input.ErrDamaged, err)
}

// Next moves to the next row. It returns false at the end, or at a fault, which
// [Reader.Err] then reports.
func (r *Reader) Next() bool {
	if r.err != nil {
		return false
	}
	defer r.recoverInto(&r.err)
	more := int64(r.row) < r.file.NumRows()
	r.row++
	for _, col := range r.columns {
		if col == nil {
			continue
		}
		got, err := col.next()
		if err == nil && got != more {
			err = fmt.Errorf("it does not have the %d rows that the footer claims", r.file.NumRows())
		}
		if err != nil {
			r.err = r.fault(fmt.Errorf("column %s: %w", col.name, err))
			return false
		}
	}
	for c, wanted := range r.layout.Columns {
		if more && !wanted.Optional && len(r.Bytes(c)) == 0 {
			r.err = r.Errorf("the row has no %s", r.Name(c))
		}
	}
	return more && r.err == nil
}

// Err returns the fault that stopped [Reader.Next], if any.
func (r *Reader) Err() error { return r.err }

// Errorf returns an error that names the file and the current row.
func (r *Reader) Errorf(format string, args ...any) error {
	return input.Errorf(r.path, 0, "row %d: %w", r.row, fmt.Errorf(format, args...))
}

// Line returns the number of the current row, from 1.
func (r *Reader) Line() int { return r.row }

// Header returns the names of all the file's columns.
func (r *Reader) Header() []string { return r.header }

// Has reports whether the file has column c of the layout.
func (r *Reader) Has(c int) bool { return r.columns[c] != nil }

// Name returns the file's name for column c, which it must have.
func (r *Reader) Name(c int) string { return r.columns[c].name }

// Bytes returns the current cell of column c as text, valid until the next row.
// It is empty for a null or an absent column.
func (r *Reader) Bytes(c int) []byte {
	if r.columns[c] == nil {
		return nil
	}
	return r.columns[c].text
}

// Time returns the current cell of column c as a time, with its unit.
func (r *Reader) Time(c int) (time.Time, time.Duration, error) {
	t, unit, err := r.columns[c].time()
	if err != nil {
		err = r.Errorf("%s: %w", r.Name(c), err)
	}
	return t, unit, err
}

// Close releases what the reader holds, but not the file it was given.
func (r *Reader) Close() error {
	if r.temp == nil {
		return nil
	}
	err := r.temp.Close()
	_ = os.Remove(r.temp.Name()) // already gone, except on Windows
	r.temp = nil
	return err
}
