package dip

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/graphfile"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/words"
)

var directionNames = [...]string{graph.Forward: "forward", graph.Reverse: "reverse", graph.Both: "undirected"}

const bothWays = "influence runs both ways"

// build makes the graph of edges.
func (o GraphOptions) build(ctx context.Context, edges *graph.Edges, direction graph.Direction) (*Graph, error) {
	if o.Progress != nil {
		o.Progress("building the graph", 0, 0)
	}
	built, err := o.rules().Build(ctx, edges, direction)
	if err != nil {
		return nil, err
	}
	return &Graph{dataHandle: handle.New(built), reading: GraphInfo{Direction: directionNames[direction]}}, nil
}

// readFile reads any file but a binary copy.
func readFile(ctx context.Context, file *input.File, opts GraphOptions, budget *memory.Budget) (*Graph, error) {
	read, err := graphfile.Read(ctx, file, intake.Options{
		Header:     opts.Header,
		Layout:     opts.Layout,
		Source:     opts.SourceColumn,
		Target:     opts.TargetColumn,
		Prob:       opts.probColumn(),
		Scale:      columnNumber(opts.DelayColumn),
		Weights:    opts.Weights,
		CountLines: opts.Weights && opts.Repeats == combine,
		Table:      opts.table(),
		Budget:     budget,
		Progress:   func(done, size int64) { opts.Progress("reading the graph", done, size) },
	})
	if err != nil {
		return nil, err
	}
	direction := opts.direction(read.Stated)
	g, err := opts.build(ctx, read.Edges, direction)
	if err != nil {
		return nil, err
	}
	info := &g.reading
	info.Format, info.SourceColumn, info.TargetColumn = read.Format, read.Source.Name, read.Target.Name
	info.ProbColumn = read.Prob.Name
	info.Notes = slices.Concat([]string{opts.describeDirection(read)}, opts.describeNumbers(g, read), read.Notes)
	g.warnings = slices.Concat(read.Warnings, opts.warnOfRepeats(file.Path, g, read.Edges))
	if !opts.setsDirection() && direction != graph.Both {
		g.warnings = append(g.warnings, read.Doubts...)
	}
	return g, nil
}

// describeDirection says who influences whom, and on whose word.
func (o GraphOptions) describeDirection(read *intake.Result) string {
	direction, source, target := o.direction(read.Stated), read.Source.Phrase, read.Target.Phrase
	text := map[graph.Direction]string{
		graph.Forward: source + " influences " + target,
		graph.Reverse: target + " influences " + source,
		graph.Both:    source + " and " + target + " influence each other",
	}[direction]
	switch {
	case read.Stated == graph.Both:
		return text + ", " + read.Why
	case o.Undirected:
		return text + ", as GraphOptions.Undirected says"
	case o.Reverse:
		text += ", as GraphOptions.Reverse says"
	case o.Forward:
		text += ", as GraphOptions.Forward says"
	case read.Why != "":
		text += ", " + read.Why
	}
	if _, mutual := read.Edges.Len(); mutual > 0 {
		text += ", and the file marks " + words.Counted(mutual, "edge") + " as running both ways"
	}
	return text
}

// describeNumbers says where the graph's probabilities and delay factors are from, if it has any.
func (o GraphOptions) describeNumbers(g *Graph, read *intake.Result) (notes []string) {
	switch {
	case o.Weights:
		notes = append(notes, "an arc's probability is its share of its target's total, by "+read.Prob.Phrase)
	case read.Prob.Phrase != "":
		notes = append(notes, "the probabilities are in "+read.Prob.Phrase)
	case len(o.ProbChoices) > 1:
		choices := strings.ReplaceAll(strings.Trim(fmt.Sprint(o.ProbChoices), "[]"), " ", ", ")
		notes = append(notes, "each arc drew its probability from "+choices)
	}
	if data := g.data(); data.Repeats > 0 && data.In.Prob != nil && o.rules().Combine {
		notes = append(notes, "the repeats still count in their arcs' probabilities")
	}
	if read.Scale.Phrase != "" {
		notes = append(notes, "the delays are scaled by "+read.Scale.Phrase)
	}
	return notes
}

// warnOfRepeats speaks up if repeated arcs may have been treated otherwise than was meant.
func (o GraphOptions) warnOfRepeats(name string, g *Graph, edges *graph.Edges) []string {
	switch data := g.data(); {
	case o.Repeats == "" && !o.Weights && edges.Restated() > 0:
		return []string{fmt.Sprintf("%s: dropped the probability of %s, so the reach may be too low; "+
			"to join an arc's chances set GraphOptions.Repeats to combine, or else set GraphOptions.Repeats to first",
			name, words.Counted(edges.Restated(), "repeated arc"))}
	case o.Repeats == combine && data.In.Prob == nil && data.Repeats > 0:
		return []string{name + ": the repeated arcs were dropped, as they have no probabilities to combine; " +
			"to weigh each arc by its number of lines, also set GraphOptions.Weights"}
	}
	return nil
}

func readBinary(ctx context.Context, file *input.File, opts GraphOptions, budget *memory.Budget) (*Graph, error) {
	// The header's counts are checked against the most that the file can hold.
	_, size := file.Progress()
	if size == 0 {
		size = math.MaxInt64
	} else if file.Compressed {
		size = input.ExpansionGrace + size*input.MaxExpansion
	}
	opts.Progress("reading the graph", 0, 0)
	var content io.Reader = file
	if section := file.ReaderAt(); section != nil {
		content = section
	}
	saved, err := graph.ReadBinary(ctx, content, size, budget)
	if err != nil {
		return nil, err
	}
	direction := opts.direction(graph.Forward)
	if saved.Symmetric {
		direction = graph.Both
	}
	g, err := opts.adapt(ctx, saved, direction, budget)
	if err != nil {
		return nil, err
	}
	g.reading = GraphInfo{Format: "binary", Direction: directionNames[direction], Notes: opts.describeSaved(g, direction)}
	ignored := opts.SourceColumn != "" || opts.TargetColumn != "" || opts.ProbName != "" ||
		opts.Repeats == combine && saved.Repeats > 0
	if ignored {
		g.warnings = []string{file.Path + ": a binary graph keeps the columns and the GraphOptions.Repeats " +
			"that it was saved with; for others, save it again from its source with Graph.WriteBinary"}
	}
	return g, nil
}

// adapt returns a saved graph, which it builds again if the options change its arcs or their probabilities.
func (o GraphOptions) adapt(
	ctx context.Context, saved *graph.Graph, direction graph.Direction, budget *memory.Budget,
) (*Graph, error) {
	turned := direction != graph.Forward && !saved.Symmetric
	switch {
	case o.probColumn() != "" && saved.In.Prob == nil, o.DelayColumn != 0 && saved.In.Scale == nil:
		return nil, errors.New("the binary graph was saved without that column; " +
			"save it again with the same GraphOptions.ProbColumn and GraphOptions.DelayColumn")
	case o.Weights && saved.HoldsShares() && turned:
		return nil, errors.New("the binary graph holds shares of each target's total, which cannot be turned; " +
			"save it again in the direction that is meant")
	case !turned && len(o.ProbChoices) == 0 && (!o.Weights || saved.HoldsShares()):
		return &Graph{dataHandle: handle.New(saved)}, nil
	case !turned:
		direction = graph.Forward // its arcs are listed both ways already
	}
	edges, err := saved.Edges(budget)
	if err != nil {
		return nil, err
	}
	o.Repeats = keepFirst // an arc and the mirror image of another are no repeats of the source's
	g, err := o.build(ctx, edges, direction)
	if err != nil {
		return nil, err
	}
	g.data().Synthetic = saved.Synthetic
	g.data().Repeats += saved.Repeats
	return g, nil
}

// describeSaved says how a binary copy was read.
func (o GraphOptions) describeSaved(g *Graph, direction graph.Direction) []string {
	notes := []string{map[graph.Direction]string{
		graph.Forward: "influence runs as it did when the binary graph was saved",
		graph.Reverse: "the binary graph's arcs were turned round, as GraphOptions.Reverse says",
		graph.Both:    bothWays,
	}[direction]}
	var read intake.Result
	if o.probColumn() != "" {
		read.Prob.Phrase = "the column that was saved"
	}
	o.Repeats = keepFirst
	notes = append(notes, o.describeNumbers(g, &read)...)
	if g.data().In.Prob != nil && o.probColumn() == "" && len(o.ProbChoices) == 0 {
		notes = append(notes, "the saved probabilities were not used; to use them, set GraphOptions.ProbColumn to 3")
	}
	if g.data().In.Scale != nil && o.DelayColumn == 0 {
		notes = append(notes, "the binary graph was saved with GraphOptions.DelayColumn, which still scales the delays")
	}
	return notes
}
