package edgelist

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/tapdip/tapdip/internal/input"
)

// warnOfOddities mentions what was read as written, but may not have been meant.
func (r *reader) warnOfOddities() {
	r.Warnings = append(r.Warnings, r.file.Warnings()...)
	n := &r.nodes
	if r.first != nil && r.Lines > 2 && !n.firstRecurs {
		r.warnf("line %d (%s) was read as an arc, but its nodes occur nowhere else; if it is a header, "+sayHeader,
			r.first.line, r.first)
	}
	hasWords := n.words.count > 0
	if hasWords && r.hashRows.count > 0 {
		r.warnf("lines that start with # or %% were skipped as comments (%d, first on line %d); "+
			"put quotes around ids that start so", r.hashRows.count, r.hashRows.first)
	}
	mostlyNumbers := 5*n.words.count <= r.Edges.Names.Len()
	if hasWords && mostlyNumbers {
		r.warnf("most ids are numbers, but not %s on line %d (%d such in all); is that line an arc?",
			input.Quote(n.firstWord), n.words.first, n.words.count)
	}
	mostLongAreRound := n.long >= 4 && 5*n.longRound >= 4*n.long
	if mostLongAreRound {
		r.warnf("the long ids end in zeros after their 15th digit, as if a spreadsheet had rounded them, " +
			"which merges nodes; export them again as text")
	}
	if a, b := n.lookalikes(); a != "" {
		r.warnf("the ids %+q and %+q were read as two nodes; if they are one, spell them alike", a, b)
	}
}

// lookalikes returns two ids that differ only in letter case, in how their
// accents are composed, or as 12 does from 12.0.
func (t *nodeTable) lookalikes() (a, b string) {
	const examined = 1 << 16 // a habit of spelling shows early
	if t.words.count == 0 {
		return "", ""
	}
	seen := map[string]string{}
	for node := range uint32(min(t.edges.Names.Len(), examined)) {
		id := t.edges.Names.Name(node)
		key := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(id)), ".0")
		if other, ok := seen[key]; ok {
			return other, id
		}
		seen[key] = id
	}
	return "", ""
}
