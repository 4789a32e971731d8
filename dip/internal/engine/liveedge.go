package engine

import (
	"sync"

	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/random"
)

// liveEdgeGraphs stores the realisations that a sweep's settings share, for as
// long as there is room. It changes no result. A nil value stores none.
type liveEdgeGraphs struct {
	mu    sync.Mutex
	byKey map[random.Stream]*cascade.LiveEdgeGraph
	room  int64
}

// StoreLiveEdgeGraphs makes e write out its realisations, if that pays for the
// tasks that it is about to solve.
func (e *Engine) StoreLiveEdgeGraphs(tasks []Task, maxMemory int64) {
	var activations float64
	for _, t := range tasks {
		activations += t.RunSize()
	}
	room := int64(256 << 20)
	if maxMemory > 0 {
		room = min(room, maxMemory/8)
	}
	nodes := int64(e.Network.Graph.Nodes())
	nodesAreReused := activations > 4*float64(nodes)
	hundredsFit := room > 2000*nodes // a graph takes some 12 bytes a node
	if nodesAreReused && hundredsFit && e.Budget.Reserve(room, "") == nil {
		e.stored = &liveEdgeGraphs{byKey: map[random.Stream]*cascade.LiveEdgeGraph{}, room: room}
	}
}

// get returns the graph for a key, or nil if its arcs are to be drawn as usual.
func (l *liveEdgeGraphs) get(s *simulator, key random.Stream) *cascade.LiveEdgeGraph {
	if l == nil {
		return nil
	}
	l.mu.Lock()
	g, full := l.byKey[key], l.room <= 0
	l.mu.Unlock()
	if g != nil || full {
		return g
	}
	g = s.NewLiveEdgeGraph(key)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byKey[key] == nil {
		l.byKey[key] = g
		l.room -= g.Bytes()
	}
	return g
}
