package analysis_test

import (
	"testing"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/demo"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/analysis"
)

func TestTheDemosRateComesBack(t *testing.T) {
	if testing.Short() {
		t.Skip("crawls a simulated week")
	}
	source, err := demo.Start(1)
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	dir := t.TempDir()
	if _, err := crawler.Run(t.Context(), crawler.Config{Source: source, Clock: source, Dir: dir, PollFor: demo.Week}); err != nil {
		t.Fatal(err)
	}
	dataset, err := data.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	r, _ := run(t, defaults(), dataset)
	if r.Rate.Low > demo.R || r.Rate.High < demo.R || r.Rate.High > 1.2*r.Rate.Low || r.Verdict.Outcome != analysis.Supported || !r.Fit().Synthetic {
		t.Errorf("got %+v and %+v", r.Rate, r.Verdict)
	}
	unknown := 0
	for _, topic := range dataset.Topics() {
		if topic.TrendTimeUnknown {
			unknown++
		}
	}
	if unknown == 0 || len(r.Skipped) != unknown {
		t.Errorf("%d topics have no trend time, and these were skipped: %+v", unknown, r.Skipped)
	}
}
