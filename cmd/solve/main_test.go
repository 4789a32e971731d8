package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/cmd/internal/report/browsertest"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/atomicfile"
	"github.com/tapdip/tapdip/internal/input/table"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"solve": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", RequireExplicitExec: true})
}

func run(t *testing.T, line string, more ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = cli.Run(t.Context(), newSolveCommand, append(strings.Fields(line), more...), &out, &errs)
	return status, out.String(), errs.String()
}

func runPlan(t *testing.T, line string, more ...string) (plan dip.Plan) {
	t.Helper()
	status, out, errs := run(t, line+" --json", more...)
	if err := json.Unmarshal([]byte(out), &plan); status != 0 || err != nil {
		t.Fatalf("%s: status %d, %v, %s", line, status, err, errs)
	}
	for _, w := range plan.Warnings {
		if !strings.Contains(errs, w) {
			t.Errorf("the warning %q is not on standard error", w)
		}
	}
	return plan
}

func write(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func packed(t *testing.T, text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := w.Write([]byte(text)); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestRefusals(t *testing.T) {
	graph, gz := write(t, "g.txt", "1 2\n2 3\n3 4\n"), packed(t, strings.Repeat("1 2\n2 3\n", 100))
	for args, want := range map[string]struct {
		status int
		cause  string
	}{
		"--goal 5":                          {2, "more than the graph's 4 nodes"},
		"--goal 0":                          {2, "--goal 0: want a positive"},
		"--goal -3":                         {2, "--goal -3"},
		"--goal 101%":                       {2, "at most 100%"},
		"--goal=":                           {2, "how many nodes to reach"},
		"--trend NaN":                       {2, "--trend NaN"},
		"--trend=":                          {2, "with --trend"},
		"--r 0.5":                           {2, "r must be at least 1"},
		"--r NaN":                           {2, "--r NaN"},
		"--r=":                              {2, "--r X or --fit"},
		"--deadline -1":                     {2, "--deadline -1"},
		"--deadline Inf":                    {2, "--deadline Inf"},
		"--deadline 6h":                     {2, "a unit needs --fit"},
		"--epsilon 0":                       {2, "--epsilon 0"},
		"--delta NaN":                       {2, "--delta NaN"},
		"--chance 1":                        {2, "--chance 1"},
		"--prob 1.5":                        {2, "--prob 1.5"},
		"--prob degree:in=1":                {2, "write the rule as"},
		"--prob degree:c=1,c=2":             {2, "write the rule as"},
		"--prob degree:c=1,alpha=1":         {2, "write the rule as"},
		"--prob degree:c=NaN":               {2, "--prob"},
		"--delay weibull:shape=NaN,scale=1": {2, "shape"},
		"--in-flight drop":                  {2, "rescale or keep"},
		"--max-memory 8":                    {2, "with its unit"},
		"--method best":                     {2, "--method must be"},
		"--undirected --reverse":            {2, "--reverse"},
		"--fit f.json":                      {2, "--r and --fit"},
		"--stages 2:2":                      {2, "--r and --stages"},
		"--r-quantile 0.25":                 {2, "needs --fit"},
		"--group-goal 5%":                   {2, "need --groups"},
		"--runs 100":                        {2, "as many runs as its proof"},
		"--method paper --chance 0.9":       {2, "--chance needs --method certified"},
		"--r= --trend= --stages 3:2,2:3":    {2, "each of --stages"},
		"--graph snap:orkut":                {2, "livejournal"},
		"--graph demo --max-memory 1MB":     {1, "--max-memory"},
		"--prob column":                     {1, "g.txt"},
		"--graph " + graph + ".missing":     {1, "g.txt.missing"},
		"--graph " + write(t, "b.txt", "1 2\n2 3\n4\n5 6\n"): {1, "b.txt:3"},
		"--graph " + write(t, "c.gz", gz[:len(gz)-9]):        {1, "cut off"},
		"--candidates " + write(t, "c.csv", "1\n9\n"):        {1, `c.csv:2: "9" is not a node`},
		"--candidates " + write(t, "c.csv", "1,2\n2\n"):      {1, "c.csv:2: some nodes have a cost"},
		"--candidates " + write(t, "c.csv", "4\n"):           {1, "at most about 1.0"},
		"--groups " + write(t, "g.csv", "1,a\n"):             {1, "--group-goal"},
	} {
		out := filepath.Join(t.TempDir(), "out")
		status, stdout, stderr := run(t, "--goal 3 --trend 2 --r 2 --graph "+graph+" --out "+out+" "+args)
		_, err := os.Stat(out)
		if status != want.status || !strings.Contains(stderr, want.cause) || stdout != "" || err == nil {
			t.Errorf("%s: status %d, output %q, folder left: %t\n%s", args, status, stdout, err == nil, stderr)
		}
	}
}

func TestFit(t *testing.T) {
	// Every arc of the path takes 2 hours, so 1 + floor(3r) nodes are active after 6.
	graph := write(t, "g.txt", "1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n7 8\n8 9\n9 10\n")
	line := "simulate --trend 1 --deadline 360m --runs 500 --graph " + graph + " --seeds " + write(t, "s.txt", "1\n")
	for _, c := range []struct {
		estimate fit.Estimate
		flags    string
		r, mean  float64
		warning  string
	}{
		{fit.Estimate{R: 2.5, Low: 2, High: 3}, "", 2.5, 8, ""},
		{fit.Estimate{R: 2.5, Low: 2, High: 3}, "--delay constant:4", 2.5, 4, ""},
		{fit.Estimate{R: 2.5, Low: 2, High: 3}, "--r-quantile 0.25", 1.5, 5, ""},
		{fit.Estimate{R: 1.2, Low: 0.9, High: 1.5}, "", 1.2, 4, "includes 1"},
		{fit.Estimate{R: 0.7, Low: 0.6, High: 0.8}, "--deadline 5h", 1, 3, "r = 1 is used"},
	} {
		f := fit.File{
			Rate:  fit.Rate{Estimator: fit.EstimatorClock, Estimate: c.estimate, Confidence: 0.95, Topics: 20},
			Delay: &fit.Law{Family: fit.LogNormal, Shape: 0.001, Scale: 2},
			// Its quantile is 1.125 / (1 − p).
			NewTopic: &fit.Forecast{Law: &fit.Law{Family: fit.Pareto, Shape: 1, Scale: 1.125}},
		}
		path := filepath.Join(t.TempDir(), "fit.json")
		if err := atomicfile.Write(path, f.Write); err != nil {
			t.Fatal(err)
		}
		got := runPlan(t, line+" --fit "+path+" "+c.flags)
		// The file is of version 1, and gets a warning about its delays unless they are replaced.
		others := slices.DeleteFunc(slices.Clone(got.Warnings), func(w string) bool {
			return strings.Contains(w, "is used for each arc") && strings.HasSuffix(w, "with --delay")
		})
		if warned := len(others) < len(got.Warnings); warned == strings.Contains(c.flags, "--delay") {
			t.Errorf("%+v: got the warnings %q", c, got.Warnings)
		}
		warnings := strings.Join(others, "")
		if math.Abs(got.R-c.r) > 1e-9 || got.Spread.Mean != c.mean || got.UncertainR.P05 == got.UncertainR.P95 ||
			!strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%+v: got %+v", c, got.Score)
		}
	}
}

func TestSnapGraphIsDownloadedOnceAndIsUndirected(t *testing.T) {
	var requests atomic.Int32
	file := packed(t, "0 1\n1 2\n")
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		_, _ = w.Write([]byte(file))
	}))
	defer mirror.Close()
	line := "graph snap:facebook --header no --snap-url " + mirror.URL + " --cache-dir " + t.TempDir()
	first, second := runPlan(t, line).Graph, runPlan(t, line).Graph
	if first.Arcs != 4 || !reflect.DeepEqual(first, second) || requests.Load() != 1 {
		t.Errorf("got %+v and %+v, after %d requests", first, second, requests.Load())
	}
}

func TestReportsInABrowser(t *testing.T) {
	const script = `<script>console.error('ran')</script>`
	graph := write(t, "g.csv", "from,to\n"+script+",a\n=1+1,b\n116374117927631468606,c\n\"Lee, Ann\",d\n")
	groups := write(t, "groups.csv", "node,group,goal\na,<i>one</i>,1\n")
	dir := t.TempDir()
	plan := runPlan(t, "--goal 8 --trend 2 --r 2 --graph "+graph+" --groups "+groups+" --out "+dir)
	cells, _ := os.ReadFile(filepath.Join(dir, "seeds.csv"))
	if !bytes.Contains(cells, []byte(`"'=1+1"`)) || !bytes.Contains(cells, []byte(`"'116374117927631468606"`)) {
		t.Errorf("seeds.csv holds\n%s", cells)
	}
	again := runPlan(t, "simulate --runs 2 --graph "+graph+" --seeds "+filepath.Join(dir, "seeds.txt"))
	if !slices.Equal(again.Seeds, plan.Seeds) {
		t.Errorf("seeds.txt reads back as %q, not %q", again.Seeds, plan.Seeds)
	}
	page := browsertest.Open(t, filepath.Join(dir, "report.html"))
	for _, want := range []string{
		"These 4 seeds reach 8", "&lt;script&gt;console.error", "&lt;i&gt;one", "highest degree", "--rng-seed 1",
	} {
		if !strings.Contains(page, want) || strings.Count(page, "<svg") != 4 {
			t.Errorf("the plan's page lacks %q or a figure", want)
		}
	}

	runPlan(t, "sweep --goal 2,8 --trend 2,3 --r 1:3:1 --graph "+graph+" --out "+dir+"/grid")
	page = browsertest.Open(t, filepath.Join(dir, "grid", "report.html"))
	if !strings.Contains(page, "Solved 12 of 12") || strings.Count(page, "<svg") != 6 {
		t.Errorf("the sweep's page lacks its verdict or a figure")
	}
}

func TestEveryDepartmentIsCertified(t *testing.T) {
	labels := testenv.Data(t, "graphs", "email-Eu-core-department-labels.txt")
	graph := testenv.Data(t, "graphs", "email-Eu-core.txt.gz")
	plan := runPlan(t, "--trend 100 --r 2 --deadline 2 --group-goal 25% --epsilon 0.3 --baselines=false",
		"--graph", graph, "--groups", labels, "--group-goals", write(t, "goals.csv", "Group;Goal;Deadline\n4;50,5 %;1,5\n"))
	for _, g := range plan.Groups {
		met := g.Spread.Mean >= float64(g.Goal) && g.Spread.Low >= 0.99*float64(g.Goal)
		hasOwnAims := g.Goal == 56 && g.Deadline == 1.5
		if !met || hasOwnAims != (g.Name == "4") {
			t.Errorf("%+v", g)
		}
	}
	if len(plan.Groups) != 42 || !plan.Certified {
		t.Errorf("%d groups, certified: %t", len(plan.Groups), plan.Certified)
	}
}

func TestLists(t *testing.T) {
	for text, want := range map[string]string{
		"1.5:4:0.5": "1.5 2 2.5 3 3.5 4", "1.1:1.3:0.1, 7": "1.1 1.2 1.3 7", "10%:30%:10%": "10% 20% 30%",
		"3:1:1": "", "1:2:0": "", "1:2": "", "": "",
	} {
		var p parser
		if got := strings.Join(p.list("r", text), " "); got != want || (p.err == nil) != (want != "") {
			t.Errorf("%q gives %q, %v", text, got, p.err)
		}
	}
}

func FuzzFlagValues(f *testing.F) {
	for _, text := range []string{"1.5:4:0.5", "100:2,5%:4", "25%", "2/7"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p := parser{table: table.Options{}}
		for _, a := range p.amounts("goal", text) {
			if p.err == nil && a.Of(1000) < 1 {
				t.Errorf("%q asks for %d nodes", text, a.Of(1000))
			}
		}
		p.err = nil
		for _, s := range p.stages(text) {
			if p.err == nil && !(s.rate >= 1 && s.active.Of(1000) >= 1) {
				t.Errorf("%q gives the stage %+v", text, s)
			}
		}
	})
}

// A library's note, warning or error must reach every output in terms of flags.
func TestMessagesNameFlags(t *testing.T) {
	graph := write(t, "g.txt", "who whom 1\na b 1\nb c 1\n")
	const question = " --goal 3 --trend 2 --r 2 --graph "
	field := regexp.MustCompile(`(Options|Problem|Stage)\.[A-Z]`)
	for _, line := range []string{"graph ", question, "sweep" + question, "maximize -k 1" + question} {
		for _, format := range []string{"--json", "--json=false"} {
			dir := t.TempDir()
			flags := []string{format, "--out", dir}
			if line == "graph " {
				flags = flags[:1]
			}
			status, stdout, stderr := run(t, line+graph, flags...)
			page, _ := os.ReadFile(filepath.Join(dir, "report.html"))
			all := stdout + stderr + string(page)
			named := strings.Contains(stdout, "pass --prob column") && strings.Contains(stderr, "pass --header yes")
			if status != 0 || !named || field.MatchString(all) {
				t.Errorf("%s %s: status %d, %q in\n%s%s", line, format, status, field.FindString(all), stdout, stderr)
			}
		}
	}
}
