package data

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

// fillFirstBlock adds empty topics, so that any later ones share files. It
// returns the dataset's rows.
func fillFirstBlock(t *testing.T, dir string) map[string][]Retweet {
	empty := map[string][]Retweet{}
	for i := range unsharedTopics {
		empty[fmt.Sprint("empty ", i)] = nil
	}
	importInto(t, dir, batchOf(t, empty))
	return contentsIn(t, dir).rows
}

// plainRows reads retweets/*.parquet as another program would.
func plainRows(t *testing.T, dir string) map[string][]Retweet {
	paths, err := filepath.Glob(filepath.Join(dir, retweetsName, "*.parquet"))
	ok(t, err)
	all := map[string][]Retweet{}
	for _, path := range paths {
		rows, err := parquet.ReadFile[retweetRow](path)
		ok(t, err)
		for _, r := range rows {
			all[r.Topic] = append(all[r.Topic], Retweet{
				ID: r.RetweetID, Time: r.RetweetTime, OriginalID: r.OriginalID, OriginalTime: r.OriginalTime,
				UserID: r.UserID, AuthorID: r.AuthorID, ParentID: r.ParentID,
			})
		}
	}
	return all
}

func TestSmallTopicsShareFiles(t *testing.T) {
	dir, topics := t.TempDir(), map[string][]Retweet{"large": syntheticRows(0, smallTopicRows+1)}
	fillFirstBlock(t, dir)
	for i := range blockSize + 10 {
		topics[fmt.Sprint("small ", i)] = withLinks(syntheticRows(10*i, 1+i%7))
	}
	b := batchOf(t, topics)
	importInto(t, dir, b)
	before := files(t, dir)
	names := slices.Sorted(maps.Keys(files(t, filepath.Join(dir, retweetsName))))
	if want := []string{"000257.parquet", "shared-000001.parquet", "shared-000002.parquet"}; !slices.Equal(names, want) {
		t.Errorf("the files are %v, want %v", names, want)
	}
	if !sameRows(plainRows(t, dir), topics) {
		t.Error("a plain Parquet reader finds other rows")
	}
	d, err := Open(dir)
	ok(t, err)
	for range 2 { // the second finds the cache as the first left it
		for i := range b.Topics() {
			want, wantErr := b.Series(t.Context(), i)
			got, gotErr := d.Series(t.Context(), unsharedTopics+i)
			rows, rowsErr := d.Retweets(t.Context(), unsharedTopics+i)
			ok(t, errors.Join(wantErr, gotErr, rowsErr))
			if fmt.Sprint(got) != fmt.Sprint(want) || !slices.Equal(rows, topics[want.Topic.Name]) {
				t.Fatalf("%s reads back as %v, %v", want.Topic.Name, got, rows)
			}
			clear(got.Time)
			clear(rows)
		}
	}
	importInto(t, dir, b)
	if !maps.Equal(files(t, dir), before) {
		t.Error("importing again changed a file")
	}

	first, second := d.retweetsPath("shared-000001"), d.retweetsPath("shared-000002")
	ok(t, os.Rename(second, first))
	if _, err := readAll(dir); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), first) {
		t.Errorf("a swapped file gives %v", err)
	}
}

// dieWhilePublishing stages a revision, makes that many of its renames in the
// writer's order, and abandons the writer. It reports whether any were left.
func dieWhilePublishing(t *testing.T, w *Writer, r revision, renames int) (unfinished bool) {
	staging := r.to.stagingDir(r.to.commit)
	ok(t, errors.Join(os.Mkdir(staging, 0o777), r.stage(t.Context()), w.abandon()))
	staged, err := os.ReadDir(staging)
	ok(t, err)
	slices.Reverse(staged) // the topics file sorts last
	for _, f := range staged[:renames] {
		to := r.to.retweetsPath(f.Name())
		if f.Name() == topicsName {
			to = r.to.path(topicsName)
		}
		ok(t, os.Rename(filepath.Join(staging, f.Name()), to))
	}
	return renames < len(staged)
}

func TestDeathWhileATopicOutgrowsItsSharedFile(t *testing.T) {
	rows := syntheticRows(0, smallTopicRows+1)
	for renames, unfinished := 0, true; unfinished; renames++ {
		dir := t.TempDir()
		before := fillFirstBlock(t, dir)
		importRows(t, dir, rows[:10])
		snapshot, err := Open(dir)
		ok(t, err)
		after := maps.Clone(before)
		before["a"], after["a"] = rows[:10], rows

		w, err := OpenWriter(dir)
		ok(t, err)
		ok(t, w.Commit(t.Context(), Change{Topic: &Topic{Name: "a", TrendTime: noon}, Retweets: rows}))
		unfinished = dieWhilePublishing(t, w, w.d.compaction(), renames)
		if got, err := rowsOf(snapshot); err != nil || !sameRows(got, before) {
			t.Errorf("%d renames: an older snapshot has %d rows: %v", renames, len(got["a"]), err)
		}
		if got := contentsIn(t, dir).rows; !sameRows(got, after) {
			t.Errorf("%d renames: %d rows", renames, len(got["a"]))
		}
		w, err = OpenWriter(dir)
		ok(t, err)
		ok(t, w.Close())
		if got := plainRows(t, dir)["a"]; !slices.Equal(got, rows) {
			t.Errorf("%d renames: after recovery the files hold %d rows", renames, len(got))
		}
	}
}

// A folder in the way stops publishing at the topic's own file.
func TestNoRowIsInTwoFilesAtOnce(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a refused rename is tried again for a minute there")
	}
	dir, rows := t.TempDir(), syntheticRows(0, smallTopicRows+1)
	fillFirstBlock(t, dir)
	importRows(t, dir, rows[:10])
	w, err := OpenWriter(dir)
	ok(t, err)
	obstacle := w.d.retweetsPath(ownFile.stem(unsharedTopics))
	ok(t, os.Mkdir(obstacle, 0o777))
	_, importErr := w.Import(t.Context(), batchOf(t, map[string][]Retweet{"a": rows}))
	ok(t, errors.Join(w.Close(), os.Remove(obstacle)))
	if left := plainRows(t, dir)["a"]; importErr == nil || len(left) > 0 {
		t.Errorf("%d rows were still in the shared file when the topic's own was due: %v", len(left), importErr)
	}
}

func TestTheCacheKeepsToItsBudget(t *testing.T) {
	large := &retweetFile{columns: columns{rows: make([]Retweet, blockSize*smallTopicRows/4)}}
	var cache fileCache
	loads := 0
	get := func(block int) {
		_, err := cache.get(cacheKey{block: block}, func() (*retweetFile, error) {
			loads++
			return large, nil
		})
		ok(t, err)
	}
	for block := range 100 {
		get(block)
		get(block)
	}
	if held := len(cache.files) * large.size(); loads != 100 || held > cacheBudget {
		t.Errorf("%d loads, %d bytes held", loads, held)
	}
}
