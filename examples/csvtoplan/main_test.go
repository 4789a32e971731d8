package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/tapdip/tapdip/internal/synth/synthgraph"
	"github.com/tapdip/tapdip/internal/synth/synthtopic"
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

const nodes = 1000

func writeInputs(t *testing.T, dir string) {
	var edges bytes.Buffer
	check(t, synthgraph.Write(&edges, nodes, 8*nodes, 1))
	check(t, os.WriteFile(filepath.Join(dir, "edges.txt"), edges.Bytes(), 0o600))
	rng := rand.New(rand.NewPCG(1, 1))
	check(t, synthtopic.WriteArchive(dir, func(yield func(synthtopic.Trend, synthtopic.Topic) bool) {
		for day := 1; day <= 8; day++ {
			trend := synthtopic.Trend{Name: fmt.Sprint("topic", day), Time: time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC)}
			if !yield(trend, synthtopic.Typical(3, 200).Topic(rng)) {
				return
			}
		}
	}))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
