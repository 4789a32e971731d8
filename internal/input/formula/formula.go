// Package formula keeps text in a CSV file from being run by a spreadsheet, in a
// way that a reader can undo.
package formula

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Opens reports whether text opens like a formula, once what is invisible is passed over.
func Opens(text string) bool {
	visible := strings.TrimLeftFunc(text, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) })
	first, _ := utf8.DecodeRuneInString(visible)
	return strings.ContainsRune("=+-@＝＋－＠", first)
}

// Guard puts an apostrophe before text that opens like a formula. Text that looks
// guarded already gets another, so that no two texts become the same.
func Guard(text string) string {
	if Opens(strings.TrimLeft(text, "'")) {
		return "'" + text
	}
	return text
}

// Unguard undoes [Guard].
func Unguard(text string) string {
	if Opens(strings.TrimLeft(text, "'")) {
		return strings.TrimPrefix(text, "'")
	}
	return text
}
