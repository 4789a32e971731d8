// Bench writes synthetic retweets at the paper's scale, for timing analyze: the
// dataset DIR/dataset, and the same rows as DIR/retweets.csv with DIR/trends.csv.
// The script compare.py, beside this file, times analyze and a pandas loop on them.
//
//	go run ./tools/analysisbench [-topics 4000] DIR
package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/analysis/simulate"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

// topic draws a topic of about 2,500 retweets on average; a few are far larger.
func topic(rng *rand.Rand) fit.Topic {
	t := simulate.Scenario{
		R:        2 * math.Exp(0.4*rng.NormFloat64()),
		Posts:    120 + int(100*math.Exp(rng.NormFloat64())),
		PostTime: simulate.Rising,
		Delay:    simulate.LogNormal(0.5*math.Exp(0.5*rng.NormFloat64()), 2),
		After:    simulate.Window,
	}.Topic(rng)
	slices.SortStableFunc(t.Retweets, func(a, b fit.Retweet) int { return cmp.Compare(a.Time, b.Time) })
	return t
}

func generate(dir string, topics int) error {
	var batch data.Batch
	defer batch.Close()
	var trends strings.Builder
	trends.WriteString("topic,trend_time\n")
	err := atomicfile.Write(filepath.Join(dir, "retweets.csv"), func(file io.Writer) error {
		w := bufio.NewWriter(file)
		fmt.Fprintln(w, "topic,retweet_id,original_id")
		rng := rand.New(rand.NewPCG(1, 1))
		for i := range topics {
			name, trend := fmt.Sprint("synthetic-", i+1), time.Date(2024, 1, 1, i, 0, 0, 0, time.UTC)
			fmt.Fprintf(&trends, "%s,%s\n", name, trend.Format(time.RFC3339))
			rows := simulate.Rows(topic(rng), trend)
			for _, row := range rows {
				fmt.Fprintf(w, "%s,%s,%s\n", name, row.ID, row.OriginalID)
			}
			if err := simulate.Add(&batch, name, trend, rows); err != nil {
				return err
			}
		}
		return w.Flush()
	})
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "trends.csv"), []byte(trends.String()), 0o644); err != nil {
		return err
	}
	writer, err := data.OpenWriter(filepath.Join(dir, "dataset"))
	if err != nil {
		return err
	}
	stored, err := writer.Import(context.Background(), &batch)
	if err := errors.Join(err, writer.Close()); err != nil {
		return err
	}
	fmt.Printf("%d synthetic topics, %d retweets\n", topics, stored.Added+stored.Duplicates)
	return nil
}

func main() {
	topics := flag.Int("topics", 4000, "number of topics")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: bench [-topics N] DIR")
		os.Exit(2)
	}
	if err := generate(flag.Arg(0), *topics); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}
