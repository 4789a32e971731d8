package edgelist

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// maxTitle is how many lines of title may stand above a header.
const maxTitle = 8

// The usual headers of an arc's source, of its target, and of either.
var (
	sourceNames = regexp.MustCompile(`^(source|src|from|tail|sender|origin)` + endSuffix)
	targetNames = regexp.MustCompile(`^(target|tgt|dst|dest|destination|to|head|receiver|recipient)` + endSuffix)
	nodeNames   = regexp.MustCompile(`^((node|vertex|user|id|person|actor|name|author|account|v)(id)?[12ab]?(id)?|` +
		`[uvij]|start|end|ego|alter|follower|followee|followed|following|friend|influencer|influenced)$`)
)

const endSuffix = `(node|vertex|user)?(id|name)?$`

func indexOf(header []string, names *regexp.Regexp) int {
	return slices.IndexFunc(header, func(cell string) bool { return names.MatchString(table.HeaderKey(cell)) })
}

// readHeader returns how many of the first rows are not arcs.
func (r *reader) readHeader(rows []*row, whole bool) (skip int, err error) {
	if r.declared.matrixMarket {
		return 1, r.takeSizeLine(rows[0])
	}
	if r.opts.Header == "no" {
		return 0, nil
	}
	at := findHeader(rows)
	if at < 0 {
		if taken, err := r.tryCounts(rows, whole); taken || err != nil {
			return 1, err
		}
		if r.opts.Header == "" {
			if !rows[0].numeric() {
				r.first = rows[0]
			}
			return 0, nil
		}
		at = 0
	}
	h := rows[at]
	// Where blanks separate, a name with a space in it shifts the header's cells.
	aligned := r.separator != table.Blanks || at+1 == len(rows) || len(h.cells) == len(rows[at+1].cells)
	if len(h.cells) >= 2 && aligned {
		r.header = h.cells
	}
	switch {
	case r.opts.Header == "yes" && at == 0: // as the user said
	case at == 0:
		r.notef("line %d (%s) was taken for a header; if it is an arc, "+sayNoHeader, h.line, h)
	default:
		r.notef("line %d (%s) was taken for a header, and the lines above it for a title; if they are arcs, "+sayNoHeader,
			h.line, h)
	}
	return at + 1, nil
}

// findHeader returns the index of the last row before the arcs, or -1.
func findHeader(rows []*row) int {
	if slices.Equal(rows[0].cells, GuardedHeader) {
		return 0 // even if a node is called source
	}
	arcs := body(rows)
	top := rows[:min(len(rows), maxTitle+1)]
	likeArc := func(r *row) bool { return resembles(r, arcs) }
	for i, h := range top {
		if namesColumns(h, rows[i+1:]) && !slices.ContainsFunc(top[:i], likeArc) {
			return i
		}
	}
	// Failing that, a header has words where the arcs have numbers.
	at := -1
	for i, h := range top[:len(top)-1] {
		if resembles(h, rows[max(i+1, len(rows)-len(arcs)):]) || recurs(h, rows[i+1:]) {
			break
		}
		at = i
	}
	return at
}

// namesColumns reports whether h has the usual names of an arc's two ends, and
// they are not nodes of the rows below.
func namesColumns(h *row, below []*row) bool {
	known := 0
	for _, cell := range h.cells {
		key := table.HeaderKey(cell)
		if sourceNames.MatchString(key) || targetNames.MatchString(key) || nodeNames.MatchString(key) {
			known++
		}
	}
	if known < 2 || recurs(h, below) {
		return false
	}
	// Nodes may well be called user1 and user2, among others like them.
	return indexOf(h.cells, sourceNames) >= 0 || !slices.ContainsFunc(below, func(r *row) bool {
		return stem(r.cells[0]) != "" && stem(r.cells[0]) == stem(h.cells[0]) && !slices.Equal(r.cells, h.cells)
	})
}

// stem returns an id without the digits at its end.
func stem(id string) string { return strings.TrimRight(id, "0123456789") }

// recurs reports whether one of the first two cells of h is a node in other rows.
func recurs(h *row, rows []*row) bool {
	ends := h.cells[:min(2, len(h.cells))]
	return slices.ContainsFunc(rows, func(r *row) bool {
		return len(r.cells) >= 2 && !slices.Equal(r.cells, h.cells) && slices.ContainsFunc(ends, func(end string) bool {
			return !digits.Only(end) && (end == r.cells[0] || end == r.cells[1])
		})
	})
}

// resembles reports whether r could be one of arcs. It cannot if it has only
// words in the columns where they have numbers, or if it is a lone phrase.
func resembles(r *row, arcs []*row) bool {
	if len(r.cells) < 2 || !slices.ContainsFunc(r.cells[1:], func(cell string) bool { return cell != "" }) {
		return isNumber(r.cells[0]) // then it is a broken arc, and no title
	}
	numeric, agreeing := 0, 0
	for c, cell := range r.cells {
		numbers := count(arcs, func(a *row) bool { return c < len(a.cells) && isNumber(a.cells[c]) })
		if 10*numbers < 9*len(arcs) {
			continue
		}
		numeric++
		if isNumber(cell) {
			agreeing++
		}
	}
	pandasIndex := len(r.cells) > 2 && slices.Equal(r.cells[:3], []string{"", "0", "1"})
	return !pandasIndex && (numeric == 0 || agreeing > 0)
}

// otherFormats matches the first line of files that would otherwise be misread.
var otherFormats = []struct {
	name    string
	opening *regexp.Regexp
}{
	{"XML or a web page", regexp.MustCompile(`(?i)^<(\?xml|!doctype|html|graphml|gexf)`)},
	{"JSON", regexp.MustCompile(`^(\{|\[\s*(\[|\{|$))`)},
	{"a Pajek file", regexp.MustCompile(`(?i)^\*(vertices|network)`)},
	{"a GML or DOT file", regexp.MustCompile(`^(Creator\s+"|(strict\s+)?(di)?graph\s*($|\[|(\S+\s*)?\{))`)},
	{"a DIMACS file", regexp.MustCompile(`^(c( .*)?\n)*p\s+(edges?|col|sp|max|min|tw)\s+\d+\s+\d+`)},
}

func (r *reader) refuseOtherFormats(rows []*row) error {
	const examined = 50 // rows
	end := rows[min(len(rows), examined)-1].end
	top := strings.ReplaceAll(strings.TrimSpace(string(r.text[:end])), "\r", "")
	line, _, _ := strings.Cut(top, "\n")
	for _, format := range otherFormats {
		if format.opening.MatchString(line) || format.opening.MatchString(top) {
			return r.errorf(0, "this is %s, not a list of arcs; export it with two node ids on each line", format.name)
		}
	}
	return nil
}
