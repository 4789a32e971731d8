package edgelist

import (
	"fmt"
	"math"
	"strconv"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/digits"
	"github.com/tapdip/tapdip/internal/words"
)

// A declaration is what a file says of its own size and format. Nothing is
// allocated on its word.
type declaration struct {
	line          int // of the counts; 0 if there are none
	nodes, arcs   uint64
	matrixMarket  bool
	konect        bool
	adjacencyList bool
	doubted       bool // the line may be an arc
}

const bipartite = "the graph is bipartite, and numbers its two kinds of node alike; " +
	"give each kind its own prefix, in a plain list of arcs"

// declare records the counts that a line states.
func (r *reader) declare(line int, nodes, arcs string) error {
	r.declared.line, r.declared.nodes, r.declared.arcs = line, parseCount(nodes), parseCount(arcs)
	if r.declared.nodes > graph.MaxNodes || r.declared.arcs > graph.MaxArcs {
		return r.Errorf(line, "the graph is %w: the line claims %.30s nodes and %.30s arcs, and the limits are %d and %d",
			input.ErrTooLarge, nodes, arcs, graph.MaxNodes, int64(graph.MaxArcs))
	}
	return nil
}

// parseCount reads a string of digits, however long.
func parseCount(digits string) uint64 {
	n, err := strconv.ParseUint(digits, 10, 63)
	if err != nil {
		return math.MaxInt64
	}
	return n
}

// takeSizeLine reads Matrix Market's "rows columns entries".
func (r *reader) takeSizeLine(first *row) error {
	if len(first.cells) != 3 || !first.numeric() || !digits.Only(first.cells[2]) {
		return r.Errorf(first.line, "expected Matrix Market's rows, columns and entries, not %s", first)
	}
	if err := r.declare(first.line, first.cells[0], first.cells[2]); err != nil {
		return err
	}
	if first.cells[0] != first.cells[1] {
		return r.Errorf(first.line, "the matrix is not square, so %s", bipartite)
	}
	r.Notef("line %d gives the size of a Matrix Market file, and is not an arc", first.line)
	return nil
}

// Many files open with the counts of their nodes and arcs, "n m", which looks
// like an arc. It is taken for the counts only if it fits the rest of the file.

// counts returns the cells of a row that has the shape "n m" or "n n m".
func counts(first *row) (nodes, arcs string, ok bool) {
	cells := first.cells
	for len(cells) > 2 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	square := len(cells) == 3 && cells[0] == cells[1] && digits.Only(cells[2])
	if !first.numeric() || len(cells) > 2 && !square {
		return "", "", false
	}
	return cells[0], cells[len(cells)-1], true
}

// A census describes the rows after the first.
type census struct {
	lines, nodes uint64
	largest      uint64 // of the ids that are numbers
	nIsNode      bool   // the first row's n is also an id
	mIsNode      bool
}

func takeCensus(rest []*row, n, m string) census {
	c := census{lines: uint64(len(rest))}
	ids := map[string]bool{}
	for _, arc := range rest {
		for _, id := range arc.cells[:min(2, len(arc.cells))] {
			ids[id] = true
			if digits.Only(id) {
				c.largest = max(c.largest, parseCount(id))
			}
		}
	}
	c.nodes, c.nIsNode, c.mIsNode = uint64(len(ids)), ids[n], ids[m]
	return c
}

// tryCounts takes the first of rows if it is, or may prove to be, the counts.
// The rows are the whole file, or a sample from its top.
func (r *reader) tryCounts(rows []*row, whole bool) (taken bool, err error) {
	first, rest := rows[0], rows[1:]
	nodes, arcs, ok := counts(first)
	if !ok || len(rest) == 0 {
		return false, nil
	}
	n, m := parseCount(nodes), parseCount(arcs)
	seen := takeCensus(rest, nodes, arcs)

	largeEnough := n >= seen.nodes && 2*m >= seen.lines // an edge may take two lines
	otherShape := func(arc *row) bool { return len(arc.cells) != len(first.cells) || !digits.Only(arc.cells[0]) }
	unlikeEveryArc := !r.ragged && count(rest, otherShape) == len(rest)
	farAboveEveryID := n > graph.MaxNodes && seen.largest < graph.MaxNodes/100 && !seen.nIsNode &&
		count(rest, (*row).numeric) == len(rest)
	denseEnough := m <= graph.MaxArcs && 2*m >= min(n, graph.MaxNodes)/8
	switch {
	case r.Options.Header == "yes" && !largeEnough:
		return true, nil // a header such as pandas' "0,1"
	case r.Options.Header == "yes", unlikeEveryArc && n >= seen.nodes:
		return true, r.takeCounts(first, true)
	case r.declared.line != 0:
		return false, nil // the comments have given the counts
	case farAboveEveryID:
		return true, fmt.Errorf("%w; if it is an arc, "+sayNoHeader, r.declare(first.line, nodes, arcs))
	case whole:
		return r.judgeCounts(first, seen)
	case largeEnough && denseEnough:
		r.heldBack = first
		return true, nil
	}
	return false, nil
}

// judgeCounts takes the first row for the counts if they fit all the rest.
func (r *reader) judgeCounts(first *row, rest census) (taken bool, err error) {
	const few = 10 // among fewer nodes or lines, numbers fit by chance
	nodes, arcs, _ := counts(first)
	n, m := parseCount(nodes), parseCount(arcs)

	nExact, mExact := n == rest.nodes, m == rest.lines
	nFits := nExact || n > rest.nodes && n >= rest.largest // nodes may be in no arc
	if mExact && (nExact || nFits && (rest.lines >= few || n > graph.MaxNodes)) {
		couldBeArc := rest.nIsNode && rest.mIsNode
		return true, r.takeCounts(first, rest.lines >= few && !couldBeArc)
	}

	// The count of arcs may be of edges, or the file may have been cut.
	mUnlikeID := m == 2*rest.lines || 2*m == rest.lines || m > rest.largest
	withinLimits := n <= graph.MaxNodes && m <= graph.MaxArcs
	cutShort := nFits && m > max(n+1, rest.lines) && withinLimits && 2*rest.largest >= n
	if rest.nodes >= few && !rest.mIsNode && (nExact && mUnlikeID || cutShort) {
		return true, r.takeCounts(first, false)
	}

	mMayFit := mExact || !rest.nIsNode && !rest.mIsNode && m > rest.lines
	if nFits && mMayFit && rest.lines > 1 {
		r.Warnf("line %d (%s) was read as an arc; if it gives the counts of nodes and arcs, "+sayHeader, first.line, first)
	}
	return false, nil
}

func (r *reader) takeCounts(first *row, sure bool) error {
	report := r.Notef
	if !sure {
		report, r.declared.doubted = r.Warnf, true
	}
	report("line %d (%s) was taken for the counts of nodes and arcs; if it is an arc, "+sayNoHeader, first.line, first)
	nodes, arcs, _ := counts(first)
	return r.declare(first.line, nodes, arcs)
}

// judgeHeldBack takes a first row that was held back for the counts, or adds it
// as an arc.
func (r *reader) judgeHeldBack() error {
	first := r.heldBack
	if first == nil {
		return nil
	}
	nodes, arcs, _ := counts(first)
	largest, _ := r.Largest()
	taken, err := r.judgeCounts(first, census{
		lines:   uint64(r.Lines),
		nodes:   uint64(r.Edges.Names.Len()),
		largest: largest,
		nIsNode: r.HasNumber(parseCount(nodes)),
		mIsNode: r.HasNumber(parseCount(arcs)),
	})
	if taken || err != nil {
		return err
	}
	cells := make([][]byte, len(first.cells))
	for i, cell := range first.cells {
		cells[i] = []byte(cell)
	}
	if err := r.addRow(cells, first.line); err != nil {
		return r.Errorf(first.line, "%w", err)
	}
	return nil
}

// checkDeclared compares what was read with what the file said it had.
func (r *reader) checkDeclared() error {
	d, lines, nodes := r.declared, uint64(r.Lines), uint64(r.Edges.Names.Len())
	largest, _ := r.Largest()
	// An edge may count as one arc or two, and take one line or two.
	arcsFit := lines == d.arcs || lines == 2*d.arcs || 2*lines == d.arcs && nodes == d.nodes
	switch {
	case d.line == 0: // it said nothing
	case d.matrixMarket && lines < d.arcs:
		return r.Errorf(d.line, "%w: it claims %d entries and has %d; download or copy it again",
			input.ErrCutOff, d.arcs, lines)
	case d.matrixMarket && (lines > d.arcs || largest > d.nodes):
		return r.Errorf(d.line, "the file claims %d entries among %d nodes, but has %d with ids up to %d; mend the line",
			d.arcs, d.nodes, lines, largest)
	case !arcsFit:
		r.Warnf("line %d claims %d arcs, but the file has %d; is it cut off, or was it edited?", d.line, d.arcs, lines)
	case nodes < d.nodes:
		return r.addUnlisted()
	}
	return nil
}

// addUnlisted adds the nodes that the file counts but puts in no arc, if their ids are plain from the others'.
func (r *reader) addUnlisted() error {
	d := r.declared
	unlisted := words.Counted(int64(d.nodes)-int64(r.Edges.Names.Len()), "node")
	first := uint64(1)
	if r.HasNumber(0) {
		first = 0
	}
	if largest, allNumbers := r.Largest(); !allNumbers || largest >= first+d.nodes || d.doubted {
		r.Warnf("line %d counts %s in no arc, whose ids are unknown; they were left out, "+
			"and a percentage is of the rest", d.line, unlisted)
		return nil
	}
	if err := r.AddUnlisted(first, d.nodes); err != nil {
		return r.Errorf(d.line, "%w", err)
	}
	r.Notef("line %d counts %s in no arc, so the ids run from %d to %d", d.line, unlisted, first, first+d.nodes-1)
	return nil
}
