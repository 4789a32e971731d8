// Package workbook reads the sheets of an Excel workbook (.xlsx) as tab-separated
// text, for package table. A row of the sheet is the line of that number.
//
// Cells come as they are stored, not as they are shown: a date is a count of
// days, and a long number has all the digits that the spreadsheet kept.
package workbook

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tapdip/tapdip/internal/input"
)

// MaxSize limits, in bytes, both a workbook's unpacked parts and the text of one sheet.
const MaxSize = 2 << 30

// A Book is an open workbook.
type Book struct {
	// Sheets lists the names of the sheets, in order.
	Sheets []string
	// Days1904 says that dates count from 1904, as in old workbooks from a Mac.
	Days1904 bool

	path string
	file *excelize.File
	open []*excelize.Rows
}

// Open reads a file whose Magic is [input.WorkbookMagic].
func Open(ctx context.Context, f *input.File) (book *Book, err error) {
	defer recoverInto(&err, f.Path)
	content := f.ReaderAt()
	if err := checkParts(ctx, f.Path, content); err != nil {
		return nil, err
	}
	file, err := excelize.OpenReader(content, excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxSize})
	if err != nil {
		return nil, damaged(f.Path, err)
	}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, errors.Join(damaged(f.Path, err), file.Close())
	}
	days1904 := properties.Date1904 != nil && *properties.Date1904
	return &Book{Sheets: file.GetSheetList(), Days1904: days1904, path: f.Path, file: file}, nil
}

// checkParts tests the workbook's size, and that its sheets are well-formed. The
// library takes broken XML for the end of a sheet, which would lose rows in silence.
func checkParts(ctx context.Context, path string, content *io.SectionReader) error {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return damaged(path, err)
	}
	room := uint64(MaxSize)
	for _, part := range archive.File {
		if part.UncompressedSize64 > room {
			return tooLarge(path)
		}
		room -= part.UncompressedSize64
	}
	for _, part := range archive.File {
		name := strings.ToLower(part.Name)
		holdsCells := strings.HasPrefix(name, "xl/worksheets/") || name == "xl/sharedstrings.xml"
		if !holdsCells || !strings.HasSuffix(name, ".xml") {
			continue
		}
		err := checkXML(ctx, part)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			return damaged(path, fmt.Errorf("%s: %w", part.Name, err))
		}
	}
	return nil
}

func checkXML(ctx context.Context, part *zip.File) error {
	r, err := part.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	decoder := xml.NewDecoder(r)
	for err == nil && ctx.Err() == nil {
		_, err = decoder.Token()
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// Sheet opens one of b.Sheets as a file called "path[sheet]".
func (b *Book) Sheet(name string) (f *input.File, err error) {
	path := b.path + "[" + name + "]"
	defer recoverInto(&err, path)
	rows, err := b.file.Rows(name)
	if err != nil {
		return nil, damaged(path, err)
	}
	b.open = append(b.open, rows)
	return input.NewFile(path, &sheetText{path: path, rows: rows}, input.Options{})
}

// Close removes the temporary files that hold large sheets.
func (b *Book) Close() error {
	for _, rows := range b.open {
		_ = rows.Close() // it repeats the error that reading has reported
	}
	return b.file.Close()
}

// sheetText spells a sheet's rows as they are read.
type sheetText struct {
	path string
	rows *excelize.Rows
	line bytes.Buffer
	size int64
}

func (s *sheetText) Read(p []byte) (n int, err error) {
	defer recoverInto(&err, s.path)
	if s.line.Len() == 0 {
		if err := s.nextLine(); err != nil {
			return 0, err
		}
	}
	return s.line.Read(p)
}

func (s *sheetText) nextLine() error {
	if !s.rows.Next() {
		if err := s.rows.Error(); err != nil {
			return damaged(s.path, err)
		}
		return io.EOF
	}
	cells, err := s.rows.Columns()
	if err != nil {
		return damaged(s.path, err)
	}
	for i, cell := range cells {
		if i > 0 {
			s.line.WriteByte('\t')
		}
		if cell != "" {
			s.line.WriteString(`"` + quoting.Replace(plainNumber(cell)) + `"`)
		}
		// A shared string, stored once, can fill any number of cells.
		if s.size+int64(s.line.Len()) > MaxSize {
			return tooLarge(s.path)
		}
	}
	s.line.WriteByte('\n')
	s.size += int64(s.line.Len())
	return nil
}

// quoting keeps a cell on one line, between quotes.
var quoting = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ", "\t", " ")

// javaNumber matches how writers in Java store a number of 8 to 15 digits.
var javaNumber = regexp.MustCompile(`^\d\.\d+E(?:[7-9]|1[0-4])$`)

// plainNumber turns 1.609953478E9 into 1609953478. Such a number is short enough to be exact.
func plainNumber(cell string) string {
	if len(cell) < 2 || cell[1] != '.' || !javaNumber.MatchString(cell) {
		return cell
	}
	x, _ := strconv.ParseFloat(cell, 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// recoverInto turns a panic of the library, at a damaged file, into an error.
func recoverInto(err *error, path string) {
	if p := recover(); p != nil {
		*err = damaged(path, fmt.Errorf("%v", p))
	}
}

func damaged(path string, cause error) error {
	return input.Errorf(path, 0, "%w: bad workbook (%w); save it again, or as CSV", input.ErrDamaged, cause)
}

func tooLarge(path string) error {
	return input.Errorf(path, 0, "the workbook is %w (over %d GiB unpacked); save it as CSV",
		input.ErrTooLarge, MaxSize>>30)
}
