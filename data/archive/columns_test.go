package archive

import (
	"strings"
	"testing"
)

// withColumns returns oneTopic with columns stated as NAME=HEADER.
func withColumns(columns ...string) Options {
	opts := oneTopic
	opts.Columns = map[string]string{}
	for _, column := range columns {
		name, header, _ := strings.Cut(column, "=")
		opts.Columns[name] = header
	}
	return opts
}

func TestStatedColumnsHoldInEveryFormat(t *testing.T) {
	type account struct {
		Handle string `parquet:"handle"`
	}
	type share struct {
		ID     int     `parquet:"id"`
		Shared string  `parquet:"Shared at"`
		Posted string  `parquet:"发布"`
		By     account `parquet:"by"`
		Topic  string  `parquet:"topic"`
	}
	forms := map[string]string{
		"text":    fill("A title\nid;Shared at;发布;by.handle;topic\n1;$rt;$or;bob;7\n"),
		"JSON":    fill(`{"id":1,"Shared at":"$rt","发布":"$or","by":{"handle":"bob"},"topic":7}`),
		"Parquet": parquetOf(t, share{ID: 1, Shared: laterTime, Posted: postTime, By: account{"bob"}, Topic: "7"}),
		"Excel": workbookOf(t, sheet{name: "a", rows: [][]any{
			{"id", "Shared at", "发布", "by.handle", "topic"}, {1, laterTime, postTime, "bob", 7},
		}}),
	}
	for form, content := range forms {
		path := write(t, t.TempDir(), "f", content)
		opts := withColumns("retweet_time=shared_at", "original_time=发布", "user_id=by.handle", "topic=", "retweet_id=")
		r, err := readPaths(t, opts, path)
		if err != nil || r.delays() != "#Vote[1m0s]" || r.rows[0].UserID != "bob" || r.rows[0].ID != "" {
			t.Errorf("%s: %+v, %v", form, r.rows, err)
		}
		for _, opts := range []Options{oneTopic, withColumns("retweet_time=Shared", "original_time=发布")} {
			_, err := readPaths(t, opts, path)
			if err == nil || !strings.Contains(err.Error(), `found are "id", "Shared at", "发布", "by.handle", "topic"`) {
				t.Errorf("%s, with %v: %v", form, opts.Columns, err)
			}
		}
	}
}

func TestStatedColumns(t *testing.T) {
	const post = `{"id_str":"$RT","created_at":"Wed Jan 06 06:41:40 +0000 2021","user":{"id":11,"screen_name":"bob"},` +
		`"retweeted_status":{"id_str":"$OR","user":{"id":22,"screen_name":"ann"}}}`
	for _, c := range []struct {
		columns, content, links string
	}{
		{"retweet_time= original_time=", "retweet_id,original_id,retweet_time,original_time\n" +
			"$RT,$OR,2021-01-06 06:41:40,soon\n", "- - -"},
		{"retweet_time= user_id=", post, "- 22 -"},
		{"retweet_time= user_id=user.screen_name author_id=retweeted_status.user.screen_name", post, "bob ann -"},
		{"retweet_id=id original_id=retweet_id", "id,retweet_id\n$RT,$OR\n", "- - -"},
		{"retweet_id=original_id original_id=retweet_id", "original_id,retweet_id\n$RT,$OR\n", "- - -"},
		{"retweet_id=ID", "id,ID,original_id\n1,$RT,$OR\n", "- - -"},
		{"type=", "id,sourcetweet_id\n$RT,$OR\n", "- - -"},
		{"user_id=author.username", "id,referenced_tweets.retweeted.id,author_id,author.username\n$RT,$OR,11,bob\n",
			"bob - -"},
	} {
		r, err := readText(t, withColumns(strings.Fields(c.columns)...), c.content)
		if err != nil || r.delays() != "#Vote[1m0s]" || linksOf(r.rows[0]) != c.links || len(r.Warnings) > 0 {
			t.Errorf("%s: %+v, %q, %v", c.columns, r.rows, r.Warnings, err)
		}
	}
}

func TestColumnsThatCannotBeTold(t *testing.T) {
	for _, c := range []struct{ columns, content, want string }{
		{"", "My export\nwhen\twhat\n1\t2\n", `found are "when", "what"`},
		{"", "id,retweet_id\n$RT,$OR\n", `original post (the columns found are "id", "retweet_id")`},
		{"", "retweet_id,original_id,Original ID\n$RT,$OR,$OR\n", "two columns are called"},
		{"", "retweet_id,original_id" + strings.Repeat(",a", 20_000) + "\n", "f:1: the row is too large (over 16384"},
		{"", `{"id":1,"text":"a","rt_of":2}`, `the columns found are "id", "text", "rt_of"`},
		{"", "// a remark\n" + `[{"id":1}]`, "f:1: expected a JSON object"},
		{"user=a", "", `"user" is not the name of a column; the names are retweet_id,`},
		{"text=a original_text=b", "", "names text twice"},
		{"user_id=who", `{"retweet_id":$RT,"original_id":$OR}`, `no column is called "who"`},
	} {
		_, err := readText(t, withColumns(strings.Fields(c.columns)...), c.content)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %.300v, want %q", c.content, err, c.want)
		}
	}
}

func TestAHeaderInUTCOverridesTheZone(t *testing.T) {
	opts := oneTopic
	opts.Timezone = "Asia/Tokyo"
	r, err := readText(t, opts, "Imported ID,Retweet ID,Tweet Date (UTC)\n$RT,$OR,2021-01-06 18:41:40\n")
	if err != nil || len(r.Warnings) > 0 {
		t.Error(r.Warnings, err)
	}
}
