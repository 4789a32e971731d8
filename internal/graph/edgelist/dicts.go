package edgelist

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// networkx ends each line of an edge list with the edge's attributes, as in
// {'weight': 2}. Each key becomes a column, in place of the dictionary's.

// maxKeys is how many keys become columns.
const maxKeys = 100

// isDict reports whether a cell is a dictionary with text for keys, unlike an id in braces.
func isDict[T string | []byte](cell T) bool {
	n := len(cell)
	return n >= 2 && cell[0] == '{' && cell[n-1] == '}' && (n == 2 || cell[1] == '\'' || cell[1] == '"')
}

// cutDict cuts a line before a dictionary that ends it, and returns the separator
// between. The dictionary is nil if there is none.
func cutDict(line []byte) (before, dict []byte, separator byte) {
	line = bytes.TrimRight(line, " \t")
	for at := 1; at < len(line); at++ {
		if line[at] != '{' || !isDict(line[at:]) {
			continue
		}
		before = bytes.TrimRight(line[:at], " ")
		if last := len(before) - 1; last >= 0 && bytes.IndexByte([]byte("\t,;|"), before[last]) >= 0 {
			return before[:last], line[at:], before[last]
		}
		if len(before) < at {
			return before, line[at:], table.Blanks
		}
	}
	return line, nil, 0
}

// findBareDicts reports whether some of the first lines end in a dictionary, and after which separator.
func (r *reader) findBareDicts() (separator byte, found bool) {
	text := r.text
	for range sampleRows {
		line, size := table.FirstLine(text, r.atEOF)
		if _, dict, separator := cutDict(line); dict != nil && !isComment(line) && line[0] != '{' && line[0] != '[' {
			return separator, true
		}
		text = text[size:]
	}
	return 0, false
}

// refuseOddDicts knows networkx's files in which a dictionary does not follow two ids.
func (r *reader) refuseOddDicts(rows []*row) error {
	for _, row := range rows {
		ids := len(row.cells) - 1
		switch {
		case !isDict(row.cells[ids]):
		case ids == 1:
			return r.refuse("a multiline adjacency list from networkx")
		case ids > 2 && r.separator == table.Blanks && !isNumber(row.cells[2]):
			return r.Errorf(row.line, "this is an edge list from networkx whose ids hold spaces, so %s could be cut anywhere; "+
				"write it again with delimiter=\"\\t\", or as GraphML", row)
		}
	}
	return nil
}

// eachEntry visits a dictionary's keys and values, without their quotes, and reports whether it is well formed.
func eachEntry(dict []byte, visit func(key, value []byte)) bool {
	for rest := bytes.TrimSpace(dict[1 : len(dict)-1]); len(rest) > 0; {
		key, after, found := cutOutside(rest, ':')
		if !found {
			return false
		}
		var value []byte
		value, rest, _ = cutOutside(after, ',')
		if _, inner, isCall := bytes.Cut(value, []byte("(")); isCall && bytes.HasPrefix(value, []byte("np.")) {
			value = bytes.TrimSuffix(inner, []byte(")")) // np.float64(0.5)
		}
		visit(bytes.Trim(key, `'"`), bytes.Trim(value, `'"`))
	}
	return true
}

// cutOutside is [bytes.Cut] at a mark that is outside all quotes and brackets. It trims both parts.
func cutOutside(text []byte, mark byte) (before, after []byte, found bool) {
	var quote byte
	depth := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == mark && depth == 0:
			return bytes.TrimSpace(text[:i]), bytes.TrimSpace(text[i+1:]), true
		}
	}
	return bytes.TrimSpace(text), nil, false
}

// spreadSampledDicts gives each key of the dictionaries in a table's last column a column of its own.
func (r *reader) spreadSampledDicts(t *intake.Table) {
	last := r.width - 1
	hasDict := func(cells []string) bool { return len(cells) == r.width && isDict(cells[last]) }
	if last < 2 || !slices.ContainsFunc(t.Rows, hasDict) {
		return
	}
	r.keys, r.ragged = []string{}, true
	for i, cells := range t.Rows {
		if !hasDict(cells) {
			continue
		}
		spread := slices.Clone(cells[:last])
		eachEntry([]byte(cells[last]), func(key, value []byte) {
			at := slices.Index(r.keys, string(key))
			if at < 0 && len(r.keys) < maxKeys {
				at, r.keys = len(r.keys), append(r.keys, string(key))
			}
			spread = append(spread, make([]string, last+len(r.keys)-len(spread))...)
			if at >= 0 {
				spread[last+at] = string(value)
			}
		})
		t.Rows[i] = spread
	}
	t.Header = append(t.Header[:last], r.keys...)
}

// spreadDict returns a row with the values of r.keys in place of its dictionary.
func (r *reader) spreadDict(cells [][]byte) ([][]byte, error) {
	last := r.width - 1
	if len(cells) <= last || len(cells[last]) == 0 {
		return cells, nil
	}
	r.spread = append(r.spread[:0], cells[:last]...)
	needed := false
	for key := range r.keys {
		r.spread, needed = append(r.spread, nil), needed || r.Needs(last+key)
	}
	take := func(key, value []byte) {
		if at := slices.IndexFunc(r.keys, func(known string) bool { return known == string(key) }); at >= 0 {
			r.spread[last+at] = value
		}
	}
	if !isDict(cells[last]) || needed && !eachEntry(cells[last], take) {
		return nil, fmt.Errorf("expected attributes such as {'weight': 2}, not %s", input.Quote(string(cells[last])))
	}
	return r.spread, nil
}
