package certify

import (
	"testing"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/internal/cascade"
)

// φ rises while sure messages may or may not have arrived, and falls again once they have.
func TestATriggerNeedsNoMoreThanAnEarlierOne(t *testing.T) {
	task := engine.NewTask([]engine.Goal{{Target: cascade.Target{Deadline: 3}, Population: 1000}})
	task.Process.Stages = []cascade.Stage{{Active: 100, Rate: 2}}
	var bySteps []cumulants
	for _, centred := range []float64{1, 20, 2} {
		bySteps = append(bySteps, cumulants{centred: knapsack{given: centred}})
	}
	known := &tails{steps: len(bySteps), step: 1, hasCentred: true, byTilt: map[int][]cumulants{0: bySteps}}
	early := earlyTrend{tails: known, task: task, chance: 1, exponents: []int{0}}
	for step, want := range []float64{99, 80, 80} {
		if need := early.trigger(step, 1).Need; need != want {
			t.Errorf("step %d needs %g, want %g", step, need, want)
		}
	}
}
