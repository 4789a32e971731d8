package explain

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/whatif"
)

// Stand-ins are chosen in two steps. RR sets rank all candidates for each seed's
// place, but know only the mean spread at a fixed horizon. The first few then race
// in the true process, where a stand-in also moves the trend.

const (
	raceEffort                        = 4e8
	shortestList, longestList         = 2, 16
	runsPerEntrant                    = 128 // a longer shortlist is not worth fewer
	runsWorthOfSamples        float64 = 64  // the RR sets tell about as much as this many runs
)

// chooseStandIns returns, for each seed, its best stand-in or none.
func (x *explainer) chooseStandIns(ctx context.Context) ([][]uint32, error) {
	// Swapping a stand-in into each place and out again takes about as long as a run.
	affordable := raceEffort / (runsPerEntrant * runsPerEntrant * x.survey.steps)
	length := int(min(max(affordable, shortestList), longestList))
	lists, err := x.shortlists(ctx, length)
	if err != nil {
		return nil, err
	}
	entrants := make([][]uint32, len(lists))
	for i, list := range lists {
		for _, o := range list {
			entrants[i] = append(entrants[i], o.node)
		}
	}
	helps, runs, err := x.race(ctx, entrants)
	if err != nil {
		return nil, err
	}
	winners := make([][]uint32, len(lists))
	for i, list := range lists {
		best := 0.0 // that of leaving the place empty
		for j, o := range list {
			if score := float64(runs)*helps[i][j] + runsWorthOfSamples*o.help; score > best {
				best, winners[i] = score, entrants[i][j:j+1]
			}
		}
	}
	return winners, nil
}

// race returns how much each entrant adds to the worth of the plan without its seed.
func (x *explainer) race(ctx context.Context, entrants [][]uint32) (helps [][]float64, runs int, err error) {
	// A run yields a row of changes, by goal, for each swap.
	swaps, width := listSwaps(entrants), len(x.goals)
	var sums []float64
	race := study[float64]{
		purpose: engine.ForStandIns, label: "trying stand-ins", mostRuns: 2048, effort: raceEffort,
		observe: func(ctx context.Context, r *whatif.Run, changes []float64) ([]float64, error) {
			return x.observeRace(ctx, r, swaps, slices.Grow(changes, len(sums)))
		},
		add: func(changes []float64) error {
			floats.Add(sums, changes)
			return nil
		},
	}
	err = x.engine.Holding(8*int64(len(swaps))*int64(width), "the stand-ins' figures", func() (err error) {
		sums = make([]float64, len(swaps)*width)
		runs, _, err = race.run(ctx, x)
		return err
	})
	if err != nil {
		return nil, 0, err
	}

	helps = make([][]float64, len(entrants))
	without := make([]float64, len(entrants))
	for row, s := range swaps {
		var worth float64
		for g, sum := range sums[row*width:][:width] {
			if change := sum / float64(runs); x.task.Chance > 0 {
				worth += change
			} else {
				worth += x.worth(g, x.plan.Means[g]+change)
			}
		}
		if s.entrant == nobody { // these come first
			without[s.seed], helps[s.seed] = worth, make([]float64, len(entrants[s.seed]))
		} else {
			helps[s.seed][s.entrant] = worth - without[s.seed]
		}
	}
	return helps, runs, nil
}

// observeRace lists how each swap changes the counts. Where the goals must be met in
// single runs, those are capped in each run, and otherwise only their means are.
func (x *explainer) observeRace(
	ctx context.Context, r *whatif.Run, swaps []swap, changes []float64,
) ([]float64, error) {
	r.Add(x.plan.Seeds...)
	whole, err := r.Counts(ctx)
	if err != nil {
		return nil, err
	}
	whole = slices.Clone(whole)
	err = x.eachSwap(ctx, r, swaps, func(_ swap, counts []float64) {
		for g, count := range counts {
			if x.task.Chance > 0 {
				changes = append(changes, x.worth(g, count)-x.worth(g, whole[g]))
			} else {
				changes = append(changes, count-whole[g])
			}
		}
	})
	return changes, err
}
