package document

import (
	"cmp"
	"io"
	"slices"

	"github.com/tapdip/tapdip/internal/graph"
)

// gexf is the state of reading GEXF, of any version.
type gexf struct {
	*builder
	titles      map[string]string // of the edges' attributes, by their ids
	fallback    string            // the default of the attribute that is open
	defaultType string
	graphs      int
	edge        edge
}

func readGEXF(src io.Reader, b *builder) error {
	g := &gexf{builder: b, titles: map[string]string{}}
	b.implyWeight()
	if err := b.walkXML(src, g.open, g.shut); err != nil {
		return err
	}
	return b.finish()
}

func (g *gexf) open(e *element) error {
	switch {
	case e.is("graph", "gexf"):
		if g.graphs++; g.graphs > 1 {
			return errSecondGraph
		}
		g.defaultType = e.get("defaultedgetype")
	case e.is("node", "nodes"):
		return g.addNode(e.get("id"), "", e.line)
	case e.is("edge", "edges"):
		g.edge = edge{source: e.get("source"), target: e.get("target"), attributes: g.edge.attributes[:0], line: e.line}
		if cmp.Or(e.get("type"), g.defaultType) != "directed" { // undirected is the standard's default
			g.edge.kind = graph.Both
		}
		for _, name := range []string{impliedWeight, "kind"} {
			g.set(name, e.get(name))
		}
	case e.is("attvalue", "attvalues") && e.parent.is("attvalues", "edge"):
		if len(g.edge.attributes) >= MaxAttributes {
			return errManyAttributes
		}
		id := cmp.Or(e.get("for"), e.get("id"))
		g.set(cmp.Or(g.titles[id], id), e.get("value"))
	}
	return nil
}

// set gives the open edge an attribute. Of one that changes over time, the first value counts.
func (g *gexf) set(name, value string) {
	known := func(a attribute) bool { return a.name == name }
	if value != "" && !slices.ContainsFunc(g.edge.attributes, known) {
		g.edge.attributes = append(g.edge.attributes, attribute{name: name, value: value})
	}
}

func (g *gexf) shut(e *element) error {
	switch {
	case e.is("default", "attribute"):
		g.fallback = e.content()
	case e.is("attribute", "attributes"):
		fallback := g.fallback
		g.fallback = ""
		if e.parent.get("class") != "edge" {
			return nil
		}
		if len(g.titles) == MaxAttributes {
			return errManyAttributes
		}
		g.titles[e.get("id")] = cmp.Or(e.get("title"), e.get("id"))
		return g.declareColumn(g.titles[e.get("id")], fallback)
	case e.is("edge", "edges"):
		return g.addEdge(g.edge)
	}
	return nil
}
