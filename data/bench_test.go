package data

import (
	"fmt"
	"runtime"
	"testing"

	"golang.org/x/sync/errgroup"
)

// BenchmarkPaperScale works on 4,000 topics of 2,500 retweets.
func BenchmarkPaperScale(b *testing.B) {
	const topics, rows = 4000, 2500
	batch := syntheticBatch(b, topics, rows)
	dir := b.TempDir()
	importInto(b, dir, batch)
	b.Run("import", importAfresh(batch))
	b.Run("read dataset", readSeries(rows, func() (Source, error) { return Open(dir) }))
	b.Run("read batch", readSeries(rows, func() (Source, error) { return batch, nil }))
}

// BenchmarkTopicSizes imports and reads a million rows, in large topics and in small ones.
func BenchmarkTopicSizes(b *testing.B) {
	const allRows = 1_000_000
	for _, rows := range []int{10_000, 300, 10} {
		topics := allRows / rows
		b.Run(fmt.Sprintf("%d topics of %d", topics, rows), func(b *testing.B) {
			batch := syntheticBatch(b, topics, rows)
			dir := b.TempDir()
			importInto(b, dir, batch)
			b.Run("import", importAfresh(batch))
			b.Run("read dataset", readSeries(rows, func() (Source, error) { return Open(dir) }))
		})
	}
}

func syntheticBatch(b *testing.B, topics, rows int) *Batch {
	batch := new(Batch)
	b.Cleanup(func() { ok(b, batch.Close()) })
	for i := range topics {
		name := fmt.Sprint("#topic", i)
		ok(b, batch.SetTopic(Topic{Name: name, TrendTime: noon, Synthetic: true}))
		for _, r := range syntheticRows(i*rows, rows) {
			if err := batch.Add(name, r); err != nil {
				b.Fatal(err)
			}
		}
	}
	return batch
}

func importAfresh(batch *Batch) func(*testing.B) {
	return func(b *testing.B) {
		for b.Loop() {
			importInto(b, b.TempDir(), batch)
		}
	}
}

// readSeries reads every topic's series, which must have that many rows.
func readSeries(rows int, open func() (Source, error)) func(*testing.B) {
	return func(b *testing.B) {
		for b.Loop() {
			source, err := open()
			ok(b, err)
			var group errgroup.Group
			group.SetLimit(runtime.GOMAXPROCS(0))
			for i := range source.Topics() {
				group.Go(func() error {
					s, err := source.Series(b.Context(), i)
					if err == nil && len(s.Time) != rows {
						err = fmt.Errorf("topic %d has %d rows", i, len(s.Time))
					}
					return err
				})
			}
			ok(b, group.Wait())
		}
	}
}
