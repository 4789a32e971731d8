package certify

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

const (
	gridSteps = 6 // from time 0 to the last deadline
	halvings  = 4 // of the step, around the best time

	giveUpAt = 1.25 // times the best cost so far
)

// scheduleSearch looks for the schedule whose joint problem is cheapest: the
// paper's H(t) itself, since its sum H′ can pick a poor time.
type scheduleSearch struct {
	task     engine.Task
	views    engine.Views
	ranking  *cover.Ranking
	progress func()

	best   engine.Schedule
	cost   float64
	probes []engine.Probe // of the first stage that the active nodes leave to the seeds
}

// searchSchedule times one stage at a time with the others fixed, as the paper suggests.
func (s *Solver) searchSchedule(
	ctx context.Context, t engine.Task, views engine.Views,
) (engine.Schedule, []engine.Probe, error) {
	stages, begun := len(t.Process.Stages), t.StagesBegun()
	allAtOnce := make(engine.Schedule, stages) // has every demand that any schedule has
	search := &scheduleSearch{
		task: t, views: views, best: t.Never(), cost: math.Inf(1),
		ranking: cover.NewRanking(t.Candidates, views.Demands(t.Thresholds(allAtOnce))),
	}
	tries, rounds := int64(0), max(2*(stages-begun)-1, 0)
	search.progress = func() {
		tries++
		s.engine.Progress("searching", tries, int64(rounds*(gridSteps+1+2*halvings)))
	}
	for round := range rounds {
		if err := search.timeStage(ctx, begun+round%(stages-begun)); err != nil {
			return nil, nil, err
		}
	}
	return search.best, search.probes, nil
}

// timeStage tries a grid from late to early, since early times are dear and can
// then be given up soon, and halves the step around the best.
func (s *scheduleSearch) timeStage(ctx context.Context, stage int) error {
	if stage == s.task.StagesBegun() {
		s.probes = nil
	}
	end := s.task.End
	centre, least := end, math.Inf(1) // the best time that does trend
	try := func(times ...float64) error {
		for _, at := range times {
			if at < 0 || at > end {
				continue
			}
			cost, err := s.try(ctx, stage, at)
			if err != nil {
				return err
			}
			if cost <= least && at < end {
				centre, least = at, cost
			}
		}
		return nil
	}
	for i := gridSteps; i >= 0; i-- {
		if err := try(end * (float64(i) / gridSteps)); err != nil {
			return err
		}
	}
	step := end / gridSteps
	for range halvings {
		step /= 2
		if err := try(centre+step, centre-step); err != nil {
			return err
		}
	}
	return nil
}

// try returns the cost of the best schedule with one stage moved.
func (s *scheduleSearch) try(ctx context.Context, stage int, at float64) (float64, error) {
	s.progress()
	times := slices.Clone(s.best)
	times[stage] = at
	g := cover.NewGreedy(s.ranking, s.views.Demands(s.task.Thresholds(times)))
	if err := g.Run(ctx, math.MaxInt, giveUpAt*s.cost); err != nil {
		return 0, err
	}
	if s.task.Candidates.Costs != nil { // otherwise too few seeds are needless to change the best time
		g = g.Pruned()
	}
	if stage == s.task.StagesBegun() {
		s.probes = append(s.probes, engine.Probe{Time: at, Cost: g.Cost(), AtLeast: !g.Met()})
	}
	if !g.Met() {
		// Dearer than any real cost. Of two times that fail, the later is nearer to success.
		return math.MaxFloat64 / (2 + at/s.task.End), nil
	}
	if g.Cost() <= s.cost {
		s.best, s.cost = times, g.Cost()
	}
	return g.Cost(), nil
}
