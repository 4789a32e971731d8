package sharing

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/tapdip/tapdip/data"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/handle"
)

// count returns the graph of topics, and its file.
func count(t *testing.T, topics ...[]data.Retweet) (*Graph, string) {
	t.Helper()
	var batch data.Batch
	defer batch.Close()
	for i, rows := range topics {
		name := string(rune('A' + i))
		if err := batch.SetTopic(data.Topic{Name: name}); err != nil {
			t.Fatal(err)
		}
		for _, r := range rows {
			if err := batch.Add(name, r); err != nil {
				t.Fatal(err)
			}
		}
	}
	g, err := Count(t.Context(), &batch)
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := g.Write(&file); err != nil {
		t.Fatal(err)
	}
	return g, file.String()
}

func TestEachRetweetIsAnArcOrSkipped(t *testing.T) {
	first := []data.Retweet{
		{ID: "r2", UserID: "3", AuthorID: "1", ParentID: "r1"}, // its parent comes later
		{ID: "r1", UserID: "2", AuthorID: "1"},
		{ID: "r3", UserID: "4", AuthorID: "1", ParentID: "gone"},
		{ID: "r4", UserID: "5", AuthorID: "1", ParentID: "post", OriginalID: "post"},
		{ID: "r5", UserID: "6", AuthorID: "1", ParentID: "at://did:example:a/app.bsky.feed.repost/k"},
		{ID: "r6", AuthorID: "1"},
		{ID: "r7", UserID: "7"},
		{ID: "r8", UserID: "1", AuthorID: "1"},
		{ID: "r9", UserID: "two\nlines", AuthorID: "1"},
	}
	second := []data.Retweet{
		{ID: "r1", UserID: "2", AuthorID: "1"},          // the same retweet
		{ID: "r3", UserID: "2", AuthorID: "1", Time: 9}, // another, under a reused ID
		{UserID: "2", AuthorID: "1", Time: 10},
		{ID: "at://did:example:b/app.bsky.feed.repost/k", OriginalID: "at://did:example:a/app.bsky.feed.post/k"},
	}
	g, file := count(t, first, second)
	want := Counts{
		Nodes: 8, Arcs: 6, Retweets: 13, ViaParent: 2, ViaAuthor: 6, UnknownParents: 1,
		Skipped: Skipped{NoUser: 1, NoSource: 1, Self: 1, Repeated: 1, BadID: 1},
	}
	if g.Counts != want {
		t.Errorf("got %+v, want %+v", g.Counts, want)
	}
	const wantFile = `source,target,weight
1,2,3
1,4,1
1,5,1
2,3,1
"did:example:a",6,1
"did:example:a","did:example:b",1
`
	if file != wantFile {
		t.Errorf("the file is\n%s", file)
	}
	slices.Reverse(first)
	if _, again := count(t, second, first); again != file {
		t.Errorf("in another order, the file is\n%s", again)
	}
}

// ordinaryID matches ids that must never be skipped.
var ordinaryID = regexp.MustCompile(`^[-+=@#%']*(\d{1,30}|\pL[\w:]{0,30})$`)

// FuzzIDsComeBack checks that the solver reads an id as it was stored, unless it
// is skipped, and that no cell opens like a formula.
func FuzzIDsComeBack(f *testing.F) {
	for _, id := range []string{
		"=1+1", "@name", "-5", "+5", "'=1+1", "'tis", "007", "#tag", "%x", `a,"b";c`, "a b", "桜", " a", "1.15E+18",
		"99999999999999999999999", "source", "weight", `="a"`, "1\t0", "\ufeffa", "a\u00a0",
	} {
		f.Add(id)
	}
	f.Fuzz(func(t *testing.T, id string) {
		if !utf8.ValidString(id) || id == "1" || id == "2" {
			t.Skip()
		}
		g, file := count(t, []data.Retweet{
			{ID: "a", UserID: "1", AuthorID: id}, {ID: "b", UserID: id, AuthorID: "2"}, {ID: "c", UserID: "2", AuthorID: "1"},
		})
		want := []string{"1", "2"}
		if g.Arcs == 3 {
			want = append(want, id)
		} else if ordinaryID.MatchString(id) {
			t.Errorf("%q was skipped", id)
		}
		read, err := dip.DecodeGraph(t.Context(), "passed.csv", strings.NewReader(file), dip.GraphOptions{})
		if err != nil {
			t.Fatalf("%v:\n%s", err, file)
		}
		var got []string
		names := &handle.Open(read).Names
		for v := range uint32(names.Len()) {
			got = append(got, names.Name(v))
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) || read.Info().Arcs != int64(g.Arcs) {
			t.Errorf("read %q from\n%s", got, file)
		}
		for _, sign := range []string{"=", "+", "-", "@"} {
			if strings.Contains(file, "\n"+sign) || strings.Contains(file, "\n\""+sign) {
				t.Errorf("a formula in\n%s", file)
			}
		}
	})
}

func TestARepostWithNoViaIsCreditedToTheAuthor(t *testing.T) {
	const post = "at://did:example:a/app.bsky.feed.post/k"
	g, _ := count(t, []data.Retweet{{ID: "at://did:example:b/app.bsky.feed.repost/k", OriginalID: post, ParentID: post}})
	if want := (Counts{Nodes: 2, Arcs: 1, Retweets: 1, ViaAuthor: 1}); g.Counts != want {
		t.Errorf("got %+v", g.Counts)
	}
}
