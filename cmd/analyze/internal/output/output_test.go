package output

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"html"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/tapdip/tapdip/cmd/internal/report/browsertest"
	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/analysis"
	"github.com/tapdip/tapdip/internal/analysis/simulate"
)

var awkward = []string{
	"<script>console.log(1)</script>", "=1+1", "#東京オリンピック開会式のとても長いハッシュタグの名前", "#كأس_العالم 2022", `</svg><img src=x> "&`,
}

// save analyses n synthetic topics, of which the first are large and awkwardly
// named, and the one after those has a single post.
func save(t *testing.T, dir string, n int, paperOnly bool) *analysis.Result {
	t.Helper()
	var b data.Batch
	defer b.Close()
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range n {
		name := fmt.Sprint("topic ", i)
		s := simulate.Scenario{R: 3 * math.Exp(rng.NormFloat64()/2), Posts: 60, PostTime: simulate.Rising, Delay: simulate.LogNormal(0.3, 1.5), After: simulate.Window}
		if i <= len(awkward) {
			s.Posts = 600
		}
		if i < len(awkward) {
			name = awkward[i]
		} else if i == len(awkward) {
			s.PostTime = func(*rand.Rand) float64 { return -0.5 }
		}
		topic := s.Topic(rng)
		for j := range topic.Retweets {
			topic.Retweets[j].Post = 0
		}
		trend := time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC)
		if err := simulate.Add(&b, name, trend, simulate.Rows(topic, trend)); err != nil {
			t.Fatal(err)
		}
	}
	r, err := analysis.Run(t.Context(), []data.Source{&b}, analysis.Options{
		Window: simulate.Window, MinRetweets: 50, Alpha: 0.05, Estimator: fit.EstimatorRatio, PaperOnly: paperOnly, Details: DetailedTopics,
	})
	if err != nil {
		t.Fatal(err)
	}
	if err := Save(dir, r, Run{Version: "test"}); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestTheReportInABrowser(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	for _, n := range []int{1, 20, 100} {
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			dir := t.TempDir()
			r := save(t, dir, n, false)
			dom := browsertest.Open(t, filepath.Join(dir, ReportName))
			if strings.Count(dom, "<script") != 1 || strings.Contains(dom, "<img") || strings.Contains(dom, "NaN<") || strings.Contains(dom, "NaN,") {
				t.Error("a name became markup, or a number is NaN")
			}
			if got, want := strings.Count(dom, "<svg"), 4+min(n, DetailedTopics); got != want {
				t.Errorf("%d figures, want %d", got, want)
			}
			text := html.UnescapeString(dom)
			if at := strings.Index(text, r.Verdict.Text); at < 0 || at > strings.Index(text, "<h2>") {
				t.Error("the page does not open with the verdict")
			}
			for _, name := range awkward[:min(n, len(awkward))] {
				if !strings.Contains(text, "<bdi>"+name+"</bdi>") {
					t.Errorf("%q is not shown", name)
				}
			}
		})
	}
}

func TestTheTablesAgreeAndKeepTextAsText(t *testing.T) {
	dir := t.TempDir()
	r := save(t, dir, 6, false)
	rows, err := parquet.ReadFile[row](filepath.Join(dir, ParquetName))
	if err != nil || len(rows) != 6 {
		t.Fatal(len(rows), err)
	}
	text, err := os.ReadFile(filepath.Join(dir, CSVName))
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(text), "\ufeff"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	cell := func(i int, column string) string { return records[i+1][slices.Index(records[0], column)] }
	for i, topic := range r.Topics[:len(awkward)] {
		want := strings.Replace(topic.Name, "=1+1", "'=1+1", 1)
		rate, _ := strconv.ParseFloat(cell(i, "clock_r"), 64)
		if rows[i].Topic != topic.Name || cell(i, "topic") != want || rate != topic.Clock.R || *rows[i].ClockR != rate || cell(i, "n_negative") != "0" {
			t.Errorf("%q became %+v and %q", topic.Name, rows[i], records[i+1])
		}
	}
	if rows[5].ClockR != nil || cell(5, "clock_r")+cell(5, "clock_n") != "" || !strings.Contains(cell(5, "clock_reason"), "too few original posts") {
		t.Errorf("a topic without a fit became %q", records[6])
	}
}

func TestFiguresAreValidAndNoneIsStale(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many retweets")
	}
	dir := t.TempDir()
	for _, c := range []struct {
		topics    int
		paperOnly bool
		want      string
	}{
		{6, false, "classes placebo rates ratios topic-1 topic-2 topic-3 topic-4 topic-5 topic-6"},
		{1, true, "classes ratios topic-1"},
	} {
		save(t, dir, c.topics, c.paperOnly)
		paths, _ := filepath.Glob(filepath.Join(dir, "figures", "*"))
		var names []string
		for _, path := range paths {
			names = append(names, strings.TrimSuffix(filepath.Base(path), ".svg"))
			text, _ := os.ReadFile(path)
			if err := xml.Unmarshal(text, new(struct{})); err != nil || !strings.Contains(string(text), "synthetic data") {
				t.Errorf("%s is invalid or unmarked: %v", path, err)
			}
		}
		if got := strings.Join(names, " "); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
