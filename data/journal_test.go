package data

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	pageSize     = 4096
	rowsInCommit = 5
)

// A crash is a dataset whose writer died with some of its commits synced. Each
// commit's checkpoint is the number of rows so far.
type crash struct {
	dir        string
	rows       []Retweet
	journal    []byte
	syncedSize int
}

func commitRows(t *testing.T, w *Writer, rows []Retweet, from, to int) {
	t.Helper()
	for n := from + rowsInCommit; n <= to; n += rowsInCommit {
		ok(t, w.Commit(t.Context(), Change{
			Topic:       &Topic{Name: "a", TrendTime: noon, Synthetic: true},
			Retweets:    rows[n-rowsInCommit : n],
			Checkpoints: map[string]json.RawMessage{"rows": fmt.Append(nil, n)},
		}))
	}
}

func newCrash(t *testing.T, syncedRows, allRows int) crash {
	c := crash{dir: t.TempDir(), rows: syntheticRows(0, allRows)}
	w, err := OpenWriter(c.dir)
	ok(t, err)
	commitRows(t, w, c.rows, 0, syncedRows)
	c.syncedSize = int(w.d.journalSize)
	ok(t, w.Sync())
	commitRows(t, w, c.rows, syncedRows, allRows)
	ok(t, w.abandon())
	c.journal = []byte(files(t, c.dir)[journalName])
	return c
}

// zero writes the journal with a stretch of it zeroed, and returns it.
func (c crash) zero(t *testing.T, from, to int) []byte {
	journal := slices.Clone(c.journal)
	clear(journal[from:min(to, len(journal))])
	ok(t, os.WriteFile(filepath.Join(c.dir, journalName), journal, 0o666))
	return journal
}

// kept checks that d's rows are those that its checkpoint stands for, and counts them.
func (c crash) kept(t *testing.T, d *Dataset) int {
	t.Helper()
	n, _ := strconv.Atoi(string(d.Checkpoint("rows")))
	if got, err := rowsOf(d); err != nil || !slices.Equal(got["a"], c.rows[:n]) {
		t.Fatalf("the checkpoint says %d rows, and there are %d: %v", n, len(got["a"]), err)
	}
	return n
}

func TestAPowerCutLosesOnlyWhatWasNotSynced(t *testing.T) {
	for _, syncedRows := range []int{0, 100} {
		c := newCrash(t, syncedRows, 200)
		for page := c.syncedSize / pageSize * pageSize; page < len(c.journal); page += pageSize {
			from := max(page, c.syncedSize)
			c.zero(t, from, page+pageSize)
			before := files(t, c.dir)
			d, err := Open(c.dir)
			ok(t, err)
			wholeLines := c.journal[:bytes.LastIndexByte(c.journal[:from], '\n')+1]
			want := rowsInCommit * bytes.Count(wholeLines, []byte(`{"commit":`))
			if got := c.kept(t, d); got != want || got < syncedRows {
				t.Errorf("zeros from %d: %d rows are kept, want %d", from, got, want)
			}
			dropped := fmt.Sprintf("last %d bytes", len(c.journal)-len(wholeLines))
			if w := d.Warnings(); len(w) != 1 || !strings.Contains(w[0], dropped) {
				t.Errorf("zeros from %d: the warnings %q lack %q", from, w, dropped)
			}
			if !maps.Equal(files(t, c.dir), before) {
				t.Error("a reader changed the folder")
			}
		}
	}
}

func TestAWriterSavesWhatItDropsAndGoesOn(t *testing.T) {
	c := newCrash(t, 100, 200)
	broken := c.zero(t, c.syncedSize, c.syncedSize+pageSize)
	w, err := OpenWriter(c.dir)
	ok(t, err)
	saved, _ := filepath.Glob(filepath.Join(c.dir, droppedPrefix+"*"))
	if len(saved) != 1 || files(t, c.dir)[filepath.Base(saved[0])] != string(broken[c.syncedSize:]) {
		t.Fatalf("the tail is not saved whole in %v", saved)
	}
	commitRows(t, w, c.rows, c.kept(t, w.Dataset()), 105)
	d, err := Open(c.dir)
	ok(t, err)
	if got := c.kept(t, d); got != 105 || len(d.Warnings()) > 0 {
		t.Errorf("after one more commit: %d rows, %q", got, d.Warnings())
	}
	ok(t, w.Compact(t.Context()))
	said := strings.Join(w.Dataset().Warnings(), "\n")
	if !strings.Contains(said, "at least 20 commits") || !strings.Contains(said, saved[0]) {
		t.Errorf("the writer says %q", said)
	}
	ok(t, w.Close())
}

func TestDamageToWhatWasSyncedIsRefused(t *testing.T) {
	c := newCrash(t, 100, 100)
	for name, zeros := range map[string][2]int{
		"the first page":       {0, pageSize},
		"up to the sync mark":  {c.syncedSize - pageSize, c.syncedSize},
		"in the last commit":   {c.syncedSize - 50, c.syncedSize - 40},
		"the last line's end":  {c.syncedSize - 1, c.syncedSize},
		"everything before it": {0, c.syncedSize},
	} {
		c.zero(t, zeros[0], zeros[1])
		before := files(t, c.dir)
		_, readErr := Open(c.dir)
		_, writeErr := OpenWriter(c.dir)
		if !errors.Is(readErr, ErrDamaged) || !errors.Is(writeErr, ErrDamaged) || !maps.Equal(files(t, c.dir), before) {
			t.Errorf("zeros in %s: %v; %v", name, readErr, writeErr)
		}
	}
}

func TestSyncCoversAnEarlierWritersCommits(t *testing.T) {
	c := newCrash(t, 0, 100)
	w, err := OpenWriter(c.dir)
	ok(t, err)
	ok(t, errors.Join(w.Sync(), w.abandon()))
	c.journal = []byte(files(t, c.dir)[journalName])
	c.zero(t, 0, pageSize)
	if _, err := Open(c.dir); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func TestOneZeroByteIsAPowerCutOnlyAtTheEndOfASector(t *testing.T) {
	c := newCrash(t, 0, 20)
	for at, wantDamage := range map[int]bool{sectorSize - 2: true, sectorSize - 1: false} {
		c.zero(t, at, at+1)
		if _, err := Open(c.dir); errors.Is(err, ErrDamaged) != wantDamage {
			t.Errorf("a zero at %d: %v", at, err)
		}
	}
}

func TestABrokenJournalThatWasCompactedLosesNothing(t *testing.T) {
	c := newCrash(t, 50, 100)
	w, err := OpenWriter(c.dir)
	ok(t, err)
	ok(t, w.Close())
	c.zero(t, 0, pageSize)
	d, err := Open(c.dir)
	ok(t, err)
	if got := c.kept(t, d); got != 100 || len(d.Warnings()) > 0 {
		t.Errorf("%d rows, %q", got, d.Warnings())
	}
}
