package fit

import (
	"context"
	"fmt"
	"math"
	"time"
)

// A ProfilePoint is the clock model fitted as if a topic had trended at some time.
type ProfilePoint struct {
	// At is that time, measured like the topic's own.
	At time.Duration
	R  float64
	// Z is the signed root of the likelihood-ratio statistic against r = 1:
	// positive for a speed-up. It takes retweets as independent, which they are
	// not, so it only serves to compare the times of one topic.
	Z float64
}

// Profile fits the clock model, with log-normal delays, at each of the times in
// turn. All are fitted alike, and to the same retweets. Each fit starts from the
// one before, so it is fastest when the times are in order.
//
// It leaves out the retweets that [Clock] does. Where the likelihood has no
// peak, a point describes the best that the search reached. The error wraps
// [ErrTooFewRetweets] or [ErrNoConvergence].
func Profile(ctx context.Context, t Topic, times []time.Duration) ([]ProfilePoint, error) {
	t = t.usable()
	if len(t.Retweets) < 2*minSideRetweets {
		return nil, fmt.Errorf("%w: it has %d and needs %d", ErrTooFewRetweets, len(t.Retweets), 2*minSideRetweets)
	}
	whole := newSample(t)
	var split splitSample

	// With the trend after every retweet, r has no effect, and the fit is that of r = 1.
	split.reset(whole, whole.watched[len(whole.watched)-1].to+hours(t.Resolution))
	null, err := climb(ctx, split.likelihoodWithoutR, startingPoint(whole))
	if err != nil {
		return nil, err
	}
	if !finite(null.value) {
		return nil, fmt.Errorf("%w: the likelihood is too small to compute", ErrNoConvergence)
	}

	points := make([]ProfilePoint, len(times))
	start := null.at
	for i, at := range times {
		split.reset(whole, hours(at))
		top, err := climb(ctx, split.likelihood, start)
		if err == nil && start != null.at && !(top.converged() && top.value >= null.value) {
			top, err = climb(ctx, split.likelihood, null.at) // the warm start led astray
		}
		if err != nil {
			return nil, err
		}
		logR := top.at[atLogR]
		gain := max(top.value-null.value, 0)
		points[i] = ProfilePoint{At: at, R: math.Exp(logR), Z: math.Copysign(math.Sqrt(2*gain), logR)}
		start = null.at
		if top.converged() {
			start = top.at
		}
	}
	return points, nil
}

// A splitSample is a sample timed from one candidate trend time, and laid out so
// that its log-normal likelihood is cheap.
//
// A retweet on the same side of that time as its post enters the likelihood
// through a quadratic in its log delay. So each side's retweets of that kind,
// which are most of them, are summed up once by their moments.
type splitSample struct {
	rest          sample // all else: crossing retweets, cells, and each post's chance of being seen
	before, after moments

	points []point // backs those of rest
	cells  []cell
}

// moments sums up log delays.
type moments struct{ n, sum, squares float64 }

func (m *moments) add(logDelay float64) {
	m.n++
	m.sum += logDelay
	m.squares += logDelay * logDelay
}

// reset splits a sample at the time trend, reusing the memory of the last split.
func (s *splitSample) reset(whole *sample, trend float64) {
	shift := func(in interval) interval { return interval{from: in.from - trend, to: in.to - trend} }
	s.before, s.after = moments{}, moments{}
	s.points, s.cells = s.points[:0], s.cells[:0]
	s.rest = sample{posts: s.rest.posts[:0], watched: s.rest.watched[:0], n: whole.n}
	for _, w := range whole.watched {
		s.rest.watched = append(s.rest.watched, shift(w))
	}
	for _, p := range whole.posts {
		firstPoint, firstCell := len(s.points), len(s.cells)
		for _, rt := range p.points {
			switch {
			case p.at >= trend:
				s.after.add(rt.logDelay)
			case rt.at < trend:
				s.before.add(rt.logDelay)
			default:
				s.points = append(s.points, point{at: rt.at - trend, logDelay: rt.logDelay})
			}
		}
		for _, c := range p.cells {
			s.cells = append(s.cells, cell{interval: shift(c.interval), n: c.n})
		}
		s.rest.posts = append(s.rest.posts,
			post{at: p.at - trend, n: p.n, points: s.points[firstPoint:], cells: s.cells[firstCell:]})
	}
}

func (s *splitSample) likelihood(at parameters) term {
	m := newModel(LogNormal, at)
	sum := m.likelihood(&s.rest, noPost)
	m.addMoments(&sum, s.before, 0)
	m.addMoments(&sum, s.after, 1)
	return sum
}

// likelihoodWithoutR is for a split on which r has no effect. It gives log r a
// curvature, so that Newton's method leaves it at 0.
func (s *splitSample) likelihoodWithoutR(at parameters) term {
	sum := s.likelihood(at)
	sum.hess[byRR] = -1
	return sum
}

// addMoments adds the log densities of retweets whose delays passed wholly before
// the trend (share 0) or after it (share 1). A quadratic has the same mean over
// them as over two points, one standard deviation either side of their mean.
func (m *model) addMoments(sum *term, logs moments, share float64) {
	if logs.n == 0 {
		return
	}
	mean := logs.sum / logs.n
	sd := math.Sqrt(max(logs.squares/logs.n-mean*mean, 0))
	for _, logDelay := range [...]float64{mean - sd, mean + sd} {
		z := (logDelay + share*m.logR - m.mu) * m.precision
		g, g1, g2 := m.logDensity(z)
		one := term{value: g - logDelay - m.logSigma}
		one.grad[atLogSigma] = -1
		m.chain(&one, z, share, g1, g2)
		sum.add(logs.n/2, &one)
	}
}
