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
	const intervals = "STRUCT(start_time TIMESTAMP WITH TIME ZONE, end_time TIMESTAMP WITH TIME ZONE)[]"

	expect(t, "SELECT column_name || ' ' || column_type FROM (DESCRIBE FROM "+retweets+")",
		"topic VARCHAR", "retweet_id VARCHAR", "original_id VARCHAR", "retweet_time TIMESTAMP WITH TIME ZONE",
		"original_time TIMESTAMP WITH TIME ZONE", "original_no INTEGER", "synthetic BOOLEAN",
		"user_id VARCHAR", "author_id VARCHAR", "parent_id VARCHAR")
	expect(t, "SELECT column_name || ' ' || column_type FROM (DESCRIBE FROM "+topics+")",
		"topic VARCHAR", "trend_time TIMESTAMP WITH TIME ZONE", "trend_time_unknown BOOLEAN",
		"source VARCHAR", "query VARCHAR", "synthetic BOOLEAN", "resolution_ms BIGINT", "retweets BIGINT",
		"watched "+intervals, "gaps "+intervals,
		"with_user BIGINT", "with_author BIGINT", "with_parent BIGINT", "file VARCHAR",
		`statuses STRUCT(since TIMESTAMP WITH TIME ZONE, status VARCHAR)[]`)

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

// importInto adds rows to the topics of the dataset in dir.
func importInto(t *testing.T, dir string, topics []string, rows ...data.Retweet) {
	t.Helper()
	var b data.Batch
	for _, name := range topics {
		must(t, b.SetTopic(data.Topic{Name: name, Synthetic: true}))
		for _, r := range rows {
			must(t, b.Add(name, r))
		}
	}
	w, err := data.OpenWriter(dir)
	must(t, err)
	_, err = w.Import(t.Context(), &b)
	must(t, errors.Join(err, w.Close(), b.Close()))
}

func TestUpgradedDataset(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("../../data/testdata/v1")))
	t.Chdir(dir)
	importInto(t, ".", []string{"new"}, data.Retweet{Time: 1, UserID: "u"})
	expect(t, `SELECT concat_ws(' ', topic, count(*), count(user_id), trend_time IS NULL, file)
		FROM 'retweets/*.parquet' JOIN 'topics.parquet' USING (topic) GROUP BY topic, trend_time, file ORDER BY file`,
		"#桜 3 0 false 000001.parquet", "table 1 0 false 000002.parquet", "new 1 1 true 000003.parquet")
}

func TestTopicsThatShareFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	var topics []string
	var rows []data.Retweet
	for i := range 1281 {
		topics = append(topics, fmt.Sprint("#", i))
		rows = append(rows, data.Retweet{ID: fmt.Sprint(i), Time: int64(i)})
	}
	importInto(t, ".", topics[:256])
	importInto(t, ".", topics[256:], rows[:2]...)
	importInto(t, ".", topics[1279:], rows[:300]...) // they move out, and the last leaves its shared file empty
	expect(t, `SELECT concat_ws(' ', file, count(*), count(DISTINCT (topic, retweet_id)))
		FROM read_parquet('retweets/*.parquet', filename = true) AS r JOIN 'topics.parquet' USING (topic)
		WHERE parse_filename(r.filename) = file GROUP BY file ORDER BY file`,
		"001280.parquet 300 300", "001281.parquet 300 300", "shared-000001.parquet 2046 2046")
	expect(t, "SELECT count(*) FROM 'retweets/*.parquet'", "2646")
}
