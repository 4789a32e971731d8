package edgelist

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/input/table"
)

// A claim is what a file says of its own size. Nothing is allocated on its word.
type claim struct {
	line         int // 0 if there is none
	nodes, arcs  uint64
	matrixMarket bool
	konect       bool
}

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
		if line = bytes.TrimSpace(line); len(line) > 0 && !isComment(line) {
			break
		}
		if err := r.readComment(strings.ToLower(string(line))); err != nil {
			return err
		}
		r.text, r.line = r.text[size:], r.line+1
	}
	if r.atEOF || len(r.text) > len(r.buffer)/2 {
		return nil
	}
	return r.fill()
}

func (r *reader) readComment(line string) error {
	words := strings.Fields(strings.TrimLeft(line, "%"))
	switch {
	case len(words) == 0:
	case line[0] == '#':
		r.Symmetric = r.Symmetric || strings.HasPrefix(line, "# undirected graph")
		if m := snapCounts.FindStringSubmatch(line); m != nil {
			return r.setClaim(r.line, m[1], m[2])
		}
	case words[0] == "matrixmarket":
		if !slices.Contains(words, "coordinate") {
			return r.errorf(r.line, "a dense Matrix Market array is not a list of arcs; save it in coordinate form")
		}
		r.claim.matrixMarket, r.Symmetric = true, !slices.Contains(words, "general")
	case words[0] == "bip":
		return r.errorf(r.line, "%s", bipartite)
	case words[0] == "sym", words[0] == "asym":
		r.claim.konect, r.ragged, r.Symmetric = true, true, words[0] == "sym"
	case r.claim.konect && r.claim.line == 0 && len(words) == 3 && digits.Only(words[0]+words[1]+words[2]):
		return r.setClaim(r.line, words[1], words[0])
	}
	return nil
}

const bipartite = "the graph is bipartite, and numbers its two kinds of node alike; give each kind its own prefix, in a plain list of arcs"

func (r *reader) setClaim(line int, nodes, arcs string) error {
	r.claim.line, r.claim.nodes, r.claim.arcs = line, size(nodes), size(arcs)
	if r.claim.nodes > graph.MaxNodes || r.claim.arcs > graph.MaxArcs {
		return r.errorf(line, "the graph is %w: the line claims %.30s nodes and %.30s arcs, and the limits are %d and %d",
			input.ErrTooLarge, nodes, arcs, graph.MaxNodes, int64(graph.MaxArcs))
	}
	return nil
}

// size reads a string of digits, however long.
func size(digits string) uint64 {
	n, err := strconv.ParseUint(digits, 10, 63)
	if err != nil {
		return math.MaxInt64
	}
	return n
}

// takeSizeLine reads Matrix Market's "rows columns entries".
func (r *reader) takeSizeLine(h *row) error {
	if len(h.cells) != 3 || !h.numeric() || !digits.Only(h.cells[2]) {
		return r.errorf(h.line, "expected Matrix Market's rows, columns and entries, not %s", h)
	}
	if err := r.setClaim(h.line, h.cells[0], h.cells[2]); err != nil {
		return err
	}
	if h.cells[0] != h.cells[1] {
		return r.errorf(h.line, "the matrix is not square, so %s", bipartite)
	}
	r.notef("line %d gives the size of a Matrix Market file, and is not an arc", h.line)
	return nil
}

// counts returns the cells of a row that has the shape "n m" or "n n m".
func counts(h *row) (nodes, arcs string, ok bool) {
	cells := h.cells
	for len(cells) > 2 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if !h.numeric() || len(cells) > 3 || len(cells) == 3 && (cells[0] != cells[1] || !digits.Only(cells[2])) {
		return "", "", false
	}
	return cells[0], cells[len(cells)-1], true
}

// tryCounts takes the first row if it is, or may prove to be, the counts of
// nodes and arcs.
func (r *reader) tryCounts(rows []*row, whole bool) (taken bool, err error) {
	h, rest := rows[0], rows[1:]
	nodes, arcs, ok := counts(h)
	if !ok || len(rest) == 0 {
		return false, nil
	}
	ids := map[string]bool{}
	e := evidence{lines: uint64(len(rest))}
	for _, arc := range rest {
		for _, id := range arc.cells[:min(2, len(arc.cells))] {
			if ids[id] = true; digits.Only(id) {
				e.largest = max(e.largest, size(id))
			}
		}
	}
	e.nodes, e.firstIsNode, e.secondIsNode = uint64(len(ids)), ids[nodes], ids[arcs]
	unlike := func(arc *row) bool { return len(arc.cells) != len(h.cells) || !digits.Only(arc.cells[0]) }
	switch {
	case r.opts.Header == "yes" && (size(nodes) < e.nodes || 2*size(arcs) < e.lines):
		return true, nil // a header such as pandas' "0,1"
	case r.opts.Header == "yes", !r.ragged && count(rest, unlike) == len(rest) && size(nodes) >= e.nodes:
		return true, r.takeCounts(h, true)
	case r.claim.line != 0:
		return false, nil // the comments have given the counts
	case size(nodes) > graph.MaxNodes && e.largest < graph.MaxNodes/100 && !e.firstIsNode && count(rest, (*row).numeric) == len(rest):
		return true, fmt.Errorf("%w; if it is an arc, pass --header no", r.setClaim(h.line, nodes, arcs)) // no id is anywhere near
	case whole:
		return r.judgeCounts(h, e)
	case size(nodes) >= e.nodes && 2*size(arcs) >= e.lines && size(arcs) <= graph.MaxArcs && 2*size(arcs) >= min(size(nodes), graph.MaxNodes)/8:
		r.heldBack = h
		return true, nil
	}
	return false, nil
}

// evidence describes all of a file but its first row.
type evidence struct {
	lines, nodes, largest     uint64
	firstIsNode, secondIsNode bool // of the first row's two numbers
}

// judgeCounts takes the first row for the counts if they fit the rest of the file.
func (r *reader) judgeCounts(h *row, e evidence) (taken bool, err error) {
	nodes, arcs, _ := counts(h)
	n, m := size(nodes), size(arcs)
	const few = 10 // among fewer nodes or lines, numbers fit by chance
	nodesFit := n == e.nodes || n > e.nodes && n >= e.largest
	switch {
	case m == e.lines && (n == e.nodes || nodesFit && (e.lines >= few || n > graph.MaxNodes)):
		return true, r.takeCounts(h, e.lines >= few && (!e.firstIsNode || !e.secondIsNode))
	case e.nodes < few || e.secondIsNode:
	case n == e.nodes && (m == 2*e.lines || 2*m == e.lines || m > e.largest),
		nodesFit && m > max(n+1, e.lines) && n <= graph.MaxNodes && m <= graph.MaxArcs && 2*e.largest >= n:
		return true, r.takeCounts(h, false)
	}
	if nodesFit && (m == e.lines || !e.firstIsNode && !e.secondIsNode && m > e.lines) && e.lines > 1 {
		r.warnf("line %d (%s) was read as an arc; if it gives the counts of nodes and arcs, pass --header yes", h.line, h)
	}
	return false, nil
}

func (r *reader) takeCounts(h *row, sure bool) error {
	report := r.notef
	if !sure {
		report = r.warnf
	}
	report("line %d (%s) was taken for the counts of nodes and arcs; if it is an arc, pass --header no", h.line, h)
	nodes, arcs, _ := counts(h)
	return r.setClaim(h.line, nodes, arcs)
}

// settleHeldBack decides about a first row that was held back.
func (r *reader) settleHeldBack() error {
	h := r.heldBack
	if h == nil {
		return nil
	}
	nodes, arcs, _ := counts(h)
	taken, err := r.judgeCounts(h, evidence{
		lines: uint64(r.Lines), nodes: uint64(r.Edges.Names.Len()), largest: r.nodes.largest,
		firstIsNode: r.nodes.has(size(nodes)), secondIsNode: r.nodes.has(size(arcs)),
	})
	if taken || err != nil {
		return err
	}
	cells := make([][]byte, len(h.cells))
	for i, cell := range h.cells {
		cells[i] = []byte(cell)
	}
	if err := r.addRow(cells, h.line); err != nil {
		return r.errorf(h.line, "%w", err)
	}
	return nil
}

// checkClaim compares what was read with what the file said it had.
func (r *reader) checkClaim() error {
	c, lines, nodes := r.claim, uint64(r.Lines), uint64(r.Edges.Names.Len())
	switch {
	case c.line == 0:
	case c.matrixMarket && lines < c.arcs:
		return r.errorf(c.line, "%w: it claims %d entries and has %d; download or copy it again", input.ErrCutOff, c.arcs, lines)
	case c.matrixMarket && (lines > c.arcs || r.nodes.largest > c.nodes):
		return r.errorf(c.line, "the file claims %d entries among %d nodes, but has %d with ids up to %d; mend the line", c.arcs, c.nodes, lines, r.nodes.largest)
	case lines != c.arcs && lines != 2*c.arcs && (2*lines != c.arcs || nodes != c.nodes): // an edge may count as one arc or two
		r.warnf("line %d claims %d arcs, but the file has %d; is it cut off, or was it edited?", c.line, c.arcs, lines)
	case nodes < c.nodes:
		r.notef("line %d claims %d nodes; the %d that are in no arc were left out", c.line, c.nodes, c.nodes-nodes)
	}
	return nil
}
