package planmap

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/formats/gexf12"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/footprint"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

// cliques has so many, each with an arc from its first node to the next one's.
func cliques(count, size int) *oracle.Model {
	m := &oracle.Model{Nodes: count * size}
	for v := range m.Nodes {
		for w := v - v%size; w < v-v%size+size; w++ {
			m.Arcs = append(m.Arcs, oracle.Arc{From: v, To: w})
		}
		if v%size == 0 && v+size < m.Nodes {
			m.Arcs = append(m.Arcs, oracle.Arc{From: v, To: v + size})
		}
	}
	return m
}

// mapOf has node 0 as its seed. Of two runs, the first reaches the nodes below often at time 1, and the second
// those below seldom at time 2.
func mapOf(t *testing.T, m *oracle.Model, often, seldom uint32) *Map {
	f := footprint.New(m.Nodes, []float64{0, 1, 2})
	f.Seeds = []uint32{0}
	for run, reach := range []uint32{often, seldom} {
		visits := []footprint.Visit{{}}
		for v := uint32(1); v < reach; v++ {
			visits = append(visits, footprint.Visit{Node: v, Source: v - 1, Time: float32(run + 1), Step: uint8(run + 1)})
		}
		f.AddRun(visits)
	}
	made, err := New(t.Context(), testgraph.Of(t, m, testgraph.Columns{}), f)
	if err != nil {
		t.Fatal(err)
	}
	return made
}

func TestPartsAddUpTheirNodes(t *testing.T) {
	m := mapOf(t, cliques(80, 40), 40, 60)
	first, second, rest := m.Parts[0], m.Parts[1], m.Parts[len(m.Parts)-1]
	if first.Hub != "n0" || !slices.Equal(first.Reached, []float64{1, 20.5, 40}) || !slices.Equal(first.Seeds, []int{0}) {
		t.Errorf("the first part is %+v", first)
	}
	if second.Hub != "n40" || !slices.Equal(second.Reached, []float64{0, 0, 10}) || second.Share() != 0.25 {
		t.Errorf("the second part is %+v", second)
	}
	if !rest.IsRest || rest.Nodes != 40*(81-len(m.Parts)) || m.InnerShare() != 97.0/98 {
		t.Errorf("the last of %d parts is %+v, and the inner share %g", len(m.Parts), rest, m.InnerShare())
	}
	const arrow = "Community 1, around n0 → Community 2, around n40: about 0.5 nodes"
	drawn := m.Draw(Style{})
	if !strings.Contains(string(drawn.Inline()), arrow) || strings.Contains(drawn.Caption, "too long") {
		t.Errorf("no arrow says %q, or the rings are not to scale: %s", arrow, drawn.Caption)
	}
}

func TestATinyReachIsEnlargedAndSaidToBe(t *testing.T) {
	star := &oracle.Model{Nodes: 1}
	star.AddStar(0, 3000, 1)
	svg := string(mapOf(t, star, 2, 2).Draw(Style{}).Inline())
	if !strings.Contains(svg, "parts are drawn 100 times too long") || !strings.Contains(svg, "&lt;0.1%") {
		t.Errorf("the drawing is %s", svg)
	}
}

func TestAnyGraphIsDrawnWithinTheFrameWithoutOverlaps(t *testing.T) {
	star := &oracle.Model{Nodes: 1}
	star.AddStar(0, 2000, 1)
	for name, model := range map[string]*oracle.Model{
		"one node": {Nodes: 1}, "no arcs": {Nodes: 30}, "many without arcs": {Nodes: 2000}, "a pair": cliques(1, 2),
		"a star": star, "small": cliques(5, 6), "large": cliques(70, 20), "hubs": oracle.WithHubs(1, 3000, 9000),
	} {
		m := mapOf(t, model, 1, uint32(min(model.Nodes, 2)))
		discs := m.discs
		if m.DrawsNodes() {
			discs = m.dots
		}
		for i, a := range discs {
			if !(a.X >= a.radius && a.X <= width-a.radius && a.Y >= a.radius && a.Y <= height-a.radius) {
				t.Errorf("%s: %+v is out of the frame", name, a)
			}
			overlaps := func(b disc) bool { return r2.Norm(r2.Sub(a.Vec, b.Vec)) < a.radius+b.radius }
			if j := slices.IndexFunc(discs[:i], overlaps); j >= 0 {
				t.Errorf("%s: %+v overlaps %+v", name, a, discs[j])
			}
		}
		svg := string(m.Draw(Style{}).Inline())
		err := xml.Unmarshal([]byte(svg), new(struct{}))
		if err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
			t.Errorf("%s: the drawing is faulty (%v)", name, err)
		}
	}
}

func TestNeighboursLieNearEachOther(t *testing.T) {
	m := mapOf(t, cliques(6, 8), 1, 1)
	for v, a := range m.dots {
		nearest := (v + 1) % len(m.dots)
		for w, b := range m.dots {
			if w != v && r2.Norm(r2.Sub(a.Vec, b.Vec)) < r2.Norm(r2.Sub(a.Vec, m.dots[nearest].Vec)) {
				nearest = w
			}
		}
		if nearest/8 != v/8 {
			t.Errorf("the node nearest to %d is %d", v, nearest)
		}
	}
}

func TestALargeGraphIsReducedForGephi(t *testing.T) {
	m := mapOf(t, cliques(3, 10), 10, 14)
	for limits, want := range map[[2]int]struct {
		nodes, edges int
		reduction    string
	}{
		{30, 272}: {30, 272, ""},
		{30, 271}: {30, 270, "all 30 nodes, and 270 edges among them"},
		{14, 500}: {14, 103, "the 14 of 30 nodes that are likeliest to be reached, seeds first, and 103 edges among them"},
		{14, 30}:  {14, 28, "28 edges"},
	} {
		x := m.excerpt(limits[0], limits[1])
		var out bytes.Buffer
		var file gexf12.Content
		err := x.WriteGEXF(&out, make([]dip.SeedEffect, 1), false)
		if err = errors.Join(err, xml.Unmarshal(out.Bytes(), &file)); err != nil {
			t.Fatalf("%v in\n%s", err, &out)
		}
		nodes, edges := file.Graph.Nodes.Nodes, file.Graph.Edges.Edges
		if len(nodes) != want.nodes || len(edges) != want.edges || nodes[13].ID != "n13" {
			t.Errorf("within %v there are %d nodes and %d edges", limits, len(nodes), len(edges))
		}
		said := x.Reduction()
		isRight := strings.Contains(said, want.reduction) && (said == "") == (want.reduction == "")
		if !isRight || !strings.Contains(file.Meta.Description, said) {
			t.Errorf("within %v it says %q and %q", limits, said, file.Meta.Description)
		}
		for v := 1; v <= 10; v++ { // each keeps its arc from the seed
			isIt := func(e gexf12.Edge) bool { return e.Source == "n0" && e.Target == fmt.Sprint("n", v) }
			if !slices.ContainsFunc(edges, isIt) {
				t.Errorf("within %v no edge leads from the seed to %d", limits, v)
			}
		}
	}
}
