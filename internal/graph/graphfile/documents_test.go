package graphfile

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/graph/document"
	"github.com/tapdip/tapdip/internal/graph/intake"
	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/memory"
)

// Synthetic documents, each with an arc, an edge that runs both ways, and a node that has neither.
const (
	graphML = `<?xml version="1.0"?><!-- c --><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="prob"><default>0.25</default></key><key id="d1" for="node" attr.name="prob"/>
<graph edgedefault="directed"><edge source="a" target="b&amp;"><data key="d0"> 0.5 </data></edge>
<node id="a"><data key="d1">9</data></node><node id="b&amp;"/><node id="c"/><node id="d"/>
<edge source="b&amp;" target="c" directed="false"/></graph></graphml>`

	gexf = `<gexf xmlns="http://gexf.net/1.3" xmlns:viz="v"><graph defaultedgetype="directed">
<attributes class="edge"><attribute id="0" title="prob"><default>0.25</default></attribute></attributes>
<nodes><node id="a" label="A"><viz:size value="3"/></node><node id="b&amp;"/><node id="c"/><node id="d"/></nodes>
<edges><edge source="a" target="b&amp;" weight="7"><attvalues><attvalue for="0" value="0.5"/></attvalues></edge>
<edge source="b&amp;" target="c" type="mutual"/></edges></graph></gexf>`

	gml = `Creator "x" graph [ # a comment [
 node [ id 1 label "a" graphics [ x 1 ] ] node [ id 2 label "b&#38;" ] node [id 3 label "c"] node [ id 4 label "d" ]
 edge [ source 1 target 2 prob 0.5 ] edge [ source 2 target 3 prob 0.25 ] edge [ source 3 target 2 prob 0.25 ]
 directed 1 ]`

	pajek = "% c\n*Network n\n*Vertices 4\n1 \"a\" 0.1 0.2\n2 b&\n3 \"c\"\n4 \"d\"\n" +
		"*Arcs\n1 2 0.5 c Blue\n*Edges\n2 3 .25\n"
)

func TestDocuments(t *testing.T) {
	const want = "a>b&=0.5|b&>c=0.25|c>b&=0.25|d"
	const igraph = `<graphml><key id="v" for="node" attr.name="name"/><graph edgedefault="undirected">` +
		`<node id="n0"><data key="v">a</data></node><node id="n1"><data key="v">b</data></node>` +
		`<edge source="n0" target="n1"/></graph></graphml>`
	const cyrillic = "<?xml version='1.0' encoding='windows-1251'?><gexf><graph><edges>" +
		"<edge source='\xc0\xed\xed\xe0' target='b'/></edges></graph></gexf>"
	checkReadings(t, []reading{
		{text: graphML, opts: withProb, want: want},
		{text: gexf, opts: withProb, want: want},
		{text: gml, opts: withProb, want: want},
		{text: pajek, opts: withProb, want: want},
		{text: gexf, opts: intake.Options{Prob: intake.Any, Weights: true}, want: "a>b&=7|b&>c=1|c>b&=1|d"},
		{text: igraph, want: "a>b|b>a"},
		{text: cyrillic, want: "b>Анна|Анна>b"},
		{text: "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", want: "1>2|2>1"},
		{text: strings.Replace(gml, `"d"`, `"a"`, 1), want: "1>2|2>3|3>2|4", warning: "go by their ids"},
		{text: strings.Replace(graphML, `<node id="c"/>`, "", 1), warning: "1 node that the file does not list"},
		{text: "*vertices 4\r\n2 \"Ann Lee\"\r\n*arcslist\r\n1 2 3\r\n*partition p\r\n*vertices 4\r\n9\r\n",
			want: "1>3|1>Ann Lee|4"},
		{text: "*Vertices 2\n*Matrix\n0 0.5\n0 0\n", opts: withProb, want: "1>2=0.5"},
	})
}

// The columns are chosen from the first edges, and serve those after them.
func TestLongDocument(t *testing.T) {
	const n = intake.SampleRows + 5
	edges := lines(n, func(i int) string { return fmt.Sprint("edge [ source ", i, " target ", i+1, " p 0.", i%2*5, " ]") })
	r, err := read(t.Context(), "graph [ directed 1\n"+edges+"]", withProb)
	if err != nil {
		t.Fatal(err)
	}
	if got := spell(t, r); r.Lines != n || strings.Count(got, "=0.5") != n/2 {
		t.Errorf("%d lines: %.80s", r.Lines, got)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stops := intake.Options{Progress: func(int64, int64) { cancel() }}
	if _, err := read(ctx, "graph [\n"+strings.Repeat(edges, 50)+"]", stops); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func TestBadDocuments(t *testing.T) {
	long := strings.Repeat("x", document.MaxToken+1)
	keys := lines(document.MaxAttributes+1, func(i int) string { return fmt.Sprintf(`<key id="k%d" for="edge"/>`, i) })
	const entities = `<!DOCTYPE graphml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml><graph><node id="&b;"/>`
	checkRefusals(t, []reading{
		{text: graphML[:len(graphML)-10], want: "f:5: the file is cut off"},
		{text: gml[:len(gml)-1], want: "f:4: the file is cut off"},
		{text: strings.Replace(gexf, "</nodes>", "</node>", 1), want: "f:3: the file is damaged"},
		{text: strings.Replace(gexf, `value="0.5"`, `value="5"`, 1), opts: intake.Options{Prob: "prob"},
			want: "f:4: the probability"},
		{text: strings.Replace(pajek, "2 3 .25", "2 5", 1), want: "f:11: expected a vertex's number from 1 to 4"},
		{text: "<graphml><graph/><graph/></graphml>", want: "more than one graph"},
		{text: "<graphml><graph><hyperedge/></graph></graphml>", want: "hyperedge"},
		{text: `<graphml><graph><edge source="a"/></graph></graphml>`, want: "lacks its source or its target"},
		{text: `<graphml><graph><node id="a"/></graph></graphml>`, want: "no arcs"},
		{text: `<graphml><graph><node id="a&#10;b"/></graph></graphml>`, want: "line break"},
		{text: "*Vertices 2\n*Arcs\n1 2\n", opts: withProb, want: "no edge has a probability"},
		{text: entities, want: "bad XML"},
		{text: "<gexf>" + strings.Repeat("<a>", document.MaxDepth), want: "nesting is too large"},
		{text: "graph [" + strings.Repeat(" a [", document.MaxDepth+1), want: "nesting is too large"},
		{text: `<gexf><a b="` + long, want: "too large (over 4 MiB)"},
		{text: `graph [ a "` + long, want: "too large (over 4 MiB)"},
		{text: "*Vertices 1\n1 " + long, want: "f:2: a tag, text or line is too large"},
		{text: "<graphml>" + keys, want: "attributes is too large"},
		{text: "*Vertices 99999999999999999999\n", want: "f:1: the graph is too large"},
		{text: "*Vertices 900000000\n*Arcs\n1 2\n", want: "f:1: the number of nodes"},
		{text: "*Vertices 90000\n*Arcs\n1 2\n", opts: intake.Options{Budget: memory.NewBudget(1 << 20)}, want: "memory"},
	})
}

// networkxScript writes one graph, directed and not, in each of networkx's formats, and prints what each file holds.
const networkxScript = `
import networkx as nx, random, sys
random.seed(1)
names = ["Ann Lee", "<b>&", "=1+1", "José", "東京", "007"] + ["u%d" % i for i in range(24)]
for directed in (True, False):
    g = nx.relabel_nodes(nx.gnm_random_graph(30, 70, 1, directed), dict(enumerate(names)))
    g.add_node("alone")
    for u, v in g.edges:
        g[u][v].update(weight=random.choice([0.125, 0.5, 0.75, 1]), note="a, b")
    for kind in ["graphml", "gexf", "gml", "pajek"] + ["edgelist"] * directed:
        path = "%s/%s.%s" % (sys.argv[1], directed, kind)
        listed = kind != "edgelist"
        getattr(nx, "write_" + kind)(g, path, **({} if listed else {"delimiter": ","}))
        arcs = ["%s>%s=%g" % e for e in g.to_directed().edges(data="weight")]
        print(path, "|".join(sorted(arcs + list(nx.isolates(g)) * listed, key=str.encode)), sep="\t")
`

func TestWhatNetworkxWrites(t *testing.T) {
	python := exec.CommandContext(t.Context(), "python3", "-X", "utf8", "-c", networkxScript, t.TempDir())
	out, err := python.CombinedOutput()
	if errors.Is(err, exec.ErrNotFound) || strings.Contains(string(out), "No module named 'networkx'") {
		t.Skip("needs python3 with networkx")
	}
	files := strings.Split(strings.TrimSpace(string(out)), "\n")
	if err != nil || len(files) != 9 {
		t.Fatalf("%v: %s", err, out)
	}
	for _, line := range files {
		path, want, _ := strings.Cut(line, "\t")
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			checkReadings(t, []reading{{text: string(text), opts: withProb, want: want}})
		})
	}
}

// fuzz checks that any file gives an error with its name, or a graph whose ids can be listed one a line.
func fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, content string, probabilities bool) {
		opts := intake.Options{Budget: memory.NewBudget(8 << 20)}
		if probabilities {
			opts.Prob = intake.Any
		}
		r, err := read(t.Context(), content, opts)
		if _, located := errors.AsType[*input.Error](err); err != nil && !located {
			t.Fatal(err)
		}
		if err != nil {
			return
		}
		seen := map[string]bool{}
		for v := range uint32(r.Edges.Names.Len()) {
			id := r.Edges.Names.Name(v)
			if err := intake.CheckID([]byte(id)); err != nil || seen[id] {
				t.Fatalf("the id %q: %v", id, err)
			}
			seen[id] = true
		}
		if _, err := graph.Build(t.Context(), r.Edges, r.Stated); err != nil && !errors.Is(err, memory.ErrExceeded) {
			t.Fatal(err)
		}
	})
}

func FuzzGraphML(f *testing.F) { fuzz(f, graphML) }
func FuzzGEXF(f *testing.F)    { fuzz(f, gexf) }
func FuzzGML(f *testing.F)     { fuzz(f, gml) }
func FuzzPajek(f *testing.F)   { fuzz(f, pajek, "*Vertices 2\n*Matrix\n0 1\n1 0\n*Edgeslist\n1 2\n") }
