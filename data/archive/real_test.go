package archive

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/postid/snowflake"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

func TestRealFormats(t *testing.T) {
	for file, want := range map[string]int{
		"twarc2_pages.jsonl": 67, "twarc2_flat.jsonl": 47, "academictwitter_data.json": 229, "v1_tweets.jsonl": 200,
		"v1_search_response.json": 88, "v1_scrambled_ids.jsonl": 47, "rtweet.csv": 80,
	} {
		path := testenv.Data(t, "retweets", "formats", file)
		r, err := readPaths(t, oneTopic, path, path)
		scrambled := strings.Contains(file, "scrambled")
		if err != nil || r.Kept != 2*want || len(r.series[0].Time) != want || (len(r.Warnings) > 0) != scrambled {
			t.Errorf("%s, read twice: %+v, %v", file, r.Report, err)
			continue
		}
		got := time.UnixMilli(r.series[0].Time[0]).UTC()
		if scrambled && got.Format(time.DateTime) != "2014-11-06 23:24:03" {
			t.Errorf("the first scrambled retweet is at %v, not at its stated time", got)
		}
	}
}

func TestRealRetweetsMatchReference(t *testing.T) {
	var reference []struct {
		Topic      string  `json:"topic"`
		Before     float64 `json:"n_before"`
		After      float64 `json:"n_after"`
		MeanBefore float64 `json:"mean_before_s"`
		MeanAfter  float64 `json:"mean_after_s"`
	}
	text, err := os.ReadFile(testenv.Data(t, "reference", "retweets.json"))
	if err != nil || json.Unmarshal(text, &reference) != nil {
		t.Fatal("no reference values: ", err)
	}
	opts := Options{Trends: testenv.Data(t, "retweets", "trends.csv")}
	r, err := readPaths(t, opts, testenv.Data(t, "retweets", "retweets.csv.gz"))
	if err != nil || r.Kept != 46398 || len(r.Warnings) > 0 || len(r.series) != len(reference) {
		t.Fatal(r.Report, err)
	}
	for i, want := range reference {
		s := r.series[i]
		n, sum := map[bool]float64{}, map[bool]float64{}
		for j, ms := range s.Time {
			if since := time.UnixMilli(ms).Sub(s.Topic.TrendTime); since >= -72*time.Hour && since < 72*time.Hour {
				n[since >= 0]++
				sum[since >= 0] += float64(ms-s.OriginalTime[j]) / 1000
			}
		}
		if s.Topic.Name != want.Topic || n[false] != want.Before || n[true] != want.After ||
			math.Abs(sum[false]/n[false]/want.MeanBefore-1) > 1e-9 || math.Abs(sum[true]/n[true]/want.MeanAfter-1) > 1e-9 {
			t.Errorf("%s: counts %v, sums %v; want %+v", s.Topic.Name, n, sum, want)
		}
	}
}

// BenchmarkRead reads synthetic retweets in three forms.
func BenchmarkRead(b *testing.B) {
	const rows = 500_000
	for _, form := range []struct{ name, header, row string }{
		{"IDs", "topic,retweet_id,original_id\n", "#Vote,%[1]d,%[2]d\n"},
		{"IDs and times", "topic,retweet_id,original_id,retweet_time,original_time\n", "#Vote,%d,%d,%s,%s\n"},
		{"JSON", "", `{"id":"%[1]d","created_at":"%[3]s","referenced_tweets":[{"type":"retweeted",` +
			`"id":"%[2]d","created_at":"%[4]s","text":"A few words, and then #vote"}]}` + "\n"},
	} {
		b.Run(form.name, func(b *testing.B) {
			text, dir := []byte(form.header), b.TempDir()
			stated := func(ms int64) string { return time.UnixMilli(ms).UTC().Format(time.RFC3339) }
			for i := range int64(rows) {
				ms, posted := 1.6e12+i*977, 1.6e12+i/50*977
				text = fmt.Appendf(text, form.row, snowflake.New(ms, i), snowflake.New(posted, 1), stated(ms), stated(posted))
			}
			paths, opts := []string{write(b, dir, "f", string(text))}, Options{Trends: write(b, dir, "trends", trendsTable)}
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				var batch data.Batch
				if report, err := Read(b.Context(), &batch, paths, opts); err != nil || report.Kept != rows {
					b.Fatal(report, err)
				}
				_ = batch.Close()
			}
			b.ReportMetric(rows*float64(b.N)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
