package fit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/tapdip/tapdip/internal/testkit/approx"
)

// mixedTopic has posts on both sides of the trend, retweets that cross it, zero
// delays, and gaps in the watch.
func mixedTopic(tick time.Duration) Topic {
	t := Topic{Start: -10 * time.Hour, Resolution: tick, Watched: []Span{
		{2 * time.Hour, 9 * time.Hour}, {-10 * time.Hour, -4 * time.Hour}, {-3 * time.Hour, time.Hour},
	}}
	rng := rand.New(rand.NewPCG(5, 5))
	for post := range 30 {
		posted := time.Duration(rng.IntN(18*60)-11*60) * time.Minute
		if post == 10 {
			t.Retweets = append(t.Retweets, Retweet{posted, posted, uint64(post)})
		}
		shared := 0.5 * rng.NormFloat64()
		for range 3 + 600/(1+post*post) {
			delay := time.Duration(math.Exp(shared+1.5*rng.NormFloat64()) * float64(time.Hour)).Truncate(tick)
			t.Retweets = append(t.Retweets, Retweet{posted + delay, posted, uint64(post)})
		}
	}
	return t.usable()
}

// plainLikelihood follows the formula retweet by retweet, on gonum's laws.
func plainLikelihood(t Topic, law Law, r float64) (sum float64) {
	u := func(d time.Duration) float64 {
		if d > 0 {
			return r * d.Hours()
		}
		return d.Hours()
	}
	for _, rt := range t.Retweets {
		chance := func(posted time.Duration, in Span) float64 {
			return law.CDF(u(in.To)-u(posted)) - law.CDF(u(in.From)-u(posted))
		}
		var seen, inTick float64
		for _, w := range t.Watched {
			seen += chance(rt.Posted+t.Resolution/2, w)
		}
		const parts = 50 // of the tick in which the post was made
		for i := range time.Duration(parts) {
			inTick += chance(rt.Posted+t.Resolution*(2*i+1)/(2*parts), Span{rt.Time, rt.Time + t.Resolution}) / parts
		}
		sum += math.Log(inTick / t.Resolution.Hours() / seen)
	}
	return sum
}

func TestLikelihoodAndItsDerivatives(t *testing.T) {
	at := parameters{0.4, -0.3, 0.5}
	for _, tick := range []time.Duration{time.Second, time.Minute} {
		topic := mixedTopic(tick)
		s := newSample(topic)
		for _, family := range []Family{LogNormal, Weibull} {
			what := fmt.Sprint(family, " at ", tick)
			evaluate := func(i int, step float64) term {
				moved := at
				moved[i] += step
				m := newModel(family, moved)
				return m.likelihood(s, noPost)
			}
			m := newModel(family, at)
			got := evaluate(0, 0)
			approx.Near(t, what, got.value, plainLikelihood(topic, m.law(), m.r), 1e-4)
			const h = 1e-5
			upper := got.hess[:]
			for i := range 3 {
				above, below := evaluate(i, h), evaluate(i, -h)
				approx.Near(t, fmt.Sprint(what, ": gradient ", i), got.grad[i], (above.value-below.value)/(2*h), 1e-5)
				for j := i; j < 3; j++ {
					approx.Near(t, fmt.Sprint(what, ": Hessian ", i, j), upper[0], (above.grad[j]-below.grad[j])/(2*h), 1e-5)
					upper = upper[1:]
				}
			}
		}
	}
}

func TestJackknifeAgainstRefittingWithoutEachPost(t *testing.T) {
	s := newSample(mixedTopic(time.Second))
	full, err := maximize(t.Context(), s, LogNormal, startingPoint(s), noPost)
	if err != nil || !full.converged() {
		t.Fatal(full, err)
	}
	var squares float64
	for i := range s.posts {
		refit, _ := maximize(t.Context(), s, LogNormal, startingPoint(s), i)
		step := refit.at[0] - full.at[0]
		squares += step * step
	}
	_, own, _ := full.newton()
	want := squares * float64(len(s.posts)-1) / float64(len(s.posts))
	if want <= own[0] {
		t.Fatalf("the model's variance %v hides the jackknife's %v", own[0], want)
	}
	got, _, err := jackknife(t.Context(), s, LogNormal, full)
	if err != nil {
		t.Fatal(err)
	}
	approx.Near(t, "variance", got, want, 0.03)
}
