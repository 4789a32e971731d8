// Package edgelist reads a graph from a table in text: a list of arcs, as in
// SNAP's and KONECT's files, Matrix Market and CSV, or else an adjacency list or
// matrix. It finds the layout, and package intake takes the rows.
package edgelist

import (
	"bytes"
	"context"
	"io"

	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// bufferSize is how much text is parsed at a time, and examined for the layout.
const bufferSize = 128 << 10

// The cures for a first row that was misjudged.
const (
	sayHeader   = "set GraphOptions.Header to yes"
	sayNoHeader = "set GraphOptions.Header to no"
)

type reader struct {
	*intake.Sink
	src io.Reader

	buffer []byte
	text   []byte // the part of buffer not yet consumed
	atEOF  bool
	line   int // of the start of text

	layout
	add func(cells [][]byte, line int) error // takes a row, as the layout requires
	end func() error                         // checks the rows as a whole; may be nil

	comments    comments
	declared    declaration
	unguarded   bool // an id has lost its guard
	first       *row // taken for an arc, though it could be a header
	firstRecurs bool // one of its nodes is in a later row
	heldBack    *row // either an arc or the counts; only the end of the file tells

	batch intake.Batch
}

// Read reads all of src into a sink. Nodes are numbered by first appearance, except
// that in a large file a first arc that could be an "n m" line is added last.
func Read(ctx context.Context, src io.Reader, sink *intake.Sink) error {
	r := &reader{Sink: sink, src: src, line: 1, buffer: make([]byte, bufferSize)}
	if err := r.fill(); err != nil {
		return err
	}
	if err := r.readTop(); err != nil {
		return err
	}
	for r.add != nil {
		if err := r.readRows(); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if r.atEOF {
			break
		}
		if err := r.fill(); err != nil {
			return err
		}
	}
	return r.finish()
}

// fillLines reads on until the buffer holds a few whole lines, by which to judge the layout.
func (r *reader) fillLines() error {
	const few = 6
	lines := func() int { return max(bytes.Count(r.text, []byte{'\n'}), bytes.Count(r.text, []byte{'\r'})) }
	for !r.atEOF && (len(r.text) <= len(r.buffer)/2 || lines() < few && len(r.text) < table.MaxRow) {
		if err := r.fill(); err != nil {
			return err
		}
	}
	return nil
}

// fill reads more text, and grows the buffer if one row fills it.
func (r *reader) fill() (err error) {
	if len(r.text) >= table.MaxRow {
		return r.Errorf(r.line, "%w", table.ErrTooLong)
	}
	if len(r.text) == len(r.buffer) {
		r.buffer = make([]byte, 2*len(r.buffer))
	}
	r.text, r.atEOF, err = input.Refill(r.src, r.buffer, r.text)
	r.ShowProgress()
	return err
}

// finish makes the checks that need the whole file.
func (r *reader) finish() error {
	if err := r.judgeHeldBack(); err != nil {
		return err
	}
	if r.end != nil {
		if err := r.end(); err != nil {
			return err
		}
	}
	if err := r.checkComments(); err != nil || r.Lines == 0 {
		return err
	}
	if r.first != nil && r.Lines > 2 && !r.firstRecurs {
		r.Warnf("line %d (%s) was read as an arc, but its nodes occur nowhere else; if it is a header, "+sayHeader,
			r.first.line, r.first)
	}
	return r.checkDeclared()
}
