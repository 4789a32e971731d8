package data

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
)

// The fixtures are synthetic datasets with commits in their journals. Each was
// written by the release that brought in its version, and is never made again.
const (
	fixtureV1 = "testdata/v1"
	fixtureV2 = "testdata/v2"
)

func copyFixture(t testing.TB, fixture string) string {
	dir := t.TempDir()
	ok(t, os.CopyFS(dir, os.DirFS(fixture)))
	return dir
}

// contents is all that can be read from a dataset.
type contents struct {
	topics     []Topic
	rows       map[string][]Retweet
	checkpoint string
}

func contentsIn(t *testing.T, dir string) contents {
	t.Helper()
	d, err := Open(dir)
	ok(t, err)
	rows, err := rowsOf(d)
	ok(t, err)
	return contents{topics: d.Topics(), rows: rows, checkpoint: string(d.Checkpoint("page"))}
}

func version1Contents() contents {
	const post = "818112978033713152"
	return contents{
		topics: []Topic{
			{
				Name: "#桜", TrendTime: noon, TrendTimeUnknown: true, Source: "demo", Query: "#桜", Synthetic: true,
				Watched: []Interval{{Start: noon.Add(-time.Hour), End: noon}}, Resolution: time.Millisecond, Retweets: 3,
			},
			{Name: "table", TrendTime: noon, Source: SourceImport, Synthetic: true, Resolution: time.Minute, Retweets: 1},
		},
		rows: map[string][]Retweet{
			"#桜": {
				{ID: "1346889436626259968", Time: 1772364000001, OriginalID: post, OriginalTime: 1772360000002},
				{
					ID: "at://did:example:a/r/1", Time: 1772364000003,
					OriginalID: "at://did:example:b/p/1", OriginalTime: 1772360000004,
				},
				{ID: "3", Time: 1772364000005, OriginalID: post, OriginalTime: 1772360000002},
			},
			"table": {{Time: 1772364000000, OriginalTime: 1772360040000}},
		},
		checkpoint: "3",
	}
}

func TestVersion1StillOpens(t *testing.T) {
	dir := copyFixture(t, fixtureV1)
	if got, want := contentsIn(t, dir), version1Contents(); !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
	if !maps.Equal(files(t, dir), files(t, fixtureV1)) {
		t.Error("a reader changed the folder")
	}
}

func TestVersion2StillOpens(t *testing.T) {
	first := Retweet{ID: "1", Time: 1772364000001, OriginalID: "p", OriginalTime: 1772360000002}
	nameless := Retweet{Time: 1772364000003, OriginalTime: 1772360000004}
	filled := first
	filled.UserID, filled.AuthorID, filled.ParentID = "u", "a", "p"
	inJournal := Retweet{
		ID: "2", Time: 1772364000005, OriginalID: "p", OriginalTime: 1772360000002,
		UserID: "v", AuthorID: "a", ParentID: "1",
	}
	wantRows := map[string][]Retweet{
		"#桜": {filled, nameless}, "small 1": {first, inJournal}, "small 2": {first, nameless},
	}
	wantTopic := Topic{
		Name: "#桜", Source: SourceImport, Synthetic: true, Resolution: time.Millisecond,
		Gaps:     []Interval{{Start: noon.Add(-time.Hour), End: noon}},
		Retweets: 2, WithUser: 1, WithAuthor: 1, WithParent: 1,
	}
	got := contentsIn(t, fixtureV2)
	maps.DeleteFunc(got.rows, func(_ string, rows []Retweet) bool { return len(rows) == 0 })
	if !sameRows(got.rows, wantRows) || got.checkpoint != "2" {
		t.Errorf("got %v, %s", got.rows, got.checkpoint)
	}
	if len(got.topics) != 259 || !reflect.DeepEqual(got.topics[0], wantTopic) {
		t.Errorf("%d topics, and the first is %+v", len(got.topics), got.topics[0])
	}
}

func TestNewerVersionIsRefused(t *testing.T) {
	dir := t.TempDir()
	var file bytes.Buffer
	ok(t, parquet.Write(&file, []struct{ Unheard int }{{1}},
		parquet.KeyValueMetadata(versionKey, fmt.Sprint(formatVersion+1)), parquet.KeyValueMetadata(sealKey, blankSeal)))
	seal(file.Bytes())
	ok(t, os.WriteFile(filepath.Join(dir, topicsName), file.Bytes(), 0o666))
	_, readErr := Open(dir)
	_, writeErr := OpenWriter(dir)
	for _, err := range []error{readErr, writeErr} {
		if !errors.Is(err, ErrNewer) || !strings.Contains(err.Error(), "upgrade") {
			t.Errorf("got %v", err)
		}
	}
}

func TestEveryDamageIsNamed(t *testing.T) {
	dir := copyFixture(t, fixtureV1)
	all := files(t, dir)
	for _, name := range []string{topicsName, "retweets/000001.parquet", journalName} {
		path, sound := filepath.Join(dir, name), all[name]
		check := func(what, content string) {
			ok(t, os.WriteFile(path, []byte(content), 0o666))
			if _, err := readAll(dir); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), path) {
				t.Fatalf("%s, %s: got %v", name, what, err)
			}
		}
		end, stride := len(sound), 7
		if name == journalName {
			end = strings.IndexByte(sound, '\n') // a bad last line is a commit that never was
		}
		if testing.Short() {
			stride = 41
		}
		for i := 0; i < end; i += stride {
			check(fmt.Sprint("byte ", i), sound[:i]+string([]byte{sound[i] ^ 1<<(i%8)})+sound[i+1:])
			if name != journalName {
				check(fmt.Sprint("cut at ", i), sound[:i])
			}
		}
		switch name {
		case journalName:
			check("a line lost", sound[end+1:])
		case topicsName:
			check("swapped", all["retweets/000002.parquet"])
		default:
			check("swapped", all["retweets/000002.parquet"])
			ok(t, os.Remove(path))
			if _, err := readAll(dir); !errors.Is(err, ErrDamaged) {
				t.Errorf("missing: got %v", err)
			}
		}
		ok(t, os.WriteFile(path, []byte(sound), 0o666))
	}
}

// FuzzJournal gives each line a right checksum, to get past that.
func FuzzJournal(f *testing.F) {
	var bodies string
	for line := range strings.Lines(files(f, fixtureV1)[journalName]) {
		bodies += line[linePrefixSize:]
	}
	f.Add([]byte(bodies))
	f.Fuzz(func(t *testing.T, bodies []byte) {
		var journal []byte
		for body := range bytes.SplitSeq(bytes.TrimSpace(bodies), []byte("\n")) {
			journal = append(append(append(journal, linePrefix(body)...), body...), '\n')
		}
		for _, text := range [][]byte{journal, bodies} {
			d := newDataset("")
			d.commit, d.compacted = 2, 2
			if d.replay(text) == nil {
				sound := int(d.journalSize)
				if _, err := rowsOf(d); err != nil || sound > len(text) {
					t.Errorf("%d of %d bytes were accepted, and then: %v", sound, len(text), err)
				}
			}
		}
	})
}

// FuzzFiles checks that a changed file is refused, or else reads as it did.
func FuzzFiles(f *testing.F) {
	dir := copyFixture(f, fixtureV1)
	sound := files(f, dir)
	want, err := readAll(dir)
	ok(f, err)
	names := []string{topicsName, "retweets/000001.parquet"}
	for i, name := range names {
		f.Add(uint8(i), []byte(sound[name]))
	}
	f.Fuzz(func(t *testing.T, which uint8, content []byte) {
		name := names[which%2]
		ok(t, os.WriteFile(filepath.Join(dir, name), content, 0o666))
		got, err := readAll(dir)
		ok(t, os.WriteFile(filepath.Join(dir, name), []byte(sound[name]), 0o666))
		if err == nil && !sameRows(got, want) || err != nil && !errors.Is(err, ErrDamaged) {
			t.Errorf("got %v, %v", got, err)
		}
	})
}
