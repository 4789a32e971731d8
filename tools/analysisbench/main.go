// Analysisbench writes synthetic retweets at the paper's scale, for timing analyze: the
// dataset DIR/dataset, and the same rows as DIR/retweets.csv with DIR/trends.csv.
// The script compare.py, beside this file, times analyze and a pandas loop on them.
//
//	go run ./tools/analysisbench [-topics 4000] DIR
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
)

// topic draws a topic of about 2,500 retweets on average; a few are far larger.
func topic(rng *rand.Rand) synthtopic.Topic {
	t := synthtopic.Scenario{
		R:        2 * math.Exp(0.4*rng.NormFloat64()),
		Posts:    120 + int(100*math.Exp(rng.NormFloat64())),
		PostTime: synthtopic.Rising,
		Delay:    synthtopic.LogNormal(0.5*math.Exp(0.5*rng.NormFloat64()), 2),
		After:    synthtopic.Window,
	}.Topic(rng)
	slices.SortStableFunc(t.Retweets, func(a, b synthtopic.Retweet) int { return cmp.Compare(a.Time, b.Time) })
	return t
}

// writeArchive writes the tables, with the topics trending an hour apart.
func writeArchive(dir string, topics int) error {
	rng := rand.New(rand.NewPCG(1, 1))
	return synthtopic.WriteArchive(dir, func(yield func(synthtopic.Trend, synthtopic.Topic) bool) {
		for i := range topics {
			trend := synthtopic.Trend{Name: fmt.Sprint("synthetic-", i+1), Time: time.Date(2024, 1, 1, i, 0, 0, 0, time.UTC)}
			if !yield(trend, topic(rng)) {
				return
			}
		}
	})
}

func generate(ctx context.Context, dir string, topics int) error {
	if err := writeArchive(dir, topics); err != nil {
		return err
	}
	var batch data.Batch
	defer batch.Close()
	options := archive.Options{Trends: filepath.Join(dir, synthtopic.TrendsName)}
	if _, err := archive.Read(ctx, &batch, []string{filepath.Join(dir, synthtopic.RetweetsName)}, options); err != nil {
		return err
	}
	writer, err := data.OpenWriter(filepath.Join(dir, "dataset"))
	if err != nil {
		return err
	}
	stored, err := writer.Import(ctx, &batch)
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
		fmt.Fprintln(os.Stderr, "usage: analysisbench [-topics N] DIR")
		os.Exit(2)
	}
	if err := generate(context.Background(), flag.Arg(0), *topics); err != nil {
		fmt.Fprintln(os.Stderr, "analysisbench:", err)
		os.Exit(1)
	}
}
