package planreport

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"gonum.org/v1/gonum/graph/formats/gexf12"

	"github.com/tapdip/tapdip/cmd/internal/report/browsertest"
	"github.com/tapdip/tapdip/cmd/solve/internal/planmap"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/handle"
)

// simulated explains seeds on a graph whose arcs all pass the topic on after 1.
func simulated(t *testing.T, arcs []dip.Arc, p dip.Problem, seeds []string) Result {
	t.Helper()
	ctx, opts := t.Context(), dip.Options{Runs: 2, Epsilon: 0.9}
	p.Prob, p.Delay, p.Deadline = dip.ConstantProbability(1), dip.ConstantDelay(1), 2
	g, err := dip.NewGraph(ctx, arcs, dip.GraphOptions{})
	must(t, err)
	r := Result{}
	r.Score, err = dip.Simulate(ctx, g, p, seeds, opts)
	must(t, err)
	r.Score.Explanation, err = dip.Explain(ctx, g, p, r.Score, opts)
	must(t, err)
	r.Map, err = planmap.New(ctx, handle.Open(g), handle.Open(r.Score.Explanation))
	must(t, err)
	return r
}

// saved returns a folder with r's files.
func saved(t *testing.T, r Result) string {
	t.Helper()
	dir := t.TempDir()
	files, err := r.Files(t.Context())
	must(t, errors.Join(err, atomicfile.WriteAll(dir, files...)))
	return dir
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, dir, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return content
}

// column returns the cells under a heading.
func column(t *testing.T, dir, name, heading string) (cells []string) {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(read(t, dir, name), []byte("\ufeff")))).ReadAll()
	must(t, err)
	for _, row := range rows[1:] {
		cells = append(cells, row[slices.Index(rows[0], heading)])
	}
	return cells
}

// awkward lists ids, with how a spreadsheet and Gephi get them.
var awkward = []struct{ id, cell, gexf string }{
	{id: `</title></svg><script>console.error(1)</script>`},
	{id: `"><img src=x onerror=console.error(2)>`},
	{id: `]]>&amp;<!--'%s`},
	{id: "=cmd|' /C calc'!A0", cell: "'=cmd|' /C calc'!A0"},
	{id: "@SUM(1)", cell: "'@SUM(1)"},
	{id: "007", cell: "'007"},
	{id: "a\tb \u202eשלום"},
	{id: "bell\a\x1b[2J", cell: `bell\x07\x1b[2J`, gexf: `bell\x07\x1b[2J`},
	{id: `caf\xe9`},
	{id: "caf\xe9", cell: `caf\xe9`, gexf: `caf\xe9'`},
	{id: "caf\xe8", cell: `caf\xe8`, gexf: `caf\xe8`},
	{id: "\uffff", cell: `\uffff`, gexf: `\uffff`},
}

// awkwardPlan makes each of those ids the hub of a star. Every second is a seed, with the next as its stand-in.
func awkwardPlan(t *testing.T, leaves, shift int) (dir string, seeds, standIns []int) {
	var arcs []dip.Arc
	var ids []string
	for pair := 0; pair < len(awkward); pair += 2 {
		seed, standIn := pair+shift, pair+1-shift
		for leaf := range leaves {
			arcs = append(arcs, dip.Arc{From: awkward[seed].id, To: fmt.Sprint("x", pair, "-", leaf)})
			arcs = append(arcs, dip.Arc{From: awkward[standIn].id, To: fmt.Sprint("x", pair, "-", leaf)})
		}
		seeds, standIns, ids = append(seeds, seed), append(standIns, standIn), append(ids, awkward[seed].id)
	}
	groups := []dip.Group{{Name: awkward[0].id, Members: ids, Goal: 1}}
	return saved(t, simulated(t, arcs, dip.Problem{Groups: groups}, ids)), seeds, standIns
}

func orID(form string, i int) string {
	if form == "" {
		return awkward[i].id
	}
	return form
}

func TestIDsStayText(t *testing.T) {
	for shift, leaves := range []int{2, 250} { // drawn as a network, and as communities
		dir, seeds, standIns := awkwardPlan(t, leaves, shift)
		var file gexf12.Content
		must(t, xml.Unmarshal(read(t, dir, GEXFFile), &file))
		must(t, xml.Unmarshal(read(t, dir, "figures/network.svg"), new(struct{})))
		for i, seed := range seeds {
			cell, other := orID(awkward[seed].cell, seed), orID(awkward[standIns[i]].cell, standIns[i])
			got := []string{
				column(t, dir, SeedsFile, "node")[i], column(t, dir, SeedsFile, "stand_in")[i],
				column(t, dir, NodesFile, "node")[i], file.Graph.Nodes.Nodes[i].ID,
			}
			if want := []string{cell, other, cell, orID(awkward[seed].gexf, seed)}; !slices.Equal(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		}
		if !bytes.HasPrefix(read(t, dir, NodesFile), []byte("\ufeff")) {
			t.Error("Excel would not read the nodes as UTF-8")
		}
		page := string(read(t, dir, "report.html"))
		isEscaped := strings.Contains(page, "&lt;img src=x") && strings.Contains(page, `bell\x07\x1b[2J`)
		if !isEscaped || !utf8.ValidString(page) || strings.Contains(page, "<img") || strings.Count(page, "<script") != 1 {
			t.Errorf("the page lacks an id, or has one as markup")
		}
	}
}

func TestNetworkxReadsTheGraph(t *testing.T) {
	if exec.Command("python3", "-c", "import importlib.util as u; assert u.find_spec('networkx')").Run() != nil {
		t.Skip("no python3 with networkx")
	}
	dir, _, _ := awkwardPlan(t, 2, 1)
	const script = `
import sys, networkx as nx
g = nx.read_gexf(sys.argv[1])
print(type(g).__name__, len(g), g.number_of_edges(), g.has_edge("007", "x4-1"), g.has_edge("x4-1", "007"))
for id in "007", "@SUM(1)", "x4-1":
    n = g.nodes[id]
    keys = "seed chance time followers rank gain loss stand_in".split()
    print(*(repr(n.get(key)) for key in keys), *sorted(n["viz"]))
`
	const want = `DiGraph 24 24 True False
True 1.0 0.0 2 3 3.0 3.0 '@SUM(1)' color position size
False 0.0 None 2 None None None None color position size
False 1.0 1.0 0 None None None None color position size
`
	got, err := exec.Command("python3", "-c", script, filepath.Join(dir, GEXFFile)).CombinedOutput()
	if err != nil || string(got) != want {
		t.Errorf("got %v and\n%s", err, got)
	}
}

// hands moves the slider, sorts the seeds by gain, and presses Play. It notes what shows in the page's title.
const hands = `
const notes = [], one = selector => document.querySelector(selector);
const isShown = c => c.getBBox().width > 0 && getComputedStyle(c).opacity > 0;
const shown = () => [...document.querySelectorAll("[data-radii], [data-step]")].filter(isShown).length;
const look = () => notes.push(one("output").textContent.replace(/ of the.*/, "") + " (" + shown() + ")");
notes.push(one(".player").checkVisibility(), document.querySelectorAll("script, img").length);
for (const step of [0, 1, 2]) {
  one("[type=range]").value = step;
  one("[type=range]").dispatchEvent(new Event("input"));
  look();
}
[...one("#seeds").tHead.rows[0].cells].find(c => c.textContent == "Gain").click();
notes.push(one("#seeds td").textContent);
one("button").click();
look();
setTimeout(() => {
  look();
  document.title = [...notes, one("button").textContent].join("; ");
}, 20000);
`

func TestTheSliderInABrowser(t *testing.T) {
	const notes = "true; 2; %[1]s; %s; %s; 2; %[1]s; %[3]s; Play"
	for leaves, want := range map[int]string{
		3: fmt.Sprintf(notes, "By time 0: 22% (0)", "By time 1: 67% (4)", "By the deadline, time 2 (7)"),
		// Each part's ring has a stretch for each time at which the topic reaches some of it.
		700: fmt.Sprintf(notes, "By time 0: 0% (2)", "By time 1: 50% (4)", "By the deadline, time 2 (6)"),
	} {
		seeds := []string{awkward[0].id, awkward[1].id}
		arcs := []dip.Arc{{From: seeds[1], To: awkward[2].id}}
		for leaf := range leaves {
			arcs = append(arcs, dip.Arc{From: seeds[0], To: fmt.Sprint("a", leaf)})
			arcs = append(arcs, dip.Arc{From: fmt.Sprint("a", leaf), To: fmt.Sprint("b", leaf)})
		}
		dir := saved(t, simulated(t, arcs, dip.Problem{}, seeds))
		_, title, _ := strings.Cut(browsertest.Drive(t, filepath.Join(dir, "report.html"), hands), "<title>")
		if title, _, _ = strings.Cut(title, "</title>"); title != want {
			t.Errorf("got  %s\nwant %s", title, want)
		}
	}
}

func TestThePageStaysSmall(t *testing.T) {
	// The largest network that is drawn, with long ids that grow when they are escaped.
	id := func(v int) string { return strings.Repeat(`"`, 300) + fmt.Sprint(v%planmap.MostNodesDrawn) }
	var arcs []dip.Arc
	var seeds []string
	for v := range planmap.MostNodesDrawn {
		for _, step := range []int{1, 7, 50} {
			arcs = append(arcs, dip.Arc{From: id(v), To: id(v + step)})
		}
		if v%8 > 0 {
			seeds = append(seeds, id(v))
		}
	}
	r := simulated(t, arcs, dip.Problem{}, seeds)
	for v := range 5000 {
		r.Score.Warnings = append(r.Score.Warnings, id(v))
		r.Score.Groups = append(r.Score.Groups, dip.GroupSpread{Name: id(v), Goal: 1, Spread: dip.Spread{Mean: 9}})
	}
	r.Score.Groups[4999] = dip.GroupSpread{Name: "the weakest", Goal: 2}
	dir := saved(t, r)
	page := string(read(t, dir, "report.html"))
	for _, want := range []string{"These are the first", "more warnings", "the weakest"} {
		if len(page) > 2_000_000 || !strings.Contains(page, want) {
			t.Errorf("the page has %d bytes, or lacks %q", len(page), want)
		}
	}
	if rows := len(column(t, dir, SeedsFile, "gain")); rows != len(seeds) {
		t.Errorf("%s has %d of %d seeds", SeedsFile, rows, len(seeds))
	}
}

func TestAnEstimateHasNoMoreDigitsThanItSupports(t *testing.T) {
	for e, want := range map[dip.Estimate]string{
		{Mean: 412.345, StandardError: 4.3}:     "412 ± 9",
		{Mean: 25.341, StandardError: 0.118}:    "25.34 ± 0.24",
		{Mean: 10_123.4, StandardError: 141}:    "10,100 ± 300",
		{Mean: -1234.56, StandardError: 0.3}:    "-1,234.6 ± 0.6",
		{Mean: -0.04, StandardError: 0.4}:       "0.0 ± 0.8",
		{Mean: 0.00031, StandardError: 0.00002}: "0.00031 ± 0.00004",
		{Mean: 7}:                               "7",
	} {
		if got := estimateText(e); got != want {
			t.Errorf("%+v is written %s, want %s", e, got, want)
		}
	}
}
