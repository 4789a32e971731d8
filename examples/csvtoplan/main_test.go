package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/handle"
	"github.com/tapdip/tapdip/internal/synth/cascades"
	"github.com/tapdip/tapdip/internal/synth/synthgraph"
)

// The program is built in a module of its own, where no internal package is in reach.
func TestRunsOutsideTheModule(t *testing.T) {
	if testing.Short() {
		t.Skip("builds a program")
	}
	dir := t.TempDir()
	writeInputs(t, dir)
	root, err := filepath.Abs("../..")
	check(t, err)
	source, err := os.ReadFile("main.go")
	check(t, err)
	for name, content := range map[string]string{
		"main.go": string(source),
		"go.mod":  "module example.com/outside\n\ngo 1.26.0\n",
		"go.work": fmt.Sprintf("go 1.26.0\n\nuse .\nuse %q\n", root),
	} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}

	cmd := exec.Command("go", "run", ".", "retweets.csv", "trends.csv", "edges.txt")
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	match := regexp.MustCompile(`(?s)support the hypothesis.*\n\d+ seeds reach (\d+) nodes`).FindSubmatch(out)
	if err != nil || match == nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if reach, _ := strconv.Atoi(string(match[1])); reach < nodes/4 {
		t.Errorf("the plan reaches %d of %d nodes", reach, nodes)
	}
}

const nodes = 3000

func writeInputs(t *testing.T, dir string) {
	var edges bytes.Buffer
	check(t, synthgraph.Write(&edges, nodes, 8*nodes, 1))
	check(t, os.WriteFile(filepath.Join(dir, "edges.txt"), edges.Bytes(), 0o600))
	read, err := dip.DecodeGraph(t.Context(), "synthetic", &edges, dip.GraphOptions{})
	check(t, err)
	g := handle.Open(read)
	simulator := cascades.NewSimulator(cascades.World{
		Graph: cascades.GraphOf(g), Rule: cascades.WeightedCascade, Delay: cascades.Weibull(0.7, 2), R: 3, Trend: 300,
	}, 1)
	next := func() cascades.Topic { return simulator.Topic(cascades.Story{Posts: 150, PostingHours: 24, Hours: 30}) }
	check(t, cascades.WriteTables(dir, 12, next, func(v int32) string { return g.Names.Name(uint32(v)) }))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
