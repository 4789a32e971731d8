package graph

// A Handle lets an exported type carry a Graph without exporting it: the type
// embeds the Handle, and other packages of this module call [Of].
type Handle struct{ graph *Graph }

// NewHandle returns a handle on g.
func NewHandle(g *Graph) Handle { return Handle{graph: g} }

func (h Handle) open() *Graph { return h.graph }

// Of returns the graph inside a value that embeds a Handle, such as a *dip.Graph.
func Of(holder interface{ open() *Graph }) *Graph { return holder.open() }
