package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
)

func zipOf(tb testing.TB, files map[string]string) string {
	tb.Helper()
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		w, err := z.Create(name)
		if err != nil {
			tb.Fatal(err)
		}
		_, _ = io.WriteString(w, files[name])
	}
	_ = z.Close()
	return b.String()
}

func filesOfZip(tb testing.TB, content string) map[string]string {
	tb.Helper()
	z, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	if err != nil {
		tb.Fatal(err)
	}
	files := map[string]string{}
	for _, f := range z.File {
		r, _ := f.Open()
		text, _ := io.ReadAll(r)
		files[f.Name] = string(text)
	}
	return files
}

type sheet struct {
	name     string
	rows     [][]any
	days1904 bool
}

func workbookOf(tb testing.TB, sheets ...sheet) string {
	tb.Helper()
	book := excelize.NewFile() // its first sheet stays empty
	defer book.Close()
	err := book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &sheets[0].days1904})
	for _, s := range sheets {
		_, sheetErr := book.NewSheet(s.name)
		err = errors.Join(err, sheetErr)
		for i := range s.rows {
			err = errors.Join(err, book.SetSheetRow(s.name, fmt.Sprint("A", i+1), &s.rows[i]))
		}
	}
	content, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		tb.Fatal(err)
	}
	return content.String()
}

func nthTable(n int) string {
	return "topic,retweet_id,original_id\n#Vote," + nthID(n) + "," + postID + "\n"
}

func TestFoldersAndZipsOfSeveralFiles(t *testing.T) {
	files := map[string]string{
		"a.csv":           nthTable(0),
		"b/c/d.csv.gz":    gzipped(nthTable(1)),
		"b/c/users.csv":   "name,followers\nann,3\n",
		"b/data_1.json":   `[{"id":"` + nthID(2) + `","referenced_tweets":[{"type":"retweeted","id":"` + postID + `"}]}]`,
		"b/users_1.json":  fill(`{"tweets":[{"id":"$OR","text":"#vote"}]}`),
		"b/one.zip":       zipOf(t, map[string]string{"e.csv": nthTable(3)}),
		"b/picture.png":   "\x89PNG\x00\x00\xff\xfe",
		"b/settings.json": `{"id":7,"theme":"dark"}`,
		"b/.hidden.csv":   nthTable(8),
		"z.xlsx": workbookOf(t, sheet{name: "a", rows: [][]any{
			{"topic", "retweet_id", "original_id"}, {"#Vote", nthID(4), postID},
		}}),
	}
	dir := t.TempDir()
	for name, content := range files {
		if err := os.MkdirAll(filepath.Join(dir, filepath.Dir(name)), 0o700); err != nil {
			t.Fatal(err)
		}
		write(t, dir, name, content)
	}
	_ = os.Symlink(dir, filepath.Join(dir, "b", "loop")) // where links can be made
	dataset, err := data.OpenWriter(filepath.Join(dir, "out"))
	if err != nil || dataset.Close() != nil {
		t.Fatal(err)
	}
	for _, path := range []string{dir, write(t, t.TempDir(), "all.zip", zipOf(t, files))} {
		r, err := readPaths(t, Options{}, path)
		if err != nil || r.delays() != "#Vote[1m0s 1m1s 1m2s 1m3s 1m4s]" && r.delays() != "#Vote[1m0s 1m2s 1m3s 1m1s 1m4s]" {
			t.Errorf("%s: %s, %v", path, r.delays(), err)
		}
		warnings := strings.Join(r.Warnings, "\n")
		for _, passedOver := range []string{"users.csv: no header row", "settings.json: the JSON", "picture.png"} {
			if !strings.Contains(warnings, passedOver) || len(r.Warnings) != 4 {
				t.Errorf("%s: %q does not mention %s", path, r.Warnings, passedOver)
			}
		}
	}
}

func TestABrokenFileInAZipStopsTheImport(t *testing.T) {
	content := zipOf(t, map[string]string{"a.csv": nthTable(0), "b/c.txt": nthTable(1) + "#Vote,oops,1\n"})
	if _, err := readText(t, Options{}, content); err == nil || !strings.Contains(err.Error(), "f/b/c.txt:3: ") {
		t.Error(err)
	}
}

func TestZippedFilesShareOneLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("unpacks 32 MiB")
	}
	files := map[string]string{}
	for i := range 3 {
		files[fmt.Sprint(i, ".json")] = "[" + strings.Repeat(" ", input.ExpansionGrace/2) + "]"
	}
	book := filesOfZip(t, workbookOf(t, sheet{name: "a"}))
	maps.Copy(book, files)
	for _, content := range []string{zipOf(t, files), zipOf(t, book)} {
		if _, err := readPaths(t, oneTopic, write(t, t.TempDir(), "f", content)); !errors.Is(err, input.ErrBomb) {
			t.Error(err)
		}
	}
}

func TestWorkbooks(t *testing.T) {
	posted := time.Date(2021, 1, 6, 18, 40, 40, 0, time.UTC)
	for _, days1904 := range []bool{false, true} {
		path := write(t, t.TempDir(), "f", workbookOf(t,
			sheet{name: "dates", days1904: days1904, rows: [][]any{
				{"My retweets"},
				{},
				{"text", "retweet_time", "original_time", "user_id", "note"},
				{"# a\t\"b\n#vote", posted.Add(time.Minute), posted, 4196983835},
				{"no retweet", posted},
			}},
			sheet{name: "notes", rows: [][]any{{"collected by", "on"}}},
			sheet{name: "IDs", rows: [][]any{
				{"retweet_id", "original_id", "topic"},
				{nthID(1), int64(1346889436626259968), "#Vote"},
				{nthID(2), "1.34688943662626E+18", "#Vote"},
			}},
			sheet{name: "trends", rows: [][]any{{"topic", "trend_time"}, {"#Vote", posted}}},
		))
		r, err := readPaths(t, Options{Trends: path}, path)
		if err != nil || r.delays() != "#Vote[1m0s 1m1s 1m2s]" || r.Read != 4 || len(r.Files) != 2 {
			t.Fatalf("%s, %+v, %v", r.delays(), r.Report, err)
		}
		first := r.rows[0]
		if first.OriginalTime != posted.UnixMilli() || first.UserID != "4196983835" || r.rows[1].OriginalID != postID ||
			!r.series[0].Topic.TrendTime.Equal(posted) {
			t.Errorf("%+v, %+v", r.rows, r.series[0].Topic)
		}
		if len(r.Warnings) != 2 || !strings.Contains(r.Warnings[0], "(first on row 3)") {
			t.Errorf("%q", r.Warnings)
		}
	}
}

func TestBadWorkbooks(t *testing.T) {
	book := workbookOf(t, sheet{name: "a", rows: [][]any{
		{"retweet_id", "original_id"}, {laterID, postID}, {}, {"oops", postID},
	}})
	cutShort := filesOfZip(t, book)
	const part = "xl/worksheets/sheet2.xml"
	cutShort[part], _, _ = strings.Cut(cutShort[part], `<row r="4"`)
	for content, want := range map[string]string{
		book:                            `f[a]:4: retweet_id: "oops" is not a post ID`,
		book[:len(book)/2]:              "cut off",
		zipOf(t, cutShort):              "bad workbook",
		workbookOf(t, sheet{name: "a"}): "the file is empty",
	} {
		_, err := readPaths(t, oneTopic, write(t, t.TempDir(), "f", content))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzWorkbook varies one part of a workbook, as changes to the packed file only fail its checksums.
func FuzzWorkbook(f *testing.F) {
	parts := filesOfZip(f, workbookOf(f, sheet{name: "a", rows: [][]any{
		{"retweet_id", "original_time"}, {laterID, oneTopic.TrendTime},
	}}))
	names := []string{"xl/worksheets/sheet2.xml", "xl/sharedStrings.xml", "xl/workbook.xml"}
	for i, name := range names {
		f.Add(uint8(i), parts[name])
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, which uint8, content string) {
		changed := maps.Clone(parts)
		changed[names[int(which)%len(names)]] = content
		_, err := readPaths(t, oneTopic, write(t, dir, "f", zipOf(t, changed)))
		checkLocated(t, err)
	})
}
