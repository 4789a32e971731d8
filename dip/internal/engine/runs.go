package engine

import (
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/random"
)

// WithRun lends job a simulator and the key of one run of a purpose, for searches
// that a [Trial] does not offer. A trial of that purpose has the same realisation.
func (e *Engine) WithRun(p Purpose, run int, job func(s *cascade.Simulator, key random.Stream) error) error {
	return e.withSimulator(func(s *simulator) error { return job(s.Simulator, e.key(p).Child(uint64(run))) })
}
