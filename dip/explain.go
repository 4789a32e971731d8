package dip

import (
	"context"
	"iter"
	"math"

	"github.com/tapdip/tapdip/dip/internal/engine"
	"github.com/tapdip/tapdip/dip/internal/explain"
	"github.com/tapdip/tapdip/internal/footprint"
	"github.com/tapdip/tapdip/internal/handle"
)

// Explanation says what each seed buys, and whom the seeds reach.
type Explanation struct {
	Seeds []SeedEffect `json:"seeds"` // in the score's order
	// SeedRuns is the number of runs behind Seeds, and NodeRuns that behind [Explanation.Nodes].
	// None of them played a part in choosing the seeds or their stand-ins.
	SeedRuns int `json:"seed_runs"`
	NodeRuns int `json:"node_runs"`

	footprintHandle
	graph *Graph
}

// footprintHandle is embedded under an unexported name, so that it adds nothing to the API.
type footprintHandle = handle.Handle[*footprint.Footprint]

// Estimate is a mean over simulated runs. Its standard error cannot allow for
// a cascade so rare that no run had it.
type Estimate struct {
	Mean          float64 `json:"mean"`
	StandardError float64 `json:"standard_error"`
}

// SeedEffect is what one seed does to the whole graph's mean spread, which is in value under Problem.Values.
type SeedEffect struct {
	ID        string  `json:"node"`
	Followers int     `json:"followers"` // the nodes that it has an arc to
	Cost      float64 `json:"cost,omitempty"`

	// Gain is what it adds to the seeds before it, and Loss what the plan loses if it
	// alone declines. Under KeepInFlight either can be negative.
	Gain Estimate `json:"gain"`
	Loss Estimate `json:"loss"`

	// StandIn is nil if no affordable candidate was seen to add anything in its place.
	StandIn *StandIn `json:"stand_in,omitempty"`
}

// StandIn is the best candidate found for one seed's place. It costs no more than
// that seed, if that is a candidate, and what is left of Problem.Budget. The plan with it is not certified.
type StandIn struct {
	ID   string  `json:"node"`
	Cost float64 `json:"cost,omitempty"`

	// Change is what the swap adds to the mean spread, and is mostly negative.
	// Reach is the score's mean plus that, and Chance likewise the score's chance.
	Change Estimate `json:"change"`
	Reach  Estimate `json:"reach"`
	Chance Estimate `json:"chance"`

	// With groups, WeakestGroup is then left with the least share of its goal, and WeakestShare is that share.
	WeakestGroup string  `json:"weakest_group,omitempty"`
	WeakestShare float64 `json:"weakest_share,omitempty"`
}

// NodeReach is how the seeds reach one node.
type NodeReach struct {
	ID     string
	Seed   bool
	Chance float64 // the share of runs in which it is active by Problem.Deadline
	Time   float64 // the mean time at which it became so in those runs; NaN if there are none
}

// Nodes yields every node of the graph: the seeds, the nodes of Problem.Active, and then the others by falling chance.
func (e *Explanation) Nodes() iter.Seq[NodeReach] {
	return func(yield func(NodeReach) bool) {
		f := handle.Open(e)
		if f == nil { // e was decoded from JSON, which does not hold the nodes
			return
		}
		for i, v := range f.Ranking() {
			n := NodeReach{ID: e.graph.data().Names.Name(v), Seed: i < len(f.Seeds), Chance: f.Chance(v), Time: f.Time(v)}
			if !yield(n) {
				return
			}
		}
	}
}

// Explain measures each seed of a score that [Solve], [Maximize] or [Simulate] gave
// for g and p. It makes more runs for a score that has many, and for a smaller Options.Epsilon.
func Explain(ctx context.Context, g *Graph, p Problem, score *Score, opts Options) (*Explanation, error) {
	opts.RateQuantile = nil
	c, t, err := newCall(g, p, opts)
	if err != nil {
		return nil, err
	}
	seeds, err := resolve(g.data().Names.Find(score.Seeds), score.Seeds, "the seed")
	if err != nil {
		return nil, err
	}
	if len(seeds) != len(score.Seeds) || len(score.Groups) != len(t.Groups()) || score.Spread.Runs == 0 {
		return nil, invalidf("Explain needs the score of the same problem, as Solve, Maximize or Simulate returned it")
	}
	plan := explain.Plan{Seeds: seeds, Means: []float64{score.Spread.Mean}, Runs: score.Spread.Runs}
	for _, group := range score.Groups {
		plan.Means = append(plan.Means, group.Spread.Mean)
	}
	result, err := explain.Explain(ctx, c.engine, t, plan)
	if err != nil {
		return nil, err
	}
	e := &Explanation{
		Seeds: make([]SeedEffect, len(seeds)), SeedRuns: result.Runs, NodeRuns: result.Footprint.Runs,
		footprintHandle: handle.New(result.Footprint), graph: g,
	}
	for i, effect := range result.Effects {
		e.Seeds[i] = SeedEffect{
			ID: score.Seeds[i], Followers: int(g.data().Out.Degree(seeds[i])), Cost: statedCost(t, seeds[i:i+1]),
			Gain: Estimate(effect.Gain), Loss: Estimate(effect.Loss), StandIn: c.standIn(t, score, effect),
		}
	}
	return e, nil
}

// standIn describes an effect's stand-in. Differences on shared runs are far more
// precise than those runs' own mean, so they are added to the score's figures.
func (c *call) standIn(t engine.Task, score *Score, effect explain.Effect) *StandIn {
	if !effect.HasStandIn {
		return nil
	}
	spread, node := score.Spread, []uint32{effect.StandIn}
	reach := Estimate{Mean: spread.Mean, StandardError: (spread.High - spread.Mean) / normal99}
	chance := Estimate{Mean: spread.Chance}
	chance.StandardError = math.Sqrt(spread.Chance * (1 - spread.Chance) / float64(spread.Runs))
	s := &StandIn{
		ID: c.ids(node)[0], Cost: statedCost(t, node), Change: Estimate(effect.Changes[0]),
		Reach:  reach.plus(effect.Changes[0], t.Goals[0].Total),
		Chance: chance.plus(effect.ChanceChange, 1),
	}
	for i, g := range t.Groups() {
		share := max(score.Groups[i].Spread.Mean+effect.Changes[i+1].Mean, 0) / g.Need
		if i == 0 || share < s.WeakestShare {
			s.WeakestGroup, s.WeakestShare = g.Name, share
		}
	}
	return s
}

// plus adds an independent estimate, and keeps the sum from 0 to most.
func (e Estimate) plus(change explain.Estimate, most float64) Estimate {
	return Estimate{
		Mean:          min(max(e.Mean+change.Mean, 0), most),
		StandardError: math.Hypot(e.StandardError, change.StandardError),
	}
}
