package document

import (
	"cmp"
	"errors"
	"io"
	"strconv"

	"github.com/tapdip/tapdip/internal/graph"
)

// graphML is the state of reading GraphML. Graphs within nodes, which are yEd's groups, are part of the whole.
type graphML struct {
	*builder
	edgeKeys map[string]string // the attributes' names, by their keys' ids
	nameKey  string            // the id of the key for nodes' names
	fallback string            // the default of the key that is open
	graphs   int
	edge     edge
	counted  bool // every id so far is n0, n1 and so on
}

func readGraphML(src io.Reader, b *builder) error {
	g := &graphML{builder: b, edgeKeys: map[string]string{}, counted: true}
	if err := b.walkXML(src, g.open, g.shut); err != nil {
		return err
	}
	if err := b.finish(); err != nil || !g.counted {
		return err
	}
	return b.useLabels() // igraph makes up the ids, and keeps the user's as names
}

func (g *graphML) open(e *element) error {
	switch {
	case e.is("graph", "graphml"):
		if g.graphs++; g.graphs > 1 {
			return errSecondGraph
		}
	case e.is("hyperedge", "graph"):
		return errors.New("a hyperedge joins several nodes at once, which no arc can; export the graph with plain edges")
	case e.is("node", "graph"):
		g.counted = g.counted && e.get("id") == "n"+strconv.Itoa(len(g.nodes))
		return g.addNode(e.get("id"), "", e.line)
	case e.is("edge", "graph"):
		g.edge = edge{source: e.get("source"), target: e.get("target"), attributes: g.edge.attributes[:0], line: e.line}
		directed := e.get("directed")
		if directed == "false" || directed == "0" || directed == "" && e.parent.get("edgedefault") == "undirected" {
			g.edge.kind = graph.Both
		}
	}
	return nil
}

func (g *graphML) shut(e *element) error {
	switch {
	case e.is("default", "key"):
		g.fallback = e.content()
	case e.is("key", "graphml"):
		return g.addKey(e)
	case e.is("data", "node") && g.nameKey != "" && e.get("key") == g.nameKey:
		return g.addNode(e.parent.get("id"), e.content(), e.parent.line)
	case e.is("data", "edge") && e.content() != "":
		if len(g.edge.attributes) == MaxAttributes {
			return errManyAttributes
		}
		name := cmp.Or(g.edgeKeys[e.get("key")], e.get("key"))
		g.edge.attributes = append(g.edge.attributes, attribute{name: name, value: e.content()})
	case e.is("edge", "graph"):
		return g.addEdge(g.edge)
	}
	return nil
}

// addKey declares an attribute. Several keys may share a name, as networkx has one for each type of value.
func (g *graphML) addKey(e *element) error {
	id, name, domain, fallback := e.get("id"), e.get("attr.name"), cmp.Or(e.get("for"), "all"), g.fallback
	g.fallback = ""
	if domain == "node" && name == "name" {
		g.nameKey = id
	}
	if domain != "edge" && domain != "all" {
		return nil
	}
	if len(g.edgeKeys) == MaxAttributes {
		return errManyAttributes
	}
	g.edgeKeys[id] = cmp.Or(name, id)
	return g.declareColumn(g.edgeKeys[id], fallback)
}
