// Package match finds an arc's delay law, and r, from the delays between posts
// and their retweets.
//
// Such a delay spans a whole path, so it is longer than an arc's. And late posts
// have shallower cascades, which the clock estimator reads as a speed-up. Both
// are undone by indirect inference: simulate topics like the observed ones on the
// graph, give them to the same clock estimator, and adjust the process until it
// reports what it did for the observed topics.
//
// This assumes the graph, its probabilities, and authors drawn by out-degree.
package match

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/random"
)

// ErrNoFit means that the graph and its probabilities make no topics to which
// the clock model can be fitted: they spread too little, or at once to everyone.
var ErrNoFit = errors.New("the clock model fits too few of the simulated topics")

// Options says how to compute.
type Options struct {
	Seed    uint64
	Threads int
	// Progress, if set, is told of each process that is tried.
	Progress func()
}

// A Result is the process that matches.
type Result struct {
	fit.Process
	// Draws have the covariance of the process: from the observed topics'
	// scatter, and from that of the simulated ones.
	Draws []fit.Process
	// Close is false if no process gave nearly the observed clock fit.
	Close bool
	// Posts and Retweets are the mean numbers seen in a simulated topic.
	Posts, Retweets float64
}

// How much is simulated for each process that is tried.
const (
	activeBudget = 600_000 // users, over all topics
	fittedBudget = 60_000  // retweets that go to the clock fits, over all topics
	minTopics    = 6
	maxTopics    = 96

	lastTrialFactor = 6 // times as many topics
)

// The search.
const (
	roughRounds  = 4 // on a quarter of the topics, while the posts are adjusted
	newtonRounds = 5
	slopeStep    = 0.25 // for the finite differences; the fit is too noisy for less
	tolerance    = 0.015
	closeEnough  = 0.1
)

type matcher struct {
	opts     Options
	network  *cascade.Network
	design   design
	topics   int
	observed fit.TypicalFit // under the family that fitted the observed topics better
	target   point
}

// A trial is what came of simulating one process.
type trial struct {
	at      point
	family  fit.Family
	fit     fit.TypicalFit
	miss    point   // the observed clock fit less this one
	lead    float64 // see [fit.TypicalTopic.WeibullLead]
	average tally
}

// A tally holds means over simulated topics.
type tally struct {
	active, retweets float64
	retweeted        []float64 // posts, by interval
}

// Match returns the process under which topics on g get the clock fit of like.
// The result depends on the seed, and never on the threads.
func Match(
	ctx context.Context, g *graph.Graph, prob cascade.Probability, like *fit.TypicalTopic, opts Options,
) (Result, error) {
	if g.Arcs() == 0 {
		return Result{}, ErrNoFit
	}
	m := &matcher{opts: opts, observed: betterFit(like), design: newDesign(like, g)}
	m.target = pointOf(m.observed.R, m.observed.Delay)
	m.network = prob.Network(g, m.observed.Delay.Quantile, math.Inf(1))

	start, err := m.approach(ctx)
	if err != nil {
		return Result{}, err
	}
	first, err := m.try(ctx, m.observed.Delay.Family, start, m.topics)
	if err != nil {
		return Result{}, err
	}
	slopes, err := m.slopes(ctx, first)
	if err != nil {
		return Result{}, err
	}
	best, err := m.refine(ctx, first, slopes)
	if err != nil {
		return Result{}, err
	}
	if best, err = m.chooseFamily(ctx, best, slopes); err != nil {
		return Result{}, err
	}
	if !best.close() {
		return m.result(best, best.at, slopes), nil
	}

	// The search has matched the luck of its own topics too. So the last step goes by many more.
	last, err := m.try(ctx, best.family, best.at, lastTrialFactor*m.topics)
	switch {
	case errors.Is(err, ErrNoFit):
		last = best
	case err != nil:
		return Result{}, err
	}
	matched := m.result(last, slopes.solve(last.at, last.miss), slopes)
	matched.Close = true
	return matched, nil
}

func betterFit(t *fit.TypicalTopic) fit.TypicalFit {
	better := fit.LogNormal
	if t.WeibullLead > 0 {
		better = fit.Weibull
	}
	if f, ok := fitUnder(t, better); ok {
		return f
	}
	return t.Fits[0]
}

func fitUnder(t *fit.TypicalTopic, family fit.Family) (fit.TypicalFit, bool) {
	i := slices.IndexFunc(t.Fits, func(f fit.TypicalFit) bool { return f.Delay.Family == family })
	if i < 0 {
		return fit.TypicalFit{}, false
	}
	return t.Fits[i], true
}

// approach gets near the answer on few topics. Meanwhile it finds how many posts
// must be made for the observed number to be retweeted, and how many topics the
// budget allows.
func (m *matcher) approach(ctx context.Context) (point, error) {
	at := m.target.bounded()
	m.topics = minTopics
	for range roughRounds {
		t, err := m.try(ctx, m.observed.Delay.Family, at, max(m.topics/4, minTopics))
		switch {
		case errors.Is(err, ErrNoFit): // the usual cause is cascades that are too slow to be seen
			at = identity.solve(at, point{location: -1})
		case err != nil:
			return at, err
		default:
			at = identity.solve(at, t.miss)
		}
		m.topics = int(min(max(activeBudget/max(t.average.active, 1), minTopics), maxTopics))
		m.design.adjust(t.average, fittedBudget/float64(m.topics))
	}
	return at, nil
}

// slopes measures the Jacobian at a trial. A column that cannot be measured is the identity's.
func (m *matcher) slopes(ctx context.Context, at trial) (jacobian, error) {
	slopes := identity
	for i, axis := range identity {
		step := slopeStep
		if i != logRate {
			step = -slopeStep // towards shorter delays, which are easier to fit
		}
		near, err := m.try(ctx, at.family, at.at.plus(step, axis), m.topics)
		switch {
		case err == nil:
			slopes[i] = point{}.plus(1/step, at.miss.minus(near.miss))
		case !errors.Is(err, ErrNoFit):
			return slopes, err
		}
	}
	return slopes, nil
}

// refine takes Newton steps from a trial, with a fixed Jacobian, and returns the
// trial that came closest. A step that comes no closer is halved.
func (m *matcher) refine(ctx context.Context, best trial, slopes jacobian) (trial, error) {
	share := 1.0
	for range newtonRounds {
		step := slopes.solve(best.at, best.miss).minus(best.at)
		if step.size() < tolerance {
			break
		}
		next, err := m.try(ctx, best.family, best.at.plus(share, step), m.topics)
		switch {
		case err != nil && !errors.Is(err, ErrNoFit):
			return best, err
		case err == nil && next.distance() < best.distance():
			best = next
		default:
			share /= 2
		}
	}
	return best, nil
}

func (t trial) distance() float64 {
	return math.Hypot(math.Hypot(t.miss[logRate], t.miss[location]), t.miss[logSpread])
}

// chooseFamily matches with the other family too. Either can give the observed
// clock fit, but they differ in how far the Weibull then leads the log-normal.
func (m *matcher) chooseFamily(ctx context.Context, first trial, slopes jacobian) (trial, error) {
	family := fit.Weibull
	if first.family == fit.Weibull {
		family = fit.LogNormal
	}
	second, err := m.try(ctx, family, first.at, m.topics)
	if errors.Is(err, ErrNoFit) {
		return first, nil
	}
	if err != nil {
		return first, err
	}
	if second, err = m.refine(ctx, second, slopes); err != nil {
		return first, err
	}
	lead := m.design.like.WeibullLead
	secondIsBetter := second.distance() < first.distance()
	if first.close() && second.close() {
		secondIsBetter = math.Abs(second.lead-lead) < math.Abs(first.lead-lead)
	}
	if secondIsBetter {
		return second, nil
	}
	return first, nil
}

func (t trial) close() bool { return t.miss.size() < closeEnough }

// result describes the process at a point, by a trial that is near it.
func (m *matcher) result(best trial, at point, slopes jacobian) Result {
	r := Result{Process: at.process(best.family), Retweets: best.average.retweets}
	for _, posts := range best.average.retweeted {
		r.Posts += posts
	}
	for _, change := range errorsOf(m.observed, best.fit) {
		r.Draws = append(r.Draws, slopes.solve(at, change).process(best.family))
	}
	return r
}

// try simulates topics under a process, and fits the clock model to them. Under
// [ErrNoFit] the trial still has its tally.
func (m *matcher) try(ctx context.Context, family fit.Family, at point, topics int) (trial, error) {
	if m.opts.Progress != nil {
		m.opts.Progress()
	}
	process := at.process(family)
	network := m.network.WithDelay(process.Delay.Quantile)
	simulators := make([]*simulator, parallel.Threads(m.opts.Threads))
	played := make([]simulatedTopic, topics)
	outlines := make([]*fit.Outline, topics)
	err := parallel.For(ctx, m.opts.Threads, topics, func(worker, i int) error {
		if simulators[worker] == nil {
			simulators[worker] = newSimulator(network)
		}
		key := random.Stream(m.opts.Seed).Child(forMatching).Child(uint64(i))
		topic := simulators[worker].play(ctx, &m.design, clock{r: process.R}, key)
		if clockFit, err := fit.Clock(ctx, topic.Topic); err == nil { // the analysis leaves out the others too
			outlines[i] = new(topic.Outline(clockFit))
		}
		topic.Retweets = nil
		played[i] = topic
		return nil
	})
	if err != nil {
		return trial{}, err
	}

	t := trial{at: at, family: family, average: averageOf(played)}
	var fitted []fit.Outline
	for _, outline := range outlines {
		if outline != nil {
			fitted = append(fitted, *outline)
		}
	}
	typical := fit.NewTypicalTopic(fitted)
	if typical == nil || len(fitted) < topics/4 {
		return t, ErrNoFit
	}
	var ok bool
	if t.fit, ok = fitUnder(typical, m.observed.Delay.Family); !ok {
		return t, ErrNoFit
	}
	t.miss, t.lead = m.target.minus(pointOf(t.fit.R, t.fit.Delay)), typical.WeibullLead
	return t, nil
}

// forMatching keeps these random streams apart from the solver's, which are numbered from 0.
const forMatching = 1 << 32

func averageOf(topics []simulatedTopic) tally {
	n := float64(len(topics))
	average := tally{retweeted: make([]float64, len(topics[0].retweeted))}
	for _, t := range topics {
		average.active += float64(t.active) / n
		average.retweets += float64(t.retweets) / n
		for i, posts := range t.retweeted {
			average.retweeted[i] += float64(posts) / n
		}
	}
	return average
}
