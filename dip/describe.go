package dip

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tapdip/tapdip/dip/internal/certify"
	"github.com/tapdip/tapdip/dip/internal/compare"
	"github.com/tapdip/tapdip/dip/internal/confidence"
	"github.com/tapdip/tapdip/dip/internal/cover"
	"github.com/tapdip/tapdip/dip/internal/engine"
)

// comparedPlan describes a solution, with all that its seeds are compared to.
func (c *call) comparedPlan(ctx context.Context, t engine.Task, s engine.Solution) (*Plan, error) {
	var baselines []compare.Baseline
	if c.opts.Baselines {
		var err error
		if baselines, s.Choice, err = compare.Baselines(ctx, c.engine, t, s.Choice); err != nil {
			return nil, err
		}
		if !t.SpeedsUp() && s.Certificate != nil {
			s.Static = s.Seeds
		}
	}
	p, err := c.plan(ctx, t, s.Choice)
	if err != nil {
		return nil, err
	}
	p.setBounds(s.Bounds)
	if t.Candidates.Costs != nil && p.Cost == 0 {
		p.LooseBound = false // nothing is cheaper, however many the seeds
	}
	p.StaticSeeds, p.StaticCost = c.ids(s.Static), statedCost(t, s.Static)
	p.StaticNeedsNone = s.Static != nil && len(s.Static) == 0
	cliff, err := c.cliffWarnings(ctx, t, s)
	if err != nil {
		return nil, err
	}
	p.Warnings = append(append(p.Warnings, planWarnings(t, p)...), cliff...)
	for _, b := range baselines {
		p.Baselines = append(p.Baselines, Baseline(b))
	}
	p.Reach, err = c.reachCurves(ctx, t, s.Seeds, &p.Score, baselines)
	return p, err
}

// setBounds reports the bounds as they are, also where they are above the plan.
func (p *Plan) setBounds(b engine.Bounds) {
	p.LowerBound, p.CostLowerBound = b.FewestSeeds(), b.Cost
	if p.Cost >= b.Cost*cover.SumRounding {
		p.CostLowerBound = min(b.Cost, p.Cost) // equal sums can differ by their rounding
	}
	p.FallsShort = p.isBelowItsBounds() || len(p.missedGoals()) > 0

	const closeShare = 0.8
	seeds := len(p.Seeds)
	p.LooseBound = float64(p.LowerBound) < closeShare*float64(seeds) && p.LowerBound < seeds-1
	if p.Cost > 0 {
		p.LooseBound = p.CostLowerBound < closeShare*p.Cost
	}
}

func (p *Plan) isBelowItsBounds() bool {
	return len(p.Seeds) < p.LowerBound || p.Cost < p.CostLowerBound
}

// missedGoals returns the goals that uncertified seeds miss on average. The whole
// graph's is given as a group without members.
func (p *Plan) missedGoals() []GroupSpread {
	if p.Certified {
		return nil
	}
	all := append([]GroupSpread{{Goal: p.Goal, GoalValue: p.GoalValue, Spread: p.Spread}}, p.Groups...)
	isMet := func(g GroupSpread) bool { // a stated value is rounded, so the mean is too
		return g.Spread.Mean >= g.need() || g.GoalValue > 0 && tidied(g.Spread.Mean) >= g.GoalValue
	}
	return slices.DeleteFunc(all, isMet)
}

func (g GroupSpread) need() float64 { return cmp.Or(g.GoalValue, float64(g.Goal)) }

// stated returns an amount of a goal's as results have it: rounded, and if it is in value, also as it is.
func stated(g engine.Goal, x float64) (whole int, value float64) {
	if !g.InValue {
		return int(x), 0
	}
	return int(math.Round(x)), tidied(x)
}

// plan returns the part of a plan that concerns the choice alone.
func (c *call) plan(ctx context.Context, t engine.Task, choice engine.Choice) (*Plan, error) {
	score, err := c.score(ctx, t, choice)
	if err != nil {
		return nil, err
	}
	p := &Plan{
		Score: score, Method: c.opts.Method, Certified: choice.Certificate != nil,
		SpeedupTime: slices.Min(append(engine.Schedule{t.End}, choice.Schedule...)),
		StaticSeeds: []string{}, Samples: choice.Samples,
	}
	for _, probe := range choice.Probes {
		p.Search = append(p.Search, Probe(probe))
	}
	return p, nil
}

// score describes seeds by the runs of their certificate, or without one by fresh runs.
func (c *call) score(ctx context.Context, t engine.Task, choice engine.Choice) (s Score, err error) {
	runs := choice.Runs
	if choice.Certificate != nil {
		runs = choice.Certificate.Runs
	}
	if runs == nil {
		if runs, err = c.engine.Score(ctx, t, choice.Seeds, c.opts.Runs); err != nil {
			return s, err
		}
	}
	s = Score{
		Graph: c.graph.Info(), R: 1, Deadline: t.Goals[0].Deadline,
		Model: c.model, Active: len(t.Process.Active),
		Seeds: c.ids(choice.Seeds), Cost: statedCost(t, choice.Seeds),
		Spread: newSpread(t, runs, 0, choice.Certificate), Warnings: stageWarnings(t),
	}
	s.setStages(t)
	s.Goal, s.GoalValue = stated(t.Goals[0], t.Goals[0].Need)
	if t.HasValues() {
		s.TotalValue, s.Heads = tidied(t.Goals[0].Total), new(newSpread(t, runs, t.Heads(), choice.Certificate))
	}
	for i, g := range t.Groups() {
		group := GroupSpread{
			Name: g.Name, Members: g.Population, Deadline: g.Deadline, Spread: newSpread(t, runs, i+1, choice.Certificate),
		}
		group.Goal, group.GoalValue = stated(g, g.Need)
		_, group.TotalValue = stated(g, g.Total)
		s.Groups = append(s.Groups, group)
	}
	if s.UncertainR, err = c.uncertainSpread(ctx, t, choice.Seeds, runs.Runs()); err != nil {
		return s, err
	}
	s.Timeline, err = c.timeline(ctx, t, choice.Seeds)
	return s, err
}

func (s *Score) setStages(t engine.Task) {
	stages := t.Process.Stages
	if len(stages) > 0 {
		s.R, s.Trend = stages[0].Rate, stages[0].Active
	}
	if len(stages) > 1 {
		for _, stage := range stages {
			s.Stages = append(s.Stages, Stage(stage))
		}
	}
}

// normal99 is the 0.99 quantile of the normal distribution.
const normal99 = 2.3263478740408408

// newSpread summarises the runs for goal i. The certificate is theirs, or nil if
// they played no part in picking the seeds.
func newSpread(t engine.Task, o *engine.Outcomes, i int, certificate *engine.Certificate) Spread {
	g := t.Goals[i]
	s := Spread{Mean: o.Mean(i), Runs: o.Runs()}
	if certificate != nil {
		s.Low = certify.LowerMean(t, certificate, i)
	} else {
		s.Low = confidence.LowerMean(o.Counts[i], certify.ErrorRate)
	}
	s.High = min(s.Mean+normal99*confidence.StandardError(o.Counts[i]), g.Total)
	p05, p95 := o.Band(i)
	s.P05, s.P05Value = stated(g, p05)
	s.P95, s.P95Value = stated(g, p95)

	judged := t.Goals
	if i > 0 {
		judged = make([]engine.Goal, i+1) // a group's chance is that of its own goal
		judged[i] = g
	}
	s.Chance = confidence.Mean(o.Successes(judged))
	if times := o.TrendTimes(g.Deadline); len(times) > 0 {
		s.Trended = float64(len(times)) / float64(s.Runs)
		s.TrendTime = float64(times[len(times)/2])
	}
	return s
}

// uncertainSpread simulates seeds with r drawn from Options.RateQuantile, if that is set.
func (c *call) uncertainSpread(ctx context.Context, t engine.Task, seeds []uint32, runs int) (*Spread, error) {
	const mostRuns = 2048
	if c.opts.RateQuantile == nil {
		return nil, nil
	}
	t.Process.RateQuantile = c.opts.RateQuantile
	o, err := c.engine.Simulate(ctx, t, engine.ForScore, seeds, min(runs, mostRuns))
	if err != nil {
		return nil, err
	}
	return new(newSpread(t, o, 0, nil)), nil
}

func (c *call) timeline(ctx context.Context, t engine.Task, seeds []uint32) (timeline []Moment, err error) {
	if !c.opts.Curves {
		return nil, nil
	}
	moments, err := compare.Timeline(ctx, c.engine, t, seeds)
	for _, m := range moments {
		moment := Moment{Time: m.Time, Mean: m.Mean}
		moment.P05, moment.P05Value = stated(t.Goals[0], m.P05)
		moment.P95, moment.P95Value = stated(t.Goals[0], m.P95)
		timeline = append(timeline, moment)
	}
	return timeline, err
}

func (c *call) reachCurves(
	ctx context.Context, t engine.Task, seeds []uint32, score *Score, baselines []compare.Baseline,
) (reach []ReachCurve, err error) {
	if !c.opts.Curves {
		return nil, nil
	}
	curves, err := compare.ReachCurves(ctx, c.engine, t, seeds, cmp.Or(score.Heads, &score.Spread).Mean, baselines)
	for _, curve := range curves {
		reach = append(reach, ReachCurve(curve))
	}
	return reach, err
}

func (c *call) ids(nodes []uint32) []string {
	ids := make([]string, len(nodes))
	for i, v := range nodes {
		ids[i] = c.graph.data().Names.Name(v)
	}
	return ids
}

// statedCost returns what seeds cost, or 0 where candidates have no costs.
func statedCost(t engine.Task, seeds []uint32) float64 {
	if t.Candidates.Costs == nil {
		return 0
	}
	return t.Candidates.TotalCost(seeds)
}
