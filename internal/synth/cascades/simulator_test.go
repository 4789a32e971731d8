package cascades

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func oneHour(*rand.Rand) float64 { return 1 }

func TestTrendSpeedsUpMessagesUnderWay(t *testing.T) {
	// 0 → 1 → 3 and 0 → 2. The first message takes 1 h and the others 5 h.
	delays := []float64{1, 5, 5}
	next := func(*rand.Rand) float64 {
		d := delays[0]
		delays = delays[1:]
		return d
	}
	g := NewGraph([][]int32{{1, 2}, {3}, {}, {}})
	s := NewSimulator(World{Graph: g, Rule: Rule{C: 1}, Delay: next, R: 4, Trend: 2}, 1)
	s.queue = events{{node: 0, parent: Posted}}
	topic := s.play(Story{Hours: 10})
	want := []Act{
		{Node: 0, Hour: 0, Parent: Posted},
		{Node: 1, Hour: 1, Parent: 0},
		{Node: 2, Hour: 1 + 4.0/4, Parent: 0},
		{Node: 3, Hour: 1 + 5.0/4, Parent: 1},
	}
	if !slices.Equal(topic.Acts, want) || topic.TrendHour != 1 {
		t.Errorf("got %+v", topic)
	}
}

func TestMeanReachOfADiamond(t *testing.T) {
	g := NewGraph([][]int32{{1, 2}, {3}, {3}, {}})
	s := NewSimulator(World{Graph: g, Rule: Rule{C: 0.8, InExponent: 1, OutExponent: 1}, Delay: oneHour}, 1)
	const runs, p = 50_000, 0.4 // every arc has a degree of 2 at one end
	total := 0
	for range runs {
		total += s.Reach([]int32{0}, 2)
	}
	want := 1 + 2*p + 1 - (1-p*p)*(1-p*p)
	if got := float64(total) / runs; math.Abs(got-want) > 0.02 {
		t.Errorf("mean reach %.3f, want %.3f", got, want)
	}
}

func TestOutsideArrivalsJumpAtTheTrend(t *testing.T) {
	s := NewSimulator(World{Graph: NewGraph(make([][]int32, 1_000_000)), Delay: oneHour, R: 1, Trend: 2000}, 1)
	topic := s.Topic(Story{Posts: 1, UniformAuthors: true, OutsideBefore: 100, OutsideAfter: 500, Hours: 30})
	after := float64(len(topic.Acts)-2000) / (30 - topic.TrendHour)
	if math.Abs(topic.TrendHour-20) > 1.5 || math.Abs(after-500) > 25 {
		t.Errorf("trended at %.1f h, and then had %.0f arrivals an hour; want 20 and 500", topic.TrendHour, after)
	}
}
