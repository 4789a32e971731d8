package data

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// withLinks returns a copy of rows with synthetic users and authors, and with parents on every third.
func withLinks(rows []Retweet) []Retweet {
	rows = slices.Clone(rows)
	for i := range rows {
		r := &rows[i]
		r.UserID, r.AuthorID = fmt.Sprint("user", r.Time), fmt.Sprint("author", r.OriginalTime)
		if i%3 == 0 {
			r.ParentID = r.OriginalID
		}
	}
	return rows
}

func withoutIDs(rows []Retweet) []Retweet {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].ID = ""
	}
	return rows
}

func importRows(t *testing.T, dir string, rows []Retweet) ImportResult {
	t.Helper()
	return importInto(t, dir, batchOf(t, map[string][]Retweet{"a": rows}))
}

func TestImportingAgainAddsUsersAndNoRows(t *testing.T) {
	for name, bare := range map[string][]Retweet{
		"with IDs":    syntheticRows(0, 3000),
		"without IDs": withoutIDs(slices.Repeat(syntheticRows(0, 1500), 2)),
	} {
		t.Run(name, func(t *testing.T) {
			dir, linked := t.TempDir(), withLinks(bare)
			importRows(t, dir, bare)
			snapshot, err := Open(dir)
			ok(t, err)
			if got := importRows(t, dir, linked); !reflect.DeepEqual(got, ImportResult{Duplicates: 3000, Filled: 3000}) {
				t.Errorf("got %+v", got)
			}
			now := contentsIn(t, dir)
			topic := now.topics[0]
			counts := [...]int{topic.Retweets, topic.WithUser, topic.WithAuthor, topic.WithParent}
			if !slices.Equal(now.rows["a"], linked) || counts != [...]int{3000, 3000, 3000, 1000} {
				t.Errorf("the rows lack their links; counts %v", counts)
			}
			if then, err := rowsOf(snapshot); err != nil || !slices.Equal(then["a"], bare) {
				t.Errorf("an older snapshot has changed: %v", err)
			}
			before := files(t, dir)
			for _, again := range [][]Retweet{linked, bare} {
				got := importRows(t, dir, again)
				if !reflect.DeepEqual(got, ImportResult{Duplicates: 3000}) || !maps.Equal(files(t, dir), before) {
					t.Errorf("once more: %+v", got)
				}
			}
		})
	}
}

func TestARepeatThatDisagreesIsCountedAndGivesNothing(t *testing.T) {
	stored := Retweet{ID: "1", OriginalID: "p", Time: 10_400, AuthorID: "a", ParentID: "p"}
	for name, c := range map[string]struct {
		repeat   Retweet
		conflict bool
	}{
		"its time to the second": {repeat: Retweet{Time: 10_000}},
		"another time":           {repeat: Retweet{Time: 12_000}, conflict: true},
		"another original":       {repeat: Retweet{Time: 10_400, OriginalID: "q"}, conflict: true},
		"another author":         {repeat: Retweet{Time: 10_400, AuthorID: "b"}, conflict: true},
		"another parent":         {repeat: Retweet{Time: 10_400, ParentID: "7"}, conflict: true},
	} {
		dir := t.TempDir()
		importRows(t, dir, []Retweet{stored})
		c.repeat.ID, c.repeat.UserID = "1", "u"
		want, wantRow := ImportResult{Duplicates: 1, Conflicts: 1}, stored
		if !c.conflict {
			want, wantRow.UserID = ImportResult{Duplicates: 1, Filled: 1}, "u"
		}
		got := importRows(t, dir, []Retweet{c.repeat})
		if rows := contentsIn(t, dir).rows["a"]; !reflect.DeepEqual(got, want) || !slices.Equal(rows, []Retweet{wantRow}) {
			t.Errorf("%s: %+v, %+v", name, got, rows)
		}
	}
}

// sameSecond returns rows without IDs that differ only in "user" or "user/parent".
// A dash stands for no user.
func sameSecond(spec string) (rows []Retweet) {
	for field := range strings.FieldsSeq(spec) {
		user, parent, _ := strings.Cut(field, "/")
		rows = append(rows, Retweet{Time: 1000, UserID: strings.Trim(user, "-"), ParentID: parent})
	}
	return rows
}

func TestRowsWithoutIDsPairOffByUser(t *testing.T) {
	for _, c := range []struct {
		first, second, want   string
		conflicts, lookalikes int
	}{
		{first: "- -", second: "u v w", want: "u v w"},
		{first: "u v", second: "-", want: "u v"},
		{first: "u v", second: "v/p u", want: "u v/p"},
		{first: "u -", second: "- v", want: "u v"},
		{first: "- u", second: "u v", want: "v u"},
		{first: "u/p u/q", second: "u/q u/p", want: "u/p u/q"},
		{first: "-/p -/q", second: "-/q -/p", want: "-/p -/q"},
		{first: "u/p", second: "u/q", want: "u/p", conflicts: 1},
		{first: "u", second: "v w", want: "u v w", lookalikes: 1},
	} {
		set := newRowSet(sameSecond(c.first), 0)
		set.add(sameSecond(c.second))
		if !slices.Equal(set.rows, sameSecond(c.want)) || set.conflicts != c.conflicts || set.lookalikes != c.lookalikes {
			t.Errorf("%q then %q: %v, %d conflicts, %d lookalikes", c.first, c.second, set.rows, set.conflicts, set.lookalikes)
		}
	}
}

func TestABatchHasTheRowsOfItsDataset(t *testing.T) {
	bare := slices.Concat(syntheticRows(0, 300), withoutIDs(syntheticRows(300, 300)))
	b := batchOf(t, map[string][]Retweet{"a": bare})
	defer b.Close()
	ok(t, b.spillRows())
	b.NextInput()
	want := withLinks(bare)
	for _, r := range want {
		ok(t, b.Add("a", r))
	}
	dir := t.TempDir()
	importInto(t, dir, b)
	d, err := Open(dir)
	ok(t, err)
	for _, source := range []RowSource{b, d} {
		rows, rowsErr := source.Retweets(t.Context(), 0)
		series, seriesErr := source.Series(t.Context(), 0)
		ok(t, errors.Join(rowsErr, seriesErr))
		if !slices.Equal(rows, want) || series.Topic.WithParent != 200 {
			t.Errorf("%T has %d rows, %d with a parent", source, len(rows), series.Topic.WithParent)
		}
	}
}

// Imports bring random rows of a fixed archive with random links left out, to
// topics in their own files and in a shared one, which they outgrow. After them
// all, each snapshot still reads as a plain model did at its time.
func TestSnapshotsOutliveFillsAndMoves(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	dir, archive := t.TempDir(), withLinks(syntheticRows(0, 2*smallTopicRows))
	names := []string{"own", "shared 1", "shared 2", "shared 3"}
	importInto(t, dir, batchOf(t, map[string][]Retweet{"own": nil}))
	model := fillFirstBlock(t, dir)
	var snapshots []*Dataset
	var models []map[string][]Retweet
	for range 16 {
		name := names[rng.IntN(len(names))]
		var input []Retweet
		model[name] = slices.Clone(model[name])
		for _, n := range rng.Perm(len(archive))[:rng.IntN(smallTopicRows)] {
			r := archive[n]
			for _, link := range []*string{&r.UserID, &r.AuthorID, &r.ParentID} {
				if rng.IntN(2) == 0 {
					*link = ""
				}
			}
			input = append(input, r)
			model[name] = plainMerge(model[name], r)
		}
		importInto(t, dir, batchOf(t, map[string][]Retweet{name: input}))
		snapshot, err := Open(dir)
		ok(t, err)
		snapshots, models = append(snapshots, snapshot), append(models, maps.Clone(model))
	}
	for i, snapshot := range snapshots {
		if got, err := rowsOf(snapshot); err != nil || !sameRows(got, models[i]) {
			t.Errorf("snapshot %d differs from its model: %v", i, err)
		}
	}
	if own := len(files(t, dir+"/"+retweetsName)) - 1; own < 2 {
		t.Error("no topic outgrew the shared file")
	}
}

func plainMerge(rows []Retweet, r Retweet) []Retweet {
	i := slices.IndexFunc(rows, func(kept Retweet) bool { return kept.ID == r.ID })
	if i < 0 {
		return append(rows, r)
	}
	rows[i].UserID = max(rows[i].UserID, r.UserID)
	rows[i].AuthorID = max(rows[i].AuthorID, r.AuthorID)
	rows[i].ParentID = max(rows[i].ParentID, r.ParentID)
	return rows
}
