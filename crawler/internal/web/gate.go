package web

import (
	"errors"
	"sync"
	"time"

	"github.com/tapdip/tapdip/crawler"
)

// ErrShut is the cause of a failure that comes from a gate, and not from the service.
var ErrShut = errors.New("keeping to the rate limit")

// A Gate holds back requests to one endpoint. The zero Gate is open.
type Gate struct {
	mu    sync.Mutex
	opens time.Time
}

// Check returns a failure that asks to wait, if the gate is shut at now.
func (g *Gate) Check(now time.Time) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if now.Before(g.opens) {
		return &crawler.Failure{Action: crawler.Wait, Until: g.opens, Err: ErrShut}
	}
	return nil
}

// Shut keeps the gate shut until at least a time.
func (g *Gate) Shut(until time.Time) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if until.After(g.opens) {
		g.opens = until
	}
}
