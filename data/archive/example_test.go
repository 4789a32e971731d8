package archive_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
)

func ExampleRead() {
	ctx := context.Background()
	var batch data.Batch
	report, err := archive.Read(ctx, &batch, []string{"testdata/synthetic.jsonl"}, archive.Options{
		Topic:     "#Vote",
		TrendTime: time.Date(2021, 1, 6, 18, 0, 0, 0, time.UTC),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(report.Summary())

	series, err := batch.Series(ctx, 0)
	if err != nil {
		log.Fatal(err)
	}
	defer batch.Close()
	fmt.Println("delay:", time.Duration(series.Time[0]-series.OriginalTime[0])*time.Millisecond)
	// Output:
	// Read 2 records from testdata/synthetic.jsonl (X API v2 posts): kept 1, dropped 1.
	//   1 not a retweet
	// delay: 1m0s
}
