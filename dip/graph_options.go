package dip

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/graphfile"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// GraphOptions says how to read a graph. The zero value goes by the file: a line
// "u v" means that u influences v, unless the header or the format says otherwise.
// [Graph.Info] tells what was taken.
type GraphOptions struct {
	Undirected bool // each line is an arc both ways
	Reverse    bool // a line "u v" means that v influences u
	Forward    bool // it means that u influences v, even under a header such as "follower,followee"

	// Header is "yes" or "no", to settle whether the first row is an arc. Layout is
	// "edges", "adjacency" or "matrix", to settle what a table's rows are.
	Header, Layout string

	// SourceColumn and TargetColumn say which columns hold an arc's two ends, each
	// by its header or by its number from 1.
	SourceColumn, TargetColumn string

	// ProbColumn is the column of the arcs' probabilities, and DelayColumn that
	// of the factors by which their delays are scaled. They count from 1, and are
	// 0 for none. A binary copy has those that it was saved with.
	//
	// If the third column holds no probabilities, a ProbColumn of 3 finds the column
	// that does. ProbName, in its place, gives one column by its header or its number.
	ProbColumn, DelayColumn int
	ProbName                string

	// Weights says that the column holds counts or weights, and finds it if none is
	// given. An arc's probability is then its share of all the weight into its target.
	Weights bool

	// ProbChoices, in place of a column, has each arc draw its probability from a
	// list. Seed and the ids of the arc's ends decide the draw. The trivalency model
	// is {0.1, 0.01, 0.001}. Like a column, the draws serve [ColumnProbability].
	ProbChoices []float64
	Seed        uint64

	// Repeats is "first" if a repeated arc keeps its first probability or weight, or
	// "combine" if the repeats are independent chances, or weights to add up. If it
	// is empty, weights add up, and probabilities are dropped with a warning.
	Repeats string

	// Encoding names the code page of text that is not Unicode. Decimal is "point"
	// or "comma". Both are needed only if the file leaves a doubt.
	Encoding, Decimal string

	MaxMemory int64 // in bytes; 0 for no limit
	Progress  func(stage string, done, total int64)
}

// The values of GraphOptions.Repeats.
const (
	keepFirst = "first"
	combine   = "combine"
)

const thirdColumn = 3

func (o GraphOptions) check() error {
	layouts := []string{"", intake.EdgeList, intake.AdjacencyList, intake.Matrix}
	hasColumns := o.Layout == "" || o.Layout == intake.EdgeList
	switch {
	case o.Undirected && o.Reverse:
		return invalidf("GraphOptions.Reverse means nothing for a graph that is GraphOptions.Undirected; drop one")
	case o.Forward && o.Reverse:
		return invalidf("GraphOptions.Forward and GraphOptions.Reverse cannot both hold; drop one")
	case o.Header != "" && o.Header != "yes" && o.Header != "no":
		return invalidf("GraphOptions.Header must be yes or no, not %q", o.Header)
	case !slices.Contains(layouts, o.Layout):
		return invalidf("GraphOptions.Layout must be edges, adjacency or matrix, not %q", o.Layout)
	case !hasColumns && (o.SourceColumn != "" || o.TargetColumn != ""):
		return invalidf("GraphOptions.SourceColumn and GraphOptions.TargetColumn are for a list of edges, "+
			"and not for GraphOptions.Layout %s", o.Layout)
	case o.Repeats != "" && o.Repeats != keepFirst && o.Repeats != combine:
		return invalidf("GraphOptions.Repeats must be first or combine, not %q", o.Repeats)
	}
	if err := o.table().Check(); err != nil {
		return invalidError{err}
	}
	return o.checkNumbers()
}

func (o GraphOptions) checkNumbers() error {
	improbable := func(p float64) bool { return !(p >= 0 && p <= 1) }
	switch {
	case o.ProbColumn != 0 && o.ProbColumn < thirdColumn, o.DelayColumn != 0 && o.DelayColumn < thirdColumn:
		return invalidf("columns 1 and 2 are the nodes, so probabilities and delays must be in column 3 or later")
	case o.ProbColumn != 0 && o.ProbName != "":
		return invalidf("GraphOptions.ProbColumn and GraphOptions.ProbName both give a column; drop one")
	case len(o.ProbChoices) > 0 && o.probColumn() != "":
		return invalidf("GraphOptions.ProbChoices takes the place of a column of probabilities or weights; drop one")
	case slices.ContainsFunc(o.ProbChoices, improbable):
		return invalidf("GraphOptions.ProbChoices must be probabilities from 0 to 1, not %v", o.ProbChoices)
	}
	return nil
}

func (o GraphOptions) table() table.Options {
	return table.Options{Encoding: o.Encoding, Decimal: o.Decimal}
}

func (o GraphOptions) input() input.Options {
	return input.Options{Encoding: o.Encoding, Magic: append([]string{graph.Magic}, graphfile.Magic...)}
}

// probColumn names the column of probabilities or weights for package intake, or is "".
func (o GraphOptions) probColumn() string {
	if o.ProbName == "" && (o.ProbColumn == thirdColumn || o.ProbColumn == 0 && o.Weights) {
		return intake.Any
	}
	return cmp.Or(o.ProbName, columnNumber(o.ProbColumn))
}

func columnNumber(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

func (o GraphOptions) rules() graph.Rules {
	rules := graph.Rules{Weights: o.Weights, Combine: o.Repeats == combine || o.Weights && o.Repeats == "", Seed: o.Seed}
	if len(o.ProbChoices) > 0 {
		rules.Choices = o.ProbChoices
	}
	return rules
}

// setsDirection reports whether the options leave the file no say in it.
func (o GraphOptions) setsDirection() bool { return o.Undirected || o.Reverse || o.Forward }

// direction returns that of the graph, given what its file states. Edges that the
// file calls undirected stay so, as turning them changes nothing.
func (o GraphOptions) direction(stated graph.Direction) graph.Direction {
	switch {
	case o.Undirected || stated == graph.Both:
		return graph.Both
	case o.Reverse:
		return graph.Reverse
	case o.Forward:
		return graph.Forward
	}
	return stated
}
