package data_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/tapdip/tapdip/data"
)

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Import a few synthetic retweets into a new dataset, and read their delays.
func Example() {
	ctx := context.Background()
	dir := must(os.MkdirTemp("", "trends"))
	defer func() { check(os.RemoveAll(dir)) }()

	trend := time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	noon := trend.UnixMilli()
	var batch data.Batch
	check(batch.SetTopic(data.Topic{Name: "#eclipse", TrendTime: trend, Synthetic: true}))
	for _, r := range []data.Retweet{
		{ID: "11", OriginalID: "1", Time: noon - 60_000, OriginalTime: noon - 150_000},
		{ID: "12", OriginalID: "2", Time: noon + 45_000, OriginalTime: noon + 15_000},
		{ID: "12", OriginalID: "2", Time: noon + 45_000, OriginalTime: noon + 15_000},
	} {
		check(batch.Add("#eclipse", r))
	}
	w := must(data.OpenWriter(dir))
	result := must(w.Import(ctx, &batch))
	check(w.Close())
	check(batch.Close())
	fmt.Println(result.Added, "added,", result.Duplicates, "repeated")

	series := must(must(data.Open(dir)).Series(ctx, 0))
	for i, t := range series.Time {
		delay := time.Duration(t-series.OriginalTime[i]) * time.Millisecond
		fmt.Println(series.Topic.Name, "post", series.Original[i], delay)
	}
	// Output:
	// 2 added, 1 repeated
	// #eclipse post 0 1m30s
	// #eclipse post 1 30s
}
