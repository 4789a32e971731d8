package archive

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// escape matches the ways in which tools spell a character in ASCII: R's
// <U+C6D0>, JSON's and Python's \uc6d0 and \U0001f600, and the \xec of Python's bytes.
var (
	escape  = regexp.MustCompile(`<U\+[[:xdigit:]]{4,8}>|\\u[[:xdigit:]]{4}|\\U[[:xdigit:]]{8}|\\x[[:xdigit:]]{2}`)
	escapes = regexp.MustCompile(`(?:` + escape.String() + `)+`)
)

// unescape returns text with the characters that its escapes stand for.
func unescape(text string) string {
	if !strings.Contains(text, `\`) && !strings.Contains(text, "<U+") {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var raw []byte
		var units []uint16 // JSON needs two for an emoji
		for _, one := range escape.FindAllString(run, -1) {
			n, _ := strconv.ParseUint(strings.Trim(one, `<>\+Uux`), 16, 32)
			switch {
			case one[1] == 'x':
				raw = append(raw, byte(n))
			case n <= 0xffff:
				units = append(units, uint16(n))
			default:
				units = utf16.AppendRune(units, rune(n))
			}
		}
		return strings.ToValidUTF8(string(raw), " ") + string(utf16.Decode(units))
	})
}
