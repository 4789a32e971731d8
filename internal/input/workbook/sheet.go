package workbook

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
)

// The size of a sheet, which the format fixes.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

// sheetText spells a sheet's rows as they are read.
type sheetText struct {
	book *Book
	path string
	xml  *xml.Decoder
	text bytes.Buffer // spelt, and not yet read
	cell []byte
	rows int
	size int64
}

func (s *sheetText) Read(p []byte) (int, error) {
	if s.text.Len() == 0 {
		switch err := s.nextRow(); {
		case errors.Is(err, io.EOF), errors.Is(err, input.ErrTooLarge):
			return 0, err
		case err != nil:
			return 0, s.book.explain(s.path, err)
		}
	}
	return s.text.Read(p)
}

// nextRow spells the next row that is stored, after a line for each that is not.
func (s *sheetText) nextRow() error {
	row, err := nextStart(s.xml, "row", "")
	if err != nil {
		return err
	}
	number := s.rows + 1
	if stated := attribute(row, "r"); stated != "" {
		if number, err = strconv.Atoi(stated); err != nil || number <= s.rows || number > maxRows {
			return fmt.Errorf("row %s is out of place", input.Quote(stated))
		}
	}
	s.text.WriteString(strings.Repeat("\n", number-s.rows-1))
	s.rows = number
	if err := s.spellCells(); err != nil {
		return err
	}
	s.text.WriteByte('\n')
	s.size += int64(s.text.Len())
	return nil
}

func (s *sheetText) spellCells() error {
	column, spelt := -1, 0 // the last column that was met, and the last that was written
	for {
		cell, err := nextStart(s.xml, "c", "row")
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if column, err = columnOf(attribute(cell, "r"), column); err != nil {
			return err
		}
		value, err := s.value(cell)
		if err != nil {
			return err
		}
		if value == "" {
			continue
		}
		s.text.WriteString(strings.Repeat("\t", column-spelt) + `"` + quoting.Replace(plainNumber(value)) + `"`)
		spelt = column
		// A shared string, stored once, can fill any number of cells.
		if s.size+int64(s.text.Len()) > MaxSize {
			return tooLarge(s.path)
		}
	}
}

// columnOf returns the column, from 0, of a reference such as AB12. Without one it is that after the last.
func columnOf(reference string, last int) (int, error) {
	column := 0
	for _, letter := range strings.ToUpper(strings.TrimRight(reference, "0123456789")) {
		if letter < 'A' || letter > 'Z' || column > maxColumns {
			return 0, fmt.Errorf("%s is no cell", input.Quote(reference))
		}
		column = 26*column + int(letter-'A') + 1
	}
	if column--; reference == "" {
		column = last + 1
	}
	if column <= last || column >= maxColumns {
		return 0, fmt.Errorf("the cell %s is out of place", input.Quote(reference))
	}
	return column, nil
}

// value consumes a cell that has just started, and returns what it holds.
func (s *sheetText) value(cell xml.StartElement) (_ string, err error) {
	if s.cell, err = appendText(s.cell[:0], s.xml); err != nil || len(s.cell) == 0 {
		return "", err
	}
	if attribute(cell, "t") != "s" {
		return unescape(string(s.cell)), nil
	}
	ends := s.book.sharedEnds
	i, err := strconv.Atoi(string(bytes.TrimSpace(s.cell)))
	if err != nil || i < 0 || i >= len(ends) {
		return "", fmt.Errorf("a cell refers to the string %s, which is missing", input.Quote(string(s.cell)))
	}
	start := uint32(0)
	if i > 0 {
		start = ends[i-1]
	}
	return unescape(string(s.book.shared[start:ends[i]])), nil
}

// nextStart goes on to the start of an element. It returns io.EOF at the end of the part, or of the element within.
func nextStart(d *xml.Decoder, name, within string) (xml.StartElement, error) {
	for {
		token, err := d.Token()
		if err != nil {
			return xml.StartElement{}, err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			return start, nil
		}
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == within {
			return xml.StartElement{}, io.EOF
		}
	}
}

func attribute(start xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// appendText consumes a cell or a shared string that has just started, and appends its
// value or its runs of text. It leaves out a formula, and the phonetic reading of Japanese.
func appendText(text []byte, d *xml.Decoder) ([]byte, error) {
	inText := false
	for depth := 1; depth > 0; {
		token, err := d.Token()
		switch token := token.(type) {
		case xml.StartElement:
			if token.Name.Local == "rPh" {
				err = d.Skip()
				break
			}
			inText = token.Name.Local == "t" || token.Name.Local == "v"
			depth++
		case xml.EndElement:
			inText = false
			depth--
		case xml.CharData:
			if inText {
				text = append(text, token...)
			}
		}
		if err != nil {
			return text, err
		}
	}
	return text, nil
}

// escaped matches how a workbook stores a character that XML cannot hold, such as _x000D_.
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(match string) string {
		code, _ := strconv.ParseUint(match[2:6], 16, 16)
		return string(rune(code))
	})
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
