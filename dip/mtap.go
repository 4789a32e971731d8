package dip

import (
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/sample"
	"github.com/tapdip/tapdip/internal/cascade"
)

// publisher runs the paper's algorithms. Its pools serve all their calls.
type publisher struct {
	*engine
	goals    pools
	triggers map[int]*sample.Pool // by stage, cut no later than they must be
	samples  int                  // in the last problem solved
}

func (e *engine) newPublisher(t task, fastest float64) *publisher {
	cut := cascade.Cut{Horizon: cascade.Slack(fastest * t.last)}
	return &publisher{engine: e, goals: e.newPools(t, forPaper, cut), triggers: map[int]*sample.Pool{}}
}

// mtap is one instance of the paper's MTAP: a collection of samples for each
// threshold, and the greedy order on them.
type mtap struct {
	*engine
	task       task
	thresholds []threshold
	candidates int

	// rule returns the best k seeds: multiIM or imm.
	rule func(ctx context.Context, k int) (*cover.Greedy, error)

	pools pools
	sizes []int
	order *cover.Greedy // nil when the sizes have changed
}

func (p *publisher) newMTAP(t task, triggers, goals []threshold) *mtap {
	m := &mtap{engine: p.engine, task: t, thresholds: slices.Concat(triggers, goals), candidates: t.market.Size(t.nodes())}
	for stage, trigger := range triggers {
		// A trigger needs many samples, which an early cut keeps small. The same
		// key gives the same samples at any cut.
		horizon, pool := cascade.Slack(trigger.horizon), p.triggers[stage]
		if pool == nil || pool.Cut().Horizon < horizon {
			if pool != nil {
				pool.Release()
			}
			pool = p.source.NewPool(p.key(forPaper).Child(uint64(len(t.goals)+stage)), nil, cascade.Cut{Horizon: horizon})
			p.triggers[stage] = pool
		}
		m.pools = append(m.pools, pool)
	}
	for _, g := range goals {
		m.pools = append(m.pools, p.goals[g.goal])
	}
	m.sizes, m.rule = make([]int, len(m.pools)), m.multiIM
	if p.opts.Method == IMM {
		m.rule = m.imm
	}
	return m
}

// require asks for at least so many samples for threshold i.
func (m *mtap) require(i int, samples float64) {
	if size := int(min(math.Ceil(samples), 1<<31)); size > m.sizes[i] {
		m.sizes[i], m.order = size, nil
	}
}

// sparsest returns how many samples of threshold i there can be to each covered
// one, if k seeds come near it. Seeds that cover fewer are known to fall short,
// so more samples would be wasted; and if they cover none, without end.
func (m *mtap) sparsest(i, k int) float64 {
	t := m.thresholds[i]
	population := float64(m.task.goals[t.goal].population)
	if math.IsInf(t.need, 1) {
		return population / float64(k) // seeds reach themselves
	}
	return population / ((1 - m.opts.Epsilon) * t.need)
}

// greedy returns the best k seeds on the samples required so far.
func (m *mtap) greedy(ctx context.Context, k int) (*cover.Greedy, error) {
	if m.order == nil {
		if err := m.pools.grow(ctx, m.sizes); err != nil {
			return nil, err
		}
		var demands []cover.Demand
		for i, v := range m.pools.views(m.sizes) {
			demands = append(demands, cover.Demand{View: v, Horizon: cascade.Slack(m.thresholds[i].horizon), Need: m.thresholds[i].need})
		}
		m.order = cover.NewGreedy(rank(m.task.market, demands), demands)
	}
	return m.order, m.order.Run(ctx, k, math.Inf(1))
}

// surely returns the reach of threshold i less its sampling error, so that the
// promise of 1 − ε is about the true reach. A threshold that is met in full
// leaves greedy nothing to add, and counts as it is.
func (m *mtap) surely(g *cover.Greedy, i int) float64 {
	if g.Reach(i) >= m.thresholds[i].need {
		return g.Reach(i)
	}
	return g.Reach(i) * max(1-math.Sqrt(-2*math.Log(m.opts.Delta)/float64(g.Covered(i)+1)), 0)
}

// minSeeds is MMinSeed on the given thresholds.
func (p *publisher) minSeeds(ctx context.Context, t task, triggers, goals []threshold) ([]uint32, bool, error) {
	m := p.newMTAP(t, triggers, goals)
	seeds, met, err := m.mMinSeed(ctx)
	p.samples = total(m.sizes)
	return seeds, met, err
}

// solve is FAST on a task with at most one stage.
func (p *publisher) solve(ctx context.Context, t task) (s solution, err error) {
	s.schedule = t.never()
	if t.fastest() > 1 {
		tried, err := fast(t.last, func(at float64) (point, error) { return p.split(ctx, t, at, &s) })
		if err != nil {
			return s, err
		}
		best := tried[0]
		for _, q := range tried {
			if s.probes = append(s.probes, Probe{Time: q.time, Cost: q.sum()}); q.sum() < best.sum() {
				best = q
			}
		}
		s.schedule[0] = best.time
	}
	triggers, goals := t.thresholds(s.schedule)
	seeds, met, err := p.minSeeds(ctx, t, triggers, goals)
	if err != nil {
		return s, err
	}
	if !met {
		o, err := p.simulate(ctx, t, forComparing, t.allCandidates(), 1024)
		if err == nil {
			s.err = t.unreachable(o)
		}
		return s, err
	}
	s.seeds, s.samples = seeds, p.samples
	if triggers == nil {
		s.static = seeds
	}
	return s, nil
}

// split evaluates H′ at a time. At the deadline that is the answer for r = 1,
// which it keeps in s.
func (p *publisher) split(ctx context.Context, t task, at float64, s *solution) (point, error) {
	p.opts.Progress("searching", 0, 0)
	triggers, goals := t.thresholds(schedule{at})
	cost := func(triggers, goals []threshold) (float64, error) {
		seeds, met, err := p.minSeeds(ctx, t, triggers, goals)
		if !met {
			return float64(2 * t.nodes()), err // dearer than any set
		}
		if at == t.last {
			s.static = seeds
		}
		return float64(len(seeds)), err
	}
	q := point{time: at}
	var err error
	if at == 0 && triggers[0].need <= float64(t.market.Size(t.nodes())) {
		q.trigger = triggers[0].need // only seeds are active yet
	} else if triggers != nil {
		if q.trigger, err = cost(triggers, nil); err != nil {
			return q, err
		}
	}
	q.goal, err = cost(nil, goals)
	return q, err
}

func (p *publisher) release() {
	p.goals.release()
	for _, pool := range p.triggers {
		pool.Release()
	}
}
