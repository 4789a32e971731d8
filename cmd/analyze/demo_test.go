package main

import (
	"os"
	"testing"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/demo"
	"github.com/tapdip/tapdip/data"
)

// analyzeDemo crawls the demo's week to its end in dir, and analyses it.
func analyzeDemo(t *testing.T, dir string) (*data.Dataset, *analysis.Result) {
	if testing.Short() {
		t.Skip("crawls a simulated week")
	}
	source, err := demo.Resume(dir, 1)
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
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
	if r.Verdict.Outcome != analysis.Supported || !r.Fit.Synthetic {
		t.Errorf("got %+v and %+v", r.Fit.Rate, r.Verdict)
	}
	return dataset, r
}

// In release 1's week each retweet's delay is drawn on its own, as the clock
// model has it. In cascades, the clock's r is biased.
func TestTheClocksRateComesBackFromAWeekWithNoNetwork(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../crawler/demo/testdata/v1")); err != nil {
		t.Fatal(err)
	}
	_, r := analyzeDemo(t, dir)
	if rate := r.Fit.Rate; rate.Low > demo.R || rate.High < demo.R || rate.High > 1.2*rate.Low {
		t.Errorf("got %+v", rate)
	}
}

func TestTheDemoIsSupported(t *testing.T) {
	dataset, r := analyzeDemo(t, t.TempDir())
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
