package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/input"
)

var (
	costs = Layout{
		Columns:        []Column{{Names: []string{"node", "id"}}, {Names: []string{"unit_cost", "cost"}, Optional: true}},
		HeaderOptional: true,
	}
	topics = Layout{Columns: []Column{{Names: []string{"topic"}}, {Names: []string{"cost"}}}, Hashtags: true}
	seeds  = Layout{Columns: []Column{{Names: []string{"seed"}}}, HeaderOptional: true}
)

func open(text string, layout Layout, opts Options) (*Reader, error) {
	f, err := input.NewFile("f", strings.NewReader(text), opts.Input())
	if err != nil {
		return nil, err
	}
	return NewReader(f, f, layout, opts)
}

// dump returns each row as "name=number", and then any warning or error.
func dump(text string, layout Layout, opts Options) string {
	r, err := open(text, layout, opts)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for r.Next() {
		row := r.Text(0)
		if len(layout.Columns) > 1 && r.Text(1) != "" {
			x, err := r.Number(1)
			if err != nil {
				return err.Error()
			}
			row += fmt.Sprint("=", x)
		}
		rows = append(rows, row)
	}
	if r.Err() != nil {
		return r.Err().Error()
	}
	return strings.Join(append(rows, r.Warnings()...), "|")
}

func TestSameTableSavedDifferently(t *testing.T) {
	const want = "#a=1.5|b c=2000"
	for name, text := range map[string]string{
		"clean":           "topic,cost\n#a,1.5\nb c,2000\n",
		"CRLF, no end":    "topic,cost\r\n#a,1.5\r\nb c,2000",
		"CR":              "topic,cost\r#a,1.5\rb c,2000\r\x1a",
		"German":          "Topic;Cost\n#a;1,5\nb c;2.000\n",
		"French":          "topic;cost;\n#a;1,5;\nb c;2\u202f000;\n",
		"quoted":          "\"topic\",\"cost\"\n\"#a\", \"1.5\" \n\"b c\",\"2,000\"\n",
		"tabs":            "TOPIC\tCOST\n#a\t1.5\nb c\t2e3\n",
		"aligned":         "topic   cost\n #a \t 1.5 \n\"b c\"   2000\n",
		"declared":        "sep=:\ntopic:cost\n#a:1.5\nb c:2000\n",
		"title":           "Cost per topic, 2024\nA \"draft\n,,\n\ntopic,cost\n#a,1.5\nb c,2000\n",
		"comments":        "# topic and cost of each\ntopic,cost\n#a,1.5\n# gone,3\n,\n\nb c,2000\n",
		"header comment":  "# topic,cost\n#a,1.5\nb c,2000\n",
		"other columns":   ",cost,note,topic\n0,1.5,\"x\ny\",#a\n1,2000,,b c\n",
		"joined":          "topic,cost\n#a,1.5\n\ufefftopic,cost\nb c,2000\n",
		"invisible":       " topic\u00a0, cost\n#a\u200b ,1.5\n=\"b c\",2000\n",
		"unquoted quotes": "topic\tcost\tnote\n#a\t1.5\t\"so\" he said\nb c\t2000\t\"open\n",
	} {
		if got := dump(text, topics, Options{}); got != want {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestOptionalHeader(t *testing.T) {
	for _, c := range []struct {
		layout     Layout
		text, want string
	}{
		{seeds, "107\n#5\nAnn Lee\n", "107|Ann Lee"},
		{seeds, "Seed\nAnn Lee\n", "Ann Lee"},
		{seeds, "rank,seed\n1,007\n", "007"},
		{seeds, "", ""},
		{seeds, "a\nseed\nb\n", "b|f: line 2 was taken for the header, and the lines above it were skipped"},
		{costs, "a 1\nb\t2\nc\n", "a=1|b=2|c"},
		{costs, "Ann Lee,1\nb\n", "Ann Lee=1|b"},
		{costs, "a;1,5\nb;2,25\n", "a=1.5|b=2.25"},
		{costs, "a 1,5\nb 2\n", "a=1.5|b=2"},
		{costs, "# node id of each\n# node cost\na 1\n", "a=1"},
		{costs, "Unit Cost,ID\n2,a\n", "a=2"},
	} {
		if got := dump(c.text, c.layout, Options{}); got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestErrorsNameLineAndCure(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "f: the file is empty",
		"name,price\na,1\n":                 "it needs the columns topic, cost",
		"topic,cost,Cost\na,1,2\n":          `f:1: two columns are called "cost"`,
		"topic,cost\n\"a\nb\",1\nc,1,5\n":   "f:4: the row has 3 cells, but the header has 2",
		"sep=,\ntopic,cost\n#a\n":           "f:3: the row has no cost",
		"topic,cost\na,1\n\"b,2\nc,3\n":     "f:3: a quoted cell never closes",
		"topic,cost\n\"a\"b,1\n":            "f:2: text follows the closing quote",
		"topic,cost\na,NaN\n":               `f:2: cost: "NaN" is not a number`,
		"topic,cost\na,1e999\n":             "is not a number",
		"topic;cost\na;1.234\n":             "could be 1.234 or 1234; set Options.Decimal",
		"topic,cost\na,\"1,234\"\n":         "could be 1234 or 1.234; set Options.Decimal",
		"topic;cost\na;1.5\nb;2,5\nc;1,234": "f:4: cost: \"1,234\" could be",

		"topic,cost\n" + strings.Repeat("a", 2*MaxRow):     "f:2: the row is too large (over 4 MiB)",
		"topic,cost\n" + strings.Repeat(",", 2*MaxColumns): "f:2: the row is too large (over 16384 cells)",
		strings.Repeat("a", 2*MaxRow):                      "f:1: the row is too large",
	} {
		if got := dump(text, topics, Options{}); !strings.Contains(got, want) {
			t.Errorf("%.50q: got %q, want %q", text, got, want)
		}
	}
	if got := dump("1, 2, 3\n", seeds, Options{}); !strings.Contains(got, "f:1: the row has 3 cells") {
		t.Error(got)
	}
	if got := dump("topic;cost\na;1.234\n", topics, Options{Decimal: "comma"}); got != "a=1234" {
		t.Error(got)
	}
}

func TestOptionsCheck(t *testing.T) {
	for flag, opts := range map[string]Options{
		"Options.Encoding":  {Encoding: "x"},
		"Options.Decimal":   {Decimal: "x"},
		"Options.Timezone":  {Timezone: "Mars/Olympus"},
		"Options.DateOrder": {DateOrder: "x"},
	} {
		if err := opts.Check(); err == nil || !strings.HasPrefix(err.Error(), flag) {
			t.Errorf("%s: %v", flag, err)
		}
	}
}

// What encoding/csv writes comes back, across many refills of the buffer.
func TestReadsWhatCSVWrites(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	pieces := []string{"a", "é", `"`, ",", ";", "\t", "\n", " ", "|", "#", strings.Repeat("long", 40)}
	separators := ",;\t|"
	if testing.Short() {
		separators = ","
	}
	for i, separator := range separators {
		var text bytes.Buffer
		w := csv.NewWriter(&text)
		w.Comma, w.UseCRLF = separator, i%2 == 0
		rows := [][]string{{"topic", "cost"}}
		for range 12_000 {
			row := []string{"<", "<"}
			for range rng.IntN(16) {
				row[rng.IntN(2)] += pieces[rng.IntN(len(pieces))]
			}
			rows = append(rows, []string{row[0] + ">", row[1] + ">"})
		}
		_ = w.WriteAll(rows)
		r, err := open(text.String(), topics, Options{})
		if err != nil {
			t.Fatal(err)
		}
		line := 2
		for _, want := range rows[1:] {
			r.Next()
			got := strings.Split(strings.ReplaceAll(r.Text(0)+"\x00"+r.Text(1), "\r\n", "\n"), "\x00")
			if !slices.Equal(got, want) || r.Line() != line {
				t.Fatalf("%q, line %d for %d: got %q, want %q, %v", separator, r.Line(), line, got, want, r.Err())
			}
			line += 1 + strings.Count(want[0]+want[1], "\n")
		}
		if r.Next() || r.Err() != nil || text.Len() <= sampleSize {
			t.Errorf("%q: no clean end after %d bytes: %v", separator, text.Len(), r.Err())
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add("sep=;\nTitle\nnode;cost\n\"a\"\"\";1,5\r\n# c\nb;03/04/2024 8:00 pm\n")
	f.Add("a 1\nb\t2")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := open(text, costs, Options{})
		for line := 0; err == nil && r.Next(); line = r.Line() {
			if r.Line() <= line || r.Text(0) == "" {
				t.Fatalf("line %d after %d: %q", r.Line(), line, r.Text(0))
			}
			_, _ = r.Number(1)
			_, _, _ = r.Time(1)
		}
		if err == nil {
			err = r.Err()
		}
		if _, located := errors.AsType[*input.Error](err); err != nil && !located {
			t.Error(err)
		}
	})
}
