package analysis_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

var trend = time.Date(2024, 3, 1, 12, 0, 0, 0, time.UTC)

func newBatch(t *testing.T) *data.Batch {
	b := new(data.Batch)
	t.Cleanup(func() { b.Close() })
	return b
}

// rows dates a synthetic topic from the trend.
func rows(topic synthtopic.Topic) []data.Retweet {
	var rows []data.Retweet
	for _, r := range topic.Rows(trend) {
		rows = append(rows, data.Retweet{ID: r.ID, OriginalID: r.OriginalID, Time: r.Time, OriginalTime: r.OriginalTime})
	}
	return rows
}

func add(t *testing.T, b *data.Batch, name string, rows []data.Retweet) *data.Batch {
	t.Helper()
	return addTopic(t, b, data.Topic{Name: name, TrendTime: trend, Synthetic: true}, rows)
}

func addTopic(t *testing.T, b *data.Batch, topic data.Topic, rows []data.Retweet) *data.Batch {
	t.Helper()
	if err := b.SetTopic(topic); err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		if err := b.Add(topic.Name, row); err != nil {
			t.Fatal(err)
		}
	}
	return b
}

func scenario(r float64) synthtopic.Scenario { return synthtopic.Typical(r, 150) }

func topics(t *testing.T, n int, s synthtopic.Scenario) *data.Batch {
	b, rng := newBatch(t), rand.New(rand.NewPCG(1, 1))
	for i := range n {
		add(t, b, fmt.Sprint("topic ", i), rows(s.Topic(rng)))
	}
	return b
}

// A result is all that an analysis found.
type result struct {
	*analysis.Result
	Topics []findings.Topic
}

// run also checks that the result can be written, which rules out NaN.
func run(t *testing.T, o analysis.Options, sources ...data.Source) (result, string) {
	t.Helper()
	analysed, err := analysis.Run(t.Context(), sources, o)
	if err != nil {
		t.Fatal(err)
	}
	r := result{Result: analysed, Topics: handle.Open(analysed).Topics}
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	if err := r.Fit.Write(new(strings.Builder)); err != nil {
		t.Fatal(err)
	}
	return r, string(text)
}

func TestZeroOptionsAreThePapers(t *testing.T) {
	r, _ := run(t, analysis.Options{}, topics(t, 1, scenario(3)))
	want := findings.Settings{WindowHours: 72, MinRetweets: 100, Alpha: 0.05}
	if got := handle.Open(r.Result).Settings; got != want || r.Fit.Rate.Estimator != fit.EstimatorClock {
		t.Errorf("got %+v and %+v", got, r.Fit.Rate)
	}
}

func TestOptionsOutOfRangeAreNamed(t *testing.T) {
	for field, o := range map[string]analysis.Options{
		"Options.Window":      {Window: -time.Hour},
		"Options.MinRetweets": {MinRetweets: 1},
		"Options.Alpha":       {Alpha: math.NaN()},
		"Options.Estimator":   {Estimator: "mean"},
		"Options.PaperOnly":   {PaperOnly: true, Estimator: fit.EstimatorClock},
	} {
		if _, err := analysis.Run(t.Context(), nil, o); err == nil || !strings.HasPrefix(err.Error(), field) {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestRealRetweetsAgreeWithSciPy(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many retweets")
	}
	text, err := os.ReadFile(testenv.Data(t, "reference", "retweets.json"))
	if err != nil {
		t.Fatal(err)
	}
	type clock struct {
		R      float64
		N      int
		LogLik float64 `json:"loglik_hours"`
	}
	var reference []struct {
		findings.Topic
		Clock struct{ LogNormal, Weibull clock } `json:"clock"`
	}
	if err := json.Unmarshal(text, &reference); err != nil {
		t.Fatal(err)
	}
	paths := []string{testenv.Data(t, "retweets", "retweets.csv.gz")}
	in, err := analysis.Open(t.Context(), paths, archive.Options{Trends: testenv.Data(t, "retweets", "trends.csv")})
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	r, _ := run(t, analysis.Options{Estimator: fit.EstimatorRatio}, in.Sources...)
	if len(r.Topics) != len(reference) {
		t.Fatalf("%d topics, want %d", len(r.Topics), len(reference))
	}
	for i, want := range reference {
		got := r.Topics[i]
		if got.Name != want.Name || got.Before != want.Before || got.After != want.After ||
			got.Class != want.Class || got.Clock.Retweets != want.Clock.Weibull.N {
			t.Errorf("got %+v, want %+v", got, want)
		}
		for name, pair := range map[string][2]float64{
			"mean before": {got.MeanBefore, want.MeanBefore}, "mean after": {got.MeanAfter, want.MeanAfter},
			"ratio": {got.Ratio, want.Ratio},
			"D":     {got.KS.D, want.KS.D}, "KS p": {got.KS.P, want.KS.P},
			"t": {got.Welch.T, want.Welch.T}, "df": {got.Welch.DF, want.Welch.DF}, "Welch p": {got.Welch.P, want.Welch.P},
		} {
			approx.Near(t, want.Name+": "+name, pair[0], pair[1], 1e-6)
		}
		for f, want := range map[*findings.FamilyFit]clock{
			got.Clock.LogNormal: want.Clock.LogNormal, got.Clock.Weibull: want.Clock.Weibull,
		} {
			approx.Near(t, got.Name+": r", f.R, want.R, 1e-3) // the reference has three decimals
			approx.Near(t, got.Name+": log-likelihood", f.LogLik, want.LogLik, 2e-3)
		}
	}
	approx.Near(t, "median ratio", r.Fit.Rate.R, (reference[1].Ratio+reference[2].Ratio)/2, 1e-9)
}

func TestVerdicts(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many retweets")
	}
	humps, night := scenario(3), scenario(1)
	humps.Delay = synthtopic.TwoHumps(0.3)
	night.Night = 0.8
	for _, c := range []struct {
		topics   int
		scenario synthtopic.Scenario
		want     analysis.Outcome
		says     string
	}{
		{12, scenario(3), analysis.Supported, "tied to the trend time"},
		{1, scenario(10), analysis.Supported, "one topic says little"},
		{12, scenario(1), analysis.Inconclusive, "cannot be clearly told apart"},
		{12, night, analysis.Inconclusive, "no change at all"},
		{5, scenario(0.3), analysis.Contradicted, "5 topics are few"},
		{12, humps, analysis.Doubtful, "fits loosely"},
	} {
		r, _ := run(t, analysis.Options{}, topics(t, c.topics, c.scenario))
		if v := r.Verdict; v.Outcome != c.want || !strings.Contains(v.Text, c.says) ||
			!strings.Contains(v.Text, "synthetic") || strings.Count(v.Text, ". ") != 2 {
			t.Errorf("want %s saying %q, got %+v", c.want, c.says, v)
		}
	}
}

// Delays that shrink all through the window look like a speed-up at any time.
func TestThePlaceboCatchesASteadyDrift(t *testing.T) {
	b, rng := newBatch(t), rand.New(rand.NewPCG(2, 2))
	for i := range 12 {
		var topic synthtopic.Topic
		for range 800 {
			hours := 60*rng.Float64() - 10
			posted := time.Duration(hours * float64(time.Hour))
			median := synthtopic.LogNormal(0.1, -0.03)(hours)
			delay := time.Duration(synthtopic.LogNormal(median, 1)(rng.NormFloat64()) * float64(time.Hour))
			topic.Retweets = append(topic.Retweets, synthtopic.Retweet{Posted: posted, Time: posted + delay})
		}
		add(t, b, fmt.Sprint(i), rows(topic))
	}
	r, _ := run(t, analysis.Options{}, b)
	if r.Verdict.Outcome != analysis.Doubtful || !r.Fit.Placebo.Doubt ||
		r.Fit.Rate.Low < 1.5 || r.Fit.Placebo.Low < 1.5 {
		t.Errorf("got %+v with %+v", r.Verdict, r.Fit.Placebo)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	b, o := topics(t, 16, scenario(8)), analysis.Options{}
	o.Threads = 1
	r, want := run(t, o, b)
	if len(r.Paper.Laws) == 0 {
		t.Fatal("no law was fitted, so the bootstrap did not run")
	}
	for _, o.Threads = range []int{2, 8} {
		if _, got := run(t, o, b); got != want {
			t.Errorf("%d threads give another result", o.Threads)
		}
	}
}

func TestEdgesOfTheWindow(t *testing.T) {
	at := func(offset, delay time.Duration) data.Retweet {
		return data.Retweet{Time: trend.Add(offset).UnixMilli(), OriginalTime: trend.Add(offset - delay).UnixMilli()}
	}
	const ms, w = time.Millisecond, synthtopic.Window
	o := analysis.Options{MinRetweets: 2}
	r, _ := run(t, o, add(t, newBatch(t), "edges", []data.Retweet{
		at(-w-ms, time.Hour), at(-w, 10*time.Second), at(-ms, 30*time.Second),
		at(0, 0), at(w-ms, 8*time.Second), at(w, time.Hour), at(time.Hour, -ms),
	}))
	if got := r.Topics[0]; got.Before != 2 || got.After != 2 || got.Negative != 1 || got.Ratio != 5 {
		t.Errorf("got %+v", got)
	}
	if !strings.Contains(strings.Join(r.Warnings, "\n"), "1 retweet with a negative delay") {
		t.Errorf("warnings: %q", r.Warnings)
	}
}

func TestHopelessTopicsGetAReasonAndNoNumber(t *testing.T) {
	evenly := func(delay func(i int64) int64) (list []data.Retweet) {
		for i := int64(-150); i < 150; i++ {
			at := trend.UnixMilli() + 60_001*i
			list = append(list, data.Retweet{Time: at, OriginalTime: at - delay(i)})
		}
		return list
	}
	b := newBatch(t)
	add(t, b, "one post", evenly(func(i int64) int64 { return 60_001 * (i + 200) }))
	add(t, b, "equal", evenly(func(int64) int64 { return 5000 }))
	add(t, b, "zero", evenly(func(i int64) int64 { return max(-i, 0) }))
	add(t, b, "empty", nil)
	r, text := run(t, analysis.Options{}, b, add(t, newBatch(t), "one post", evenly(func(int64) int64 { return 1 })))
	if len(r.Topics) != 1 || r.Topics[0].Clock.ClockEstimate != nil || r.Verdict.Outcome != analysis.Untested ||
		r.Fit.Rate.Confidence != 0 || r.Fit.Delay != nil {
		t.Errorf("got %s", text)
	}
	for _, reason := range []string{
		`"clock":{"reason":"too few original posts`,
		"all equal", "ratio is undefined", "too few retweets", "an earlier input",
	} {
		if !strings.Contains(text, reason) {
			t.Errorf("%q is not in %s", reason, text)
		}
	}
}

// Times cut to whole minutes must be noticed, and give nearly the r of exact
// times, though most delays after the trend are under three minutes.
func TestCoarseTimes(t *testing.T) {
	s := scenario(3)
	s.Posts, s.Delay = 1000, synthtopic.LogNormal(0.1, 1.5)
	rows := rows(s.Topic(rand.New(rand.NewPCG(3, 3))))
	exact, _ := run(t, analysis.Options{}, add(t, newBatch(t), "exact", rows))
	for i := range rows {
		rows[i].Time -= rows[i].Time % 60_000
		rows[i].OriginalTime -= rows[i].OriginalTime % 60_000
	}
	coarse, _ := run(t, analysis.Options{}, add(t, newBatch(t), "coarse", rows))
	if exact.Topics[0].Clock.Resolution != 0.001 || coarse.Topics[0].Clock.Resolution != 60 {
		t.Errorf("resolutions %v and %v", exact.Topics[0].Clock.Resolution, coarse.Topics[0].Clock.Resolution)
	}
	approx.Near(t, "r", coarse.Fit.Rate.R, exact.Fit.Rate.R, 0.01)
}

// A table may give the retweet's time to the minute, and its original's by ID.
func TestCoarseRetweetsOfExactPosts(t *testing.T) {
	s := scenario(3)
	s.Posts, s.Delay = 400, synthtopic.LogNormal(0.1, 1.5)
	rows := rows(s.Topic(rand.New(rand.NewPCG(3, 3))))
	for i := range rows {
		rows[i].Time -= rows[i].Time % 60_000
	}
	mixed, _ := run(t, analysis.Options{}, add(t, newBatch(t), "mixed", rows))
	for i := range rows {
		rows[i].OriginalTime -= rows[i].OriginalTime % 60_000
	}
	coarse, _ := run(t, analysis.Options{}, add(t, newBatch(t), "coarse", rows))
	if got, want := mixed.Topics[0].Clock, coarse.Topics[0].Clock; got.Retweets != want.Retweets || got.R != want.R {
		t.Errorf("r = %v from %d retweets, want %v from %d", got.R, got.Retweets, want.R, want.Retweets)
	}
}
