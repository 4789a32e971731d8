package archive

import (
	"bytes"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
)

func parquetOf[T any](t *testing.T, rows ...T) string {
	t.Helper()
	var b bytes.Buffer
	if err := parquet.Write(&b, rows); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestParquet(t *testing.T) {
	type integers struct {
		Topic      string `parquet:"Topic,dict"`
		RetweetID  uint64 `parquet:"retweet_id"`
		OriginalID *int64 `parquet:"original_id"`
	}
	type floats struct {
		Topic        string    `parquet:"topic"`
		RetweetID    float64   `parquet:"retweet_id"`
		RetweetTime  time.Time `parquet:"retweet_time,timestamp(microsecond)"`
		OriginalTime string    `parquet:"original_time"`
	}
	type reference struct {
		Type string `parquet:"type"`
		ID   string `parquet:"id"`
	}
	type nested struct {
		ID         string      `parquet:"id"`
		References []reference `parquet:"referenced_tweets,list"`
		Hashtags   []string    `parquet:"hashtags,list"`
	}
	id, later := int64(1346889436626259968), time.Date(2021, 1, 6, 18, 41, 40, 0, time.UTC)
	rounded := floats{Topic: "#Vote", RetweetID: 1.35e18, RetweetTime: later, OriginalTime: postTime}
	listed := nested{
		ID:         laterID,
		References: []reference{{Type: "quoted", ID: oldID}, {Type: "retweeted", ID: postID}},
		Hashtags:   []string{"a", "cafésociety"},
	}
	for want, content := range map[string]string{
		"#Vote[1m0s]":        parquetOf(t, integers{"#vote", 1346889688284499969, &id}, integers{"#vote", 1, nil}),
		"#Vote[1m0s 1m0s]":   parquetOf(t, rounded, rounded),
		"Café Society[1m0s]": parquetOf(t, nested{ID: oldID}, listed),
	} {
		for _, file := range []string{content, gzipped(content)} {
			r, err := readPaths(t, Options{}, write(t, t.TempDir(), "f", file))
			if err != nil || r.delays() != want || r.Read != 2 {
				t.Errorf("got %s, want %s; %+v, %v", r.delays(), want, r.Report, err)
			}
		}
	}
	type trend struct {
		Topic string    `parquet:"topic"`
		Time  time.Time `parquet:"trend_time"`
	}
	topics, _, err := Topics(Options{Trends: write(t, t.TempDir(), "f", parquetOf(t, trend{"a", later}))})
	if err != nil || !topics[0].TrendTime.Equal(later) {
		t.Error(topics, err)
	}
}
