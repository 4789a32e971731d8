package plan_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/plan"
)

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantWarnings requires one warning for each part, in order.
func wantWarnings(t *testing.T, got []string, parts ...string) {
	t.Helper()
	same := len(got) == len(parts)
	for i := 0; same && i < len(parts); i++ {
		same = strings.Contains(got[i], parts[i])
	}
	if !same {
		t.Errorf("got the warnings %q, want %q", got, parts)
	}
}

const leaves = 1000

func star(t *testing.T) *dip.Graph {
	var arcs []dip.Arc
	for leaf := range leaves {
		arcs = append(arcs, dip.Arc{From: "hub", To: fmt.Sprint(leaf)})
	}
	g, err := dip.NewGraph(t.Context(), arcs, dip.GraphOptions{})
	ok(t, err)
	return g
}

// starFit is a network fit that gives no cause for a warning. On the star, an arc
// has the probability 500/1000, and an exponential delay with a mean of 4 hours.
func starFit() *fit.File {
	law := fit.Law{Family: fit.Weibull, Shape: 1, Scale: 4}
	draw := func(c float64) fit.Process {
		return fit.Process{R: 2, Delay: law, Prob: &fit.ProbRule{C: c, OutExponent: 1}}
	}
	return &fit.File{
		Rate: fit.Rate{
			Estimator: fit.EstimatorClock, Estimate: fit.Estimate{R: 4, Low: 3, High: 5}, Confidence: 0.95, Topics: 31,
		},
		Delay:      &fit.Law{Family: fit.Weibull, Shape: 1, Scale: 99},
		NewTopic:   &fit.Forecast{Law: &fit.Law{Family: fit.Pareto, Shape: 1, Scale: 2}}, // its quantile is 2 / (1 − p)
		Conclusion: "supported",
		Network: &fit.Network{
			Basis: fit.BasisGraph, Nodes: leaves + 1, Arcs: leaves, Topics: 31, TrendTopics: 31, SpanHours: 10,
			Estimate: fit.Estimate{R: 2, Low: 1.8, High: 2.2}, Confidence: 0.95,
			Delay: law, Prob: draw(500).Prob, OutsideShare: 0.25,
			Check: &fit.NetworkCheck{Topics: 10, Predicted: 100, Observed: 100, MedianFactor: 1.2},
			Draws: []fit.Process{draw(500 * math.Exp(-0.1)), draw(500 * math.Exp(0.1))},
		},
	}
}

var starQuestion = plan.Question{Goal: 10, Trend: 1, Deadline: 2 * time.Hour}

func TestNetworkFitIsUsedWhole(t *testing.T) {
	model, err := plan.NewModel(t.Context(), star(t), starFit(), plan.Options{})
	ok(t, err)
	got, err := model.Solve(t.Context(), model.Problem(starQuestion), dip.Options{})
	ok(t, err)
	wantWarnings(t, got.Warnings)

	// Two hours at r = 2 are one mean delay. The log reach deviates by 0.1 over the
	// draws, and Student's t with 30 degrees of freedom is 2.042.
	mean, factor := 1+leaves*0.5*(1-math.Exp(-1)), math.Exp(2.042*0.1)
	near := func(got, want float64) bool { return math.Abs(got/want-1) < 0.015 }
	if !near(got.Spread.Mean, mean) || !near(got.Fit.Reach.Low, mean/factor) || !near(got.Fit.Reach.High, mean*factor) {
		t.Errorf("got %.1f in %+v, want %.1f within a factor of %.3f", got.Spread.Mean, got.Fit.Reach, mean, factor)
	}
	const want = "Measured: r = 2, the arc delays and the probabilities; 25% of retweets came from outside the graph"
	if summary := got.Fit.Summary; !strings.HasPrefix(summary, want) || !strings.Contains(summary, "mean reach is 2") {
		t.Errorf("got %q", summary)
	}
}

func TestAGraphThatIsTurnedRoundIsNotTheFittedOne(t *testing.T) {
	file := starFit()
	file.Network.DegreeDigest = "543368b9bdc3405b" // of the star, by Python's hashlib
	for want, reverse := range map[string]bool{"": false, "the other way": true} {
		var arcs []dip.Arc
		for leaf := leaves - 1; leaf >= 0; leaf-- {
			arcs = append(arcs, dip.Arc{From: "hub", To: fmt.Sprint(leaf)})
		}
		g, err := dip.NewGraph(t.Context(), arcs, dip.GraphOptions{Reverse: reverse})
		ok(t, err)
		model, err := plan.NewModel(t.Context(), g, file, plan.Options{})
		ok(t, err)
		got := strings.Join(model.Warnings(model.Problem(starQuestion)), "\n")
		if !strings.Contains(got, want) || !reverse && got != "" {
			t.Errorf("with Reverse %t, got the warnings %q", reverse, got)
		}
	}
}

func TestOverrides(t *testing.T) {
	const fitted = "degree:c=500,in=0,out=1 weibull:shape=1,scale=4"
	for want, opts := range map[string]plan.Options{
		"2 " + fitted:                   {},
		"3 " + fitted:                   {R: 3},
		"1.25 " + fitted:                {Quantile: 0.2}, // 2.5 on the clock estimate's scale, which is twice the network's
		"2 0.1 weibull:shape=1,scale=4": {Prob: new(dip.ConstantProbability(0.1))},
		"2 wc weibull:shape=1,scale=4":  {Prob: &dip.Probability{}},
		"2 wc exponential:mean=7":       {Prob: &dip.Probability{}, Delay: new(dip.ExponentialDelay(7))},
	} {
		model, err := plan.NewModel(t.Context(), star(t), starFit(), opts)
		ok(t, err)
		p := model.Problem(starQuestion)
		if got := fmt.Sprintf("%.6g %v %v", p.Stages[0].Rate, p.Prob, p.Delay); got != want || p.Deadline != 2 {
			t.Errorf("got %s by %g h, want %s", got, p.Deadline, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	noTrend := func(f *fit.File) { f.Network.TrendTopics, f.Network.Estimate = 0, fit.Unbounded(1) }
	g := star(t)
	for name, c := range map[string]struct {
		change func(*fit.File)
		opts   plan.Options
		hours  time.Duration
		want   []string
	}{
		"poor check":  {change: func(f *fit.File) { f.Network.Check.Predicted = 50 }, want: []string{"forecasts badly"}},
		"no check":    {change: func(f *fit.File) { f.Network.Check = nil }, want: []string{"not checked"}},
		"doubts":      {change: func(f *fit.File) { f.Network.Doubts = []string{"x"} }, want: []string{"warned that x"}},
		"other graph": {change: func(f *fit.File) { f.Network.Arcs *= 2 }, want: []string{"2,000 arcs, and this one"}},
		"no probabilities": {
			change: func(f *fit.File) { f.Network.Prob, f.Network.Draws, f.Network.NoProb = nil, nil, "no graph" },
			want:   []string{"(no graph), so weighted cascade is assumed"},
		},
		"delays from another graph": {
			change: func(f *fit.File) {
				f.Network.Prob, f.Network.Draws, f.Network.NoProb, f.Network.Arcs = nil, nil, "-", 9
			},
			want: []string{"the arc delays were fitted on a graph of", "weighted cascade is assumed"},
		},
		"other probabilities":   {opts: plan.Options{Prob: &dip.Probability{}}, want: []string{"Options.Prob replaces"}},
		"other delays":          {opts: plan.Options{Delay: &dip.Delay{}}, want: []string{"Options.Delay replaces"}},
		"late deadline":         {hours: 11, want: []string{"(11 h) lies beyond the 10 h"}},
		"sped past the span":    {hours: 6, want: []string{"up to 12 h of delay"}},
		"sped past all delays":  {hours: 6, change: func(f *fit.File) { f.Network.Delay.Scale = 1 }},
		"no trend times":        {change: noTrend, want: []string{"no measured r"}},
		"no trend times, but r": {change: noTrend, opts: plan.Options{R: 2}, want: []string{"counts it twice"}},
		"no verdict":            {change: func(f *fit.File) { f.Conclusion = "" }, want: []string{"gave no verdict"}},
		"doubtful": {
			change: func(f *fit.File) { f.Conclusion, f.Timing = "doubtful", &fit.Timing{PFaster: 0.3, PSlower: 0.7} },
			want:   []string{"timing test: p = 0.3; no placebo"},
		},
		"inconclusive": {change: func(f *fit.File) { f.Conclusion = "inconclusive" }, want: []string{`"inconclusive"`}},
		"inconclusive, said once": {
			change: func(f *fit.File) { f.Conclusion, f.Network.Low = "inconclusive", 0.9 },
			want:   []string{"includes 1"},
		},
		"contradicted": {
			change: func(f *fit.File) {
				f.Conclusion, f.Network.Estimate = "contradicted", fit.Estimate{R: 0.5, Low: 0.4, High: 0.6}
			},
			want: []string{"r = 1 is used", "more slowly"},
		},
		"version 1": {
			change: func(f *fit.File) {
				f.Conclusion, f.Network = "", nil
				f.Placebo = &fit.PlaceboCheck{Estimate: fit.Unbounded(1), Contrast: fit.Unbounded(1), Doubt: true}
			},
			want: []string{"its placebo", "is used for each arc"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f, q := starFit(), starQuestion
			if c.change != nil {
				c.change(f)
			}
			q.Deadline = max(q.Deadline, c.hours*time.Hour)
			model, err := plan.NewModel(t.Context(), g, f, c.opts)
			ok(t, err)
			score, err := model.Simulate(t.Context(), model.Problem(q), []string{"hub"}, dip.Options{Runs: 2})
			ok(t, err)
			wantWarnings(t, score.Warnings, c.want...)
		})
	}
}

func TestRefusals(t *testing.T) {
	noDelay, invalid := starFit(), starFit()
	noDelay.Delay, noDelay.Network = nil, nil
	invalid.Typical = &fit.TypicalTopic{}
	for want, c := range map[string]struct {
		file *fit.File
		opts plan.Options
	}{
		"no fit":           {},
		"no delay law":     {file: noDelay},
		"typical_topic":    {file: invalid},
		"Options.Quantile": {file: starFit(), opts: plan.Options{Quantile: 1}},
		"Options.R":        {file: starFit(), opts: plan.Options{R: 0.5}},
		"from 0 to 1":      {file: starFit(), opts: plan.Options{Prob: new(dip.ConstantProbability(2))}},
	} {
		if _, err := plan.NewModel(t.Context(), star(t), c.file, c.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
