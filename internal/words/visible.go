package words

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Visible spells out what a page, a terminal or XML cannot hold: bytes that are not
// UTF-8, and control characters other than tabs and line ends. They become \xff or \u0085.
func Visible(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, isUnfit) {
		return s
	}
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case size == 1 && (r == utf8.RuneError || isUnfit(r)):
			fmt.Fprintf(&out, `\x%02x`, s[0])
		case isUnfit(r):
			fmt.Fprintf(&out, `\u%04x`, r)
		default:
			out.WriteRune(r)
		}
		s = s[size:]
	}
	return out.String()
}

func isUnfit(r rune) bool {
	return unicode.IsControl(r) && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
}
