package data

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestImportingTwiceChangesNoFile(t *testing.T) {
	dir, nameless := t.TempDir(), Retweet{Time: 60_000}
	b := batchOf(t, map[string][]Retweet{
		"ids": slices.Repeat(syntheticRows(0, 3000), 2), "times": {nameless, nameless}, "none": nil,
	})
	b.NextInput()
	for range 3 {
		ok(t, b.Add("times", nameless))
	}
	if got := importInto(t, dir, b); !reflect.DeepEqual(got, ImportResult{NewTopics: 3, Added: 3003, Duplicates: 3002}) {
		t.Errorf("first: %+v", got)
	}
	before := files(t, dir)
	got := importInto(t, dir, b)
	if !reflect.DeepEqual(got, ImportResult{Duplicates: 6005}) || !maps.Equal(files(t, dir), before) {
		t.Errorf("second: %+v", got)
	}
}

func TestBatchReadsLikeItsDataset(t *testing.T) {
	rows := syntheticRows(0, 5000)
	b := batchOf(t, map[string][]Retweet{"a": rows[:3000], "b": rows[:10], "c": nil})
	ok(t, b.spillRows())
	for _, r := range rows[2000:] {
		ok(t, b.Add("a", r))
	}
	dir := t.TempDir()
	importInto(t, dir, b)
	d, err := Open(dir)
	ok(t, err)
	for i := range 2 {
		want, err := d.Series(t.Context(), i)
		ok(t, err)
		if got, err := b.Series(t.Context(), i); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("topic %d differs: %v", i, err)
		}
	}
	series, err := d.Series(t.Context(), 0)
	ok(t, err)
	var seen []string
	for i, r := range rows {
		if !slices.Contains(seen, r.OriginalID) {
			seen = append(seen, r.OriginalID)
		}
		if int(series.Original[i]) != slices.Index(seen, r.OriginalID) {
			t.Fatalf("row %d has the original %d", i, series.Original[i])
		}
	}
	if got, err := rowsOf(d); err != nil || !sameRows(got, map[string][]Retweet{"a": rows, "b": rows[:10], "c": nil}) {
		t.Errorf("the rows differ: %v", err)
	}
	spill := b.spill.Name()
	ok(t, b.Close())
	if exists(spill) {
		t.Errorf("%s is left", spill)
	}
}

func TestImportIsAllOrNothing(t *testing.T) {
	dir := t.TempDir()
	importInto(t, dir, batchOf(t, map[string][]Retweet{"z": syntheticRows(0, 5)}))
	w, err := OpenWriter(dir)
	ok(t, err)
	defer w.Close()
	b := batchOf(t, map[string][]Retweet{"a": syntheticRows(10, 5), "z": syntheticRows(20, 5)})
	fails := func(ctx context.Context, text string) {
		t.Helper()
		before := files(t, dir)
		_, err := w.Import(ctx, b)
		unchanged := maps.Equal(files(t, dir), before) && len(w.d.Topics()) == 1
		if err == nil || !strings.Contains(err.Error(), text) || !unchanged {
			t.Errorf("got %v, want %q and no change", err, text)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	fails(cancelled, "canceled")
	ok(t, os.Truncate(w.d.retweetsPath("000001"), 100))
	fails(t.Context(), "000001.parquet")
	ok(t, b.SetTopic(Topic{Name: "z", TrendTime: noon}))
	fails(t.Context(), "(synthetic)")
}

func TestImportUpdatesATopic(t *testing.T) {
	dir, b := t.TempDir(), new(Batch)
	ok(t, b.SetTopic(Topic{Name: "a", TrendTime: noon, Resolution: time.Minute}))
	importInto(t, dir, b)
	ok(t, b.SetTopic(Topic{Name: "a", TrendTime: noon.Add(time.Hour)}))
	result := importInto(t, dir, b)
	d, err := Open(dir)
	ok(t, errors.Join(err, b.Close()))
	got, _ := d.Topic("a")
	retimed := slices.Equal(result.Retimed, []string{"a"})
	if !retimed || got.TrendTime.Sub(noon) != time.Hour || got.Resolution != time.Minute {
		t.Errorf("%+v, %+v", result, got)
	}
}

func TestATrendTimeAndGapsCanComeLater(t *testing.T) {
	dir, rows := t.TempDir(), syntheticRows(0, 10)
	hours := func(from, to time.Duration) Interval {
		return Interval{Start: noon.Add(from * time.Hour), End: noon.Add(to * time.Hour)}
	}
	store := func(topic Topic, rows []Retweet) Topic {
		t.Helper()
		var b Batch
		topic.Name = "a"
		ok(t, b.SetTopic(topic))
		for _, r := range rows {
			ok(t, b.Add("a", r))
		}
		if result := importInto(t, dir, &b); len(result.Retimed) > 0 {
			t.Errorf("no stored trend time was replaced, but the result is %+v", result)
		}
		return contentsIn(t, dir).topics[0]
	}
	if got := store(Topic{Gaps: []Interval{hours(1, 3)}}, rows); got.HasTrendTime() {
		t.Errorf("a trend time from nowhere: %v", got.TrendTime)
	}
	epoch := time.Unix(0, 0).UTC() // stored as 0, which is not null
	store(Topic{TrendTime: epoch, Gaps: []Interval{hours(7, 8)}}, nil)
	got := store(Topic{Gaps: []Interval{hours(2, 4)}}, rows)
	want := Topic{
		Name: "a", TrendTime: epoch, Source: SourceImport, Resolution: time.Millisecond,
		Retweets: len(rows), Gaps: []Interval{hours(1, 4), hours(7, 8)},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestABatchKeepsTheOrderOfInterleavedTopics(t *testing.T) {
	rng, want := rand.New(rand.NewPCG(1, 1)), map[string][]Retweet{"a": nil, "b": nil, "c": nil}
	b := batchOf(t, want)
	defer b.Close()
	rows := syntheticRows(0, 9000)
	rows[100].UserID = strings.Repeat("u", 2*logChunkSize)
	for i, r := range rows {
		name := b.topics[rng.IntN(3)].topic.Name
		want[name] = append(want[name], r)
		ok(t, b.Add(name, r))
		if i == 3000 || i == 6000 {
			ok(t, b.spillRows())
		}
	}
	for i, topic := range b.Topics() {
		if got, err := b.Retweets(t.Context(), i); err != nil || !slices.Equal(got, want[topic.Name]) {
			t.Errorf("%s has %d rows, want %d: %v", topic.Name, len(got), len(want[topic.Name]), err)
		}
	}
}

func TestFewOriginalsAreNumberedLikeMany(t *testing.T) {
	rng, rows := rand.New(rand.NewPCG(1, 1)), make([]Retweet, 200)
	for i := range rows {
		rows[i] = Retweet{OriginalID: []string{"", "", "p", "q"}[rng.IntN(4)], OriginalTime: rng.Int64N(9)}
	}
	if few, many := numberFewOriginals(rows), numberOriginals(rows); !slices.Equal(few, many) {
		t.Errorf("%v and %v", few, many)
	}
}
