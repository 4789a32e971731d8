// Package network fits the process that the solver runs to who retweeted when:
// r, the law of one arc's delay, the arcs' probabilities, and arrivals from outside
// the graph. It checks the fit by forecasting topics that it has not seen.
//
// docs/network.md describes the method, and likelihood.go has the formula.
package network

import (
	"context"
	"errors"
	"time"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/graph"
)

// Logs hands out the topics. Any goroutine may call Read.
type Logs struct {
	Count int
	Read  func(ctx context.Context, i int) (Log, error)
}

// Options are the settings of a fit.
type Options struct {
	Confidence float64
	// The check forecasts from the age CheckFrom to the age CheckTo. Where one is 0, it is chosen.
	CheckFrom, CheckTo time.Duration

	Seed     uint64
	Threads  int
	Progress func(stage string, done, total int64)
}

// A Result is a network fit.
type Result struct {
	Fit      *fit.Network
	Detail   *findings.NetworkDetail // nil without a graph
	Warnings []string
}

// minArcRetweets is the fewest retweets that must have come along arcs.
const minArcRetweets = 20

// Fit fits the topics on a graph.
func Fit(ctx context.Context, g *graph.Graph, logs Logs, o Options) (*Result, error) {
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
	c, err := collect(ctx, g, logs, o)
	if err != nil {
		return nil, err
	}
	s := newSearch(c, o)
	training, heldOut := split(c.topics)
	trained, err := s.fitFirst(ctx, training)
	if err != nil {
		return nil, err
	}
	best, err := s.fit(ctx, c.topics)
	if err != nil {
		return nil, err
	}
	outside := c.outsideShare(best.model())
	tooFew := (1-outside)*float64(explained(c.topics)) < minArcRetweets
	if tooFew || outside > 0.5 && c.noBetterThanChance() {
		return nil, c.unexplained()
	}
	u, err := best.uncertainty(ctx, best.at)
	if err != nil {
		return nil, err
	}
	if u == nil || !best.converged {
		return nil, errors.New("the network fit did not converge; it needs more topics, or more retweets in each")
	}

	result := c.describe(u, o.Confidence)
	result.Detail.FamilyLead = s.lead()
	if result.Fit.Prob == nil {
		return result, nil
	}
	check := checker{model: trained.model(), training: training, heldOut: heldOut, span: result.Fit.SpanHours, options: o}
	return result, check.addTo(ctx, result)
}

// split holds out every other topic, if that leaves enough on each side.
func split(topics []*topic) (training, heldOut []*topic) {
	training, heldOut = every(topics, 2), every(topics[1:], 2)
	if grown(training) < minTopics || len(heldOut) < minTopics {
		return topics, nil
	}
	return training, heldOut
}

func every(topics []*topic, stride int) (some []*topic) {
	for i := 0; i < len(topics); i += stride {
		some = append(some, topics[i])
	}
	return some
}

// grown counts the topics that have an act to explain.
func grown(topics []*topic) (count int) {
	for _, t := range topics {
		count += min(t.explained(), 1)
	}
	return count
}

func explained(topics []*topic) (acts int) {
	for _, t := range topics {
		acts += t.explained()
	}
	return acts
}
