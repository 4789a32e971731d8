package edgelist

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// snapCounts matches SNAP's "# Nodes: 7115 Edges: 103689".
var snapCounts = regexp.MustCompile(`(?i)^#\s*nodes:?\s*(\d+)[\s,;]+edges:?\s*(\d+)`)

// readComments consumes the comments at the top, and takes in what they say.
func (r *reader) readComments() error {
	for len(r.text) > 0 || !r.atEOF {
		line, size := table.FirstLine(r.text, r.atEOF)
		if size == 0 {
			if err := r.fill(); err != nil {
				return err
			}
			continue
		}
		line = bytes.TrimSpace(line)
		if len(line) > 0 && !isComment(line) {
			break
		}
		if err := r.readComment(strings.ToLower(string(line))); err != nil {
			return err
		}
		r.text, r.line = r.text[size:], r.line+1
	}
	// The layout is judged from the buffer, so it must be at least half full.
	if r.atEOF || len(r.text) > len(r.buffer)/2 {
		return nil
	}
	return r.fill()
}

// readComment knows the comments of SNAP, which start with #, and of Matrix
// Market and KONECT, which start with %. The line is in lower case.
func (r *reader) readComment(line string) error {
	words := strings.Fields(strings.TrimLeft(line, "%"))
	threeNumbers := len(words) == 3 && digits.Only(strings.Join(words, ""))
	switch {
	case len(words) == 0:
	case line[0] == '#':
		r.Symmetric = r.Symmetric || strings.HasPrefix(line, "# undirected graph")
		if m := snapCounts.FindStringSubmatch(line); m != nil {
			return r.declare(r.line, m[1], m[2])
		}
	case words[0] == "matrixmarket":
		if !slices.Contains(words, "coordinate") {
			return r.errorf(r.line, "a dense Matrix Market array is not a list of arcs; save it in coordinate form")
		}
		r.declared.matrixMarket = true
		r.Symmetric = !slices.Contains(words, "general")
	case words[0] == "bip":
		return r.errorf(r.line, "%s", bipartite)
	case words[0] == "sym", words[0] == "asym":
		r.declared.konect = true
		r.ragged = true
		r.Symmetric = words[0] == "sym"
	case r.declared.konect && r.declared.line == 0 && threeNumbers: // arcs, rows and columns
		return r.declare(r.line, words[1], words[0])
	}
	return nil
}
