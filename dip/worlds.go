package dip

import (
	"sync"

	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/random"
)

// worlds keeps the realisations that a sweep's settings share, for as long as
// there is room. It changes no result. A nil *worlds keeps none.
type worlds struct {
	mu    sync.Mutex
	byKey map[random.Stream]*cascade.LiveEdgeGraph
	room  int64
}

const worldBytes = 256 << 20

// keepWorlds makes e keep realisations, if tasks will use each node of one often
// enough to pay for writing it out, and some hundreds of them fit.
func (e *engine) keepWorlds(tasks []task, indexes []int) {
	var work float64
	for _, i := range indexes {
		work += tasks[i].work()
	}
	room := int64(worldBytes)
	if e.opts.MaxMemory > 0 {
		room = min(room, e.opts.MaxMemory/8)
	}
	nodes := int64(e.graph.data().Nodes())
	if work > 4*float64(nodes) && room > 2000*nodes && e.budget.Reserve(room, "") == nil {
		e.worlds = &worlds{byKey: map[random.Stream]*cascade.LiveEdgeGraph{}, room: room}
	}
}

// get returns the world for a key, or nil if it is to be drawn as usual.
func (w *worlds) get(r *runner, key random.Stream) *cascade.LiveEdgeGraph {
	if w == nil {
		return nil
	}
	w.mu.Lock()
	world, full := w.byKey[key], w.room <= 0
	w.mu.Unlock()
	if world != nil || full {
		return world
	}
	world = r.NewLiveEdgeGraph(key)
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.byKey[key] == nil {
		w.byKey[key], w.room = world, w.room-world.Bytes()
	}
	return world
}
