package main

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

const problem = "--delay " + slowDelay + " --r %g --trend %d --goal %d "

// table times both methods, and perhaps another program, on six problems.
func (b *bench) table() {
	heading("Row", "Graph", "r", "Trend", "Goal", "Program",
		"Seeds", "Mean reach", "Lower bound", "Seconds", "MB", "Times as fast")
	for i, row := range []struct {
		network
		r           float64
		trend, goal int
	}{
		{facebook, 2, 100, 1000}, {facebook, 4, 500, 1000}, {facebook, 3, 300, 2000},
		{wikiVote, 2, 100, 1000}, {wikiVote, 4, 500, 1000}, {slashdot, 2, 500, 10_000},
	} {
		if !slices.Contains(strings.Split(b.rows, ","), strconv.Itoa(i+1)) {
			continue
		}
		graph, methods := b.graph(row.network), []string{"certified", "paper"}
		var commands []command
		for _, method := range methods {
			commands = append(commands, b.call(graph, problem+"--method %s", row.r, row.trend, row.goal, method))
		}
		if b.other != "" {
			commands = append(commands, func() *exec.Cmd {
				cmd := exec.Command("sh", "-c", b.other)
				cmd.Env = append(os.Environ(), fmt.Sprint("ROW=", i+1), "GRAPH="+graph,
					fmt.Sprint("R=", row.r), fmt.Sprint("TREND=", row.trend), fmt.Sprint("GOAL=", row.goal))
				return cmd
			})
		}
		timings := b.race(commands...)
		start := fmt.Sprintf("| %d | %s | %g | %d | %s |", i+1, row.name, row.r, row.trend, words.Count(row.goal))
		for j, method := range methods {
			ratio := ""
			if b.other != "" {
				ratio = fmt.Sprintf("%.0f", timings[len(methods)].seconds/timings[j].seconds)
			}
			fmt.Printf("%s %s | %s | %s | %s |\n", start, method, timings[j].answer(), timings[j], ratio)
			start = "| | | | | |"
		}
		if b.other != "" {
			fmt.Printf("%s other | | | | %s | 1 |\n", start, timings[len(methods)])
		}
	}
}

// hard runs huge cascades and huge goals on Slashdot.
func (b *bench) hard() {
	heading("Flags", "Seeds", "Mean reach", "Lower bound", "Seconds", "MB")
	for _, flags := range []string{
		"--prob 0.1 --goal 10000", "--prob 0.1 --goal 50%", "--goal 90%",
	} {
		t := b.race(b.call(b.graph(slashdot), "--delay %s --r 2 --trend 500 %s", slowDelay, flags))[0]
		fmt.Printf("| `%s` | %s | %s |\n", flags, t.answer(), t)
	}
}

// sweep times the paper's 180 settings on Facebook together, and one by one.
// The separate runs skip the baselines, as a sweep does.
func (b *bench) sweep() {
	heading("Delay", "Settings", "Certified", "Same seeds alone",
		"Sweep: seconds", "MB", "Separate runs: seconds", "Times as fast")
	graph := b.graph(facebook)
	for _, delay := range []string{slowDelay, quickDelay} {
		const grid = "--r 1.5:4:0.5 --trend 100:500:100 --goal 1000:2000:200"
		together := b.race(b.call(graph, "sweep --delay %s %s", delay, grid))[0]
		rows := decode[sweepResult](together).Rows
		var apart float64
		var certified, same int
		for _, row := range rows {
			t := timeOnce(b.call(graph, "--delay %s --r %g --trend %d --goal %d --baselines=false",
				delay, row.R, row.Trend, row.Goal))
			apart += t.seconds
			if row.Certified {
				certified++
			}
			if slices.Equal(decode[dip.Plan](t).Seeds, row.SeedIDs) {
				same++
			}
		}
		fmt.Printf("| %s | %d | %d | %d | %s | %s | %.1f |\n",
			delay, len(rows), certified, same, together, words.Number(apart), apart/together.seconds)
	}
}

// imm is the paper's comparison: one threshold, r = 1, the lowest goal.
func (b *bench) imm() {
	heading("Graph", "Delay", "ε", "Multi-IM: samples", "Seconds", "IMM: samples", "Seconds")
	for _, n := range b.networks() {
		for _, delay := range []string{slowDelay, quickDelay} {
			for _, epsilon := range []float64{0.5, 0.1} {
				const flags = "--r 1 --goal %d --delay %s --epsilon %g --runs 2 --baselines=false --method %s"
				fmt.Printf("| %s | %s | %g |", n.name, delay, epsilon)
				by := func(method string) command { return b.call(b.graph(n), flags, n.goals[0], delay, epsilon, method) }
				for _, t := range b.race(by("paper"), by("imm")) {
					fmt.Printf(" %s | %s |", words.Count(decode[dip.Plan](t).Samples), words.Number(t.seconds))
				}
				fmt.Println()
			}
		}
	}
}
