package main

import (
	"testing"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/demo"
	"github.com/tapdip/tapdip/data"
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
	config := crawler.Config{Source: source, Clock: source, Dir: dir, PollFor: demo.Week}
	if _, err := crawler.Run(t.Context(), config); err != nil {
		t.Fatal(err)
	}
	dataset, err := data.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	r, err := analysis.Run(t.Context(), []data.Source{dataset}, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	rate := r.Fit.Rate
	recovered := rate.Low <= demo.R && demo.R <= rate.High && rate.High <= 1.2*rate.Low
	if !recovered || r.Verdict.Outcome != analysis.Supported || !r.Fit.Synthetic {
		t.Errorf("got %+v and %+v", rate, r.Verdict)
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
