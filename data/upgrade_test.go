package data

import (
	"bytes"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

// checkUpgraded checks that a copy of the version 1 fixture is of version 2 throughout.
func checkUpgraded(t *testing.T, dir string) {
	t.Helper()
	for _, name := range []string{topicsName, "retweets/000001.parquet", "retweets/000002.parquet"} {
		content := []byte(files(t, dir)[name])
		f, err := parquet.OpenFile(bytes.NewReader(content), int64(len(content)))
		ok(t, err)
		version, _ := f.Lookup(versionKey)
		if name == topicsName && version != "2" || name != topicsName && f.Root().Column("user_id") == nil {
			t.Errorf("%s is not of version 2", name)
		}
	}
}

func TestAVersion1CrawlResumes(t *testing.T) {
	dir, want := copyFixture(t, fixtureV1), version1Contents()
	snapshot, err := Open(dir)
	ok(t, err)
	w, err := OpenWriter(dir)
	ok(t, err)
	next := Retweet{ID: "4", Time: 1772364000006, OriginalTime: 1772360000002, UserID: "u"}
	lastPage := append(slices.Clone(want.rows["#桜"]), next)
	ok(t, w.Commit(t.Context(), Change{Topic: &want.topics[0], Retweets: lastPage}))
	if said := w.Dataset().Warnings(); len(said) != 1 || !strings.Contains(said[0], "version 1 to 2") {
		t.Errorf("the writer says %q", said)
	}
	ok(t, w.abandon())
	checkUpgraded(t, dir) // before a row with a user is in the journal
	if got, err := rowsOf(snapshot); err != nil || !sameRows(got, want.rows) {
		t.Errorf("an older snapshot has %v, %v", got, err)
	}
	want.rows["#桜"], want.topics[0].Retweets, want.topics[0].WithUser = lastPage, 4, 1
	if got := contentsIn(t, dir); !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
}

// finishedVersion1 copies the fixture as it was before its journal began.
func finishedVersion1(t *testing.T) string {
	dir := copyFixture(t, fixtureV1)
	ok(t, os.Remove(filepath.Join(dir, journalName)))
	return dir
}

func TestImportFillsVersion1Rows(t *testing.T) {
	dir := finishedVersion1(t)
	rows := withLinks(version1Contents().rows["table"])
	result := importInto(t, dir, batchOf(t, map[string][]Retweet{"table": rows}))
	checkUpgraded(t, dir)
	if got := contentsIn(t, dir).rows["table"]; result.Filled != 1 || !slices.Equal(got, rows) {
		t.Errorf("%+v, %v", result, got)
	}
}

func TestAWriterThatWritesNothingLeavesVersion1(t *testing.T) {
	dir := finishedVersion1(t)
	want := files(t, dir)
	want[lockName] = ""
	w, err := OpenWriter(dir)
	ok(t, err)
	_, refusal := w.Import(t.Context(), batchOf(t, map[string][]Retweet{"#桜": nil}))
	ok(t, w.Close())
	if refusal == nil || !maps.Equal(files(t, dir), want) {
		t.Errorf("the folder has changed; the import gave %v", refusal)
	}
}

func TestDeathDuringAnUpgrade(t *testing.T) {
	withJournal := func(t *testing.T) string { return copyFixture(t, fixtureV1) }
	for _, start := range []func(*testing.T) string{withJournal, finishedVersion1} {
		for renames, unfinished := 0, true; unfinished; renames++ {
			dir := start(t)
			want := contentsIn(t, dir)
			w, err := OpenWriter(dir)
			ok(t, err)
			upgrade := w.d.compaction()
			if upgrade.to.commit == w.d.compacted {
				t.Fatal("readers would take the staging folder for a committed one")
			}
			unfinished = dieWhilePublishing(t, w, upgrade, renames)
			if got := contentsIn(t, dir); !reflect.DeepEqual(got, want) {
				t.Errorf("%d renames, before recovery: %v", renames, got)
			}
			w, err = OpenWriter(dir)
			ok(t, err)
			ok(t, errors.Join(w.Commit(t.Context(), Change{}), w.Close()))
			checkUpgraded(t, dir)
			if got := contentsIn(t, dir); !reflect.DeepEqual(got, want) {
				t.Errorf("%d renames, after recovery: %v", renames, got)
			}
		}
	}
}
