package data

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

var noon = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

type failer interface {
	Helper()
	Fatal(...any)
}

func ok(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// syntheticRows returns n retweets, numbered from first, with IDs as long as X's.
func syntheticRows(first, n int) []Retweet {
	rng := rand.New(rand.NewPCG(uint64(first), 1))
	rows := make([]Retweet, n)
	for i := range rows {
		post := int64(float64(n/10+1) * rng.Float64() * rng.Float64())
		made := noon.UnixMilli() + post*997_001%500e6 - 250e6
		at := made + int64(rng.ExpFloat64()*3600e3)
		rows[i] = Retweet{
			ID: fmt.Sprint(at<<20 + int64(first+i)%(1<<20)), Time: at,
			OriginalID: fmt.Sprint(made << 20), OriginalTime: made,
		}
	}
	return rows
}

func batchOf(t failer, topics map[string][]Retweet) *Batch {
	var b Batch
	for _, name := range slices.Sorted(maps.Keys(topics)) {
		ok(t, b.SetTopic(Topic{Name: name, TrendTime: noon, Synthetic: true}))
		for _, r := range topics[name] {
			ok(t, b.Add(name, r))
		}
	}
	return &b
}

func importInto(t testing.TB, dir string, b *Batch) ImportResult {
	t.Helper()
	w, err := OpenWriter(dir)
	ok(t, err)
	result, err := w.Import(t.Context(), b)
	ok(t, errors.Join(err, w.Close()))
	return result
}

// readAll returns every topic's rows by name, having read its series too.
func readAll(dir string) (map[string][]Retweet, error) {
	d, err := Open(dir)
	if err != nil {
		return nil, err
	}
	return rowsOf(d)
}

func rowsOf(d *Dataset) (map[string][]Retweet, error) {
	all := map[string][]Retweet{}
	for i, topic := range d.Topics() {
		rows, err := d.Retweets(context.Background(), i)
		if err != nil {
			return nil, err
		}
		series, err := d.Series(context.Background(), i)
		if err != nil {
			return nil, err
		}
		if len(rows) != topic.Retweets || topic.Imported() && len(series.Time) != len(rows) {
			return nil, fmt.Errorf("%s claims %d rows, has %d, and %d in its series",
				topic.Name, topic.Retweets, len(rows), len(series.Time))
		}
		withUser := len(slices.DeleteFunc(slices.Clone(rows), func(r Retweet) bool { return r.UserID == "" }))
		if withUser != topic.WithUser {
			return nil, fmt.Errorf("%s claims %d rows with a user, and has %d", topic.Name, topic.WithUser, withUser)
		}
		all[topic.Name] = rows
	}
	return all, nil
}

// files returns the content of each file under dir.
func files(t failer, dir string) map[string]string {
	all := map[string]string{}
	ok(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, path))
		all[path] = string(content)
		return err
	}))
	return all
}

// abandon drops a writer as the death of its process would.
func (w *Writer) abandon() error { return errors.Join(w.closeJournal(), w.lock.Unlock()) }
