// Clockstudy measures the estimators of r on synthetic topics whose r is known, and
// prints the table of docs/benchmarks.md.
//
//	go run ./tools/clockstudy [-topics 1000] [-only REGEXP] [-seed 1]
package main

import (
	"context"
	"flag"
	"fmt"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"os"
	"regexp"
	"time"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
	"github.com/tapdip/tapdip/stats"
)

const (
	alpha       = 0.05
	minRetweets = 100
)

type studyCase struct {
	name     string
	rates    []float64
	scenario synthtopic.Scenario
	// rightFamily is set when the topics follow the model that is fitted.
	rightFamily bool
}

func cases() []studyCase {
	scenario := func(posts int, postTime func(*rand.Rand) float64, median, sigma float64) synthtopic.Scenario {
		return synthtopic.Scenario{
			Posts: posts, PostTime: postTime, Delay: synthtopic.LogNormal(median, sigma), After: synthtopic.Window,
		}
	}
	burst := scenario(1200, synthtopic.Burst, 1, 2.6)
	steady := scenario(600, synthtopic.Steady, 0.5, 1.8)
	rising := scenario(320, synthtopic.Rising, 1, 2.6)
	short, few := burst, steady
	short.After = 12 * time.Hour
	few.Posts = 60
	weibull, minutes, sampled, lomax, humps, night := rising, rising, rising, rising, rising, rising
	weibull.Delay = synthtopic.Weibull(0.6, 2)
	minutes.Delay, minutes.Resolution = synthtopic.LogNormal(1.0/6, 1.8), time.Minute
	sampled.Posts, sampled.Slice, sampled.Every = 1280, time.Hour, 4*time.Hour
	lomax.Delay = synthtopic.Lomax(0.5, 0.25)
	humps.Delay = synthtopic.TwoHumps(0.3)
	night.Night = 0.6
	three, four := []float64{1, 2, 4}, []float64{1, 2, 3, 4}
	return []studyCase{
		{name: "Burst", rates: four, scenario: burst, rightFamily: true},
		{name: "Burst, watched 12 h", rates: three, scenario: short, rightFamily: true},
		{name: "Steady", rates: four, scenario: steady, rightFamily: true},
		{name: "Few posts", rates: three, scenario: few, rightFamily: true},
		{name: "Rising", rates: three, scenario: rising, rightFamily: true},
		{name: "Weibull delays", rates: three, scenario: weibull, rightFamily: true},
		{name: "Whole minutes", rates: three, scenario: minutes, rightFamily: true},
		{name: "Sampled crawl", rates: three, scenario: sampled, rightFamily: true},
		{name: "Wrong family: Lomax", rates: three, scenario: lomax},
		{name: "Wrong family: two humps", rates: three, scenario: humps},
		{name: "Day and night", rates: three, scenario: night},
	}
}

// clockTopic hands a synthetic topic to package fit.
func clockTopic(from synthtopic.Topic) fit.Topic {
	t := fit.Topic{Start: -synthtopic.Window, Resolution: from.Resolution}
	for _, retweet := range from.Retweets {
		t.Retweets = append(t.Retweets, fit.Retweet(retweet))
	}
	for _, span := range from.Watched {
		t.Watched = append(t.Watched, fit.Span(span))
	}
	return t
}

// An outcome is what the estimators make of one topic.
type outcome struct {
	retweets       int
	paper          stats.Comparison
	clock, placebo *fit.Measurement
}

// observe draws topics until one passes the paper's filter, and analyses it.
func observe(ctx context.Context, s synthtopic.Scenario, rng *rand.Rand) (outcome, error) {
	var topic fit.Topic
	var before, after []float64
	for min(len(before), len(after)) < minRetweets {
		topic = clockTopic(s.Topic(rng))
		before, after = nil, nil
		for _, rt := range topic.Retweets {
			if delay := (rt.Time - rt.Posted).Seconds(); rt.Time < 0 {
				before = append(before, delay)
			} else {
				after = append(after, delay)
			}
		}
	}
	paper, err := stats.Compare(before, after, alpha)
	if err != nil {
		return outcome{}, err
	}
	o := outcome{retweets: len(topic.Retweets), paper: paper}
	if clock, err := fit.Clock(ctx, topic); err == nil {
		o.clock = &clock.Measurement
		if placebo, err := fit.Placebo(ctx, topic); err == nil {
			o.placebo = &placebo.Measurement
		}
	}
	return o, ctx.Err()
}

// A row sums up the topics of one case at one true r. The shares for the clock
// are of the topics that it fitted.
type row struct {
	retweets, ratio, r, placebo          float64 // medians
	paperFaster, fitted, covered, faster float64 // shares
	pooled                               fit.Estimate
}

func measure(ctx context.Context, c studyCase, r float64, topics int, seed uint64) (row, error) {
	c.scenario.R = r
	stream := fnv.New64a()
	fmt.Fprint(stream, c.name, r, seed)
	outcomes := make([]outcome, topics)
	err := parallel.For(ctx, 0, topics, func(_, i int) (err error) {
		outcomes[i], err = observe(ctx, c.scenario, rand.New(rand.NewPCG(stream.Sum64(), uint64(i))))
		return err
	})
	if err != nil {
		return row{}, err
	}
	var sizes, ratios, rates, placebos []float64
	var fits []fit.Measurement
	var paperFaster, covered, faster float64
	for _, o := range outcomes {
		sizes, ratios = append(sizes, float64(o.retweets)), append(ratios, o.paper.Ratio)
		if o.paper.Class == stats.Faster {
			paperFaster++
		}
		if o.placebo != nil {
			placebos = append(placebos, o.placebo.Interval(1-alpha).R)
		}
		if o.clock == nil {
			continue
		}
		e := o.clock.Interval(1 - alpha)
		rates, fits = append(rates, e.R), append(fits, *o.clock)
		if e.Low <= r && r <= e.High {
			covered++
		}
		if e.Low > 1 {
			faster++
		}
	}
	pooled, err := fit.Pool(fits)
	if err != nil {
		return row{}, err
	}
	all, fitted := float64(topics), float64(len(fits))
	return row{
		retweets: median(sizes), ratio: median(ratios), r: median(rates), placebo: median(placebos),
		paperFaster: paperFaster / all, fitted: fitted / all, covered: covered / fitted, faster: faster / fitted,
		pooled: pooled.Interval(1 - alpha),
	}, nil
}

// median is 0 for an empty sample.
func median(x []float64) float64 {
	m, _ := stats.Median(x, 1-alpha)
	return m.Median
}

func run(ctx context.Context, w io.Writer, topics int, only *regexp.Regexp, seed uint64) error {
	fmt.Fprintln(w, "| Case | True r | Retweets | Paper's ratio | Paper: faster | "+
		"Fitted | Clock r | Covered | Clock: faster | Pooled r | Placebo r |")
	fmt.Fprintln(w, "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	for _, c := range cases() {
		if !only.MatchString(c.name) {
			continue
		}
		for _, r := range c.rates {
			m, err := measure(ctx, c, r, topics, seed)
			if err != nil {
				return fmt.Errorf("%s, r = %v: %w", c.name, r, err)
			}
			fmt.Fprintf(w, "| %s | %v | %.0f | %.2f | %.0f%% | %.1f%% | %.2f | %.1f%% | %.1f%% | %.2f (%.2f–%.2f) | %.2f |\n",
				c.name, r, m.retweets, m.ratio, 100*m.paperFaster, 100*m.fitted, m.r, 100*m.covered, 100*m.faster,
				m.pooled.R, m.pooled.Low, m.pooled.High, m.placebo)
		}
	}
	return nil
}

func main() {
	topics := flag.Int("topics", 1000, "topics for each row")
	only := regexp.MustCompile("")
	flag.TextVar(only, "only", only, "run only the cases whose name matches this `regexp`")
	seed := flag.Uint64("seed", 1, "seed of all randomness")
	flag.Parse()
	if err := run(context.Background(), os.Stdout, max(*topics, 1), only, *seed); err != nil {
		fmt.Fprintln(os.Stderr, "clockstudy:", err)
		os.Exit(1)
	}
}
