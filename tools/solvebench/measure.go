package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

// timing is what a whole process took.
type timing struct {
	seconds, megabytes float64
	output             []byte
}

func (t timing) String() string {
	return words.Number(t.seconds) + " | " + words.Count(int(t.megabytes+0.5))
}

// command makes a fresh process to run.
type command func() *exec.Cmd

// call returns a solve command on a graph, made undirected.
func (b *bench) call(graph, format string, args ...any) command {
	fields := append(strings.Fields(fmt.Sprintf(format, args...)), "--graph", graph, "--undirected", "--json", "--quiet")
	return func() *exec.Cmd { return exec.Command(b.solve, fields...) }
}

func timeOnce(c command) timing {
	var stdout, stderr bytes.Buffer
	cmd := c()
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		log.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return timing{
		seconds:   time.Since(start).Seconds(),
		megabytes: float64(peakBytes(cmd.ProcessState)) / (1 << 20),
		output:    stdout.Bytes(),
	}
}

// race runs the commands in turn, so that a slow spell of the machine hits them
// alike, and returns each one's median time and highest memory.
func (b *bench) race(commands ...command) []timing {
	all := make([][]timing, len(commands))
	for range b.runs {
		for i, c := range commands {
			all[i] = append(all[i], timeOnce(c))
		}
	}
	medians := make([]timing, len(commands))
	for i, runs := range all {
		slices.SortFunc(runs, func(a, b timing) int { return cmp.Compare(a.seconds, b.seconds) })
		medians[i] = runs[len(runs)/2]
		for _, run := range runs {
			medians[i].megabytes = max(medians[i].megabytes, run.megabytes)
		}
	}
	return medians
}

func decode[T any](t timing) (value T) {
	if err := json.Unmarshal(t.output, &value); err != nil {
		log.Fatal(err)
	}
	return value
}

// answer returns the cells for a plan's seeds, mean reach and lower bound.
func (t timing) answer() string {
	p := decode[dip.Plan](t)
	return fmt.Sprintf("%s | %s | %s", words.Count(len(p.Seeds)), words.Number(p.Spread.Mean), words.Count(p.LowerBound))
}
