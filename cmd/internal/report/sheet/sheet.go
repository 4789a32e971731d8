// Package sheet writes CSV files that are safe to open in a spreadsheet.
package sheet

import (
	"bufio"
	"io"
	"iter"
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
	isASCII := IsASCII(strings.Join(columns, ""))
	for _, row := range rows {
		isASCII = isASCII && !slices.ContainsFunc(row, func(c Cell) bool { return !IsASCII(c.field) })
	}
	return Stream(w, columns, isASCII, slices.Values(rows))
}

// IsASCII reports whether s needs no byte-order mark.
func IsASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

// Stream is Write for a table that is too large to hold. The caller says whether it is all ASCII.
func Stream(w io.Writer, columns []string, isASCII bool, rows iter.Seq[[]Cell]) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	if !isASCII {
		_, _ = out.WriteString("\ufeff")
	}
	_, _ = out.WriteString(strings.Join(columns, ",") + "\n")
	for row := range rows {
		line := out.AvailableBuffer()
		for i, cell := range row {
			if i > 0 {
				line = append(line, ',')
			}
			line = append(line, cell.field...)
		}
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return out.Flush()
}
