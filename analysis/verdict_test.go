package analysis

import (
	"strings"
	"testing"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
)

// soundStudy has 20 topics with a typical r, and nothing that casts doubt on it.
func soundStudy(r float64) *study {
	s := &study{options: Options{Alpha: 0.05}, timing: &fit.Timing{PFaster: 0.05, PSlower: 0.05}}
	for range 20 {
		s.topics = append(s.topics, topic{Topic: findings.Topic{Watched: 1}})
	}
	s.clock = &ClockSummary{
		Rate:    fit.Rate{Estimate: fit.Estimate{R: r, Low: r / 1.1, High: r * 1.1}, Confidence: 0.95, Topics: 20},
		Placebo: &fit.PlaceboCheck{Estimate: fit.Estimate{R: 0.96, Low: 0.91, High: 1.01}},
		Delays:  make([]fit.PooledLaw, 1),
	}
	return s
}

func TestAFirmVerdictNeedsBothTheTimingAndThePlacebo(t *testing.T) {
	asItIs := func(*study) {}
	onArcs := func(low, r, high float64) func(*study) {
		return func(s *study) { s.network.Fit = &fit.Network{Estimate: fit.Estimate{R: r, Low: low, High: high}} }
	}
	for _, c := range []struct {
		r      float64
		change func(*study)
		want   Outcome
		says   string
	}{
		{2, asItIs, Supported, "so the change is tied to the trend time"},
		{2, onArcs(1.5, 1.6, 1.7), Supported, "which is what a plan uses, it is 1.6 (1.5 to 1.7)"},
		{2, onArcs(0.5, 1.6, 5), Supported, "it is 1.6 (0.5 to 5)"},
		{2, onArcs(0.9, 1, 1.1), Doubtful, "single arcs does not find that change"},
		{0.5, onArcs(0.9, 1, 1.1), Doubtful, "single arcs does not find that change"},
		{0.5, asItIs, Contradicted, "stands out among other moments (p = 0.05)"},
		{1.04, asItIs, Inconclusive, "no change at all. The same fit at false trend times gives 0.96."},
		{2, func(s *study) { s.timing.PFaster = 0.075 }, Doubtful, "does not stand out among other moments (p = 0.075)"},
		{0.5, func(s *study) { s.timing.PSlower = 0.075 }, Doubtful, "show a slow-down at the trend time, but not"},
		{2, func(s *study) { s.timing = nil }, Doubtful, "could not be compared"},
		{2, func(s *study) { s.options.Alpha, s.leastTimingP = 0.01, 0.025 }, Doubtful, "too few other moments"},
		{2, func(s *study) { s.clock.Placebo.Doubt = true }, Doubtful, "cannot be clearly told apart"},
		{0.5, func(s *study) { s.clock.Placebo.Doubt = true }, Doubtful, "cannot be clearly told apart"},
		{0.5, func(s *study) { s.clock.Placebo = nil }, Doubtful, "no placebo"},
		{2, func(s *study) { s.options.Estimator = fit.EstimatorRatio }, Supported, "which this verdict does not test."},
	} {
		s := soundStudy(c.r)
		c.change(s)
		v := s.verdict()
		if v.Outcome != c.want || !strings.Contains(v.Text, c.says) || s.fitFile(v).Conclusion != string(c.want) {
			t.Errorf("want %s saying %q, got %+v", c.want, c.says, v)
		}
		if c.want == Doubtful && strings.Contains(v.Text, "is tied to the trend time") {
			t.Errorf("a doubtful verdict claims too much: %s", v.Text)
		}
	}
}

func TestAStudyOfNoTopicsGivesNoVerdict(t *testing.T) {
	options, _ := Options{}.withDefaults()
	s := &study{options: options}
	if err := s.summarise(t.Context()); err != nil {
		t.Fatal(err)
	}
	r := s.result()
	if err := r.Fit.Write(new(strings.Builder)); err != nil || r.Verdict != (Verdict{}) || len(r.Warnings) > 0 {
		t.Errorf("got %+v, %v", r, err)
	}
}
