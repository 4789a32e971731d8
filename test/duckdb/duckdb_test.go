// Package duckdb checks that DuckDB reads a dataset as it is. It is a module of
// its own because DuckDB needs cgo, which the product must not.
package duckdb

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"testing"
	"time"

	_ "github.com/duckdb/duckdb-go/v2"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/demo"
	"github.com/tapdip/tapdip/data"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// column returns the first column of a query's result.
func column(t *testing.T, query string) (values []string) {
	t.Helper()
	db, err := sql.Open("duckdb", "?autoinstall_known_extensions=false")
	must(t, err)
	defer db.Close()
	rows, err := db.Query(query)
	must(t, err)
	defer rows.Close()
	for rows.Next() {
		var value string
		must(t, rows.Scan(&value))
		values = append(values, value)
	}
	must(t, rows.Err())
	return values
}

func expect(t *testing.T, query string, want ...string) {
	t.Helper()
	if got := column(t, query); !slices.Equal(got, want) {
		t.Errorf("%s\ngot  %d: %.300q\nwant %d: %.300q",
			query, len(got), got[:min(len(got), 9)], len(want), want[:min(len(want), 9)])
	}
}

func TestCrawledDataset(t *testing.T) {
	manual, err := os.ReadFile("../../docs/collecting.md")
	must(t, err)
	t.Chdir(t.TempDir())
	source, err := demo.Start(1)
	must(t, err)
	defer source.Close()
	result, err := crawler.Run(t.Context(), crawler.Config{
		Source: source, Clock: source, Dir: "demo", PollFor: 48 * time.Hour,
	})
	must(t, err)
	const retweets, topics = "'demo/retweets/*.parquet'", "'demo/topics.parquet'"

	expect(t, "SELECT column_name || ' ' || column_type FROM (DESCRIBE FROM "+retweets+")",
		"topic VARCHAR", "retweet_id VARCHAR", "original_id VARCHAR", "retweet_time TIMESTAMP WITH TIME ZONE",
		"original_time TIMESTAMP WITH TIME ZONE", "original_no INTEGER", "synthetic BOOLEAN")
	expect(t, "SELECT column_name || ' ' || column_type FROM (DESCRIBE FROM "+topics+")",
		"topic VARCHAR", "trend_time TIMESTAMP WITH TIME ZONE", "trend_time_unknown BOOLEAN",
		"source VARCHAR", "query VARCHAR", "synthetic BOOLEAN", "resolution_ms BIGINT", "retweets BIGINT",
		"watched STRUCT(start_time TIMESTAMP WITH TIME ZONE, end_time TIMESTAMP WITH TIME ZONE)[]")

	d, err := data.Open("demo")
	must(t, err)
	var want []string
	for i, topic := range d.Topics() {
		rows, err := d.Retweets(t.Context(), i)
		must(t, err)
		for _, r := range rows {
			want = append(want, fmt.Sprint(topic.Name, " ", r.ID, " ", r.OriginalID, " ", r.Time, r.OriginalTime))
		}
	}
	expect(t, `SELECT concat_ws(' ', topic, retweet_id, original_id, epoch_ms(retweet_time), epoch_ms(original_time))
		FROM `+retweets, want...)
	// DuckDB's own arithmetic on the IDs gives the stored times.
	expect(t, "SELECT count(DISTINCT retweet_id) FROM "+retweets+` WHERE synthetic
		AND epoch_ms(retweet_time) = (retweet_id::BIGINT >> 22) + 1288834974657
		AND epoch_ms(original_time) = (original_id::BIGINT >> 22) + 1288834974657`, fmt.Sprint(result.Retweets))
	t.Logf("%d rows", len(want))

	queries := regexp.MustCompile("(?s)```sql\n(.*?);\n```").FindAllSubmatch(manual, -1)
	if len(queries) != 1 {
		t.Fatalf("the manual has %d queries", len(queries))
	}
	expect(t, "SELECT sum(retweets)::BIGINT FROM ("+string(queries[0][1])+")", fmt.Sprint(result.Retweets))
}

func TestImportedDataset(t *testing.T) {
	t.Chdir(t.TempDir())
	w, err := data.OpenWriter("d")
	must(t, err)
	var b data.Batch
	must(t, b.SetTopic(data.Topic{Name: "it's #桜", TrendTime: time.Unix(16e8, 0), Synthetic: true}))
	for _, r := range []data.Retweet{
		{ID: "9223372036854775807", OriginalID: "at://did:example:a/app.bsky.feed.post/3l3qo2vuowo2b", Time: 1609958440344},
		{Time: 1609958440000},
	} {
		must(t, b.Add("it's #桜", r))
		_, err := w.Import(t.Context(), &b) // the second replaces the first's file
		must(t, err)
	}
	must(t, errors.Join(w.Close(), b.Close()))
	expect(t, `SELECT concat_ws(' ', topic, coalesce(retweet_id, 'null'), coalesce(original_id, 'null'),
			make_timestamp(epoch_us(retweet_time)), len(watched))
		FROM 'd/retweets/*.parquet' JOIN 'd/topics.parquet' USING (topic) ORDER BY retweet_time`,
		"it's #桜 null null 2021-01-06 18:40:40 0",
		"it's #桜 9223372036854775807 at://did:example:a/app.bsky.feed.post/3l3qo2vuowo2b 2021-01-06 18:40:40.344 0")
}
