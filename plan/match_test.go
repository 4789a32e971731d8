package plan_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/synth/cascades"
	"github.com/tapdip/tapdip/internal/synth/synthgraph"
	"github.com/tapdip/tapdip/plan"
)

var question = plan.Question{Goal: 400, Trend: 120, Deadline: 6 * time.Hour}

// newWorld returns a synthetic graph, and weighted cascade on it for the plain simulator.
func newWorld(t *testing.T, r float64, delay cascades.Delay) (*dip.Graph, cascades.World) {
	var text bytes.Buffer
	ok(t, synthgraph.Write(&text, 1500, 9000, 1))
	g, err := dip.DecodeGraph(t.Context(), "synthetic", &text, dip.GraphOptions{Undirected: true})
	ok(t, err)
	data := handle.Open(g)
	number := func(v uint32) int32 {
		id, err := strconv.Atoi(data.Names.Name(v))
		ok(t, err)
		return int32(id)
	}
	out := make([][]int32, data.Nodes())
	for v := range uint32(data.Nodes()) {
		for _, target := range data.Out.Of(v) {
			out[number(v)] = append(out[number(v)], number(target))
		}
	}
	return g, cascades.World{
		Graph: cascades.NewGraph(out), Rule: cascades.WeightedCascade, Delay: delay, R: r, Trend: question.Trend,
	}
}

// analyse fits topics of a world from their retweets' times alone.
func analyse(t *testing.T, world cascades.World, topics int, watched ...fit.Span) *fit.File {
	if watched == nil {
		watched = []fit.Span{{From: -48 * time.Hour, To: 48 * time.Hour}}
	}
	simulator := cascades.NewSimulator(world, 1)
	var outlines []fit.Outline
	var clocks []fit.ClockFit
	var rates []fit.Measurement
	for range topics {
		played := simulator.Topic(cascades.Story{Posts: 80, PostingHours: 24, Hours: 96})
		sinceTrend := func(hour float64) time.Duration {
			return time.Duration((hour - played.TrendHour) * float64(time.Hour))
		}
		topic := fit.Topic{Start: -48 * time.Hour, Watched: watched}
		for _, act := range played.Acts {
			if act.Parent != cascades.Posted {
				retweet := fit.Retweet{Time: sinceTrend(act.Hour), Posted: sinceTrend(played.Acts[act.Post].Hour)}
				topic.Retweets = append(topic.Retweets, retweet)
			}
		}
		if clock, err := fit.Clock(t.Context(), topic); err == nil {
			outlines = append(outlines, topic.Outline(clock))
			clocks = append(clocks, clock)
			rates = append(rates, clock.Measurement)
		}
	}
	pooled, err := fit.Pool(rates)
	ok(t, err)
	return &fit.File{
		Rate: fit.Rate{
			Estimator: fit.EstimatorClock, Estimate: pooled.Interval(0.95), Confidence: 0.95, Topics: len(rates),
		},
		Delay:      &fit.PoolDelays(clocks)[0].Law,
		NewTopic:   pooled.Forecast(),
		Conclusion: "supported",
		Typical:    fit.NewTypicalTopic(outlines),
	}
}

func trueReach(t *testing.T, world cascades.World, seeds []string) (mean float64) {
	const runs = 400
	nodes := make([]int32, len(seeds))
	for i, id := range seeds {
		node, err := strconv.Atoi(id)
		ok(t, err)
		nodes[i] = int32(node)
	}
	simulator := cascades.NewSimulator(world, 2)
	for range runs {
		mean += float64(simulator.Reach(nodes, question.Deadline.Hours())) / runs
	}
	return mean
}

func TestMatchingClosesTheLoop(t *testing.T) {
	var everyOtherHour []fit.Span
	for hour := -48 * time.Hour; hour < 48*time.Hour; hour += 2 * time.Hour {
		everyOtherHour = append(everyOtherHour, fit.Span{From: hour, To: hour + time.Hour})
	}
	for i, c := range []struct {
		r       float64
		delay   cascades.Delay
		law     dip.Delay
		watched []fit.Span
	}{
		{r: 1, delay: cascades.LogNormal(1.2, 1), law: dip.LogNormalDelay(0, 1.2)},
		{r: 4, delay: cascades.Weibull(0.7, 2), law: dip.WeibullDelay(0.7, 2), watched: everyOtherHour},
	} {
		if testing.Short() && i > 0 {
			break
		}
		g, world := newWorld(t, c.r, c.delay)
		file := analyse(t, world, 120, c.watched...)
		model, err := plan.NewModel(t.Context(), g, file, plan.Options{Seed: 1})
		ok(t, err)
		problem, quick := model.Problem(question), dip.Options{Epsilon: 0.4}
		got, err := model.Solve(t.Context(), problem, quick)
		ok(t, err)
		problem.Delay, problem.Stages = c.law, []dip.Stage{{Active: question.Trend, Rate: c.r}}
		best, err := dip.Solve(t.Context(), g, problem, quick)
		ok(t, err)
		reach := trueReach(t, world, got.Seeds)
		t.Logf("r %g, clock %.2f: %d seeds for %d reach %.0f. %s", c.r, file.Rate.R, len(got.Seeds), len(best.Seeds),
			reach, got.Fit.Summary)

		if off := math.Abs(math.Log(got.R / c.r)); off > 0.1 || off > math.Abs(math.Log(file.Rate.R/c.r))/2 {
			t.Errorf("a true r of %g was read as %.2f, and matched to %.2f", c.r, file.Rate.R, got.R)
		}
		if family, _, _ := strings.Cut(c.law.String(), ":"); !strings.HasPrefix(got.Fit.Delay, family) {
			t.Errorf("%v was matched to %s", c.law, got.Fit.Delay)
		}
		if ratio := float64(len(got.Seeds)) / float64(len(best.Seeds)); math.Abs(ratio-1) > 0.15 {
			t.Errorf("r %g: %d seeds, where the true model takes %d", c.r, len(got.Seeds), len(best.Seeds))
		}
		// The range may be widened by the noise of the two simulations.
		within := got.Fit.Reach.Low*0.98 < reach && reach < got.Fit.Reach.High*1.02
		if !within || reach < 0.95*float64(question.Goal) {
			t.Errorf("r %g: the seeds truly reach %.0f, and the plan says %+v", c.r, reach, got.Fit.Reach)
		}
		if got.Fit.RSource != plan.Matched || got.Fit.DelaySource != plan.Matched || got.Fit.ProbSource != plan.Assumed {
			t.Errorf("got %+v", got.Fit)
		}
		if c.r > 1 {
			wantWarnings(t, model.Warnings(problem))
		}
	}
}

func TestMatchingAtItsLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("matches several times")
	}
	g, world := newWorld(t, 2, cascades.Weibull(0.7, 2))
	file := analyse(t, world, 20)
	match := func(t *testing.T, f *fit.File, opts plan.Options) (dip.Problem, *plan.Model) {
		model, err := plan.NewModel(t.Context(), g, f, opts)
		ok(t, err)
		return model.Problem(question), model
	}

	t.Run("threads change nothing, a ratio is kept, and r is never raised", func(t *testing.T) {
		ratio, low := *file, *file
		ratio.Rate.Estimator = fit.EstimatorRatio
		low.Rate.Estimate = fit.Estimate{R: 1.3, Low: 1.2, High: 1.4}
		one, _ := match(t, &ratio, plan.Options{Threads: 1})
		three, _ := match(t, &low, plan.Options{Threads: 3})
		if one.Delay != three.Delay || one.Stages[0].Rate != file.Rate.R || three.Stages[0].Rate != 1.3 {
			t.Errorf("got %+v and %+v", one, three)
		}
	})
	t.Run("nothing spreads", func(t *testing.T) {
		p, model := match(t, file, plan.Options{Prob: new(dip.ConstantProbability(0))})
		wantWarnings(t, model.Warnings(p), "could not be matched")
		if basis := model.Basis(p); basis.DelaySource != plan.Assumed || basis.RSource != plan.Measured {
			t.Errorf("got %+v", basis)
		}
	})
	t.Run("far less spreads than was observed", func(t *testing.T) {
		p, model := match(t, file, plan.Options{Prob: new(dip.ConstantProbability(0.02))})
		if warnings := strings.Join(model.Warnings(p), "\n"); !strings.Contains(warnings, "are not theirs") {
			t.Errorf("got %q", warnings)
		}
	})
	t.Run("no column", func(t *testing.T) {
		_, err := plan.NewModel(t.Context(), g, file, plan.Options{Prob: new(dip.ColumnProbability())})
		if err == nil || !strings.Contains(err.Error(), "no probabilities of its own") {
			t.Errorf("got %v", err)
		}
	})
	t.Run("cancelled", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := plan.NewModel(ctx, g, file, plan.Options{Progress: func(string, int64, int64) { cancel() }})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}
