package certify

import (
	"context"
	"math"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// This file turns what late.go knows of early trends into a lower bound.

// lateShare is the share of each goal that the late bound asks for. The rest allows for rare early trends.
const lateShare = 0.997

// lateBound returns a bound on the cost that is at least known.
//
// For any time, the best seeds either pay for nearly trending by then on average, or hardly
// ever trend so soon and must cover nearly the goals at that time's horizon. The first
// cost falls with the time and the second rises, so the best time is where they cross.
func (s *Solver) lateBound(ctx context.Context, early earlyTrend, main engine.Views, known float64) (float64, error) {
	t := early.task
	err := s.engine.Holding(cover.RankingBytes(t.Nodes()), "the lower bound", func() error {
		allAtOnce := make(engine.Schedule, len(t.Process.Stages)) // has every demand that any step has
		ranking := cover.NewRanking(t.Candidates, main.Demands(t.Thresholds(allAtOnce)))
		search := lateSearch{Solver: s, early: early, main: main, ranking: ranking}
		before, err := early.lastStep(func(step int) (bool, error) {
			ifLate, ifEarly, err := search.estimate(ctx, step)
			return ifEarly >= ifLate, err
		})
		for step := max(before, 0); step <= min(before+1, early.steps-1) && err == nil; step++ {
			known, err = search.prove(ctx, step, known)
		}
		return err
	})
	return known, err
}

// lateSearch works out the two costs at the end of a step: that of the goals if the
// trend is later, and that of a trend by then.
type lateSearch struct {
	*Solver
	early   earlyTrend
	main    engine.Views
	ranking *cover.Ranking
}

func (s lateSearch) goals(step int) []cover.Demand {
	return demandsAt(s.early.task, s.main, s.early.clock(step), lateShare)
}

func (s lateSearch) trigger(step int, cost float64) []cover.Demand {
	return s.main.Demands([]engine.Threshold{s.early.trigger(step, cost)})
}

// estimate returns about what could be proved of each cost, by greedy. The second is at most the first.
func (s lateSearch) estimate(ctx context.Context, step int) (ifLate, ifEarly float64, err error) {
	const provable = 0.97 // of what greedy pays
	late := cover.NewGreedy(s.ranking, cover.LessChance(s.goals(step), lateBoundError))
	err = late.Finish(ctx)
	ifLate, price := provable*late.Cost(), s.early.price(step)
	if err != nil || price >= ifLate {
		return ifLate, ifLate, err
	}
	soon := cover.NewGreedy(s.ranking, cover.LessChance(s.trigger(step, ifLate), triggerBoundError))
	if err := soon.Run(ctx, math.MaxInt, late.Cost()); err != nil || !soon.Met() {
		return ifLate, ifLate, err
	}
	return ifLate, min(max(price, provable*soon.Cost()), ifLate), nil
}

// prove returns a bound on the lesser cost, or known if that looks no worse.
func (s lateSearch) prove(ctx context.Context, step int, known float64) (float64, error) {
	candidates := s.early.task.Candidates
	toBeat := known
	if candidates.Costs == nil {
		toBeat = math.Ceil(known * cover.SumRounding)
	}
	if _, lesser, err := s.estimate(ctx, step); err != nil || lesser <= toBeat {
		return known, err
	}
	price := s.early.price(step)
	ifLate, err := s.coverBound(ctx, candidates, s.goals(step), lateBoundError, cover.Thorough)
	if err != nil || ifLate <= max(known, price) {
		return max(known, ifLate), err
	}
	ifEarly, err := s.coverBound(ctx, candidates, s.trigger(step, ifLate), triggerBoundError, cover.Thorough.UpTo(ifLate))
	return max(known, price, min(ifEarly, ifLate)), err
}

// negligibleChance returns a chance of an early trend that accounts for no more of
// any goal than lateShare leaves out.
func negligibleChance(t engine.Task) float64 {
	if t.Chance > 0 {
		return (1 - lateShare) * t.Chance
	}
	chance := 1 - lateShare
	for _, g := range t.Goals {
		if g.Need > 0 { // at worst, each such run reaches the whole population
			chance = min(chance, (1-lateShare)*g.Need/g.Total)
		}
	}
	return chance
}
