// Package sheet writes CSV files that are safe to open in a spreadsheet.
package sheet

import (
	"bytes"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Cell is one field, ready to be written. The zero Cell is empty.
type Cell struct{ field string }

// Text returns a cell that a spreadsheet does not run as a formula. Text that
// opens like one gets an apostrophe in front. The cell is always quoted, so that
// a program that also splits at semicolons or tabs keeps it whole.
func Text(s string) Cell {
	if s == "" {
		return Cell{}
	}
	s = strings.ToValidUTF8(s, "\ufffd")
	visible := strings.TrimLeftFunc(s, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) })
	first, _ := utf8.DecodeRuneInString(visible)
	if strings.ContainsRune("=+-@＝＋－＠", first) {
		s = "'" + s
	}
	return Cell{`"` + strings.ReplaceAll(s, `"`, `""`) + `"`}
}

// Number returns x with every digit that it has, or an empty cell if x is not
// finite.
func Number(x float64) Cell {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return Cell{}
	}
	return Cell{strconv.FormatFloat(x, 'g', -1, 64)}
}

// Int returns a whole number.
func Int[N int | int32 | int64](n N) Cell { return Cell{strconv.FormatInt(int64(n), 10)} }

// Bool returns true or false.
func Bool(b bool) Cell { return Cell{strconv.FormatBool(b)} }

// Write writes a table whose column names need no quoting. It starts with a
// byte-order mark only if it is not all ASCII, as Excel needs one to read UTF-8.
func Write(w io.Writer, columns []string, rows [][]Cell) error {
	const mark = "\ufeff"
	out := bytes.NewBufferString(mark + strings.Join(columns, ",") + "\n")
	for _, row := range rows {
		for i, cell := range row {
			if i > 0 {
				out.WriteByte(',')
			}
			out.WriteString(cell.field)
		}
		out.WriteByte('\n')
	}
	if !slices.ContainsFunc(out.Bytes()[len(mark):], func(b byte) bool { return b >= utf8.RuneSelf }) {
		out.Next(len(mark))
	}
	_, err := out.WriteTo(w)
	return err
}
