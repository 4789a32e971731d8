// Package workbook reads the sheets of an Excel workbook (.xlsx) as tab-separated
// text, for package table. A row of the sheet is the line of that number.
//
// Cells come as they are stored, not as they are shown: a date is a count of
// days, and a long number has all the digits that the spreadsheet kept.
//
// That takes little of the format. A full library adds 5 ms to the start of every
// program that links it, so one serves only the tests, to write their workbooks.
package workbook

import (
	"archive/zip"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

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

	ctx        context.Context
	path       string
	parts      map[string]*zip.File // by name, in lower case
	sheetParts []string
	open       []io.Closer

	// The strings that cells share, joined, and where each ends.
	shared     []byte
	sharedEnds []uint32
}

// Open reads a file whose Magic is [input.WorkbookMagic]. Reading its sheets stops when ctx is done.
func Open(ctx context.Context, f *input.File) (*Book, error) {
	content := f.ReaderAt()
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, damaged(f.Path, err)
	}
	b := &Book{ctx: ctx, path: f.Path, parts: map[string]*zip.File{}}
	room := uint64(MaxSize)
	for _, part := range archive.File {
		if part.UncompressedSize64 > room {
			return nil, tooLarge(f.Path)
		}
		room -= part.UncompressedSize64
		b.parts[strings.ToLower(part.Name)] = part
	}
	if err := b.readIndex(); err != nil {
		return nil, errors.Join(b.explain(f.Path, err), b.Close())
	}
	return b, nil
}

// readIndex lists the sheets, and reads the shared strings.
func (b *Book) readIndex() error {
	var book struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			Link string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := errors.Join(b.decode("xl/workbook.xml", &book), b.decode("xl/_rels/workbook.xml.rels", &links)); err != nil {
		return err
	}
	targets, sharedPart := map[string]string{}, ""
	for _, link := range links.All {
		target, fromRoot := strings.CutPrefix(link.Target, "/")
		if !fromRoot {
			target = path.Join("xl", target)
		}
		targets[link.ID] = target
		if strings.HasSuffix(link.Type, "/sharedStrings") && b.parts[strings.ToLower(target)] != nil {
			sharedPart = target
		}
	}
	b.Days1904 = book.Properties.Date1904
	for _, sheet := range book.Sheets {
		b.Sheets, b.sheetParts = append(b.Sheets, sheet.Name), append(b.sheetParts, targets[sheet.Link])
	}
	if sharedPart == "" {
		return nil
	}
	return b.readShared(sharedPart)
}

// openPart returns a decoder of a part's XML.
func (b *Book) openPart(name string) (*xml.Decoder, error) {
	part := b.parts[strings.ToLower(name)]
	if part == nil {
		return nil, fmt.Errorf("it lacks the part %s", input.Quote(name))
	}
	r, err := part.Open()
	if err != nil {
		return nil, err
	}
	b.open = append(b.open, r)
	return xml.NewDecoder(stoppable{ctx: b.ctx, r: r}), nil
}

type stoppable struct {
	ctx context.Context
	r   io.Reader
}

func (s stoppable) Read(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.r.Read(p)
}

func (b *Book) decode(part string, into any) error {
	d, err := b.openPart(part)
	if err != nil {
		return err
	}
	return d.Decode(into)
}

func (b *Book) readShared(part string) error {
	d, err := b.openPart(part)
	for err == nil {
		if _, err = nextStart(d, "si", ""); err == nil {
			b.shared, err = appendText(b.shared, d)
			b.sharedEnds = append(b.sharedEnds, uint32(len(b.shared)))
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// Sheet opens one of b.Sheets as a file called "path[sheet]".
func (b *Book) Sheet(name string) (*input.File, error) {
	path := b.path + "[" + name + "]"
	d, err := b.openPart(b.sheetParts[slices.Index(b.Sheets, name)])
	if err != nil {
		return nil, damaged(path, err)
	}
	return input.NewFile(path, &sheetText{book: b, path: path, xml: d}, input.Options{})
}

// Close releases the parts that were opened.
func (b *Book) Close() error {
	for _, part := range b.open {
		_ = part.Close() // it repeats the error that reading has reported
	}
	b.open = nil
	return nil
}

// explain names a fault in reading a part.
func (b *Book) explain(path string, err error) error {
	if b.ctx.Err() != nil {
		return b.ctx.Err()
	}
	return damaged(path, err)
}

func damaged(path string, cause error) error {
	return input.Errorf(path, 0, "%w: bad workbook (%w); save it again, or as CSV", input.ErrDamaged, cause)
}

func tooLarge(path string) error {
	return input.Errorf(path, 0, "the workbook is %w (over %d GiB unpacked); save it as CSV",
		input.ErrTooLarge, MaxSize>>30)
}
