package dip

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
)

// searcher looks for the schedule whose joint problem is cheapest: the paper's
// H(t) itself, since its sum H′ can pick a poor time.
type searcher struct {
	task     task
	views    views
	ranking  *cover.Ranking
	progress func()

	best   schedule
	cost   float64
	probes []Probe // of the first stage
}

const (
	gridSteps   = 6
	refinements = 4
)

// rankJoint ranks the candidates for any schedule of t.
func (v views) rankJoint(t task) *cover.Ranking {
	return rank(t.market, v.demands(t.thresholds(make(schedule, len(t.process.Stages)))))
}

// search times one stage at a time with the others fixed, as the paper suggests.
func (e *engine) search(ctx context.Context, t task, v views) (*searcher, error) {
	s := &searcher{task: t, views: v, ranking: v.rankJoint(t), best: t.never(), cost: math.Inf(1)}
	stages := len(s.best)
	tries, rounds := int64(0), 2*stages-1
	s.progress = func() {
		tries++
		e.opts.Progress("searching", tries, int64(rounds*(gridSteps+1+2*refinements)))
	}
	for round := range rounds {
		if err := s.timeStage(ctx, round%stages); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// timeStage tries a grid from late to early, since early times are dear and can
// then be given up soon, and halves the step around the best.
func (s *searcher) timeStage(ctx context.Context, stage int) error {
	if stage == 0 {
		s.probes = nil
	}
	step := s.task.last / gridSteps
	centre, least := s.task.last, math.Inf(1) // the best time that does trend
	try := func(times ...float64) error {
		for _, at := range times {
			if at < 0 || at > s.task.last {
				continue
			}
			cost, err := s.try(ctx, stage, at)
			if err != nil {
				return err
			}
			if cost <= least && at < s.task.last {
				centre, least = at, cost
			}
		}
		return nil
	}
	for i := gridSteps; i >= 0; i-- {
		if err := try(s.task.last * (float64(i) / gridSteps)); err != nil {
			return err
		}
	}
	for range refinements {
		step /= 2
		if err := try(centre+step, centre-step); err != nil {
			return err
		}
	}
	return nil
}

// try returns the cost of the best schedule with one stage moved.
func (s *searcher) try(ctx context.Context, stage int, at float64) (float64, error) {
	s.progress()
	times := slices.Clone(s.best)
	times[stage] = at
	g := cover.NewGreedy(s.ranking, s.views.demands(s.task.thresholds(times)))
	if err := g.Run(ctx, math.MaxInt, 1.25*s.cost); err != nil {
		return 0, err
	}
	if g = g.Pruned(); stage == 0 {
		s.probes = append(s.probes, Probe{Time: at, Cost: g.Cost(), AtLeast: !g.Met()})
	}
	if !g.Met() {
		return math.MaxFloat64 / (2 + at/s.task.last), nil // of two that fail, the later is nearer
	}
	if g.Cost() <= s.cost {
		s.best, s.cost = times, g.Cost()
	}
	return g.Cost(), nil
}
