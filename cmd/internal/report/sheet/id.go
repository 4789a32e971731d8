package sheet

import (
	"regexp"
	"strings"

	"github.com/tapdip/tapdip/internal/words"
)

// rewritten matches what a spreadsheet takes for a number, a date or a truth value.
var rewritten = regexp.MustCompile(`(?i)^([.,$(]?[0-9]|(true|false)$|` +
	`(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ -]?[0-9]+$)`)

// isSmallInteger is true of the numbers that a spreadsheet shows as they were written.
func isSmallInteger(s string) bool {
	const mostDigits = 11
	isDigits := s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
	return isDigits && len(s) <= mostDigits && (s[0] != '0' || s == "0")
}

// ID is Text for a name that must also not be taken for a number or a date, such
// as 007 or an id of 21 digits. Those get an apostrophe in front too. Bytes that
// are not text are spelt out, so that two ids do not come to look the same.
func ID(s string) Cell {
	if s = words.Visible(s); !isSmallInteger(s) && rewritten.MatchString(s) {
		s = "'" + s
	}
	return Text(s)
}
