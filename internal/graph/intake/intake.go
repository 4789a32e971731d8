// Package intake holds what the readers of all graph formats share. It numbers
// the nodes, chooses among a file's columns, reads their numbers, and looks for
// signs that the file was misread. Its messages name the fields of
// dip.GraphOptions, which is where programs set its options.
package intake

import (
	"fmt"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
	"github.com/tapdip/tapdip/internal/memory"
)

// The layouts of a table that Options.Layout can name.
const (
	EdgeList      = "edges"
	AdjacencyList = "adjacency"
	Matrix        = "matrix"
)

// Any stands for a column's name where the file is to decide which column it is.
const Any = "\x00any"

// Options says how to read a file.
type Options struct {
	// Header says whether the first row is something other than an arc: "yes",
	// "no", or "" to go by the file. Layout too may be left to the file.
	Header, Layout string

	// These each name a column, or give its number from 1. The two ends are found
	// if they are left empty. Prob may be [Any].
	Source, Target, Prob, Scale string

	// Weights says that Prob holds weights. With CountLines a file may lack them,
	// and then each line weighs 1.
	Weights, CountLines bool

	Table    table.Options
	Budget   *memory.Budget
	Progress func(read, size int64)
}

// NamesEnds reports whether the caller has said which columns hold an arc's ends.
func (o Options) NamesEnds() bool { return o.Source != "" || o.Target != "" }

// Detects reports whether the layout is for the file to decide.
func (o Options) Detects() bool { return o.Layout == "" && !o.NamesEnds() }

// A Column is a part of a file that was used.
type Column struct {
	Name   string // its header, or else its number from 1; empty if it is not a column
	Phrase string // what a sentence calls it
}

// Result is what was read.
type Result struct {
	Edges *graph.Edges
	Lines int64 // of arcs, with self-loops and repeats

	Format                      string
	Source, Target, Prob, Scale Column

	// Stated is the direction that the file gives its arcs, and Why says where it
	// does so, as in "as the header says". Why is empty if it does not.
	Stated graph.Direction
	Why    string

	Notes    []string // the choices that were made
	Warnings []string // what was read as written, but may not have been meant
	Doubts   []string // warnings that hold only if the caller has not set the direction
}

// A Sink takes in a file's nodes and arcs. The errors of the methods that add
// them do not name the file or the line.
type Sink struct {
	Result
	Options Options

	file    *input.File
	nodes   nodeTable
	sample  *sample // nil until the columns are chosen
	columns columns
}

// New returns an empty sink for a file. Call [Sink.Release] after it.
func New(file *input.File, opts Options) *Sink {
	s := &Sink{Options: opts, file: file, columns: noColumns}
	s.Edges = graph.NewEdges(opts.Prob != "", opts.Scale != "", opts.Budget)
	s.nodes = nodeTable{edges: s.Edges, budget: opts.Budget}
	return s
}

// Release gives back the memory that was reserved for looking up ids.
func (s *Sink) Release() { s.nodes.release() }

// Reserve counts memory that a reader holds until [Sink.Release].
func (s *Sink) Reserve(bytes int64) error { return s.nodes.reserve(bytes) }

// ShowProgress reports how much of the file has been read.
func (s *Sink) ShowProgress() {
	if s.Options.Progress != nil {
		read, size := s.file.Progress()
		s.Options.Progress(min(read, size), size)
	}
}

// Errorf returns an error that names the file, and the line unless that is 0.
func (s *Sink) Errorf(line int, format string, args ...any) error {
	return input.Errorf(s.file.Path, line, format, args...)
}

// Notef records a choice.
func (s *Sink) Notef(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// Warnf records a warning.
func (s *Sink) Warnf(format string, args ...any) {
	s.Warnings = append(s.Warnings, s.file.Path+": "+fmt.Sprintf(format, args...))
}

func (s *Sink) doubtf(format string, args ...any) {
	s.Doubts = append(s.Doubts, s.file.Path+": "+fmt.Sprintf(format, args...))
}

// SayUndirected records that the file calls all its edges undirected.
func (s *Sink) SayUndirected() { s.Stated, s.Why = graph.Both, "as the file says" }

// Finish makes the checks that need the whole file.
func (s *Sink) Finish() (*Result, error) {
	if s.Lines == 0 {
		return nil, s.Errorf(0, "the file has no arcs; it should have two node ids for each")
	}
	if all, mutual := s.Edges.Len(); mutual > 0 && mutual == all {
		s.SayUndirected()
	}
	s.Warnings = append(s.Warnings, s.file.Warnings()...)
	s.warnOfOddIDs()
	if err := s.checkSigns(); err != nil {
		return nil, err
	}
	result := s.Result // a copy, so that the tables can be collected
	return &result, nil
}

// A Tally counts lines of some kind.
type Tally struct{ Count, First int }

// Add counts a line.
func (t *Tally) Add(line int) {
	t.Count++
	if t.Count == 1 {
		t.First = line
	}
}
