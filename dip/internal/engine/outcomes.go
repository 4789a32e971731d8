package engine

import (
	"context"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/internal/cascade"
)

// Outcomes holds the runs of one set of seeds.
type Outcomes struct {
	Counts     [][]float64 // by goal, then by run
	trendTimes []float32   // by run
}

// Runs returns their number.
func (o *Outcomes) Runs() int { return len(o.trendTimes) }

func (o *Outcomes) resize(runs int) {
	more := runs - o.Runs()
	for i := range o.Counts {
		o.Counts[i] = slices.Grow(o.Counts[i], more)[:runs]
	}
	o.trendTimes = slices.Grow(o.trendTimes, more)[:runs]
}

func (o *Outcomes) set(run int, counts []float64, trendTime float32) {
	for i, count := range counts {
		o.Counts[i][run] = count
	}
	o.trendTimes[run] = trendTime
}

// Mean returns the mean spread in the population of goal i.
func (o *Outcomes) Mean(i int) float64 { return confidence.Mean(o.Counts[i]) }

// Band returns the counts of goal i between which nine runs in ten lie.
func (o *Outcomes) Band(i int) (p05, p95 float64) {
	sorted := slices.Clone(o.Counts[i])
	slices.Sort(sorted)
	tail := len(sorted) / 20
	return sorted[tail], sorted[len(sorted)-1-tail]
}

// Successes returns 1 for each run that reaches every goal, and 0 for the others.
func (o *Outcomes) Successes(goals []Goal) []float64 {
	met := slices.Repeat([]float64{1}, o.Runs())
	for i, g := range goals {
		for run, count := range o.Counts[i] {
			if count < g.Least() {
				met[run] = 0
			}
		}
	}
	return met
}

// TrendTimes returns the times of the runs that trend by the deadline, in order.
func (o *Outcomes) TrendTimes(deadline float64) []float32 {
	limit := cascade.Slack(deadline)
	times := slices.DeleteFunc(slices.Clone(o.trendTimes), func(t float32) bool { return t > limit })
	slices.Sort(times)
	return times
}

// Score returns the runs that describe seeds which have no certificate: as many
// as asked for, or if that is 0, as many as the cascades' size allows. It learns
// that size from other realisations.
func (e *Engine) Score(ctx context.Context, t Task, seeds []uint32, runs int) (*Outcomes, error) {
	const (
		sizingRuns           = 16
		fewestRuns, mostRuns = 512, 10_000
		activations          = 2e7
	)
	if runs == 0 {
		o, err := e.Simulate(ctx, t, ForComparing, seeds, sizingRuns)
		if err != nil {
			return nil, err
		}
		runs = int(min(max(activations/o.Mean(t.Heads()), fewestRuns), mostRuns))
	}
	return e.Simulate(ctx, t, ForScore, seeds, runs)
}
