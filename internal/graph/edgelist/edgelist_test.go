package edgelist

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/memory"
)

type (
	Options = intake.Options
	Result  = intake.Result
)

func read(ctx context.Context, text string, opts Options) (*Result, error) {
	f, err := input.NewFile("f", strings.NewReader(text), input.Options{})
	if err != nil {
		return nil, err
	}
	return readAll(ctx, f, opts)
}

func readAll(ctx context.Context, f *input.File, opts Options) (*Result, error) {
	defer f.Close()
	sink := intake.New(f, opts)
	if err := Read(ctx, f, sink); err != nil {
		return nil, err
	}
	return sink.Finish()
}

// arcs lists a result's arcs in order, as "from>to" or "from>to=probability".
func arcs(t *testing.T, r *Result) []string {
	t.Helper()
	g, err := graph.Build(t.Context(), r.Edges, graph.Forward)
	if err != nil {
		t.Fatal(err)
	}
	var list []string
	for v := range uint32(g.Nodes()) {
		for i := g.In.Start[v]; i < g.In.Start[v+1]; i++ {
			arc := g.Names.Name(g.In.Other[i]) + ">" + g.Names.Name(v)
			if g.In.Prob != nil {
				arc += fmt.Sprint("=", g.In.Prob[i])
			}
			list = append(list, arc)
		}
	}
	slices.Sort(list)
	return list
}

func TestLayouts(t *testing.T) {
	const path = "1>2|2>3"
	prob := Options{Prob: intake.Any}
	for _, c := range []struct {
		text     string
		opts     Options
		want     string
		messages []string // notes, then warnings
	}{
		{text: "1 2\n2 3", want: path},
		{text: "# c\r\n% d\r\n 1\t 2 \r\n\r\n2 3 # e\r\n", want: path},
		{text: "1,2\r2,3\r", want: path},
		{text: "1, 2,\n,,\n2, 3,\n", want: path},
		{text: "sep=;\n\"1\";\"2\"\n2;3\n", want: path},
		{text: "1 2 {}\n2 3 {'weight': 2}\n", want: path, messages: []string{`"weight" was not used`}},
		{text: "left right\n1 2\n2 3\n", want: path, messages: []string{"header"}},
		{text: "Report 2024\n\nSource,Target\n1,2\n2,3\n", want: path, messages: []string{"title"}},
		{text: "to;from\n2;1\nto;from\n3;2\n", want: path, messages: []string{"header"}},
		{text: "id_2,id_1\n2,1\n3,2\n", want: path, messages: []string{"header"}},
		{text: ",0,1\n0,1,2\n1,2,3\n", want: path, messages: []string{"header"}},
		{text: "0,1\n1,2\n2,3\n", opts: Options{Header: "yes"}, want: path},
		{text: "3 2\n1 2\n2 3\n", want: path, messages: []string{"Header to no"}},
		{text: "3 2\n1 2\n2 3\n", opts: Options{Header: "no"}, want: path + "|3>2"},
		{text: "3 2\n1 2 0.5\n2 3 1\n", opts: prob, want: "1>2=0.5|2>3=1", messages: []string{"counts of nodes"}},
		{text: "3 1\n1 2\n2 3\n", want: path + "|3>1"},
		{text: "# Nodes: 3 Edges: 5\n1 2\n2 3\n", want: path, messages: []string{"is it cut off"}},
		{text: "%%MatrixMarket matrix coordinate real general\n4 4 2\n1 2 .5\n2 3 1\n",
			opts: prob, want: "1>2=0.5|2>3=1", messages: []string{"Matrix Market", "in no arc"}},
		{text: "1 2 0,5\n2 3 0,125\n", opts: prob, want: "1>2=0.5|2>3=0.125"},
		{text: "a b 0,5\nb c 0,25\n", opts: prob, want: "a>b=0.5|b>c=0.25"},
		{text: "p,source,target\n0.5,a,b\n", opts: prob, want: "a>b=0.5", messages: []string{"header"}},
		{text: "who,whom,chance\na,b,0.5\nb,c,1\n", opts: prob, want: "a>b=0.5|b>c=1", messages: []string{"header"}},
		{text: "7 007\n007 116374117927631468606\n", want: "007>116374117927631468606|7>007"},
		{text: "Ann Lee,Bob Ray\n\"Cy, Jr\",Ann Lee\n", want: "Ann Lee>Bob Ray|Cy, Jr>Ann Lee"},
		{text: "Ann Lee\tBob Ray\nBob Ray\tCy\n", want: "Ann Lee>Bob Ray|Bob Ray>Cy"},
		{text: "u v\nv w\n", want: "u>v|v>w"},
		{text: "user1 user2\nuser3 user4\n", want: "user1>user2|user3>user4"},
		{text: "who whom\na b\nb c\n", want: "a>b|b>c|who>whom", messages: []string{"Header to yes"}},
		{text: "who whom\na b\nb c\n", opts: Options{Header: "yes"}, want: "a>b|b>c"},
		{text: "a b\n#c a\n", want: "a>b", messages: []string{"skipped as comments"}},
		{text: "1,2.0\n2,3.0\n", want: "1>2.0|2>3.0", messages: []string{"decimal point", `"2.0" and "2"`}},
		{text: "1 2\n3 4\n4 NaN\n", want: "1>2|3>4|4>NaN", messages: []string{`"NaN" (first on line 3)`}},
		{text: "11637411792763100000 11637411792763200000\n11637411792763300000 11637411792763400000\n",
			want:     "11637411792763100000>11637411792763200000|11637411792763300000>11637411792763400000",
			messages: []string{"rounded"}},
	} {
		r, err := read(t.Context(), c.text, c.opts)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		got, messages := strings.Join(arcs(t, r), "|"), slices.Concat(r.Notes, r.Warnings)
		if got != c.want || !mention(messages, c.messages) {
			t.Errorf("%q: got %s, %q; want %s, %q", c.text, got, messages, c.want, c.messages)
		}
	}
}

func TestErrors(t *testing.T) {
	const mtx = "%%MatrixMarket matrix coordinate pattern general\n"
	many := strings.Repeat("1 2\n", 100_000)
	for _, c := range []struct {
		text string
		opts Options
		want string
	}{
		{text: "# nothing\n", want: "no arcs"},
		{text: many + "3\n" + many, want: "f:100001: expected two node ids"},
		{text: "5\n1 2\n2 3\n", want: "f:1: expected two node ids"},
		{text: ",1,10\n2,1,10\n3,1,9\n", want: "f:1: expected two node ids"},
		{text: "1 2\n2 3\n3 4 5 6\n", want: "f:3: the line has 4 cells"},
		{text: "a b\nb c\nAnn Lee Bob\n", want: "f:3: the line has 3 cells"},
		{text: "1,2\n1.15E+18,2\n", want: "f:2: the id 1.15E+18 was rounded"},
		{text: "1 2\n2 " + strings.Repeat("a", intake.MaxID+1), want: "too large"},
		{text: "1 2\n" + strings.Repeat("1", 5<<20), want: "f:2: the row is too large"},
		{text: "1 2 0.5\n2 3 10\n", opts: Options{Prob: intake.Any},
			want: `f:2: the probability "10" in column 3 is not from 0 to 1`},
		{text: "1 2 NaN\n", opts: Options{Prob: "3"}, want: "not from 0 to 1"},
		{text: "1 2 1 -1\n", opts: Options{Scale: "4"}, want: "finite and not negative"},
		{text: "1 2\n", opts: Options{Prob: intake.Any}, want: "no column 3"},
		{text: many, opts: Options{Budget: memory.NewBudget(100_000)}, want: "memory"},
		{text: mtx + "1000000000000 1000000000000 1\n1 2\n", want: "f:2: the graph is too large"},
		{text: "1000000000000 2\n1 2\n2 3\n", want: "f:1: the graph is too large"},
		{text: "1000000000000 5000000000000\n1 2\n2 3\n", want: "f:1: the graph is too large"},
		{text: "1000000000000 100000\n" + many, want: "f:1: the graph is too large"},
		{text: "# Nodes: 1000000000000 Edges: 1\n1 2\n", want: "f:1: the graph is too large"},
		{text: mtx + "3 3 5\n1 2\n", want: "cut off"},
		{text: mtx + "3 3 1\n1 9\n", want: "ids up to 9"},
		{text: mtx + "3 4 1\n1 2\n", want: "bipartite"},
		{text: "% bip unweighted\n1 1\n", want: "bipartite"},
		{text: "<!DOCTYPE html>\n<p>Not found</p>\n", want: "web page"},
		{text: "c roads\np sp 2 1\na 1 2 5\n", want: "DIMACS"},
		{text: "digraph G {\na -> b\n", want: "DOT"},
	} {
		if _, err := read(t.Context(), c.text, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := read(ctx, strings.Repeat("1 2\n", 200_000), Options{Progress: func(int64, int64) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

// Random graphs come back whatever their ids, size, separator and first line.
func TestRandomGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	rounds := 120
	if testing.Short() {
		rounds = 12
	}
	for round := range rounds {
		ids := make([]string, 20+rng.IntN(500))
		for i := range ids {
			ids[i] = fmt.Sprint(rng.Uint64() >> rng.IntN(64))
			switch round % 3 {
			case 0:
				ids[i] = fmt.Sprint(i)
			case 1:
				ids[i] = pick("", "", "", "0", "n") + ids[i]
			}
		}
		lines := 50 + rng.IntN(300)
		if round%20 < 3 {
			lines = 20_000
		}
		separator, end := pick(" ", "\t", ",", ";", "  "), pick("\n", "\r\n", "\r")
		var text strings.Builder
		want, nodes := map[string]bool{}, map[string]bool{}
		for range lines {
			from, to := ids[rng.IntN(len(ids))], ids[rng.IntN(len(ids))]
			text.WriteString(from + separator + to + end)
			nodes[from], nodes[to] = true, true
			if from != to {
				want[from+">"+to] = true
			}
		}
		top := pick("", "from"+separator+"to"+end, fmt.Sprint(len(nodes), separator, lines, end))
		r, err := read(t.Context(), top+text.String(), Options{})
		if err != nil {
			t.Fatalf("round %d: %v", round, err)
		}
		countsFit := r.Lines == int64(lines) && r.Edges.Names.Len() == len(nodes)
		if !countsFit || !slices.Equal(arcs(t, r), slices.Sorted(maps.Keys(want))) {
			t.Fatalf("round %d, %.60q: %d of %d lines, %q, %q",
				round, top+text.String(), r.Lines, lines, r.Notes, r.Warnings)
		}
	}
}

// An id met while the direct table was too small for it stays one node.
func TestIDMovesToTheDirectTable(t *testing.T) {
	const far, directPerNode = 1<<20 + 1, 32 // just past the table's floor, and its room for each node
	var text strings.Builder
	fmt.Fprintln(&text, 0, far)
	for id := 0; id <= far/directPerNode; id += 2 {
		fmt.Fprintln(&text, id, id+1)
	}
	fmt.Fprintln(&text, far+1, far)
	r, err := read(t.Context(), text.String(), Options{})
	if want := far/directPerNode + 4; err != nil || r.Edges.Names.Len() != want {
		t.Errorf("got %d nodes, want %d; %v", r.Edges.Names.Len(), want, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"3 2\n1 2\n2 3\n",
		"t\n,source,target,p\n0,\"a\",b,0.5\n",
		"%%MatrixMarket coordinate\n2 2 1\n1 2\n",
		"% sym\n% 1 2 2\n1 2 {a} #\n",
		",a,b,c\na,0,1,0\nb,0,0,1\nc,1,1,0\n",
		"1: 2 3\n2: [3, 4]\n3:\n4: 1\n",
		"a,b,{'weight': np.float64(0.5), 'x': [1, 2]}\nb,c,{}\n",
		"\"from\" \"to\"\n\"1\" \"a\" \"b\"\n",
		"id,follower,followee,type\n1,a,b,Undirected\n2,b,c,Directed\n3,c,a,\n4,c,d,\n",
	} {
		f.Add(seed, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		opts := Options{
			Header: []string{"", "", "yes", "no"}[flags&3],
			Prob:   []string{"", intake.Any, "4", "weight"}[flags>>2&3],
			Layout: []string{"", "", intake.AdjacencyList, intake.Matrix}[flags>>4&3],
			Source: []string{"", "2"}[flags>>6&1],
		}
		r, err := read(t.Context(), text, opts)
		if _, located := errors.AsType[*input.Error](err); err != nil && !located {
			t.Fatal(err)
		} else if err == nil && int64(len(arcs(t, r))) > 2*r.Lines {
			t.Error("more arcs than lines")
		}
	})
}

// The fast path takes only lines that it would write the same way.
func FuzzScanPairs(f *testing.F) {
	for _, seed := range []string{"1 2\n0 1234567890123456789\r\n", "12345678901234567890 1\n", "1 007\n", "00 1\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var ids intake.Batch
		count, size := scanPairs([]byte(text+strings.Repeat("#", 64)), ' ', ' ', &ids)
		want := ""
		for i := 0; i < count; i += 2 {
			want += fmt.Sprintln(ids[i], ids[i+1])
		}
		if got := strings.ReplaceAll(text[:size], "\r\n", "\n"); got != want {
			t.Errorf("%q was read as %q", got, want)
		}
	})
}
