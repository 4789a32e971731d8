package dip

import (
	"context"
	"fmt"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/internal/words"
)

// Simulate scores seeds under the model of p. It ignores p's Chance, and needs
// no goal. A seed that is listed twice counts once.
func Simulate(ctx context.Context, g *Graph, p Problem, seeds []string, opts Options) (*Score, error) {
	e, t, err := start(g, p, opts)
	if err != nil {
		return nil, err
	}
	if len(seeds) == 0 {
		return nil, invalidf("the list of seeds is empty")
	}
	nodes, err := resolve(g.data().Names.Find(seeds), seeds, "the seed")
	if err != nil {
		return nil, err
	}
	score, err := e.score(ctx, t, answer{seeds: nodes})
	if err != nil {
		return nil, err
	}
	if repeats := len(seeds) - len(nodes); repeats > 0 {
		score.Warnings = append(score.Warnings, fmt.Sprintf("ignored %s of seeds already listed", words.Counted(repeats, "repeat")))
	}
	return &score, nil
}

// score describes an answer, and simulates it if it has no runs yet.
func (e *engine) score(ctx context.Context, t task, a answer) (s Score, err error) {
	low := func(i int) float64 { return t.certifiedLow(a.runs, i, len(a.seeds)) }
	if a.runs == nil {
		if a.runs, err = e.simulateFreely(ctx, t, a.seeds); err != nil {
			return s, err
		}
		low = a.runs.plainLow
	}
	s = Score{
		Graph: e.graph.Info(), R: 1, Goal: t.goals[0].need, Deadline: t.goals[0].Deadline,
		Seeds: e.ids(a.seeds), Cost: t.price(a.seeds), Spread: t.spread(a.runs, 0, low(0)), Warnings: t.warnings(),
	}
	for i, stage := range t.process.Stages {
		if i == 0 {
			s.R, s.Trend = stage.Rate, stage.Active
		}
		if len(t.process.Stages) > 1 {
			s.Stages = append(s.Stages, Stage(stage))
		}
	}
	for i, g := range t.goals[1:] {
		s.Groups = append(s.Groups, GroupSpread{g.name, g.population, g.need, g.Deadline, t.spread(a.runs, i+1, low(i+1))})
	}
	if e.opts.RateQuantile != nil {
		drawn := t
		drawn.process.RateQuantile = e.opts.RateQuantile
		o, err := e.simulate(ctx, drawn, forScore, a.seeds, min(a.runs.runs(), 2048))
		if err != nil {
			return s, err
		}
		s.UncertainR = new(t.spread(o, 0, o.plainLow(0)))
	}
	if e.opts.Curves {
		s.Timeline, err = e.timeline(ctx, t, a.seeds)
	}
	return s, err
}

// simulateFreely makes Options.Runs runs, or as many as the cascades' size
// allows. It learns that size from other realisations.
func (e *engine) simulateFreely(ctx context.Context, t task, seeds []uint32) (*outcomes, error) {
	runs := e.opts.Runs
	if runs == 0 {
		o, err := e.simulate(ctx, t, forComparing, seeds, 16)
		if err != nil {
			return nil, err
		}
		runs = int(min(max(2e7/confidence.Mean(o.counts[0]), 512), 10_000))
	}
	return e.simulate(ctx, t, forScore, seeds, runs)
}

// plainLow bounds the mean of target i, for seeds that these runs did not pick.
func (o *outcomes) plainLow(i int) float64 { return confidence.LowerMean(o.counts[i], errorRate) }

// normal99 is the 0.99 quantile of the normal distribution.
const normal99 = 2.3263478740408408

// spread summarises goal i.
func (t task) spread(o *outcomes, i int, low float64) Spread {
	counts, g := o.counts[i], t.goals[i]
	s := Spread{Mean: confidence.Mean(counts), Low: low, Runs: o.runs()}
	s.High = min(s.Mean+normal99*confidence.StandardError(counts), float64(g.population))
	s.P05, s.P95 = band(counts)
	judged := t.goals
	if i > 0 {
		judged = make([]goal, i+1)
		judged[i] = g
	}
	s.Chance = confidence.Mean(o.successes(judged))
	if times := o.trendTimes(g.Deadline); len(times) > 0 {
		s.Trended, s.TrendTime = float64(len(times))/float64(s.Runs), float64(times[len(times)/2])
	}
	return s
}

// band returns the counts between which nine runs in ten lie.
func band(counts []int32) (p05, p95 int) {
	sorted := slices.Clone(counts)
	slices.Sort(sorted)
	tail := len(sorted) / 20
	return int(sorted[tail]), int(sorted[len(sorted)-1-tail])
}

// price returns what seeds cost, or 0 where candidates have no costs.
func (t task) price(seeds []uint32) float64 {
	if t.market.Costs == nil {
		return 0
	}
	return t.market.Total(seeds)
}

func (t task) warnings() []string {
	warnings := []string{}
	for _, s := range t.process.Stages {
		if s.Active > t.nodes() {
			warnings = append(warnings, fmt.Sprintf("the speed-up at %s active nodes can never happen: the graph has only %s",
				words.Count(s.Active), words.Count(t.nodes())))
		}
	}
	return warnings
}
