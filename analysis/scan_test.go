package analysis_test

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/testkit/approx"
)

// stepped returns a topic that becomes five times as fast at the trend.
func stepped() []data.Retweet {
	s := scenario(5)
	s.Posts = 300
	s.PostTime = func(rng *rand.Rand) float64 { return 20*rng.Float64() - 10 }
	return rows(s.Topic(rand.New(rand.NewPCG(5, 5))))
}

func TestWithNoTrendTimeRunSaysWhatToDo(t *testing.T) {
	b := addTopic(t, newBatch(t), data.Topic{Name: "#x"}, stepped())
	_, err := analysis.Run(t.Context(), []data.Source{b}, analysis.Options{})
	for _, want := range []string{`"#x" has no trend time`, "run from 2024-03-01T0", "Topic.TrendTime", "Scan"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q is not in %v", want, err)
		}
	}
	r, _ := run(t, analysis.Options{}, add(t, b, "timed", stepped()))
	if want := []analysis.Skipped{{Topic: "#x", Reason: "it has no trend time"}}; !slices.Equal(r.Skipped, want) {
		t.Errorf("got %v", r.Skipped)
	}
}

func TestTooFewRetweetsShowsTheDates(t *testing.T) {
	b := addTopic(t, newBatch(t), data.Topic{Name: "#x", TrendTime: trend.AddDate(1, 0, 0)}, stepped())
	_, err := analysis.Run(t.Context(), []data.Source{b}, analysis.Options{})
	if err == nil || !strings.Contains(err.Error(), "its retweets run from 2024-03-01T0") {
		t.Errorf("got %v", err)
	}
}

func TestAScanFindsTheStepAndAgreesWithAnAnalysisThere(t *testing.T) {
	retweets := stepped()
	b := addTopic(t, newBatch(t), data.Topic{Name: "tiny"}, retweets[:5])
	addTopic(t, b, data.Topic{Name: "#x"}, retweets)
	options := analysis.Options{Window: 6 * time.Hour}
	overview, err := analysis.Scan(t.Context(), []data.Source{b}, options)
	if err != nil {
		t.Fatal(err)
	}
	scan := handle.Open(overview)
	large, tiny := scan.Topics[0], scan.Topics[1]
	onset := large.InferredOnset
	if len(large.Candidates) < 35 || onset == nil || onset.Time.Sub(trend).Abs() > 30*time.Minute || tiny.Reason == "" {
		t.Fatalf("%d candidates, the onset %+v, and %+v", len(large.Candidates), onset, tiny)
	}
	there, _ := run(t, options, addTopic(t, newBatch(t), data.Topic{Name: "#x", TrendTime: onset.Time}, retweets))
	approx.Near(t, "r", onset.R, there.Fit.Rate.R, 1e-6)

	total := 0
	for _, hour := range scan.Hourly {
		total += hour.Retweets
	}
	if total != len(retweets)+5 || scan.Retweets != total {
		t.Errorf("the hours hold %d retweets of %d", total, len(retweets)+5)
	}
	text, err := json.Marshal(overview)
	if err != nil || !strings.Contains(string(text), `"inferred_onset"`) || !strings.Contains(string(text), "no verdict") {
		t.Errorf("got %s, %v", text, err)
	}
}
