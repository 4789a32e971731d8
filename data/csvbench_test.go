package data_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
)

const csvRows = 1_000_000

// BenchmarkImportCSV takes a million rows from a CSV file to a new dataset, in
// large topics and in small ones. The topics are shuffled, which is the slowest order.
func BenchmarkImportCSV(b *testing.B) {
	for _, topics := range []int{100, 100_000} {
		b.Run(fmt.Sprint(topics, " topics"), func(b *testing.B) {
			retweets, trends := writeSyntheticCSV(b, topics)
			for b.Loop() {
				var batch data.Batch
				must(archive.Read(b.Context(), &batch, []string{retweets}, archive.Options{Trends: trends}))
				w := must(data.OpenWriter(b.TempDir()))
				result := must(w.Import(b.Context(), &batch))
				check(errors.Join(w.Close(), batch.Close()))
				if result.Added != csvRows || result.NewTopics != topics {
					b.Fatalf("got %+v", result)
				}
			}
		})
	}
}

func writeSyntheticCSV(b *testing.B, topics int) (retweetsPath, trendsPath string) {
	const firstID, timeShift = 1346889436626259968, 22 // an X ID has its milliseconds above 22 bits
	trends := bytes.NewBufferString("topic,trend_time\n")
	for i := range topics {
		fmt.Fprintf(trends, "#topic%d,2021-01-06T20:00:00Z\n", i)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	retweets := bytes.NewBufferString("topic,retweet_id,original_id,synthetic\n")
	for _, row := range rng.Perm(csvRows) {
		original := firstID + rng.Int64N(1000)*16_000<<timeShift
		retweet := original + rng.Int64N(1e7)<<timeShift + int64(row)
		fmt.Fprintf(retweets, "#topic%d,%d,%d,true\n", row%topics, retweet, original)
	}
	dir := b.TempDir()
	retweetsPath, trendsPath = filepath.Join(dir, "retweets.csv"), filepath.Join(dir, "trends.csv")
	check(os.WriteFile(retweetsPath, retweets.Bytes(), 0o666))
	check(os.WriteFile(trendsPath, trends.Bytes(), 0o666))
	return retweetsPath, trendsPath
}
