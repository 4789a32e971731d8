// Package edgelist reads a graph from text with one arc a line: SNAP's and
// KONECT's files, Matrix Market, and CSV with any ids. Its messages name the
// fields of dip.GraphOptions, which is where programs set its options.
package edgelist

import (
	"context"
	"fmt"
	"io"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
	"github.com/tapdip/tapdip/internal/memory"
)

// bufferSize is how much text is parsed at a time, and examined for the layout.
const bufferSize = 128 << 10

// The cures for a first row that was misjudged.
const (
	sayHeader   = "set GraphOptions.Header to yes"
	sayNoHeader = "set GraphOptions.Header to no"
)

// Options says how to read a file.
type Options struct {
	// Header says whether the first row is something other than an arc: "yes",
	// "no", or "" to go by the file.
	Header string

	// ProbColumn and ScaleColumn count from 1, and are 0 if not used. The two
	// nodes are columns 1 and 2 wherever a header puts them.
	ProbColumn, ScaleColumn int

	Table    table.Options
	Budget   *memory.Budget
	Progress func(read, size int64)
}

// Result is what was read.
type Result struct {
	Edges     *graph.Edges
	Symmetric bool     // the file says that it is undirected
	Columns   int      // how many it has
	Lines     int64    // of arcs, with self-loops and repeats
	Notes     []string // the choices that were made
	Warnings  []string // what was read as written, but may not have been meant
}

type reader struct {
	Result
	opts Options
	file *input.File
	src  io.Reader

	buffer []byte
	text   []byte // the part of buffer not yet consumed
	atEOF  bool
	line   int // of the start of text

	layout
	declared  declaration
	unguarded bool // an id has lost its guard
	first     *row // taken for an arc, though it could be a header
	heldBack  *row // either an arc or the counts; only the end of the file tells
	nodes     nodeTable
	hashRows  tally // comments that could be rows

	batch      batch
	batchNodes [len(batch{})]uint32
}

// tally counts lines of some kind.
type tally struct{ count, first int }

func (t *tally) add(line int) {
	t.count++
	if t.count == 1 {
		t.first = line
	}
}

// Read reads all of file. Nodes are numbered by first appearance, except that
// in a large file a first arc that could be an "n m" line is added last.
func Read(ctx context.Context, file *input.File, opts Options) (*Result, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	src := file.ReadAhead(ctx)
	defer src.Close()
	r := &reader{opts: opts, file: file, src: src, line: 1, buffer: make([]byte, bufferSize)}
	r.Edges = graph.NewEdges(opts.ProbColumn != 0, opts.ScaleColumn != 0, opts.Budget)
	r.nodes = nodeTable{edges: r.Edges, budget: opts.Budget}
	defer r.nodes.release()
	if err := r.fill(); err != nil {
		return nil, err
	}
	if err := r.readTop(); err != nil {
		return nil, err
	}
	for {
		if err := r.readRows(); err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if r.atEOF {
			break
		}
		if err := r.fill(); err != nil {
			return nil, err
		}
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	result := r.Result // a copy, so that the tables can be collected
	return &result, nil
}

func (o Options) check() error {
	if o.Header != "" && o.Header != "yes" && o.Header != "no" {
		return fmt.Errorf("GraphOptions.Header is %s; it must be yes or no", input.Quote(o.Header))
	}
	for _, column := range []int{o.ProbColumn, o.ScaleColumn} {
		if column != 0 && column < 3 {
			return fmt.Errorf("column %d cannot hold numbers: columns 1 and 2 are the nodes", column)
		}
	}
	return o.Table.Check()
}

// fill reads more text, and grows the buffer if one row fills it.
func (r *reader) fill() (err error) {
	if len(r.text) >= table.MaxRow {
		return r.errorf(r.line, "%w", table.ErrTooLong)
	}
	if len(r.text) == len(r.buffer) {
		r.buffer = make([]byte, 2*len(r.buffer))
	}
	r.text, r.atEOF, err = input.Refill(r.src, r.buffer, r.text)
	if r.opts.Progress != nil {
		read, size := r.file.Progress()
		r.opts.Progress(min(read, size), size)
	}
	return err
}

func (r *reader) errorf(line int, format string, args ...any) error {
	return input.Errorf(r.file.Path, line, format, args...)
}

func (r *reader) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *reader) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, r.file.Path+": "+fmt.Sprintf(format, args...))
}

// finish makes the checks that need the whole file.
func (r *reader) finish() error {
	if err := r.judgeHeldBack(); err != nil {
		return err
	}
	if r.Lines == 0 {
		return r.errorf(0, "the file has no arcs; it should have two node ids on each line")
	}
	if err := r.checkDeclared(); err != nil {
		return err
	}
	r.warnOfOddities()
	return nil
}
