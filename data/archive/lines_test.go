package archive

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/postid/snowflake"
)

// nthID returns the ID of a retweet made n seconds after laterID.
func nthID(n int) string { return strconv.FormatInt(snowflake.New(1609958500344+1000*int64(n), 1), 10) }

// A shape is a table of three columns with the text in one of them.
type shape struct {
	separator string
	textAt    int
}

var shapes = []shape{{",", 0}, {",", 1}, {",", 2}, {"\t", 0}, {"\t", 1}, {"\t", 2}, {";", 1}}

func (s shape) line(id, originalID, text string) string {
	return strings.Join(slices.Insert([]string{id, originalID}, s.textAt, text), s.separator) + "\n"
}

func (s shape) header() string { return s.line("id", "retweeted_id", "text") }

// table writes so many retweets, with the texts as they are, and no quoting.
func (s shape) table(rows int, texts map[int]string) string {
	var b strings.Builder
	b.WriteString(s.header())
	for n := range rows {
		text, ok := texts[n]
		if !ok {
			text = "plain"
		}
		b.WriteString(s.line(nthID(n), postID, text))
	}
	return b.String()
}

func TestOddTextsLoseNoRow(t *testing.T) {
	const rows = 8
	for name, texts := range map[string]map[int]string{
		"opens, and closes later":   {2: `"so it`, 5: `ends"`},
		"first and last row":        {0: `"so it`, rows - 1: `ends"`},
		"next row":                  {3: `"so it`, 4: `ends"`},
		"never closes":              {2: `"so it`},
		"opens in the last row":     {rows - 1: `"so it`},
		"opens twice":               {1: `"one`, 4: `"two`},
		"text after the quote":      {2: `"so" he said`},
		"quotes inside":             {2: `a 5" disk`, 4: `a 3" one`},
		"only a quote":              {2: `"`, 6: `"`},
		"before a sound quoted one": {1: `"so it`, 5: `"sound"`},
		"hash":                      {0: "# one", 3: "#", 4: "## two", rows - 1: "# last"},
		"hash and quote":            {2: `# "one`, 4: `two"`},
		"sound, over lines":         {2: "\"a, b\nc, d\"", 4: "\"a\tb\nc\td\"", 5: "\"x\n1,2,3\n4\t5\t6\n# y\n\""},
	} {
		for _, s := range shapes {
			for _, lineEnd := range []string{"\n", "\r\n"} {
				content := strings.ReplaceAll(s.table(rows, texts), "\n", lineEnd)
				r, err := readText(t, oneTopic, content)
				sound := strings.HasPrefix(name, "sound")
				if err != nil || r.Read != rows || len(r.rows) != rows || sound && len(r.Warnings) > 0 {
					t.Errorf("%s: %+v, %v\n%s", name, r.Report, err, content)
				}
			}
		}
	}
}

func TestAStrayQuoteInALargeFile(t *testing.T) {
	if testing.Short() {
		t.Skip("reads past the limit of a row")
	}
	const rows = 300
	texts := map[int]string{1: `"so it`}
	for n := 2; n < rows; n++ {
		texts[n] = strings.Repeat("long ", 4000)
	}
	for _, s := range []shape{{",", 2}, {"\t", 1}} {
		r, err := readText(t, oneTopic, s.table(rows, texts))
		if err != nil || r.Kept != rows || !r.warnsOnlyOf("stray quote mark") {
			t.Errorf("%+v: %+v, %v", s, r.Report, err)
		}
	}
}

func TestEachLineHasItsTrueReason(t *testing.T) {
	const header, row = "id,text,retweeted_id\n", "$RT,a,$OR\n"
	const event = `{"did":"did:example:b","time_us":1,"commit":{"operation":"delete","collection":"app.bsky.feed.repost"}}`
	const post = `{"id_str":"$RT","retweeted_status":{"id_str":"$OR"}}` + "\n"
	for content, want := range map[string]finding{
		header + row + "# a remark\n":                   comment,
		header + row + "# " + row:                       comment,
		header + row + header:                           headerAgain,
		row + header + row:                              aboveHeader,
		header + row + "$OR,a,\n":                       notARetweet,
		header + row + "$OR,RT @a: b,\n":                noOriginal,
		header + row + "$OR,the line breaks\n":          shortRow,
		"id,retweeted_id,is_retweet\n$RT,$OR,\n1,,TRUE": noOriginal,
		post + `{"id_str":"1","full_text":"RT @a: b"}`:  noOriginal,
		post + `{"limit":{"track":5}}`:                  notAPost,
		post + event:                                    deletion,
	} {
		r, err := readText(t, oneTopic, content)
		if err != nil || r.Kept != 1 || !slices.Equal(r.Dropped, []Drop{{Reason: wording[want].reason, Count: 1}}) {
			t.Errorf("%+v, %v; want %q for\n%s", r.Report, err, wording[want].reason, content)
		}
	}
}

func TestSkipBad(t *testing.T) {
	const header, row = "id,text,retweeted_id\n", "$RT,a,$OR\n"
	const post = `{"id_str":"$RT","retweeted_status":{"id_str":"$OR"}}`
	const indented = "  {\n    \"id_str\": \"$RT\",\n    \"retweeted_status\": {\n      \"id_str\": \"$OR\"\n    }\n  }"
	lines := func(parts ...string) string { return strings.Join(parts, "\n") + "\n" }
	for _, c := range []struct {
		content string
		line    int // of the one broken record, beside two sound ones
	}{
		{header + row + "$RT,a,b,$OR\n" + row, 3},
		{header + row + "oops,a,$OR\n" + row, 3},
		{header + row + "\"oops\" a,b\n" + row, 3},
		{header + "\x00\x00\x00$RT,a,$OR\n" + row + row, 2},
		{header + row + row + "$RT,a,13468894366262", 4},
		{header + row + row + "$RT,\"cut off", 4},
		{header + row + "$RT,\"a,b,$OR\n" + nthID(1) + ",b,$OR\n" + "# c\",$OR\n", 3},
		{header + row + "$RT,\"a,b,$OR\n" + nthID(1) + ",c\",$OR\n", 3},
		{header + row + strings.Repeat("a", 5<<20) + "\n" + row, 3},
		{lines(post, post[:20], post), 2},
		{lines(post, `{"id_str":"1","user":`, post), 2},
		{lines(post, "Traceback (most recent call last):", `  File "a.py"`, post), 2},
		{lines(post, `{"id":tru}`, post), 2},
		{lines(post, post[:20]+post, post), 2},
		{lines(post, `{"id_str":"$RT","created_at":"soon","retweeted_status":{"id_str":"$OR"}}`, post), 2},
		{lines(post, post) + post[:30], 3},
		{"[" + post + `,{"id":tru},` + post + "]", 1},
		{"[" + post + "," + post + "," + post[:30], 1},
		{lines("[", indented+",", strings.Replace(indented, `RT",`, `RT,`, 1)+",", indented, "]"), 9},
	} {
		_, err := readText(t, oneTopic, c.content)
		if err == nil || !strings.Contains(err.Error(), fmt.Sprintf("f:%d: ", c.line)) {
			t.Errorf("got %v, want line %d of\n%.300s", err, c.line, c.content)
		}
		opts := oneTopic
		opts.SkipBad = true
		r, err := readText(t, opts, c.content)
		if err != nil || r.Kept != 2 || r.dropped()["broken"] != 1 || !r.warnsOnlyOf("skipped as broken") {
			t.Errorf("%+v, %v from\n%.300s", r.Report, err, c.content)
		}
	}
}

func TestWhatSkipBadDoesNotSkip(t *testing.T) {
	const post = `{"id_str":"$RT","retweeted_status":{"id_str":"$OR"}}`
	opts := oneTopic
	opts.SkipBad = true
	for _, content := range []string{
		"retweet_time,original_time\n$rt,$or\n03/04/2024 10:00,$or\n", // an option is needed
		"[" + post + `,{"id":"1,"a":2},` + post + "," + post + "]",    // the end of the record is unknown
	} {
		if r, err := readText(t, opts, content); err == nil {
			t.Errorf("%+v from\n%s", r.Report, content)
		}
	}
	if r, err := readText(t, opts, post[9:]+"\n"+post+"\n"); err != nil || r.Read != 2 || r.Kept != 1 {
		t.Errorf("a broken first line: %+v, %v", r.Report, err)
	}
}

// A lineKind makes the nth record of a file, and says why it must be dropped, if it must.
type lineKind struct {
	reason string
	write  func(n int) string
}

func tableLineKinds(s shape) []lineKind {
	withText := func(text string) lineKind {
		return lineKind{write: func(n int) string { return s.line(nthID(n), postID, text) }}
	}
	fixed := func(f finding, line string) lineKind {
		return lineKind{reason: wording[f].reason, write: func(int) string { return line }}
	}
	return []lineKind{
		withText("plain"), withText("# hash"), withText(`"opens`), withText(`closes"`), withText(`"quoted"`),
		fixed(notARetweet, s.line(postID, "", "plain")),
		fixed(noTime, s.line(laterID, "12", "plain")),
		fixed(broken, s.line(laterID, "oops", "plain")),
		fixed(comment, "# a remark\n"),
		fixed(headerAgain, s.header()),
	}
}

func jsonLineKinds() []lineKind {
	post := func(n int) string {
		return `{"id_str":"` + nthID(n) + `","retweeted_status":{"id_str":"` + postID + `"}}`
	}
	cut := func(n int) string { return post(n)[:1+n*7%(len(post(n))-1)] + "\n" }
	return []lineKind{
		{write: func(n int) string { return post(n) + "\n" }},
		{reason: "broken", write: cut},
		{reason: "broken", write: func(int) string { return "an error was logged\n" }},
		{reason: "not a retweet", write: func(int) string { return `{"id_str":"1","text":"{\"a"}` + "\n" }},
		{reason: "not a post", write: func(int) string { return `{"delete":{}}` + "\n" }},
	}
}

// Whatever lines a file is made of, each is kept or counted under its reason.
func TestEveryLineIsAccountedFor(t *testing.T) {
	opts := oneTopic
	opts.SkipBad = true
	dir := t.TempDir()
	rng := rand.New(rand.NewPCG(11, 12))
	for range 200 {
		content, kinds := "", jsonLineKinds()
		if i := rng.IntN(len(shapes) + 2); i < len(shapes) {
			content, kinds = shapes[i].header(), tableLineKinds(shapes[i])
		}
		choices := []int{0} // a sound record comes first
		for range rng.IntN(30) {
			choices = append(choices, rng.IntN(len(kinds)))
		}
		var wantIDs, gotIDs []string
		wantDropped := map[string]int{}
		for n, choice := range choices {
			content += kinds[choice].write(n)
			if reason := kinds[choice].reason; reason != "" {
				wantDropped[reason]++
			} else {
				wantIDs = append(wantIDs, nthID(n))
			}
			if rng.IntN(10) == 0 {
				content += "\n"
			}
		}
		r, err := readPaths(t, opts, write(t, dir, "f", content))
		for _, row := range r.rows {
			gotIDs = append(gotIDs, row.ID)
		}
		if err != nil || r.Read != len(choices) || !slices.Equal(gotIDs, wantIDs) || !maps.Equal(r.dropped(), wantDropped) {
			t.Fatalf("%+v, %v; want %d kept and %v from\n%s", r.Report, err, len(wantIDs), wantDropped, content)
		}
	}
}
