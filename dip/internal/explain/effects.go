package explain

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/whatif"
)

// Estimate is a mean over runs.
type Estimate struct{ Mean, StandardError float64 }

// Effect is what one seed does to the whole graph's spread.
type Effect struct {
	Gain Estimate // when it joins the seeds before it
	Loss Estimate // when it leaves the plan

	// The rest is how the plan changes if StandIn takes the seed's place. It is set only if HasStandIn is.
	HasStandIn   bool
	StandIn      uint32
	Changes      []Estimate // of the spread, for each of [whatif.Goals]
	ChanceChange Estimate   // of the share of runs that reach every goal
}

// A run yields a row for each seed, with these columns.
const (
	gainColumn = iota
	lossColumn
	chanceColumn
	changeColumns // one for each goal
)

// measureEffects returns each seed's effect, and the runs behind them. Each seed has one stand-in or none.
func (x *explainer) measureEffects(ctx context.Context, standIns [][]uint32) ([]Effect, int, error) {
	width := changeColumns + len(x.goals)
	cells := len(x.plan.Seeds) * width
	const bytesPerCell = 32 // its moments, and then its estimate
	if err := x.engine.Budget.Reserve(bytesPerCell*int64(cells), "the seeds' figures"); err != nil {
		return nil, 0, err
	}
	sums, swaps := make([]moments, cells), listSwaps(standIns)
	runs, _, err := study[float64]{
		purpose: engine.ForEffects, label: "measuring each seed",
		fewestRuns: max(64, x.plan.Runs/16), mostRuns: 4096, effort: 4e9,
		observe: func(ctx context.Context, r *whatif.Run, rows []float64) ([]float64, error) {
			rows = append(rows, make([]float64, cells)...)
			return rows, x.observeEffects(ctx, r, swaps, rows)
		},
		add: func(rows []float64) error {
			for i, cell := range rows {
				sums[i].add(cell)
			}
			return nil
		},
	}.run(ctx, x)
	if err != nil {
		return nil, 0, err
	}
	estimates := make([]Estimate, cells)
	for i, m := range sums {
		estimates[i] = m.estimate(runs)
	}
	effects := make([]Effect, len(x.plan.Seeds))
	for i := range effects {
		e, row := &effects[i], estimates[i*width:][:width]
		e.Gain, e.Loss = row[gainColumn], row[lossColumn]
		if e.HasStandIn = len(standIns[i]) > 0; e.HasStandIn {
			e.StandIn, e.Changes, e.ChanceChange = standIns[i][0], row[changeColumns:], row[chanceColumn]
		}
	}
	return effects, runs, nil
}

func (x *explainer) observeEffects(ctx context.Context, r *whatif.Run, swaps []swap, rows []float64) error {
	width := changeColumns + len(x.goals)
	counts, err := r.Counts(ctx)
	for i := 0; i < len(x.plan.Seeds) && err == nil; i++ {
		before := counts[0]
		r.Add(x.plan.Seeds[i])
		if counts, err = r.Counts(ctx); err == nil {
			rows[i*width+gainColumn] = counts[0] - before
		}
	}
	if err != nil {
		return err
	}
	whole := slices.Clone(counts)
	success := x.success(whole)
	return x.eachSwap(ctx, r, swaps, func(s swap, counts []float64) {
		row := rows[s.seed*width:][:width]
		if s.entrant == nobody {
			row[lossColumn] = whole[0] - counts[0]
			return
		}
		row[chanceColumn] = x.success(counts) - success
		for g, count := range counts {
			row[changeColumns+g] = count - whole[g]
		}
	})
}

// success is 1 if counts reach every goal, and otherwise 0.
func (x *explainer) success(counts []float64) float64 {
	for g, count := range counts {
		if count < x.goals[g].Least() {
			return 0
		}
	}
	return 1
}

// moments sums values and their squares.
type moments struct{ sum, squares float64 }

func (m *moments) add(value float64) {
	m.sum += value
	m.squares += float64(value * value) // the conversion forbids a fused multiply-add, which only some machines have
}

func (m moments) estimate(runs int) Estimate {
	const rounding = 1e-12 // of the sums, as a share of the squares; equal values then have no error at all
	n := float64(runs)
	scatter := m.squares - m.sum*m.sum/n
	if scatter <= rounding*m.squares {
		scatter = 0
	}
	return Estimate{Mean: m.sum / n, StandardError: math.Sqrt(scatter / (n - 1) / n)}
}
