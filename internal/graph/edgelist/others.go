package edgelist

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// This file knows the formats that are not read, and would otherwise be misread.

// otherFormats has a pattern for how each opens.
var otherFormats = []struct{ name, opening string }{
	{"a web page, or XML that is neither GraphML nor GEXF", `(?i)^<(\?xml|!doctype|html|graph\b)`},
	{"JSON", `^(\{\s*("|\}|$)|\[\s*(\[|\{|$))`},
	{"a printed Python list or dictionary", `^(\[\(|\{('|\d+:))`},
	{"a list of printed pairs, with brackets around each", `^[(\[][^()\[\]\n]+,[^()\[\]\n]+[)\]],?$`},
	{"a DOT file", `^(strict\s+)?(di)?graph\s*($|(\S+\s*)?\{)`},
	{"a DIMACS file", `^(c( .*)?\n)*p\s+(edges?|col|sp|max|min|tw)\s+\d+\s+\d+`},
	{"a GDF file", `(?i)^(node|edge)def>`},
	{"a UCINET DL file", `(?i)^dl[\s,]+n[rm]?\s*=?\s*\d`},
	{"a Netdraw VNA file", `(?i)^\*(node|tie) (data|properties)`},
	{"a LEDA file", `^LEDA\.GRAPH`},
	{"a Tulip file", `^\(tlp\s`},
	{"a graph6 or sparse6 file", `^>>(di)?(graph|sparse)6<<`},
}

func (r *reader) refuseOtherFormats(rows []*row) error {
	const examined = 50 // rows
	end := rows[min(len(rows), examined)-1].end
	top := strings.ReplaceAll(strings.TrimSpace(string(r.text[:end])), "\r", "")
	if top == "" || isDigit(top[0]) {
		return nil // which spares most files the patterns
	}
	line, _, _ := strings.Cut(top, "\n")
	for _, format := range otherFormats {
		if opening := regexp.MustCompile(format.opening); opening.MatchString(line) || opening.MatchString(top) {
			return r.refuse(format.name)
		}
	}
	return nil
}

func (r *reader) refuse(format string) error {
	return r.Errorf(0, "this is %s, not a list of arcs; export it with two node ids on each line, "+
		"or as GraphML, GEXF, GML or Pajek", format)
}

// isLGL reports whether text has lines "# node", each with that node's neighbours
// below it, one to a line and perhaps with a weight. An edge list with comments
// such as "# 2024" between its parts has few of them, and its rows do not name those.
func isLGL(text []byte, atEOF bool) bool {
	heads := map[string]bool{}
	var head string
	var neighbours []string
	for range sampleRows * 5 {
		line, size := table.FirstLine(text, atEOF)
		if size == 0 {
			break
		}
		text = text[size:]
		switch cells := bytes.Fields(line); {
		case len(cells) == 0:
		case len(cells) == 2 && string(cells[0]) == "#":
			head = string(cells[1])
			heads[head] = true
		case head == "" || len(cells) > 2 || len(cells) == 2 && !isNumber(string(cells[1])), string(cells[0]) == head:
			return false
		default:
			neighbours = append(neighbours, string(cells[0]))
		}
	}
	named := 0
	for _, id := range neighbours {
		if heads[id] {
			named++
		}
	}
	const manyParts = 50 // at the top of a large file, few neighbours have had their own line yet
	return len(heads) >= manyParts || len(heads) >= 2 && named > 0 && 4*named >= min(len(neighbours), len(heads))
}

// isTransposed reports whether the rows are the few long ones of an array with an
// arc in each column: sources, targets, and perhaps weights or a header.
func isTransposed(rows []*row, whole bool) bool {
	const leastWidth, mostRows = 5, 4
	width := len(rows[len(rows)-1].cells)
	if !whole || len(rows) < 2 || len(rows) > mostRows || width < max(leastWidth, 2*len(rows)) {
		return false
	}
	if count(rows, func(r *row) bool { return len(r.cells) == width }) < len(rows) {
		return false
	}
	// In a table of arcs with many columns, rows share values in the same column. Here they do so across columns.
	for i, sources := range rows[:len(rows)-1] {
		targets, crossings := rows[i+1].cells, 0
		ids := map[string]bool{}
		for _, id := range sources.cells {
			ids[id] = true
		}
		for column, id := range targets {
			if ids[id] && id != sources.cells[column] {
				crossings++
			}
		}
		if 3*crossings >= width || width >= 2*leastWidth && oneKind(sources.cells) && oneKind(targets) {
			return true
		}
	}
	return false
}

// oneKind reports whether cells are all whole numbers, or all words.
func oneKind(cells []string) bool {
	notWhole := func(cell string) bool { return !digits.Only(cell) }
	return !slices.ContainsFunc(cells, notWhole) || !slices.ContainsFunc(cells, isNumber) && !slices.Contains(cells, "")
}
