package output

import (
	"encoding/json"
	"fmt"
	"html"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/cmd/internal/report/browsertest"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/findings"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
)

// scanOf scans n topics that trend ten days apart. The first are large and
// awkwardly named, and the very first has a gap.
func scanOf(t *testing.T, n int) *Scan {
	t.Helper()
	start, rng := time.Date(2020, 3, 1, 0, 0, 0, 0, time.UTC), rand.New(rand.NewPCG(1, 1))
	in := open(t, func(yield func(synthtopic.Trend, synthtopic.Topic) bool) {
		for i := range n {
			name, posts := fmt.Sprint("topic ", i), 2
			if i < len(awkward) {
				name, posts = awkward[i], 60
			}
			if !yield(synthtopic.Trend{Name: name, Time: start.AddDate(0, 0, 10*i)}, synthtopic.Typical(4, posts).Topic(rng)) {
				return
			}
		}
	})
	in.Archives.Hashtags = []archive.Hashtag{{Name: "#<img src=y>", Retweets: 3}}
	gap := data.Interval{Start: start.Add(5 * time.Hour), End: start.Add(9 * time.Hour)}
	overview, err := analysis.Scan(t.Context(), in.Sources, analysis.Options{MinRetweets: 50, Gaps: []data.Interval{gap}})
	if err != nil {
		t.Fatal(err)
	}
	return NewScan(overview, in, strings.Clone)
}

func TestTheScanInABrowser(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	dir := t.TempDir()
	if err := SaveScan(dir, scanOf(t, 30), Run{}); err != nil {
		t.Fatal(err)
	}
	dom := browsertest.Open(t, filepath.Join(dir, ReportName))
	if strings.Count(dom, "<script") != 1 || strings.Contains(dom, "<img") || showsNaN(dom) {
		t.Error("a name became markup, or a number is NaN")
	}
	if got := strings.Count(dom, "<svg"); got != 1+findings.ProfiledTopics {
		t.Errorf("%d figures", got)
	}
	text := html.UnescapeString(dom)
	for _, name := range awkward {
		if !strings.Contains(text, "<h3><bdi>"+name+"</bdi>") {
			t.Errorf("%q is not shown", name)
		}
	}
	for _, want := range []string{"<bdi>#<img src=y></bdi>", "2020-03-01T05:00:00Z", "Inferred onset", "No verdict may"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not shown", want)
		}
	}
}

func TestAScanOfYearsOfTopicsStaysShort(t *testing.T) {
	var text strings.Builder
	ScanSummary(&text, scanOf(t, 1000))
	if lines := strings.Count(text.String(), "\n"); lines > 90 || !strings.Contains(text.String(), "990 smaller topics") {
		t.Errorf("%d lines:\n%s", lines, &text)
	}
}

func TestBins(t *testing.T) {
	at := func(day, hour, n int) findings.Hour {
		return findings.Hour{Start: time.Date(2020, 1, day, hour, 0, 0, 0, time.UTC), Retweets: n}
	}
	b := newBins([]findings.Hour{at(1, 7, 1), at(1, 11, 2), at(1, 12, 4), at(2, 23, 8)}, 8)
	if !slices.Equal(b.counts, []int{0, 3, 4, 0, 0, 0, 0, 8}) || !b.start(7).Equal(at(2, 18, 0).Start) {
		t.Errorf("got %+v", b)
	}
}

// A network fit can stand alone, on topics that have no trend times.
func TestAResultWithNoAnalysedTopics(t *testing.T) {
	file := &fit.File{Rate: fit.Rate{Estimator: fit.EstimatorClock, Estimate: fit.Unbounded(1)}}
	r := &Result{Rate: file.Rate, Fit: file}
	r.Skipped = []findings.Skipped{{Counts: findings.Counts{Name: "log"}, Reason: "it has no trend time"}}
	dir := t.TempDir()
	if err := Save(t.Context(), dir, r, Run{}); err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile(filepath.Join(dir, ReportName))
	if err != nil {
		t.Fatal(err)
	}
	var summary strings.Builder
	Summary(&summary, r)
	for _, text := range []string{string(page), summary.String()} {
		if !strings.Contains(text, noVerdict) || !strings.Contains(text, "no trend time") || showsNaN(text) {
			t.Errorf("got %s", text)
		}
	}
	if text, err := json.Marshal(r); err != nil || strings.Contains(string(text), `"verdict"`) {
		t.Errorf("got %s, %v", text, err)
	}
}
