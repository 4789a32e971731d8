package network

import (
	"context"
	"fmt"
	"math"

	"github.com/tapdip/tapdip/fit"
)

// A search fits one set of topics after another, each from where the last ended.
type search struct {
	objective // without topics or a family
	// last holds each family's last fit, the better first.
	last [2]fitted
}

var families = [...]fit.Family{fit.Weibull, fit.LogNormal}

func newSearch(c *collection, o Options) *search {
	var passes int64
	onPass := func() {
		passes++
		o.Progress("passes over the exposed arcs", passes, 0)
	}
	s := &search{objective: objective{
		degrees: c.degrees, centre: centreOn(c.degrees, c.topics), threads: o.Threads, onPass: onPass,
		priorWidths: widePrior,
	}}
	if c.trendTopics() == 0 {
		// The result will say that r is 1, so the delays must be those of r = 1.
		const pinned = 1e-4
		s.priorWidths[logR] = pinned
	}
	for i, family := range families {
		s.last[i] = fitted{objective: objective{family: family}, peak: peak{at: firstGuess(c.topics)}}
	}
	return s
}

// A fitted is a family's peak.
type fitted struct {
	objective
	peak
}

func (f fitted) model() *model { return f.objective.model(f.at) }

// fit returns the peak of the better family.
func (s *search) fit(ctx context.Context, topics []*topic) (fitted, error) {
	rival := math.Inf(-1)
	for i, last := range s.last {
		o := s.objective
		o.family, o.topics = last.family, topics
		top, err := o.maximize(ctx, last.at, rival)
		if err != nil {
			return fitted{}, err
		}
		if math.IsInf(top.value, -1) {
			return fitted{}, fmt.Errorf("the network fit cannot compute the likelihood of %s delays", o.family)
		}
		s.last[i], rival = fitted{objective: o, peak: top}, top.value
	}
	if s.lead() < 0 {
		s.last[0], s.last[1] = s.last[1], s.last[0]
	}
	return s.last[0], nil
}

// lead returns the log-likelihood by which the better family beat the other.
func (s *search) lead() float64 { return s.last[0].value - s.last[1].value }

// fitGrowing first fits a part of the topics, where they are many, so that the
// long way from the first guess is walked cheaply.
func (s *search) fitGrowing(ctx context.Context, topics []*topic) (fitted, error) {
	const stride, enoughActs = 6, 3000
	if part := every(topics, stride); len(part) >= minTopics && explained(part) >= enoughActs {
		if _, err := s.fitGrowing(ctx, part); err != nil {
			return fitted{}, err
		}
	}
	return s.fit(ctx, topics)
}

// fitFirst is the first fit of a search. It also estimates the hidden authors, who
// stay as they are for every later fit.
func (s *search) fitFirst(ctx context.Context, topics []*topic) (fitted, error) {
	f, err := s.fitGrowing(ctx, topics)
	if err != nil {
		return fitted{}, err
	}
	s.hidden = estimateHidden(f.model(), topics)
	return s.fit(ctx, topics)
}
