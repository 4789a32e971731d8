package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

// shown times plans with and without --out, which explains and draws them.
func (b *bench) shown() {
	heading("Graph", "Seeds", "Seconds", "MB", "With `--out`: seconds", "MB", "Runs for the seeds", "For the nodes",
		"Report, KB")
	out := filepath.Join(b.work, "solvebench-plan")
	row := func(name, graph string, trend, goal int) {
		timings := b.race(b.call(graph, problem, 2.0, trend, goal), b.call(graph, problem+"--out %s", 2.0, trend, goal, out))
		report, err := os.Stat(filepath.Join(out, "report.html"))
		if err != nil {
			log.Fatal(err)
		}
		e := decode[dip.Plan](timings[1]).Explanation
		fmt.Printf("| %s | %d | %s | %s | %s | %s | %d |\n", name, len(e.Seeds), timings[0], timings[1],
			words.Count(e.SeedRuns), words.Count(e.NodeRuns), report.Size()>>10)
	}
	row(facebook.name, b.graph(facebook), 100, 1000)
	row(slashdot.name, b.graph(slashdot), 500, 10_000)
	_, binary := b.synthetic(1)
	row("synthetic, 13.8 M arcs", binary, 5000, 100_000)
}
