package archive

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

func linksOf(r data.Retweet) string {
	return fmt.Sprint(cmp.Or(r.UserID, "-"), " ", cmp.Or(r.AuthorID, "-"), " ", cmp.Or(r.ParentID, "-"))
}

func TestEachFormatGivesItsUsers(t *testing.T) {
	files, err := txtar.ParseFile(filepath.Join("testdata", "users.txtar"))
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range files.Files {
		words := strings.Fields(f.Name)
		want, warning := strings.Join(words[:3], " "), strings.Join(words[3:], " ")
		r, err := readText(t, Options{Topic: "a"}, string(f.Data))
		if err != nil || len(r.rows) != 1 || linksOf(r.rows[0]) != want || !r.warnsOnlyOf(warning) {
			t.Errorf("want %s, got %+v, %q, %v from\n%s", f.Name, r.rows, r.Warnings, err, f.Data)
			continue
		}
		hidden, err := readText(t, Options{Topic: "a", NoUsers: true}, string(f.Data))
		if err != nil || linksOf(hidden.rows[0]) != "- - -" || strings.Contains(fmt.Sprint(hidden.rows), "did:") ||
			hidden.delays() != r.delays() || len(hidden.Warnings) > 0 {
			t.Errorf("NoUsers kept %+v, %q, %v from\n%s", hidden.rows, hidden.Warnings, err, f.Data)
		}
	}
}

func TestAnAuthorColumnThatHoldsRetweeters(t *testing.T) {
	const text = "retweet_id,original_id,author_id\n$RT,$OR,11\n1346889688284499970,$OR,12\n"
	r, err := readText(t, oneTopic, text)
	if err != nil || !r.warnsOnlyOf("another author") {
		t.Errorf("%q, %v", r.Warnings, err)
	}
	r, err = readText(t, withColumns("user_id=author_id"), text)
	if err != nil || !r.warnsOnlyOf("") || linksOf(r.rows[1]) != "12 - -" {
		t.Errorf("%+v, %q, %v", r.rows, r.Warnings, err)
	}
}

func TestRealCascadesKeepTheirUsers(t *testing.T) {
	for file, want := range map[string][2]int{"douban.csv.gz": {3485, 80470}, "pheme.csv.gz": {3, 36171}} {
		r, err := readAsGiven(t, Options{}, testenv.Data(t, "cascades", file))
		if err != nil || len(r.series) != want[0] || len(r.rows) != want[1] || len(r.Warnings) > 0 {
			t.Fatalf("%s: %+v, %v", file, r.Report, err)
		}
		for _, row := range r.rows {
			if row.UserID == "" || row.AuthorID == "" {
				t.Fatalf("%s: %+v", file, row)
			}
		}
	}
}
