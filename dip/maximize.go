package dip

import (
	"context"
	"math"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/internal/words"
)

// Maximize returns the k seeds that it finds to reach the most nodes by the
// deadline, by Multi-IM, or with IMM's sample rule if that is the method. With
// Groups it maximises the paper's f, in which no group counts past its goal.
// Otherwise p's Goal only sets what [Spread.Chance] measures.
//
// With a speed-up it plans for each of a few trend times, and keeps the seeds
// that do best in the true process.
func Maximize(ctx context.Context, g *Graph, p Problem, k int, opts Options) (*Plan, error) {
	if opts.Method == "" || opts.Method == Certified {
		opts.Method = Paper
	}
	e, t, err := start(g, p, opts)
	if err != nil {
		return nil, err
	}
	switch size := t.market.Size(t.nodes()); {
	case k < 1 || k > size:
		return nil, invalidf("-k must be from 1 to the %s that can be seeds, not %d", words.Counted(size, "node"), k)
	case t.market.Costs != nil:
		return nil, invalidf("maximize counts seeds, so its candidates cannot have costs")
	case t.chance > 0:
		return nil, invalidf("maximize plans for the mean, so --chance does not apply")
	}
	c, err := e.maximize(ctx, t, k)
	if err != nil {
		return nil, err
	}
	plan, err := e.describe(ctx, t, c)
	if err == nil && opts.Curves {
		plan.Reach, err = e.reachCurves(ctx, t, c.seeds, nil)
	}
	if err != nil {
		return nil, err
	}
	return plan, nil
}

func (e *engine) maximize(ctx context.Context, t task, k int) (best choice, err error) {
	if len(t.goals) == 1 {
		t.goals = []goal{t.goals[0]}
		t.goals[0].need = 0
	}
	p := e.newPublisher(t, t.fastest())
	defer p.release()
	most := math.Inf(-1)
	for i := gridSteps; i >= 0 && (i == gridSteps || t.fastest() > 1); i-- {
		times := t.never()
		for stage := range times {
			times[stage] *= float64(i) / gridSteps
		}
		triggers, goals := t.thresholds(times)
		if i == 0 {
			triggers = nil // plan as if the trend came for free
		}
		c, err := p.newMTAP(t, triggers, goals).exactly(ctx, k)
		if err != nil {
			return best, err
		}
		o, err := e.simulate(ctx, t, forComparing, c.seeds, 512)
		if err != nil {
			return best, err
		}
		if value := t.objective(o); value > most {
			best, most = c, value
			best.schedule = times
		}
	}
	return best, nil
}

// exactly returns k seeds, also where fewer would meet the thresholds.
func (m *mtap) exactly(ctx context.Context, k int) (choice, error) {
	g, err := m.rule(ctx, k)
	if err == nil {
		err = g.Extend(ctx, k)
	}
	if err != nil {
		return choice{}, err
	}
	return choice{answer: answer{seeds: g.Seeds}, samples: total(m.sizes)}, nil
}

// objective is the paper's f, or the plain spread where there is no goal.
func (t task) objective(o *outcomes) (f float64) {
	if !t.hasGoal() {
		return confidence.Mean(o.counts[0])
	}
	for i, g := range t.goals {
		f += min(confidence.Mean(o.counts[i]), float64(g.need))
	}
	return f
}
