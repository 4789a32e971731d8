package dip

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/memory"
)

// An Arc says that the node From influences the node To.
type Arc struct {
	From, To string

	// Prob is the arc's probability under [ColumnProbability]. If it is 0 for
	// every arc, the graph has no probabilities of its own. Under
	// GraphOptions.Weights it is a weight, and may be above 1.
	Prob float64

	// DelayFactor multiplies the arc's delay. Zero stands for 1.
	DelayFactor float64
}

// NewGraph builds a graph from arcs. It drops self-loops and repeated arcs, and
// counts them. The graph gives the same results as the same arcs read from text.
//
// The options that describe a file must be left zero.
func NewGraph(ctx context.Context, arcs []Arc, opts GraphOptions) (*Graph, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	if opts.describeFile() {
		return nil, invalidf("GraphOptions.Header, Layout, Encoding, Decimal and the columns describe a file; " +
			"leave them zero for NewGraph")
	}
	if len(arcs) == 0 {
		return nil, invalidf("a graph needs at least one arc")
	}
	budget, err := newBudget(opts.MaxMemory)
	if err != nil {
		return nil, err
	}
	edges, err := numberNodes(ctx, arcs, opts.Weights, budget)
	if err != nil {
		return nil, err
	}
	g, err := opts.build(ctx, edges, opts.direction(graph.Forward))
	if err != nil {
		return nil, err
	}
	g.warnings = opts.warnOfRepeats("the arcs", g, edges)
	return g, nil
}

func (o GraphOptions) describeFile() bool {
	text := cmp.Or(o.Header, o.Layout, o.SourceColumn, o.TargetColumn, o.ProbName, o.Encoding, o.Decimal)
	return text != "" || o.ProbColumn != 0 || o.DelayColumn != 0
}

// numberNodes lists the arcs with their nodes numbered by first appearance, as
// the reader of text does.
func numberNodes(ctx context.Context, arcs []Arc, weights bool, budget *memory.Budget) (*graph.Edges, error) {
	const pollEvery = 1 << 16
	hasProb := weights || slices.ContainsFunc(arcs, func(a Arc) bool { return a.Prob != 0 })
	hasFactor := slices.ContainsFunc(arcs, func(a Arc) bool { return a.DelayFactor != 0 })
	edges := graph.NewEdges(hasProb, hasFactor, budget)
	numbers := map[string]uint32{}
	for i, arc := range arcs {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err := arc.check(weights); err != nil {
			return nil, invalidf("arc %d: %w", i, err)
		}
		var ends [2]uint32
		for end, id := range [2]string{arc.From, arc.To} {
			node, known := numbers[id]
			if !known {
				var err error
				if node, err = edges.AddNode([]byte(id)); err != nil {
					return nil, err
				}
				numbers[id] = node
			}
			ends[end] = node
		}
		if err := edges.Add(ends[0], ends[1], float32(arc.Prob), float32(cmp.Or(arc.DelayFactor, 1))); err != nil {
			return nil, err
		}
	}
	return edges, nil
}

// check holds an arc to the rules for text, so that its ids can be listed one a line.
func (a Arc) check(weights bool) error {
	for _, id := range [2]string{a.From, a.To} {
		if id == "" || len(id) > intake.MaxID || strings.ContainsAny(id, "\r\n\x00") {
			return fmt.Errorf("an id must have 1 to %d bytes, and no line break or zero byte, unlike %s",
				intake.MaxID, input.Quote(id))
		}
	}
	switch {
	case weights && !(a.Prob >= 0 && a.Prob <= math.MaxFloat32):
		return fmt.Errorf("its Arc.Prob, as a weight, must be finite and not negative, not %g", a.Prob)
	case !weights && !(a.Prob >= 0 && a.Prob <= 1):
		return fmt.Errorf("its Arc.Prob must be from 0 to 1, not %g", a.Prob)
	case !(a.DelayFactor >= 0 && a.DelayFactor <= math.MaxFloat32):
		return fmt.Errorf("its Arc.DelayFactor must be finite and not negative, not %g", a.DelayFactor)
	}
	return nil
}
