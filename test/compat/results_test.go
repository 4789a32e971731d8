package compat

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

// script is a user's script. It is meant to bring out every JSON key.
var script = []string{
	"crawl run --source demo --out data/crawled",
	"crawl run --source demo --out data/priced --dry-run",
	"crawl status data/crawled",
	"crawl import retweets.csv --trends trends.csv --out data/imported",
	"analyze data/crawled retweets.csv --trends trends.csv --out out/study",
	"analyze data/crawled --estimator ratio --out out/ratio",
	"solve graph edges.txt --undirected --save data/graph.tapdip",
	"solve --graph data/graph.tapdip --fit out/study --goal 50% --trend 10 --deadline 6h --out out/plan",
	"solve --graph data/graph.tapdip --r 2 --goal 20 --trend 10 --candidates fees.csv --chance 0.8 " +
		"--groups groups.csv --group-goal 2 --out out/groups",
	"solve --graph data/graph.tapdip --r 2 --goal 30 --trend 10 --deadline 2 --method paper",
	"solve simulate --graph data/graph.tapdip --seeds out/plan/seeds.txt --r 2 --trend 10 --out out/score",
	"solve maximize -k 3 --graph data/graph.tapdip --r 2 --trend 10 --out out/best",
	"solve sweep --graph data/graph.tapdip --r 2,3 --trend 10 --goal 20,30 --deadline 2 --out out/grid",
	"solve sweep merge out/grid --out out/merged",
}

// reopen reads each kind of file that script stores.
var reopen = []string{
	"crawl status data/crawled",
	"crawl import retweets.csv --trends trends.csv --out data/imported",
	"analyze data/crawled data/imported",
	"solve --graph data/graph.tapdip --fit out/study --goal 50% --trend 10 --deadline 6h",
	"solve sweep --graph data/graph.tapdip --r 2,3 --trend 10 --goal 20,30 --deadline 2 --out out/grid",
	"solve sweep merge out/grid --out out/again",
}

func checkResults(t *testing.T, released, current tree) {
	stored := withInputs(t)
	requireAll(t, shapes(t, released, stored), shapes(t, current, withInputs(t)))
	for _, line := range reopen {
		current.command(t, stored, line)
	}
}

// shapes runs script in dir, and lists the keys, files and columns that come out.
func shapes(t *testing.T, tr tree, dir string) (found []string) {
	for _, line := range script {
		found = append(found, jsonPaths(t, line+": ", tr.command(t, dir, line+" --json"))...)
	}
	out := filepath.Join(dir, "out")
	for _, name := range files(t, out) {
		content := read(t, filepath.Join(out, name))
		switch {
		case strings.Count(name, "/") > 1: // figures and a sweep's parts are no promise
			continue
		case path.Ext(name) == ".json":
			found = append(found, jsonPaths(t, name+": ", content)...)
		case path.Ext(name) == ".csv":
			columns, err := csv.NewReader(bytes.NewReader(content)).Read()
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			for _, column := range columns {
				found = append(found, name+": the column "+column)
			}
		}
		found = append(found, "the file "+name)
	}
	return found
}

// jsonPaths lists the path and the type of each value within a JSON value.
func jsonPaths(t *testing.T, prefix string, value json.RawMessage) (paths []string) {
	var (
		object map[string]json.RawMessage
		list   []json.RawMessage
		err    error
	)
	switch bytes.TrimSpace(value)[0] {
	case '{':
		err = json.Unmarshal(value, &object)
	case '[':
		err = json.Unmarshal(value, &list)
		paths = []string{prefix + " is a list"}
	case '"':
		paths = []string{prefix + " is a string"}
	case 't', 'f':
		paths = []string{prefix + " is a boolean"}
	case 'n':
	default:
		paths = []string{prefix + " is a number"}
	}
	if err != nil {
		t.Fatalf("%s%v", prefix, err)
	}
	for key, member := range object {
		paths = append(paths, jsonPaths(t, prefix+"."+key, member)...)
	}
	for _, member := range list {
		if !strings.HasSuffix(prefix, ".warnings") { // whether there are any may change
			paths = append(paths, jsonPaths(t, prefix+"[]", member)...)
		}
	}
	return paths
}

// withInputs returns a new folder with the synthetic files that script reads.
func withInputs(t *testing.T) string {
	const nodes, trendTime = 60, 1_700_000_000
	var edges, fees, groups, retweets bytes.Buffer
	edges.WriteString("from to\n")
	fees.WriteString("node,cost\n")
	groups.WriteString("node,group\n")
	for v := range nodes {
		fmt.Fprintf(&edges, "%d %d\n%d %d\n", v, (v+1)%nodes, v, v/8)
		fmt.Fprintf(&fees, "%d,%d\n", v, 1+v%3)
		fmt.Fprintf(&groups, "%d,group%d\n", v, v%2)
	}
	retweets.WriteString("topic,retweet_time,original_time\n")
	for i := range 600 {
		posted := trendTime - 30_000 + 1000*(i/10)
		fmt.Fprintf(&retweets, "large,%d,%d\n", posted+1+(i*i)%997, posted)
	}
	fmt.Fprintf(&retweets, "small,%d,%d\nunlisted,%[1]d,%[2]d\n", trendTime+9, trendTime)

	dir := t.TempDir()
	// Every release goes on with this crawl in the same world, so all analyse the same data.
	if err := os.CopyFS(filepath.Join(dir, "data/crawled"), os.DirFS("../../crawler/demo/testdata/v1")); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string][]byte{
		"edges.txt":    edges.Bytes(),
		"fees.csv":     fees.Bytes(),
		"groups.csv":   groups.Bytes(),
		"retweets.csv": retweets.Bytes(),
		"trends.csv":   fmt.Appendf(nil, "topic,trend_time\nlarge,%d\nsmall,%[1]d\n", trendTime),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}
