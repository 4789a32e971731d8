package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/internal/postid/snowflake"
)

// BenchmarkImport runs the whole command on a million synthetic rows, in large topics
// and in small ones, with and without a trends table. The topics are shuffled, which
// is the slowest order.
func BenchmarkImport(b *testing.B) {
	const rows = 1_000_000
	for _, topics := range []int{100, 100_000} {
		retweets, trends := writeSyntheticTables(b, rows, topics)
		for _, withTrends := range []bool{true, false} {
			b.Run(fmt.Sprintf("topics=%d/trends=%v", topics, withTrends), func(b *testing.B) {
				for b.Loop() {
					args := []string{"import", retweets, "--json", "--out", b.TempDir()}
					if withTrends {
						args = append(args, "--trends", trends)
					}
					var stdout, stderr bytes.Buffer
					cli.Run(b.Context(), newRootCommand, args, &stdout, &stderr)
					var result importResult
					if json.Unmarshal(stdout.Bytes(), &result) != nil || result.Added != rows || result.Topics != topics {
						b.Fatal(stdout.String(), stderr.String())
					}
				}
			})
		}
	}
}

func writeSyntheticTables(b *testing.B, rows, topics int) (retweetsPath, trendsPath string) {
	b.Helper()
	const start = 1_609_900_000_000 // January 2021
	retweets, trends := []byte("topic,retweet_id,original_id\n"), []byte("topic,trend_time\n")
	for i, place := range rand.New(rand.NewPCG(1, 2)).Perm(rows) {
		topic, ms := place%topics, start+100*int64(i)
		retweets = fmt.Appendf(retweets, "t%d,%d,%d\n", topic, snowflake.New(ms, 0), snowflake.New(start, int64(topic)))
	}
	for topic := range topics {
		trends = fmt.Appendf(trends, "t%d,2021-01-06T18:00:00Z\n", topic)
	}
	dir := b.TempDir()
	retweetsPath, trendsPath = filepath.Join(dir, "retweets.csv"), filepath.Join(dir, "trends.csv")
	for path, content := range map[string][]byte{retweetsPath: retweets, trendsPath: trends} {
		if err := os.WriteFile(path, content, 0o600); err != nil {
			b.Fatal(err)
		}
	}
	return retweetsPath, trendsPath
}
