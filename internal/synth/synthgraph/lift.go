package synthgraph

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/random"
)

// Lift returns a random lift of an undirected graph, which
// has so many copies of each node and each edge. An edge's copies join copy i of one
// end to copy i + s of the other, for a random shift s. So every copy of a node has
// that node's degree, and the copies are interwoven. It takes a few nanoseconds an
// arc, since each list follows from one list of the base.
//
// Copy i of node v has the number and the id i·n + v, where the base has n nodes.
func Lift(ctx context.Context, base *graph.Graph, copies int, seed uint64) (*graph.Graph, error) {
	nodes, arcs := base.Nodes(), int(base.Arcs())
	switch {
	case !base.Symmetric:
		return nil, errors.New("only an undirected graph without columns can be lifted")
	case copies < 1 || copies > graph.MaxNodes/nodes || copies > graph.MaxArcs/max(arcs, 1):
		return nil, errors.New("the number of copies must be at least 1, and keep the graph within its limits")
	}
	names := graph.NewEdges(false, false, nil)
	lists := graph.Lists{Start: make([]uint32, copies*nodes+1), Other: make([]uint32, copies*arcs)}
	var id []byte
	for v := range copies * nodes {
		id = strconv.AppendInt(id[:0], int64(v), 10)
		if _, err := names.AddNode(id); err != nil {
			return nil, err
		}
		lists.Start[v+1] = lists.Start[v] + base.Out.Degree(uint32(v%nodes))
	}

	const piece = 4096
	l := lift{base: &base.Out, lifted: &lists, nodes: uint32(nodes), copies: uint32(copies), key: random.Stream(seed)}
	err := parallel.For(ctx, 0, (nodes+piece-1)/piece, func(_, job int) error {
		var arcs []baseArc
		for v := job * piece; v < min((job+1)*piece, nodes); v++ {
			arcs = l.arcsOf(arcs[:0], uint32(v))
			l.fill(uint32(v), arcs)
		}
		return nil
	})
	return &graph.Graph{Names: names.Names, Out: lists, In: lists, Symmetric: true, Synthetic: true}, err
}

type lift struct {
	base, lifted  *graph.Lists
	nodes, copies uint32
	key           random.Stream
}

// baseArc is an arc of the base, with its target's degree and its shift.
type baseArc struct{ to, degree, shift uint32 }

// arcsOf appends v's arcs. An arc's mirror image has the opposite shift.
func (l *lift) arcsOf(arcs []baseArc, v uint32) []baseArc {
	for _, u := range l.base.Of(v) {
		bits, _ := l.key.Child(uint64(min(u, v))).At(max(u, v)).Next()
		shift := random.Below(uint32(bits), l.copies)
		if u < v {
			shift = l.copies - shift
		}
		arcs = append(arcs, baseArc{to: u, degree: l.base.Degree(u), shift: shift})
	}
	return arcs
}

// fill writes the lists of v's copies, by rising degree and then by number.
func (l *lift) fill(v uint32, arcs []baseArc) {
	for i := range l.copies {
		list, sorted := l.lifted.Of(i*l.nodes+v), 0
		for j, arc := range arcs {
			list[j] = (i+arc.shift)%l.copies*l.nodes + arc.to
			if j+1 == len(arcs) || arcs[j+1].degree != arc.degree {
				slices.Sort(list[sorted : j+1])
				sorted = j + 1
			}
		}
	}
}
