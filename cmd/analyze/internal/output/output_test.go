package output

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"html"
	"iter"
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

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/cmd/internal/report/browsertest"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
)

var awkward = []string{
	"<script>console.log(1)</script>", "=1+1",
	"#東京オリンピック開会式のとても長いハッシュタグの名前", "#كأس_العالم 2022", `</svg><img src=x> "&`,
}

// save analyses n synthetic topics, of which the first are large and awkwardly
// named, and the one after those has a single post.
func save(t *testing.T, dir string, n int, paperOnly bool) *Result {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 1))
	in := open(t, func(yield func(synthtopic.Trend, synthtopic.Topic) bool) {
		for i := range n {
			trend := synthtopic.Trend{Name: fmt.Sprint("topic ", i), Time: time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC)}
			s := synthtopic.Typical(3*math.Exp(rng.NormFloat64()/2), 60)
			if i <= len(awkward) {
				s.Posts = 600
			}
			if i < len(awkward) {
				trend.Name = awkward[i]
			} else if i == len(awkward) {
				s.PostTime = func(*rand.Rand) float64 { return -0.5 }
			}
			topic := s.Topic(rng)
			for j := range topic.Retweets {
				topic.Retweets[j].Post = 0
			}
			if !yield(trend, topic) {
				return
			}
		}
	})
	options := analysis.Options{MinRetweets: 50, Estimator: fit.EstimatorRatio, PaperOnly: paperOnly}
	analysed, err := analysis.Run(t.Context(), in.Sources, options)
	if err != nil {
		t.Fatal(err)
	}
	r := NewResult(analysed, in, strings.Clone)
	if err := Save(t.Context(), dir, r, Run{Version: "test"}); err != nil {
		t.Fatal(err)
	}
	return r
}

// open writes topics to an archive, and opens it.
func open(t *testing.T, topics iter.Seq2[synthtopic.Trend, synthtopic.Topic]) *analysis.Input {
	t.Helper()
	dir := t.TempDir()
	if err := synthtopic.WriteArchive(dir, topics); err != nil {
		t.Fatal(err)
	}
	options := archive.Options{Trends: filepath.Join(dir, synthtopic.TrendsName)}
	in, err := analysis.Open(t.Context(), []string{filepath.Join(dir, synthtopic.RetweetsName)}, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { in.Close() })
	return in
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
			if strings.Count(dom, "<script") != 1 || strings.Contains(dom, "<img") ||
				showsNaN(dom) {
				t.Error("a name became markup, or a number is NaN")
			}
			if got, want := strings.Count(dom, "<svg"), 4+min(n, drawnTopics)+min(n, len(awkward)); got != want {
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
		if rows[i].Topic != topic.Name || cell(i, "topic") != want ||
			rate != topic.Clock.R || *rows[i].ClockR != rate || cell(i, "n_negative") != "0" {
			t.Errorf("%q became %+v and %q", topic.Name, rows[i], records[i+1])
		}
	}
	if rows[5].ClockR != nil || cell(5, "clock_r")+cell(5, "clock_n") != "" ||
		!strings.Contains(cell(5, "clock_reason"), "too few original posts") {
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
		{6, false, "classes placebo rates ratios timing-1 timing-2 timing-3 timing-4 timing-6 " +
			"topic-1 topic-2 topic-3 topic-4 topic-5 topic-6"},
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

// showsNaN passes over the page's script, which calls isNaN.
func showsNaN(page string) bool {
	return strings.Contains(strings.ReplaceAll(page, "isNaN", ""), "NaN")
}
