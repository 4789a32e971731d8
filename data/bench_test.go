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
	var batch Batch
	defer batch.Close()
	for i := range topics {
		name := fmt.Sprint("#topic", i)
		ok(b, batch.SetTopic(Topic{Name: name, TrendTime: noon, Synthetic: true}))
		for _, r := range syntheticRows(i*rows, rows) {
			if err := batch.Add(name, r); err != nil {
				b.Fatal(err)
			}
		}
	}
	dir := b.TempDir()
	importInto(b, dir, &batch)
	b.Run("import", func(b *testing.B) {
		for b.Loop() {
			importInto(b, b.TempDir(), &batch)
		}
	})
	read := func(open func() (Source, error)) func(*testing.B) {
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
	b.Run("read dataset", read(func() (Source, error) { return Open(dir) }))
	b.Run("read batch", read(func() (Source, error) { return &batch, nil }))
}
