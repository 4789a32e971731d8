package archive

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/data"
)

func TestTopicsWithNoTrendTime(t *testing.T) {
	withTexts := func(texts ...string) string {
		content := "id,retweeted_id,text\n"
		for _, text := range texts {
			content += "$RT,$OR," + text + "\n"
		}
		return content
	}
	const byColumn = "topic,retweet_id,original_id\nb,$RT,$OR\nA,$RT,$OR\na,1346889688284499970,$OR\n,$RT,$OR\nc,$RT,7\n"
	for _, c := range []struct {
		topic, content, want, warning string
	}{
		{content: byColumn, want: "b[1m0s] A[1m0s 1m0s]", warning: "cell is empty"},
		{topic: "a", content: byColumn, want: "a[1m0s 1m0s]", warning: "topic is another"},
		{content: "topic,retweet_id,original_id\ncafe\u0301,$RT,$OR\n", want: "caf\u00e9[1m0s]"},
		{topic: "mine", content: withTexts("#a"), want: "mine[1m0s]"},
		{content: withTexts("#b #Vote", "#vote #vote", "none"), want: "#Vote[1m0s]", warning: "on 2 of the first 3"},
		{content: withTexts("#a", "#b", "#c"), want: "my tweets[1m0s]", warning: "after the archive"},
		{content: "retweet_id,original_id\n$RT,$OR\n", want: "my tweets[1m0s]", warning: "after the archive"},
	} {
		path := write(t, t.TempDir(), "my tweets.csv.gz", fill(c.content))
		r, err := readAsGiven(t, Options{Topic: c.topic}, path)
		if err != nil || r.delays() != c.want || !strings.Contains(strings.Join(r.Warnings, ""), c.warning) {
			t.Errorf("got %s, %q, %v; want %s", r.delays(), r.Warnings, err, c.want)
		}
		for _, s := range r.series {
			if s.Topic.HasTrendTime() || len(s.Time) == 0 {
				t.Errorf("%s: %+v", c.want, s.Topic)
			}
		}
	}
}

func TestEscapedCharactersMatch(t *testing.T) {
	trends := write(t, t.TempDir(), "t", "topic,trend_time\n#투표,"+postTime+"\n<U+0001F600>,"+postTime+"\n")
	for cell, want := range map[string]string{
		"text,#<U+D22C><U+D45C>":             "#투표",
		`text,#\ud22c\ud45c`:                 "#투표",
		`text,b'#\xed\x88\xac\xed\x91\x9c'`:  "#투표",
		"hashtags,a <U+D22C><U+D45C>":        "#투표",
		"topic,#<U+D22C><U+D45C>":            "#투표",
		`text,a \ud83d\ude00`:                "😀",
		`text,a \U0001f600 <U+FFFFFFFF>\xff`: "😀",
	} {
		header, text, _ := strings.Cut(cell, ",")
		r, err := readText(t, Options{Trends: trends}, "id,original_id,"+header+"\n$RT,$OR,"+text+"\n")
		if err != nil || r.delays() != want+"[1m0s]" {
			t.Errorf("%s: %s, %v", cell, r.delays(), err)
		}
	}
}

func TestReportGivesDatesAndHashtags(t *testing.T) {
	dir := t.TempDir()
	s := shape{",", 2}
	one := write(t, dir, "1", s.table(5, map[int]string{0: "#B #a", 1: "#b #b", 2: "#A #c", 3: "#b"}))
	two := write(t, dir, "2", s.header()+s.line(nthID(-9), postID, "#c")+s.line(nthID(99), "", "#c"))
	r, err := readPaths(t, Options{Topic: "a", CountHashtags: true}, one, two)
	want := []Hashtag{{Name: "#B", Retweets: 3}, {Name: "#a", Retweets: 2}, {Name: "#c", Retweets: 2}}
	dates := r.First.Format(time.TimeOnly) + " " + r.Last.Format(time.TimeOnly)
	if err != nil || !slices.Equal(r.Hashtags, want) || dates != "18:41:31 18:41:44" {
		t.Errorf("%+v, %v", r.Report, err)
	}
}

func TestHashtagCountsStayBounded(t *testing.T) {
	if testing.Short() {
		t.Skip("fills the summary three times")
	}
	var counts hashtagCounts
	const uses = 3 * maxHashtags
	for i := range uses {
		if i%100 == 0 {
			counts.add([]string{"often"})
		}
		counts.add([]string{fmt.Sprint("once", i)})
	}
	top, exact := counts.top(1)[0], uses/100+1
	if len(counts.byKey) > maxHashtags || top.Name != "#often" || top.Retweets > exact || top.Retweets < exact-3 {
		t.Errorf("%+v among %d", top, len(counts.byKey))
	}
}

func TestAmend(t *testing.T) {
	stored := []data.Topic{
		{Name: "#vote", Source: data.SourceImport, Synthetic: true},
		{Name: "other", Source: data.SourceImport},
		{Name: "crawled", Source: "x"},
	}
	gaps := []data.Interval{{Start: oneTopic.TrendTime, End: oneTopic.TrendTime.Add(time.Hour)}}
	for _, c := range []struct {
		opts Options
		want string
	}{
		{oneTopic, "#vote synthetic=true trend=true gaps=0;"},
		{Options{Gaps: gaps}, "#vote synthetic=true trend=false gaps=1;other synthetic=false trend=false gaps=1;"},
		{Options{Topic: "OTHER", Gaps: gaps}, "other synthetic=false trend=false gaps=1;"},
		{Options{Trends: write(t, t.TempDir(), "t", trendsTable)},
			`#vote synthetic=true trend=true gaps=0;the dataset has no imported topic called "Café Society"`},
		{Options{Topic: "crawled", Gaps: gaps},
			`the dataset has no imported topic called "crawled"; it has "#vote", "other"`},
	} {
		var batch data.Batch
		report, err := Amend(&batch, stored, c.opts)
		got := ""
		for _, t := range batch.Topics() {
			got += fmt.Sprintf("%s synthetic=%v trend=%v gaps=%d;", t.Name, t.Synthetic, t.HasTrendTime(), len(t.Gaps))
		}
		got += strings.Join(report.Warnings, "")
		if err != nil {
			got += err.Error()
		}
		if got != c.want {
			t.Errorf("got %s\nwant %s", got, c.want)
		}
	}
}
