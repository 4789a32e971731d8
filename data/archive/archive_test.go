package archive

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/input"
)

// Two IDs whose times are published, and one made from the second.
const (
	oldID   = "818112978033713152"  // 2017-01-08T15:11:48.424Z
	postID  = "1346889436626259968" // 2021-01-06T18:40:40.344Z
	laterID = "1346889688284499969" // a minute after that

	postTime  = "2021-01-06T18:40:40.000Z"
	laterTime = "2021-01-06T18:41:40.000Z"

	trendsTable = "topic,trend_time\n#Vote,2021-01-06T18:00:00Z\nCafé Society,2021-01-06T19:00:00Z\n"
)

var (
	oneTopic = Options{Topic: "#Vote", TrendTime: time.Date(2021, 1, 6, 18, 0, 0, 0, time.UTC)}
	fill     = strings.NewReplacer("$RT", laterID, "$OR", postID, "$rt", laterTime, "$or", postTime,
		"$v1rt", "Wed Jan 06 18:41:40 +0000 2021", "$v1or", "Wed Jan 06 18:40:40 +0000 2021").Replace
)

func write(tb testing.TB, dir, name, content string) string {
	tb.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func gzipped(content string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = z.Write([]byte(content))
	_ = z.Close()
	return b.String()
}

type result struct {
	Report
	series []data.Series
	rows   []data.Retweet // of all the topics
}

// warnsOnlyOf reports whether there is one warning, with that text, or none for "".
func (r result) warnsOnlyOf(text string) bool {
	if text == "" {
		return len(r.Warnings) == 0
	}
	return len(r.Warnings) == 1 && strings.Contains(r.Warnings[0], text)
}

func (r result) dropped() map[string]int {
	byReason := map[string]int{}
	for _, d := range r.Dropped {
		byReason[d.Reason] = d.Count
	}
	return byReason
}

// delays lists each topic that has retweets, with their delays.
func (r result) delays() string {
	var parts []string
	for _, s := range r.series {
		var delays []time.Duration
		for i := range s.Time {
			delays = append(delays, time.Duration(s.Time[i]-s.OriginalTime[i])*time.Millisecond)
		}
		if delays != nil {
			parts = append(parts, fmt.Sprint(s.Topic.Name, delays))
		}
	}
	return strings.Join(parts, " ")
}

// readPaths reads files, against trendsTable unless opts names other topics.
func readPaths(t *testing.T, opts Options, paths ...string) (result, error) {
	t.Helper()
	if opts.Topic == "" && opts.Trends == "" {
		opts.Trends = write(t, t.TempDir(), "trends.csv", trendsTable)
	}
	return readAsGiven(t, opts, paths...)
}

// readAsGiven reads files, and checks that the report adds up.
func readAsGiven(t *testing.T, opts Options, paths ...string) (result, error) {
	t.Helper()
	var batch data.Batch
	defer batch.Close()
	report, err := Read(t.Context(), &batch, paths, opts)
	r, total := result{Report: report}, report.Kept
	for _, d := range report.Dropped {
		total += d.Count
	}
	if total != report.Read {
		t.Errorf("the report does not add up: %+v", report)
	}
	if err != nil {
		return r, err
	}
	for i := range batch.Topics() {
		s, seriesErr := batch.Series(t.Context(), i)
		rows, rowsErr := batch.Retweets(t.Context(), i)
		if err := errors.Join(seriesErr, rowsErr); err != nil {
			t.Fatal(err)
		}
		r.series, r.rows = append(r.series, s), append(r.rows, rows...)
	}
	return r, nil
}

func readText(t *testing.T, opts Options, content string) (result, error) {
	t.Helper()
	return readPaths(t, opts, write(t, t.TempDir(), "f", fill(content)))
}

// A sample is a file that holds one retweet about #Vote, beside other records.
type sample struct {
	format  string
	read    int
	content string
}

// samples returns a file in each format.
func samples(tb testing.TB) []sample {
	tb.Helper()
	files, err := txtar.ParseFile(filepath.Join("testdata", "formats.txtar"))
	if err != nil {
		tb.Fatal(err)
	}
	var all []sample
	for _, f := range files.Files {
		format, records, _ := strings.Cut(f.Name, ": ")
		read, err := strconv.Atoi(records)
		if err != nil {
			tb.Fatal(err)
		}
		content := strings.ReplaceAll(string(f.Data), "\r\n", "\n") // as a checkout on Windows may have them
		all = append(all, sample{format: format, read: read, content: fill(content)})
	}
	return all
}

func TestFormats(t *testing.T) {
	for _, c := range samples(t) {
		for _, content := range []string{
			c.content,
			strings.TrimSuffix(c.content, "\n"),
			gzipped("\ufeff" + strings.ReplaceAll(c.content, "\n", "\r\n")),
		} {
			r, err := readPaths(t, Options{}, write(t, t.TempDir(), "f", content))
			if err != nil || r.delays() != "#Vote[1m0s]" || r.Read != c.read || r.Kept != 1 || r.Files[0].Format != c.format {
				t.Errorf("%s: %s, %+v, %v\n%s", c.format, r.delays(), r.Report, err, c.content)
			}
		}
	}
}

func TestFolderOfAcademictwitteR(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "data_1.json", fill(`[{"id":"$RT","text":"RT @a: cut sho…",
		"referenced_tweets":[{"type":"retweeted","id":"$OR"}]}]`))
	write(t, dir, "users_1.json", fill(`{"users":[],"tweets":[{"id":"$OR","text":"cut short: CAFÉ society"}]}`))
	write(t, dir, "query", "café")
	r, err := readPaths(t, Options{Trends: write(t, dir, "trends.csv", trendsTable)}, dir)
	if err != nil || r.delays() != "Café Society[1m0s]" || len(r.Files) != 1 || r.Files[0].Format != "academictwitteR" {
		t.Errorf("%s, %+v, %v", r.delays(), r.Report, err)
	}
}

func TestBadFiles(t *testing.T) {
	const header = "topic,retweet_id,original_id\n#Vote,$RT,$OR\n"
	const post = `{"id":"$RT","referenced_tweets":[{"type":"retweeted","id":"$OR"}]}` + "\n"
	for content, want := range map[string]string{
		"":                                        "f: the file is empty",
		"1 2\n2 3\n":                              "a table needs retweet_id or retweet_time",
		"topic,retweet_id\n#Vote,$RT\n":           "no column gives the ID or the time of the original post",
		"retweet_id,original_id\n$RT,$OR\n":       "no topic column",
		"id,sourcetweet_id,text\n$RT,$OR,a\n":     "also holds quoted posts",
		header + "#Vote,oops,$OR\n":               `f:3: retweet_id: "oops" is not a post ID`,
		header + "#Vote,$RT\n":                    "f:3: the row has too few cells",
		header + "#Vote,$RT,$OR,1\n":              "f:3: the row has 4 cells",
		header + "#Vote,$RT,13468894366262599":    "f:3: the file is cut off",
		header + "#Vote,99999999999999999999,$OR": "is not a post ID",

		"topic,retweet_time,original_time\n#Vote,soon,$or\n":             `f:2: retweet_time: "soon" is not a time`,
		"topic,retweet_time,original_time\n#Vote,03/04/2024 10:00,$or\n": "Options.DateOrder",
		"topic,retweet_id,original_id\n#Else,$RT,$OR\n":                  `no trend time (first on line 2: "#Else")`,

		post + `{"id":"1","text":"a` + "\n" + post:  "f:2: the line ends inside a JSON string",
		post + `{"id":"1"` + "\n" + post:            "f:2: the JSON object that starts here runs into the next",
		post + `{"id":}`:                            "f:2: bad JSON",
		post + `{"id":"1",`:                         "f:2: the file is cut off",
		post + "Traceback\n":                        `f:2: expected a JSON object, not "Traceback"`,
		"[" + post:                                  "its JSON array never closes",
		post:                                        "set Options.Topic and Options.TrendTime instead",
		`{"name":"a"}`:                              "no posts in a known form",
		strings.Repeat(`{"a":`, 200):                "nesting is too large (over 100 levels)",
		strings.Repeat("[", 5000):                   "nesting is too large",
		`{"a":[` + strings.Repeat("0,", 2<<20):      "over 1048576 values",
		"PAR1 and then nothing":                     "cut off",
		"PAR1 and then nothing\x04\x00\x00\x00PAR1": "damaged",
	} {
		if _, err := readText(t, Options{}, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %q", content, err, want)
		}
	}
	packed := gzipped(fill(header))
	if _, err := readText(t, Options{}, packed[:len(packed)-3]); !errors.Is(err, input.ErrCutOff) {
		t.Errorf("cut-off gzip: %v", err)
	}
}

func TestHugeObject(t *testing.T) {
	if testing.Short() {
		t.Skip("fills 64 MiB")
	}
	text := strings.NewReader(`{"a":"` + strings.Repeat("a", maxObjectSize))
	if _, _, err := newJSONStream("f", text).next(); !errors.Is(err, input.ErrTooLarge) {
		t.Error(err)
	}
}

func TestTrendsTable(t *testing.T) {
	dir := t.TempDir()
	path := write(t, dir, "t", "Trends\nTopic;Trend Time\n#a;25/03/2024 10:00\n#A;25/03/2024 09:00\nb;03/04/2024\n")
	topics, warnings, err := Topics(Options{Trends: path, Timezone: "Europe/Paris"})
	if err != nil || len(topics) != 2 || len(warnings) != 2 {
		t.Fatal(topics, warnings, err)
	}
	got := fmt.Sprint(topics[0].TrendTime, topics[1].TrendTime)
	if got != "2024-03-25 08:00:00 +0000 UTC 2024-04-02 22:00:00 +0000 UTC" ||
		!strings.Contains(warnings[0], "earliest") || !strings.Contains(warnings[1], "midnight") {
		t.Error(got, warnings)
	}
	empty := write(t, dir, "empty", "topic,trend_time\n")
	for _, opts := range []Options{{}, {Topic: "a"}, {Trends: path, Topic: "a"}, {Trends: empty}} {
		if _, _, err := Topics(opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts, calls := oneTopic, 0
	opts.Progress = func(string, int64, int64) { calls++; cancel() }
	path := write(t, t.TempDir(), "f", "retweet_id,original_id\n"+strings.Repeat(fill("$RT,$OR\n"), 5*blockSize))
	var batch data.Batch
	defer batch.Close()
	if _, err := Read(ctx, &batch, []string{path}, opts); !errors.Is(err, context.Canceled) || calls != 1 {
		t.Error(calls, err)
	}
}

// checkLocated fails the test for an error that names no file.
func checkLocated(t *testing.T, err error) {
	t.Helper()
	if _, located := errors.AsType[*input.Error](err); err != nil && !located && !errors.Is(err, ErrNoRetweets) {
		t.Error(err)
	}
}

func FuzzRead(f *testing.F) {
	for i, c := range samples(f) {
		f.Add(c.content, uint8(i))
	}
	f.Add(shape{",", 1}.table(3, map[int]string{0: `"a`, 1: "# b", 2: `c"`}), uint8(1))
	f.Add(zipOf(f, map[string]string{"a.csv": nthTable(0), "b": "b"}), uint8(0))
	dir := f.TempDir()
	trends := write(f, dir, "trends", trendsTable)
	f.Fuzz(func(t *testing.T, content string, choices uint8) {
		opts := Options{SkipBad: choices&1 != 0, CountHashtags: true}
		if choices&2 != 0 {
			opts.Trends = trends
		}
		if choices&4 != 0 {
			opts.Columns = map[string]string{"user_id": "id", "topic": ""}
		}
		_, err := readAsGiven(t, opts, write(t, dir, "f", content))
		checkLocated(t, err)
	})
}
