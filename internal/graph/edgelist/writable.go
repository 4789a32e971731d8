package edgelist

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input/formula"
)

// GuardedHeader is the header of the edge lists that this program writes. Under
// it, ids have been through [formula.Guard].
var GuardedHeader = []string{"source", "target", "weight"}

// CanHold reports whether an id, guarded and in quotes, is read back as it was.
func CanHold(id string) bool {
	guarded := formula.Guard(id)
	// A tab, even in quotes, could be taken for the file's separator.
	if id == "" || intake.CheckID([]byte(guarded)) != nil || strings.ContainsFunc(id, unicode.IsControl) {
		return false
	}
	return strings.TrimFunc(guarded, isPadding) == guarded
}

// isPadding reports whether a table's reader trims r from the ends of a cell.
func isPadding(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("\ufeff\u200b", r) }

// unguard returns the id that a cell stands for, and notes the first that differs.
func (r *reader) unguard(cell []byte, line int) []byte {
	if cell[0] != '\'' || !slices.Equal(r.header, GuardedHeader) {
		return cell
	}
	id := formula.Unguard(string(cell))
	if len(id) < len(cell) && !r.unguarded {
		r.unguarded = true
		r.Notef("ids such as %q on line %d were read without the apostrophe that guards them from spreadsheets",
			cell, line)
	}
	return []byte(id)
}
