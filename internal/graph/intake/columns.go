package intake

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// columns holds the position of each column that is used, or -1.
type columns struct {
	source, target int
	prob, scale    int
	kind           int  // says of each edge whether it is directed
	index          int  // numbers the rows
	named          bool // the format, the header or the caller has said which the ends are
}

var noColumns = columns{source: -1, target: -1, prob: -1, scale: -1, kind: -1, index: -1}

func (c columns) uses(column int) bool {
	return slices.Contains([]int{c.source, c.target, c.prob, c.scale, c.kind, c.index}, column)
}

// Choose decides which columns of a table to use. It must come before any arc is added.
func (s *Sink) Choose(t Table) error {
	s.sample = &sample{Table: t, profiles: make([]*profile, len(t.Header)), numbers: s.Options.Table}
	if len(t.Header) < 2 {
		return s.Errorf(0, "an arc needs two columns; %s", s.sample.list())
	}
	if err := s.chooseEnds(); err != nil {
		return s.Errorf(0, "%w", err)
	}
	s.Source, s.Target = s.sample.describe(s.columns.source), s.sample.describe(s.columns.target)
	s.chooseKind()
	if err := s.chooseNumbers(); err != nil {
		return s.Errorf(0, "%w", err)
	}
	s.readRelations()
	return nil
}

// Ends returns the positions of the columns that hold an arc's source and its target.
func (s *Sink) Ends() (source, target int) { return s.columns.source, s.columns.target }

// Needs reports whether a column's cells are read.
func (s *Sink) Needs(column int) bool { return s.columns.uses(column) && column != s.columns.index }

// unused lists the columns that hold something, and have no use yet.
func (s *Sink) unused() (all []int) {
	for column := range s.sample.width() {
		if !s.columns.uses(column) && s.sample.profile(column).cells > 0 {
			all = append(all, column)
		}
	}
	return all
}

// chooseKind finds a column such as Gephi's Type.
func (s *Sink) chooseKind() {
	for _, column := range s.unused() {
		isFlag := table.HeaderKey(s.sample.Header[column]) == "directed"
		fits := true
		for value := range s.sample.profile(column).values {
			_, known := kindOf(value, isFlag)
			fits = fits && known
		}
		if fits {
			s.columns.kind = column
			return
		}
	}
}

// kindOf reads a cell that says which way an edge runs. A flag is true if it is directed.
func kindOf(cell string, isFlag bool) (_ graph.Direction, known bool) {
	switch strings.ToLower(cell) {
	case "", "directed", "->", "-->", "=>", "→":
		return graph.Forward, true
	case "<-", "<--", "←":
		return graph.Reverse, true
	case "undirected", "mutual", "--", "<->", "↔":
		return graph.Both, true
	case "true", "yes", "1":
		return graph.Forward, isFlag
	case "false", "no", "0":
		return graph.Both, isFlag
	}
	return graph.Forward, false
}

// AddRow adds the arc of a table's row, and returns its ends. The row must have both.
func (s *Sink) AddRow(cells [][]byte, line int) (from, to uint32, err error) {
	c := &s.columns
	if from, err = s.nodes.named(cells[c.source], line); err != nil {
		return 0, 0, err
	}
	if to, err = s.nodes.named(cells[c.target], line); err != nil {
		return 0, 0, err
	}
	kind := graph.Forward
	if c.kind >= 0 {
		cell, known := string(cellAt(cells, c.kind)), false
		if kind, known = kindOf(cell, true); !known {
			return 0, 0, fmt.Errorf("%s has %s, where other rows say Directed or Undirected",
				s.sample.describe(c.kind).Phrase, input.Quote(cell))
		}
	}
	return from, to, s.AddArc(from, to, kind, cells)
}

// AddArc adds an arc of some kind between two nodes, with the numbers that its row has.
func (s *Sink) AddArc(from, to uint32, kind graph.Direction, cells [][]byte) error {
	prob, scale, err := s.numbers(cells)
	if err != nil {
		return err
	}
	s.Lines++
	switch kind {
	case graph.Both:
		return s.Edges.AddMutual(from, to, prob, scale)
	case graph.Reverse:
		from, to = to, from
	}
	return s.Edges.Add(from, to, prob, scale)
}

func cellAt(cells [][]byte, column int) []byte {
	if column >= len(cells) {
		return nil
	}
	return cells[column]
}
