package edgelist

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// snapCounts matches SNAP's "# Nodes: 7115 Edges: 103689".
var snapCounts = regexp.MustCompile(`(?i)^#\s*nodes:?\s*(\d+)[\s,;]+edges:?\s*(\d+)`)

// comments is what is known of a file's comments.
type comments struct {
	last     string       // of those at the top, without its mark; it may name the columns
	likeRows intake.Tally // those that could be rows whose first id starts with # or %
}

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
		if len(line) > 0 {
			r.comments.last = string(bytes.TrimLeft(line, "#% \t"))
		}
		if couldBeRow(line) {
			r.comments.likeRows.Add(r.line)
		}
		r.text, r.line = r.text[size:], r.line+1
	}
	return r.fillLines()
}

// couldBeRow reports whether a comment at the top opens like a hashtag, and has a second cell.
// A header, and the command that networkx puts there, are no rows.
func couldBeRow(line []byte) bool {
	if len(line) <= 2 || !startsLikeHashtag(line) {
		return false
	}
	cells := strings.FieldsFunc(string(line[1:]), func(c rune) bool { return strings.ContainsRune(" \t,;|", c) })
	if len(cells) < 2 || intake.NamesNode(cells[0]) && intake.NamesNode(cells[1]) {
		return false
	}
	isCommand := strings.HasSuffix(cells[0], ".py") || strings.ContainsAny(cells[0], `/\`)
	isSentence := len(cells) > 2 && !bytes.ContainsAny(line, "\t,;|{") && !isNumber(cells[2])
	return !isCommand && !isSentence
}

// checkComments speaks of the comments that could be rows.
func (r *reader) checkComments() error {
	const skipped = "lines that start with # or %% were skipped as comments (%d, first on line %d); " +
		"put quotes around ids that start so"
	switch like := r.comments.likeRows; {
	case like.Count > 0 && r.Lines == 0:
		return r.Errorf(0, "the file has no arcs, as "+skipped, like.Count, like.First)
	case like.Count > 0 && r.HasWords():
		r.Warnf(skipped, like.Count, like.First)
	}
	return nil
}

// readComment knows the comments of SNAP, which start with #, and of Matrix
// Market and KONECT, which start with %. The line is in lower case.
func (r *reader) readComment(line string) error {
	words := strings.Fields(strings.TrimLeft(line, "%"))
	threeNumbers := len(words) == 3 && digits.Only(strings.Join(words, ""))
	switch {
	case len(words) == 0:
	case line[0] == '#':
		if strings.HasPrefix(line, "# undirected graph") {
			r.SayUndirected()
		}
		if strings.HasPrefix(line, "# gmt ") && r.line == 2 { // as networkx dates no other file
			r.declared.adjacencyList = true
		}
		if m := snapCounts.FindStringSubmatch(line); m != nil {
			return r.declare(r.line, m[1], m[2])
		}
	case words[0] == "matrixmarket":
		if !slices.Contains(words, "coordinate") {
			return r.Errorf(r.line, "a dense Matrix Market array is not a list of arcs; save it in coordinate form")
		}
		r.declared.matrixMarket = true
		if !slices.Contains(words, "general") {
			r.SayUndirected()
		}
	case words[0] == "bip":
		return r.Errorf(r.line, "%s", bipartite)
	case words[0] == "sym", words[0] == "asym":
		r.declared.konect = true
		r.ragged = true
		if words[0] == "sym" {
			r.SayUndirected()
		}
	case r.declared.konect && r.declared.line == 0 && threeNumbers: // arcs, rows and columns
		return r.declare(r.line, words[1], words[0])
	}
	return nil
}
