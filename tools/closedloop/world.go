package main

import (
	"context"
	"math/rand/v2"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/synth/cascades"
)

// A scenario says how a world departs from the base: weighted cascade, Weibull
// delays, authors drawn by degree, nothing from outside, and the whole graph known.
type scenario struct {
	name           string
	r              float64
	rule           *cascades.Rule
	logNormal      bool
	outside        bool
	uniformAuthors bool
	hidden         float64 // the share of edges that the analysis and the solver lack
}

const (
	postingHours  = 24
	followedHours = 30
	deadlineHours = 6
)

// A world is a scenario on a site, as the plain simulator and the solver each take it.
type world struct {
	names *graph.Names
	// topics and campaign differ only in when they trend.
	topics, campaign cascades.World
	story            cascades.Story
	truth            dip.Problem
}

func newWorld(g *dip.Graph, site site, s scenario) world {
	arcs := handle.Open(g)
	w := world{
		names: &arcs.Names,
		campaign: cascades.World{
			Graph: cascades.GraphOf(arcs), Rule: cascades.WeightedCascade, Delay: cascades.Weibull(0.7, 2),
			R: s.r, Trend: site.goal / 3,
		},
		story: cascades.Story{Posts: site.posts, PostingHours: postingHours, Hours: followedHours},
		truth: dip.Problem{
			Delay: dip.WeibullDelay(0.7, 2), Stages: []dip.Stage{{Active: site.goal / 3, Rate: s.r}},
			Goal: site.goal, Deadline: deadlineHours,
		},
	}
	if s.rule != nil {
		w.campaign.Rule, w.truth.Prob = *s.rule, dip.DegreeProbability(s.rule.C, s.rule.InExponent, s.rule.OutExponent)
	}
	if s.logNormal {
		w.campaign.Delay, w.truth.Delay = cascades.LogNormal(1.5, 1), dip.LogNormalDelay(0, 1.5)
	}
	if s.uniformAuthors {
		// Such authors have few followers, so it takes more of them to make a topic.
		w.story.UniformAuthors, w.story.Posts = true, max(3*site.posts, arcs.Nodes()/50)
	}

	size := w.meanSize()
	w.topics = w.campaign
	w.topics.Trend = int(size / 3)
	if s.outside {
		// Arrivals jump fivefold at the trend.
		w.story.OutsideBefore = size / 10 / followedHours
		w.story.OutsideAfter = 5 * w.story.OutsideBefore
	}
	return w
}

// meanSize returns the users of a topic that never trends.
func (w world) meanSize() float64 {
	const pilots = 20
	static := w.campaign
	static.Trend = 0
	simulator, users := cascades.NewSimulator(static, 0), 0
	for range pilots {
		users += len(simulator.Topic(w.story).Acts)
	}
	return float64(users) / pilots
}

// trueReach returns the seeds' mean reach, as a share of the goal.
func (w world) trueReach(seeds []string, rngSeed uint64) float64 {
	const runs = 300
	var nodes []int32
	nodeOf := w.names.Find(seeds)
	for _, id := range seeds {
		nodes = append(nodes, int32(nodeOf[id]))
	}
	simulator, reached := cascades.NewSimulator(w.campaign, rngSeed), 0
	for range runs {
		reached += simulator.Reach(nodes, deadlineHours)
	}
	return float64(reached) / runs / float64(w.truth.Goal)
}

// hideEdges returns an undirected graph without a random share of its edges.
func hideEdges(ctx context.Context, g *dip.Graph, share float64, seed uint64) (*dip.Graph, error) {
	if share == 0 {
		return g, nil
	}
	all, rng := handle.Open(g), rand.New(rand.NewPCG(seed, 1))
	var kept []dip.Arc
	for w := range uint32(all.Nodes()) {
		for _, v := range all.Out.Of(w) {
			if w < v && rng.Float64() >= share {
				kept = append(kept, dip.Arc{From: all.Names.Name(w), To: all.Names.Name(v)})
			}
		}
	}
	return dip.NewGraph(ctx, kept, dip.GraphOptions{Undirected: true})
}
