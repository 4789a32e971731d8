package data

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func sameRows(a, b map[string][]Retweet) bool { return maps.EqualFunc(a, b, slices.Equal) }

// Whatever is committed, imported, compacted or cut off, the dataset and every
// earlier snapshot agree with a plain model.
func TestAgainstAModel(t *testing.T) {
	ok(t, flag.Set("rapid.seed", "1"))
	ok(t, flag.Set("rapid.checks", "10"))
	ctx := t.Context()
	rapid.Check(t, func(rt *rapid.T) {
		dir := t.TempDir()
		w, err := OpenWriter(dir)
		ok(rt, err)
		defer func() { ok(rt, w.Close()) }()
		model, checkpoint := map[string][]Retweet{}, ""
		var snapshot *Dataset
		var snapshotModel map[string][]Retweet
		draw := func(rt *rapid.T) (name string, rows []Retweet) {
			name = rapid.SampledFrom([]string{"a", "#桜", "b/\n\"c\"", blankSeal}).Draw(rt, "topic")
			model[name] = slices.Clone(model[name])
			for _, n := range rapid.SliceOfN(rapid.Int64Range(0, 30), 0, 8).Draw(rt, "rows") {
				r := Retweet{
					ID: fmt.Sprint("at://", n), Time: n * 1000,
					OriginalID: []string{"", "p", "q"}[n%3], OriginalTime: n % 5,
				}
				if rows = append(rows, r); !slices.Contains(model[name], r) {
					model[name] = append(model[name], r)
				}
			}
			return name, rows
		}
		rt.Repeat(map[string]func(*rapid.T){
			"commit": func(rt *rapid.T) {
				name, rows := draw(rt)
				checkpoint = strconv.Itoa(rapid.Int().Draw(rt, "checkpoint"))
				ok(rt, w.Commit(ctx, Change{
					Topic:       &Topic{Name: name, TrendTime: noon, Synthetic: true},
					Retweets:    rows,
					Checkpoints: map[string]json.RawMessage{"k": []byte(checkpoint)},
				}))
			},
			"forget": func(rt *rapid.T) {
				checkpoint = ""
				ok(rt, w.Commit(ctx, Change{Checkpoints: map[string]json.RawMessage{"k": nil}}))
			},
			"import": func(rt *rapid.T) {
				name, rows := draw(rt)
				_, err := w.Import(ctx, batchOf(rt, map[string][]Retweet{name: rows}))
				ok(rt, err)
			},
			"sync":    func(rt *rapid.T) { ok(rt, w.Sync()) },
			"compact": func(rt *rapid.T) { ok(rt, w.Compact(ctx)) },
			"die while committing": func(rt *rapid.T) {
				line, err := encodeLine(record{
					Commit: w.d.commit + 1, Topic: &Topic{Name: "lost", TrendTime: noon}, Retweets: syntheticRows(0, 3),
				})
				ok(rt, errors.Join(err, w.appendLine(line[:rapid.IntRange(0, len(line)-1).Draw(rt, "cut")]), w.abandon()))
				w, err = OpenWriter(dir)
				ok(rt, err)
			},
			"snapshot": func(rt *rapid.T) {
				snapshot, err = Open(dir)
				ok(rt, err)
				snapshotModel = maps.Clone(model)
			},
			"": func(rt *rapid.T) {
				d, err := Open(dir)
				ok(rt, err)
				if got, err := rowsOf(d); err != nil || !sameRows(got, model) || string(d.Checkpoint("k")) != checkpoint {
					rt.Fatalf("got %v, %s, %v; want %v, %s", got, d.Checkpoint("k"), err, model, checkpoint)
				}
				if snapshot == nil {
					return
				}
				if got, err := rowsOf(snapshot); err != nil || !sameRows(got, snapshotModel) {
					rt.Fatalf("an old snapshot has %v, %v; want %v", got, err, snapshotModel)
				}
			},
		})
	})
}

// A compaction can die after staging, after its commit point, or with some files moved.
func TestDeathDuringCompaction(t *testing.T) {
	for moves, unfinished := 0, true; unfinished; moves++ {
		dir := t.TempDir()
		want := map[string][]Retweet{"a": syntheticRows(0, 20), "b": syntheticRows(100, 20)}
		importInto(t, dir, batchOf(t, map[string][]Retweet{"a": want["a"][:10], "b": want["b"][:10]}))
		w, err := OpenWriter(dir)
		ok(t, err)
		for name, rows := range want {
			ok(t, w.Commit(t.Context(), Change{Topic: &Topic{Name: name, TrendTime: noon}, Retweets: rows}))
		}
		compaction := w.d.compaction()
		staging := w.d.stagingDir(compaction.to.commit)
		unfinished = dieWhilePublishing(t, w, compaction, moves)
		for _, when := range []string{"before", "after"} {
			if got, err := readAll(dir); err != nil || !sameRows(got, want) {
				t.Errorf("%d moves, %s recovery: %v, %v", moves, when, got, err)
			}
			w, err = OpenWriter(dir)
			ok(t, err)
			ok(t, w.Close())
		}
		if exists(staging) {
			t.Errorf("%d moves: the staging folder is left", moves)
		}
	}
}

func TestReadersDuringCommitsAndCompactions(t *testing.T) {
	dir, rows := t.TempDir(), syntheticRows(0, 300)
	w, err := OpenWriter(dir)
	ok(t, err)
	writing, done := context.WithCancel(t.Context())
	var readers sync.WaitGroup
	for range 2 {
		readers.Go(func() {
			for last := 0; writing.Err() == nil; {
				d, err := Open(dir)
				if err != nil {
					t.Error(err)
					return
				}
				n, _ := strconv.Atoi(string(d.Checkpoint("n")))
				if got, err := rowsOf(d); err != nil || n < last || !slices.Equal(got["a"], rows[:n]) {
					t.Errorf("checkpoint %d after %d, with %d rows: %v", n, last, len(got["a"]), err)
					return
				}
				last = n
			}
		})
	}
	for n := 3; n <= len(rows); n += 3 {
		ok(t, w.Commit(t.Context(), Change{
			Topic:       &Topic{Name: "a", TrendTime: noon},
			Retweets:    rows[n-3 : n],
			Checkpoints: map[string]json.RawMessage{"n": fmt.Append(nil, n)},
		}))
		if n%12 == 0 {
			ok(t, w.Compact(t.Context()))
		}
	}
	done()
	readers.Wait()
	ok(t, w.Close())
}

func TestSeriesHoldsOnlyWhatWasWatched(t *testing.T) {
	dir := t.TempDir()
	w, err := OpenWriter(dir)
	ok(t, err)
	span := func(from, to int64) Interval { return Interval{time.UnixMilli(from), time.UnixMilli(to)} }
	topic := Topic{Name: "a", TrendTime: noon, Source: "x", Watched: []Interval{span(40, 50), span(15, 20), span(10, 15)}}
	ok(t, w.Commit(t.Context(), Change{Topic: &topic, Retweets: []Retweet{
		{ID: "1", OriginalID: "p", Time: 9, OriginalTime: 0},
		{ID: "2", OriginalID: "q", Time: 10, OriginalTime: 1},
		{ID: "3", Time: 19, OriginalTime: 2},
		{ID: "4", OriginalID: "p", Time: 20, OriginalTime: 0},
		{ID: "5", OriginalID: "q", Time: 49, OriginalTime: 1},
		{ID: "6", Time: 45, OriginalTime: 3},
	}}))
	for range 2 { // from the journal, then from the file
		d, err := Open(dir)
		ok(t, err)
		s, err := d.Series(t.Context(), 0)
		got := fmt.Sprint(s.Time, s.OriginalTime, s.Original, s.Originals, len(s.Topic.Watched), err)
		if got != "[10 19 49 45] [1 2 1 3] [0 1 0 2] 3 2 <nil>" {
			t.Error(got)
		}
		ok(t, w.Close())
	}
}

func TestWriterRefusals(t *testing.T) {
	dir := t.TempDir()
	w, err := OpenWriter(dir)
	ok(t, err)
	if _, err := OpenWriter(dir); !errors.Is(err, ErrLocked) {
		t.Errorf("a second writer got %v", err)
	}
	sound := &Topic{Name: "a", TrendTime: noon}
	for _, c := range []Change{
		{Topic: &Topic{TrendTime: noon}},
		{Topic: &Topic{Name: "a", TrendTimeUnknown: true}},
		{Topic: &Topic{Name: "a", Gaps: []Interval{{Start: noon, End: noon.Add(-time.Hour)}}}},
		{Topic: sound, Retweets: []Retweet{{UserID: "\xff"}}},
		{Topic: &Topic{Name: "\xff", TrendTime: noon}},
		{Retweets: syntheticRows(0, 1)},
		{Topic: sound, Retweets: []Retweet{{Time: 1 << 60}}},
		{Topic: sound, Retweets: syntheticRows(0, 1), Checkpoints: map[string]json.RawMessage{"k": []byte("{")}},
	} {
		if err := w.Commit(t.Context(), c); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
	ok(t, errors.Join(w.Commit(t.Context(), Change{Topic: sound, Retweets: syntheticRows(0, 1)}), w.Close()))
	if got, err := readAll(dir); err != nil || len(got) != 1 || len(got["a"]) != 1 {
		t.Errorf("%v, %v", got, err)
	}

	for _, name := range []string{"thesis.tex", topicsName} {
		other := t.TempDir()
		ok(t, os.WriteFile(filepath.Join(other, name), []byte("mine"), 0o666))
		_, err := OpenWriter(other)
		if !errors.Is(err, ErrNotDataset) || !maps.Equal(files(t, other), map[string]string{name: "mine"}) {
			t.Errorf("a folder with %s: %v, %v", name, err, files(t, other))
		}
	}
}

func TestFullDisk(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip("this system has no /dev/full")
	}
	dir, rows := t.TempDir(), syntheticRows(0, 20)
	w, err := OpenWriter(dir)
	ok(t, err)
	topic := &Topic{Name: "a", TrendTime: noon}
	ok(t, errors.Join(w.Commit(t.Context(), Change{Topic: topic, Retweets: rows[:10]}), w.closeJournal()))
	w.journal = full
	err = w.Commit(t.Context(), Change{Topic: topic, Retweets: rows[10:]})
	if err == nil || !strings.Contains(err.Error(), "is full") {
		t.Errorf("got %v", err)
	}
	ok(t, w.Close())
	if got, err := readAll(dir); err != nil || !slices.Equal(got["a"], rows[:10]) {
		t.Errorf("%v, %v", got, err)
	}
}
