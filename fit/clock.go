package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat/distuv"
)

// What a topic needs for a clock fit.
const (
	minPosts        = 5
	minSidePosts    = 2
	minSideRetweets = 10
	minSideDelays   = 3 // different values
)

// Reasons why a topic has no clock fit. [Clock] wraps them with the details.
var (
	ErrTooFewRetweets = errors.New("too few usable retweets")
	ErrTooFewPosts    = errors.New("too few original posts for an interval")
	ErrEqualDelays    = errors.New("the delays hardly vary")
	ErrNoConvergence  = errors.New("the fit did not converge")

	errOnePostDecides = fmt.Errorf("%w: the fit collapses when one post is left out", ErrTooFewPosts)
)

// A Measurement is an estimate of log r with its uncertainty.
type Measurement struct {
	LogR     float64
	Variance float64 // of LogR
	DF       float64 // degrees of freedom of Variance
}

// Interval returns r with its confidence interval, at a level such as 0.95.
// The ends are kept within [1e-6, 1e6].
func (m Measurement) Interval(confidence float64) Estimate {
	half := distuv.StudentsT{Sigma: 1, Nu: m.DF}.Quantile(0.5+confidence/2) * math.Sqrt(m.Variance)
	rate := func(logR float64) float64 { return min(max(math.Exp(logR), 1/maxRate), maxRate) }
	return Estimate{R: rate(m.LogR), Low: rate(m.LogR - half), High: rate(m.LogR + half)}
}

// P returns the two-sided p-value of the hypothesis r = 1.
func (m Measurement) P() float64 {
	return 2 * distuv.StudentsT{Sigma: 1, Nu: m.DF}.Survival(math.Abs(m.LogR)/math.Sqrt(m.Variance))
}

// A ClockFit is the clock model fitted to one topic.
type ClockFit struct {
	// Measurement is log r under the best family, with a variance that is
	// clustered by original post.
	Measurement
	// Families holds the log-normal and the Weibull fit, the better by AIC
	// first. The first has always converged.
	Families []FamilyFit
	// Retweets and Posts count what the fit used.
	Retweets, Posts int
}

// A FamilyFit is the clock model fitted with one family of delay laws.
type FamilyFit struct {
	// Delay is the law of delays on the clock before the trend, in hours.
	Delay Law
	R     float64
	// LogLik is the log-likelihood, of densities in hours. Both families have
	// three parameters, so the higher one has the better AIC.
	LogLik float64
	// Distance is the largest gap, from 0 to 1, between the share of retweets
	// that came before each percentile of their fitted law and the share that
	// should have. Below 0.05 is close.
	Distance float64
	// Converged is false when the search found no peak. The other fields then
	// describe the best point that it reached.
	Converged bool
}

// Clock estimates a topic's r by maximum likelihood under the diffusion model's
// own assumption: delays follow one law on a clock that runs r times as fast
// from the trend time on. It allows for what could not have been seen, so that
// unlike the ratio of mean delays it is not moved by when the posts were made or
// how long they were watched. A wrong family of delay laws does bias it.
//
// Retweets with a negative delay, outside the watched spans, or of posts made
// before the window are left out. If the rest cannot support an estimate and
// its interval, the error wraps [ErrTooFewRetweets], [ErrTooFewPosts],
// [ErrEqualDelays] or [ErrNoConvergence].
func Clock(ctx context.Context, t Topic) (ClockFit, error) {
	s, err := t.sample()
	if err != nil {
		return ClockFit{}, err
	}
	fit, err := s.fit(ctx)
	for i, f := range fit.Families {
		m := f.model()
		fit.Families[i].Distance = m.distance(s)
	}
	return fit, err
}

// sample lays out the usable retweets, if they are enough.
func (t Topic) sample() (*sample, error) {
	t = t.usable()
	if err := t.enough(); err != nil {
		return nil, err
	}
	return newSample(t), nil
}

// fit is [Clock] without the goodness of fit.
func (s *sample) fit(ctx context.Context) (ClockFit, error) {
	start := startingPoint(s)
	fit := ClockFit{Retweets: s.n, Posts: len(s.posts)}
	var best optimum
	for _, family := range []Family{LogNormal, Weibull} {
		o, err := maximize(ctx, s, family, start, noPost)
		if err != nil {
			return ClockFit{}, err
		}
		if !finite(o.value) {
			return ClockFit{}, fmt.Errorf("%w: the likelihood is too small to compute", ErrNoConvergence)
		}
		m := newModel(family, o.at)
		fit.Families = append(fit.Families, FamilyFit{Delay: m.law(), R: m.r, LogLik: o.value, Converged: o.converged()})
		if len(fit.Families) == 1 || o.value > best.value {
			best = o
			slices.Reverse(fit.Families) // puts the newcomer first
		}
	}
	if !best.converged() {
		return ClockFit{}, fmt.Errorf("%w: the retweets do not settle both r and the delay law", ErrNoConvergence)
	}
	fit.LogR = best.at[atLogR]
	var err error
	if fit.Variance, fit.DF, err = jackknife(ctx, s, fit.Families[0].Delay.Family, best); err != nil {
		return ClockFit{}, err
	}
	return fit, nil
}

func (m *model) law() Law {
	if m.weibull {
		return Law{Family: Weibull, Shape: m.precision, Scale: math.Exp(m.mu)}
	}
	return Law{Family: LogNormal, Shape: 1 / m.precision, Scale: math.Exp(m.mu)}
}

func (f FamilyFit) model() model {
	sigma := f.Delay.Shape
	if f.Delay.Family == Weibull {
		sigma = 1 / sigma
	}
	return newModel(f.Delay.Family, parameters{math.Log(f.R), math.Log(f.Delay.Scale), math.Log(sigma)})
}

// enough says what a usable topic lacks for a fit, if anything.
func (t Topic) enough() error {
	var before, after struct {
		retweets, posts int
		lastPost        int             // the number of the last post that was counted
		delays          []time.Duration // the first few different ones
	}
	posts := 0
	for i, rt := range t.Retweets {
		if i == 0 || !rt.samePost(t.Retweets[i-1]) {
			posts++
		}
		side := &before
		if rt.Time >= 0 {
			side = &after
		}
		side.retweets++
		if side.lastPost != posts {
			side.posts, side.lastPost = side.posts+1, posts
		}
		delay := rt.Time - rt.Posted
		if len(side.delays) < minSideDelays && !slices.Contains(side.delays, delay) {
			side.delays = append(side.delays, delay)
		}
	}
	switch {
	case min(before.retweets, after.retweets) < minSideRetweets:
		return fmt.Errorf("%w: the posts made in the window have %d before the trend and %d after, and each side needs %d",
			ErrTooFewRetweets, before.retweets, after.retweets, minSideRetweets)
	case posts < minPosts:
		return fmt.Errorf("%w: it has %d and needs %d", ErrTooFewPosts, posts, minPosts)
	case min(before.posts, after.posts) < minSidePosts:
		return fmt.Errorf("%w: all retweets on one side of the trend are of one post", ErrTooFewPosts)
	case min(len(before.delays), len(after.delays)) < minSideDelays:
		return fmt.Errorf("%w: one side of the trend has fewer than %d different values", ErrEqualDelays, minSideDelays)
	}
	return nil
}
