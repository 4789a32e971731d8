package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

// contest is influence maximisation as the field poses it: no trend, and a deadline that cannot bind.
type contest struct {
	*bench
	name, path string // of the graph, and of its binary copy
	prob       string
	k          int
}

// huge times maximize where one cascade covers much of the graph, and solve for the same reach.
func (b *bench) huge() {
	heading("Graph", "Probability", "Reach", "Proved ratio", "Seconds", "MB",
		"Other: reach", "Seconds", "MB", "Solve: seeds", "Mean reach", "Lower bound", "Seconds", "MB",
		"At ε = 0.2: seeds", "Mean reach", "Lower bound", "Seconds", "MB")
	row := 0
	for _, n := range []network{slashdot, epinions, {name: "synthetic"}} {
		for _, prob := range []string{"0.01", "0.02", "0.05"} {
			row++
			if !slices.Contains(strings.Split(b.rows, ","), strconv.Itoa(row)) {
				continue
			}
			c := contest{bench: b, name: n.name, path: b.binaryCopy(n), prob: prob, k: 100}
			own, other := c.run("maximize -k 100")
			reach := c.reachOf(decode[dip.Plan](own[0]).Seeds)
			solve := fmt.Sprintf("--r 1 --goal %.0f", reach)
			fmt.Printf("| %s | %s | %s | %s |", n.name, prob, ownCells(own[0], reach), other)
			for _, solved := range b.race(c.command(solve), c.command(solve+" --epsilon 0.2")) {
				fmt.Printf(" %s | %s |", solved.answer(), solved)
			}
			fmt.Println()
		}
	}
}

// best times maximize on one thread under weighted cascade.
func (b *bench) best() {
	heading("k", "Program", "Reach", "Proved ratio", "Seconds", "MB")
	for _, k := range []int{50, 500} {
		c := contest{bench: b, name: slashdot.name, path: b.binaryCopy(slashdot), prob: "wc", k: k}
		variants := []string{"--epsilon 0.1", "--epsilon 0.2", "--epsilon 0.5"}
		var flags []string
		for _, variant := range variants {
			flags = append(flags, fmt.Sprintf("maximize -k %d --threads 1 %s", k, variant))
		}
		own, other := c.run(flags...)
		for i, t := range own {
			fmt.Printf("| %d | `%s` | %s |\n", k, variants[i], ownCells(t, c.reachOf(decode[dip.Plan](t).Seeds)))
		}
		if b.other != "" {
			fmt.Printf("| %d | other | %s |\n", k, strings.Replace(other, "|", "| |", 1))
		}
	}
}

// binaryCopy returns the path of one, which it makes if need be.
func (b *bench) binaryCopy(n network) string {
	if n.file == "" {
		_, path := b.synthetic(1)
		return path
	}
	path := filepath.Join(b.work, n.name+".tapdip")
	if _, err := os.Stat(path); err != nil {
		timeOnce(func() *exec.Cmd { return exec.Command(b.solve, "graph", b.graph(n), "--undirected", "--save", path) })
	}
	return path
}

func (c contest) command(flags string) command {
	return c.call(c.path, "%s --deadline 1000 --prob %s", flags, c.prob)
}

func (c contest) shell(line string) *exec.Cmd {
	cmd := exec.Command("sh", "-c", line)
	cmd.Env = append(os.Environ(), "GRAPH="+c.name, "PROB="+c.prob, fmt.Sprint("K=", c.k))
	return cmd
}

// run races solve, with each set of flags, and the other program. It returns the other's cells.
func (c contest) run(flags ...string) (own []timing, other string) {
	var commands []command
	for _, f := range flags {
		commands = append(commands, c.command(f))
	}
	if c.other == "" {
		return c.race(commands...), " | | "
	}
	timings := c.race(append(commands, func() *exec.Cmd { return c.shell(c.other) })...)
	own, theirs := timings[:len(flags)], timings[len(flags)]
	filter := c.shell(c.otherSeeds)
	filter.Stdin = bytes.NewReader(theirs.output)
	seeds := strings.Fields(string(timeOnce(func() *exec.Cmd { return filter }).output))
	if len(seeds) != c.k {
		log.Fatalf("-other-seeds listed %d seeds, not %d", len(seeds), c.k)
	}
	return own, fmt.Sprintf("%s | %s", words.Number(c.reachOf(seeds)), theirs)
}

// reachOf scores seeds on runs that are the same for all programs, and that none of them has seen.
func (c contest) reachOf(seeds []string) float64 {
	path := filepath.Join(c.work, "contest-seeds.txt")
	if err := os.WriteFile(path, []byte(strings.Join(seeds, "\n")+"\n"), 0o600); err != nil {
		log.Fatal(err)
	}
	return decode[dip.Score](timeOnce(c.command("simulate --rng-seed 99 --seeds " + path))).Spread.Mean
}

func ownCells(t timing, reach float64) string {
	ratio := ""
	if p := decode[dip.Plan](t); p.Ratio > 0 {
		ratio = fmt.Sprintf("%.3f", p.Ratio)
	}
	return fmt.Sprintf("%s | %s | %s", words.Number(reach), ratio, t)
}
