package archive

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/internal/postid/snowflake"
)

func TestOtherServicesIDsAreNoticed(t *testing.T) {
	ms := oneTopic.TrendTime.UnixMilli()
	for _, c := range []struct {
		service        string
		id             int64
		needsTrendTime bool // to be noticed
		looksLikeXsOwn bool
	}{
		{service: "X", id: snowflake.New(ms, 1), looksLikeXsOwn: true},
		{service: "Weibo", id: 4590000000000123},
		{service: "Mastodon", id: ms<<16 + 1},
		{service: "TikTok", id: ms/1000<<32 + 1},
		{service: "Discord", id: (ms-1420070400000)<<22 + 1, needsTrendTime: true},
	} {
		text := fmt.Sprintf("repost_id,original_id\n%d,%d\n", c.id+1<<30, c.id)
		for _, opts := range []Options{oneTopic, {Topic: "a"}} {
			want := "not X's IDs"
			if c.looksLikeXsOwn || c.needsTrendTime && opts.TrendTime.IsZero() {
				want = ""
			}
			if r, err := readText(t, opts, text); err != nil || !r.warnsOnlyOf(want) {
				t.Errorf("%s, trend time %v: %q, %v", c.service, opts.TrendTime, r.Warnings, err)
			}
		}
	}
	early := Options{Topic: "a", TrendTime: time.Date(2011, 1, 25, 0, 0, 0, 0, time.UTC)}
	id := snowflake.New(early.TrendTime.UnixMilli(), 1)
	if r, err := readText(t, early, fmt.Sprintf("id,original_id\n%d,%d\n", id+1, id)); err != nil || !r.warnsOnlyOf("") {
		t.Errorf("X in 2011: %q, %v", r.Warnings, err)
	}
}

func TestRowNumbersAreNotTakenForRepeats(t *testing.T) {
	part := func(prefix string, firstMinute int) string {
		text := ""
		for i := range 3 {
			text += fmt.Sprintf("%s%d,2021-01-06 19:%02d:07,$or\n", prefix, i, firstMinute+i)
		}
		return fill(text)
	}
	const header = "id,created_at,original_time\n"
	dir := t.TempDir()
	for _, prefix := range []string{"", "row"} {
		one, two := write(t, dir, "1", header+part(prefix, 0)), write(t, dir, "2", header+part(prefix, 10))
		joined := write(t, dir, "3", header+part(prefix, 0)+part(prefix, 10))
		for _, paths := range [][]string{{one, two}, {joined}} {
			if r, err := readPaths(t, oneTopic, paths...); err != nil || len(r.rows) != 6 || !r.warnsOnlyOf("row numbers") {
				t.Errorf("%v: %d rows, %q, %v", paths, len(r.rows), r.Warnings, err)
			}
		}
		if r, err := readPaths(t, oneTopic, one, one); err != nil || len(r.rows) != 3 || !r.warnsOnlyOf("") {
			t.Errorf("true repeats: %d rows, %q, %v", len(r.rows), r.Warnings, err)
		}
	}
}

func TestFloatIDsKeepTheirMillisecond(t *testing.T) {
	for name, spell := range map[string]func(float64) string{
		"shortest":    func(x float64) string { return strconv.FormatFloat(x, 'e', -1, 64) },
		"in full":     func(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) },
		"19 digits":   func(x float64) string { return strconv.FormatFloat(x, 'e', 18, 64) },
		"spreadsheet": func(x float64) string { return strconv.FormatFloat(x, 'E', 14, 64) },
	} {
		rng := rand.New(rand.NewPCG(5, 6))
		var text strings.Builder
		var want []int64
		for n := range 3000 {
			ms := 1.6e12 + rng.Int64N(9e9)
			fmt.Fprintf(&text, "%s,%s\n", nthID(n), spell(float64(snowflake.New(ms, rng.Int64()))))
			want = append(want, ms)
		}
		r, err := readText(t, oneTopic, "id,retweeted_id\n"+text.String())
		if err != nil || len(r.rows) != len(want) {
			t.Fatalf("%s: %+v, %v", name, r.Report, err)
		}
		for i, row := range r.rows {
			if off := row.OriginalTime - want[i]; off < -1 || off > 1 || row.OriginalID != "" {
				t.Fatalf("%s: %+v, want the time %d and no ID", name, row, want[i])
			}
		}
	}
}
