package network

import (
	"context"
	"math"
	"math/rand/v2"
	"sort"
	"sync/atomic"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/random"
)

// A forecaster carries topics on from the start of a stretch to its end, with the
// solver's simulator. It draws only the first step itself, as that depends on the
// past: an arc that has long been silent is likely to be dead.
type forecaster struct {
	*model // gives the clock and the degrees
	stretch
	process fit.Process
	outside *outsideForecast // nil for no arrivals from outside
}

// A forecast's runs end when they have reached enoughUsers in all, which makes
// its noise about 1%, or at one of the limits.
const (
	enoughUsers = 20_000
	fewestRuns  = 4
	mostRuns    = 400
)

// run returns the mean number of new users in each topic.
func (f forecaster) run(ctx context.Context, topics []*topic, o Options) ([]float64, error) {
	longest := max(f.r, 1) * (f.to - f.from) * (1 + 1e-5)
	net := cascade.NewDegreeNetwork(f.graph, cascade.DegreeRule(*f.process.Prob), f.process.Delay.Quantile, longest)
	simulators := make([]*cascade.Simulator, parallel.Threads(o.Threads))
	news := make([]float64, len(topics))
	var done atomic.Int64
	err := parallel.For(ctx, o.Threads, len(topics), func(worker, i int) (err error) {
		if simulators[worker] == nil {
			simulators[worker] = net.NewSimulator()
		}
		news[i], err = f.meanNew(ctx, simulators[worker], topics[i], rand.New(rand.NewPCG(o.Seed, uint64(i))))
		o.Progress("forecasting held-out topics", done.Add(1), int64(len(topics)))
		return err
	})
	return news, err
}

func (f forecaster) meanNew(ctx context.Context, s *cascade.Simulator, t *topic, rng *rand.Rand) (float64, error) {
	now := f.present(t)
	horizon := float32(f.clock(now.to) - f.clock(now.from))
	var arrivals []cascade.Hit
	total, runs := 0, 0
	for ; runs < fewestRuns || runs < mostRuns && total < enoughUsers; runs++ {
		arrivals = f.fromOutside(now, f.alongArcs(now, arrivals[:0], rng), rng)
		reached, err := s.Continue(ctx, random.Stream(rng.Uint64()), now.given, arrivals, horizon)
		if err != nil {
			return 0, err
		}
		total += reached
	}
	return float64(total) / float64(runs), nil
}

// A present is what a forecast knows of a topic.
type present struct {
	span  // of the forecast, in the topic's hours
	given []uint32
	// waiting lists the arcs from given users that may yet fire in the span, and
	// hazards the running sum of their −log(1 − chance).
	waiting []waitingArc
	hazards []float64
	// outside is the rate of arrivals from outside for each user, on each side of the trend.
	outside [2]float64
}

type waitingArc struct {
	source    float64 // the clock when it became active
	low, high float64 // F at the span's ends
	target    uint32
}

func (f forecaster) present(t *topic) *present {
	now := &present{span: span{t.began + f.from, t.began + f.to}}
	if f.outside != nil {
		now.outside = f.outside.rates(t)
	}
	rule, sum := f.process.Prob, 0.0
	for _, a := range t.acts {
		isGiven := a.at <= now.from || a.at <= now.to && !a.explained
		if !isGiven {
			continue
		}
		now.given = append(now.given, a.node)
		low, high := f.lawAt(a.at, max(now.from, a.known)), f.lawAt(a.at, now.to)
		if high.fired <= low.fired {
			continue
		}
		bySource := math.Log(rule.C) - rule.OutExponent*f.degrees.logOut(a.node)
		for _, v := range f.graph.Out.Of(a.node) {
			p := min(math.Exp(bySource-rule.InExponent*f.degrees.logIn[f.class[v]]), 1)
			sum += math.Log(survival(p, &low) / survival(p, &high))
			now.hazards = append(now.hazards, sum)
			now.waiting = append(now.waiting, waitingArc{source: f.clock(a.at), low: low.fired, high: high.fired, target: v})
		}
	}
	return now
}

// lawAt is [model.edge] under the forecast's own delay law.
func (f forecaster) lawAt(from, t float64) edge {
	fired := f.process.Delay.CDF(f.clock(t) - f.clock(from))
	return edge{fired: fired, pending: max(1-fired, leastPending)}
}

// alongArcs adds the waiting arcs that fire. An exponential step along the summed
// hazards passes over those that do not.
func (f forecaster) alongArcs(now *present, arrivals []cascade.Hit, rng *rand.Rand) []cascade.Hit {
	for passed := 0.0; ; {
		i := sort.SearchFloat64s(now.hazards, passed+rng.ExpFloat64())
		if i == len(now.hazards) {
			return arrivals
		}
		passed = now.hazards[i]
		a := now.waiting[i]
		at := a.source + f.process.Delay.Quantile(a.low+rng.Float64()*(a.high-a.low))
		arrivals = append(arrivals, cascade.Hit{Node: a.target, Dist: float32(max(at-f.clock(now.from), 0))})
	}
}

// fromOutside adds a Poisson process of arrivals at uniformly random nodes.
func (f forecaster) fromOutside(now *present, arrivals []cascade.Hit, rng *rand.Rand) []cascade.Hit {
	nodes := f.graph.Nodes()
	for side, s := range now.sides() {
		rate := now.outside[side] * float64(nodes)
		for at := s.from + rng.ExpFloat64()/rate; at < s.to; at += rng.ExpFloat64() / rate {
			hit := cascade.Hit{Node: uint32(rng.IntN(nodes)), Dist: float32(f.clock(at) - f.clock(now.from))}
			arrivals = append(arrivals, hit)
		}
	}
	return arrivals
}
