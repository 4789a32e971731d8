package network

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/synth/cascades"
)

func smallWorld(t *testing.T) world {
	return newWorld(socialGraph(t, 1500, 7000, dip.GraphOptions{Undirected: true}))
}

func within(t *testing.T, name string, got, want, margin float64) {
	t.Helper()
	if !(math.Abs(got-want) <= margin) {
		t.Errorf("%s is %.4g, want %.4g ± %g", name, got, want, margin)
	}
}

func hasWarning(r *Result, part string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, part) })
}

func eachRow(logs []Log, change func(*data.Retweet)) {
	for _, log := range logs {
		for i := range log.Retweets {
			change(&log.Retweets[i])
		}
	}
}

func TestFitRecoversTheWorld(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	weibull := fit.Law{Family: fit.Weibull, Shape: 0.7, Scale: 2}
	for name, c := range map[string]struct {
		change func(*world)
		delay  fit.Law
	}{
		"weighted cascade": {func(*world) {}, weibull},
		"another rule, and log-normal delays": {func(w *world) {
			w.Rule, w.Delay = cascades.Rule{C: 0.6, InExponent: 0.5, OutExponent: 0.3}, cascades.LogNormal(1.5, 1)
		}, fit.Law{Family: fit.LogNormal, Shape: 1.5, Scale: 1}},
		"a burst from outside is no speed-up": {func(w *world) { w.R, w.OutsideBefore, w.OutsideAfter = 1, 1, 8 }, weibull},
		"most posts get no retweet": {func(w *world) {
			w.UniformAuthors, w.Posts, w.Trend = true, 50, 100
		}, weibull},
		"times in minutes":      {func(w *world) { w.tick = 60_000 }, weibull},
		"known parents":         {func(w *world) { w.parents = true }, weibull},
		"parents only for arcs": {func(w *world) { w.parents, w.OutsideAfter = true, 2 }, weibull},
	} {
		t.Run(name, func(t *testing.T) {
			w := smallWorld(t)
			c.change(&w)
			r := fitLogs(t, w.graph, w.logs(60, 1))
			n := r.Fit
			if n.Prob == nil || n.Delay.Family != c.delay.Family || n.Check.Poor() || len(r.Warnings) > 0 {
				t.Fatalf("got %+v, %+v, %q", n, n.Check, r.Warnings)
			}
			within(t, "r", n.R/w.R, 1, 0.07)
			within(t, "the interval's width", math.Log(n.High/n.Low), 0.1, 0.06)
			within(t, "the shape", n.Delay.Shape/c.delay.Shape, 1, 0.04)
			within(t, "the scale", n.Delay.Scale/c.delay.Scale, 1, 0.09)
			within(t, "c", n.Prob.C/w.Rule.C, 1, 0.09)
			within(t, "α", n.Prob.InExponent, w.Rule.InExponent, 0.04)
			within(t, "β", n.Prob.OutExponent, w.Rule.OutExponent, 0.04)
			within(t, "the outside share", n.OutsideShare, trueOutsideShare(w, 60, 1), 0.02)
			within(t, "the forecast", n.Check.Predicted/n.Check.Observed, 1, 0.15)
		})
	}
}

func trueOutsideShare(w world, topics int, seed uint64) float64 {
	var share mean
	s := cascades.NewSimulator(w.World, seed)
	for range topics {
		for _, a := range s.Topic(w.Story).Acts {
			if a.Parent != cascades.Posted {
				share.addIf(a.Parent == cascades.FromOutside)
			}
		}
	}
	return share.value()
}

func TestHiddenAuthorsDoNotLowerTheProbabilities(t *testing.T) {
	w := smallWorld(t)
	w.UniformAuthors, w.Posts, w.Trend = true, 300, 300
	n := fitLogs(t, w.graph, w.logs(30, 1)).Fit
	const degree = 6
	within(t, "a typical arc's probability, over the true one",
		n.Prob.C*math.Pow(degree, 1-n.Prob.InExponent-n.Prob.OutExponent), 1, 0.035)
	within(t, "the forecast", n.Check.Predicted/n.Check.Observed, 1, 0.08)
}

func TestIntervalsWidenWhenTopicsDiffer(t *testing.T) {
	w := smallWorld(t)
	alike := fitLogs(t, w.graph, w.logs(10, 1)).Fit
	w.R = 1
	logs := w.logs(5, 2)
	w.R = 6
	mixed := fitLogs(t, w.graph, append(logs, w.logs(5, 3)...)).Fit
	if math.Log(mixed.High/mixed.Low) < 2.5*math.Log(alike.High/alike.Low) {
		t.Errorf("r is %+v for topics that differ, and %+v for topics alike", mixed.Estimate, alike.Estimate)
	}
	var logRs []float64
	for _, draw := range mixed.Draws {
		logRs = append(logRs, math.Log(draw.R))
	}
	const student = 2.262 // for 95% and 9 degrees of freedom
	within(t, "the draws' margin", student*stat.PopStdDev(logRs, nil), math.Log(mixed.High/mixed.R), 0.002)
}

func TestThreadsChangeNothing(t *testing.T) {
	w := smallWorld(t)
	logs, one, many := fromSlice(w.logs(8, 1)), quiet, quiet
	one.Threads, many.Threads = 1, 5
	if !reflect.DeepEqual(must(Fit(t.Context(), w.graph, logs, one)), must(Fit(t.Context(), w.graph, logs, many))) {
		t.Error("the results differ")
	}
}

func TestLogsWithoutTrendTimesMeasureNoRate(t *testing.T) {
	w := smallWorld(t)
	w.Trend = 0
	n := fitLogs(t, w.graph, w.logs(20, 1)).Fit
	if n.TrendTopics != 0 || n.Estimate != fit.Unbounded(1) || n.Draws[0].R != 1 {
		t.Errorf("got %+v", n)
	}
	within(t, "the scale", n.Delay.Scale, 2, 0.2)
}

func TestEveryRowIsCounted(t *testing.T) {
	w := smallWorld(t)
	logs := w.logs(4, 1)
	rows := 0
	eachRow(logs, func(*data.Retweet) { rows++ })
	last := logs[0].Retweets[len(logs[0].Retweets)-1]
	for _, change := range []func(*data.Retweet){
		func(r *data.Retweet) { r.Time++ },
		func(r *data.Retweet) { r.UserID = "" },
		func(r *data.Retweet) { r.UserID = "stranger" },
		func(r *data.Retweet) { r.UserID = "stranger" },
		func(r *data.Retweet) { r.Time = r.OriginalTime - 1 },
		func(r *data.Retweet) { r.Time += 99 * msPerHour },
	} {
		row := last
		change(&row)
		logs[0].Retweets = append(logs[0].Retweets, row)
	}
	logs = append(logs, Log{Retweets: []data.Retweet{last}})
	d := fitLogs(t, w.graph, logs).Detail
	want := findings.RetweetCounts{FirstActs: rows, Repeats: 1, NoUser: 1, NotInGraph: 2, Negative: 1, Unwatched: 2}
	if d.Retweets != want || d.Users != d.UsersInGraph+1 || d.SkippedTopics != 1 {
		t.Errorf("got %+v", d)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	w := smallWorld(t)
	rng := rand.New(rand.NewPCG(1, 1))
	for says, change := range map[string]func(*data.Retweet){
		"says who retweeted":                  func(r *data.Retweet) { r.UserID = "" },
		`the retweets have ids such as "@`:    func(r *data.Retweet) { r.UserID, r.AuthorID = "@"+r.UserID, "@"+r.AuthorID },
		"an id means the same account":        func(r *data.Retweet) { r.UserID = w.graph.Names.Name(rng.Uint32N(1500)) },
		"it needs 3 with two or more watched": nil,
	} {
		logs := w.logs(2, 1)
		if change != nil {
			logs = w.logs(4, 1)
			eachRow(logs, change)
		}
		r, err := Fit(t.Context(), w.graph, fromSlice(logs), quiet)
		if err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want an error saying %q, got %v, %+v", says, err, r)
		}
	}
}

// arcsOf returns those of g's arcs that keep allows.
func arcsOf(g *graph.Graph, keep func(from, to string) bool) (arcs []dip.Arc) {
	for w := range uint32(g.Nodes()) {
		for _, v := range g.Out.Of(w) {
			if from, to := g.Names.Name(w), g.Names.Name(v); keep(from, to) {
				arcs = append(arcs, dip.Arc{From: from, To: to})
			}
		}
	}
	return arcs
}

func TestArcsThatRunTheWrongWay(t *testing.T) {
	w := newWorld(socialGraph(t, 1500, 14000, dip.GraphOptions{}))
	logs := w.logs(8, 1)
	if r := fitLogs(t, w.graph, logs); hasWarning(r, "wrong way") {
		t.Errorf("the right way: %q", r.Warnings)
	}
	r, err := Fit(t.Context(), socialGraph(t, 1500, 14000, dip.GraphOptions{Reverse: true}), fromSlice(logs), quiet)
	if err != nil && !strings.Contains(err.Error(), "wrong way") || err == nil && !hasWarning(r, "wrong way") {
		t.Errorf("the wrong way: %v, %+v", err, r)
	}
}

func TestProbabilitiesAreDeclinedWhereTheDataHideThem(t *testing.T) {
	w := newWorld(socialGraph(t, 4000, 20000, dip.GraphOptions{Undirected: true}))
	w.Posts, w.Trend = 30, 100
	coarse := w
	coarse.tick = msPerHour
	logs, sampled := w.logs(5, 1), w.logs(5, 1)
	for i := range sampled {
		sampled[i].Watched = nil
		for from := int64(0); from < 36*msPerHour; from += 4 * msPerHour {
			sampled[i].Watched = append(sampled[i].Watched, Span{from, from + 3*msPerHour})
		}
	}
	unnamed := w.logs(5, 1)
	eachRow(unnamed, func(r *data.Retweet) {
		if r.Time%10 == 0 {
			r.UserID = ""
		}
	})
	tookPart := map[string]bool{}
	var retweetArcs []dip.Arc
	eachRow(logs, func(r *data.Retweet) {
		tookPart[r.UserID], tookPart[r.AuthorID] = true, true
		retweetArcs = append(retweetArcs, dip.Arc{From: r.AuthorID, To: r.UserID})
	})
	participants := arcsOf(w.graph, func(from, to string) bool { return tookPart[from] && tookPart[to] })
	// With these bystanders, only the census of arcs can tell.
	for i := range uint32(1500) {
		retweetArcs = append(retweetArcs, dip.Arc{From: "x" + w.graph.Names.Name(i/2*2), To: "y" + w.graph.Names.Name(i)})
	}

	for says, r := range map[string]*Result{
		"only users who took part": fitLogs(t, graphOf(t, participants), logs),
		"made from these retweets": fitLogs(t, graphOf(t, retweetArcs), logs),
		"were not watched":         fitLogs(t, w.graph, sampled),
		"name no user":             fitLogs(t, w.graph, unnamed),
		"too coarse":               fitLogs(t, w.graph, coarse.logs(5, 1)),
	} {
		n := r.Fit
		if n.Prob != nil || n.Draws[0].Prob != nil || n.Check != nil || r.Detail.Intervals.C != nil || !hasWarning(r, says) {
			t.Errorf("want no probabilities, as %q; got %+v, %q", says, n.Prob, r.Warnings)
		}
	}
	if r := fitLogs(t, w.graph, logs); r.Fit.Prob == nil {
		t.Errorf("the whole graph: %q", r.Warnings)
	}
}

func TestMissingAuthorsGetAWarning(t *testing.T) {
	w := smallWorld(t)
	logs := w.logs(4, 1)
	eachRow(logs, func(r *data.Retweet) { r.AuthorID = "" })
	if r := fitLogs(t, w.graph, logs); !hasWarning(r, "author_id") || len(r.Fit.Doubts) == 0 {
		t.Errorf("got %q", r.Warnings)
	}
}

func TestCheckNoticesTopicsThatTheModelDoesNotFit(t *testing.T) {
	w := smallWorld(t)
	logs := w.logs(12, 1)
	w.Rule.C = 0.5
	for i, log := range w.logs(6, 2) {
		logs[2*i+1] = log // every other topic is held out
	}
	r := fitLogs(t, w.graph, logs)
	if c := r.Fit.Check; c.Predicted < 2*c.Observed || !hasWarning(r, "forecasts held-out topics badly") {
		t.Errorf("got %+v, %q", c, r.Warnings)
	}
}

func TestFiredWithin(t *testing.T) {
	// Far below its scale, a Weibull law is a power law: its quartiles stand as 1 to 3^(1/shape).
	cut := firedWithin(fit.Law{Family: fit.Weibull, Shape: 0.5, Scale: 1e12}, 16)
	within(t, "the lower quartile", cut.Quantile(0.25), 1, 1e-3)
	within(t, "the upper quartile", cut.Quantile(0.75), 9, 1e-3)
	whole := firedWithin(fit.Law{Family: fit.LogNormal, Shape: 2, Scale: 3}, 1e9)
	within(t, "σ", whole.Shape, 2, 1e-6)
	within(t, "the median", whole.Scale, 3, 1e-6)
}

func TestParentsGiveTheArcDelayWithoutAGraph(t *testing.T) {
	w := newWorld(socialGraph(t, 20000, 100000, dip.GraphOptions{Undirected: true}))
	w.parents, w.Posts, w.Trend = true, 100, 400
	n := must(FitParents(t.Context(), fromSlice(w.logs(12, 1)), quiet)).Fit
	if n.Delay.Family != fit.Weibull || n.Prob != nil || len(n.Draws) == 0 {
		t.Errorf("got %+v", n)
	}
	within(t, "r", n.R, 2.5, 0.25)
	within(t, "the shape", n.Delay.Shape, 0.7, 0.04)
	within(t, "the scale", n.Delay.Scale, 2, 0.2)

	untimed := w.logs(1, 1)
	untimed[0].HasTrend = false
	if r := must(FitParents(t.Context(), fromSlice(untimed), quiet)); r.Fit != nil || !hasWarning(r, "no topic has") {
		t.Errorf("without a trend time: %+v", r)
	}
}
