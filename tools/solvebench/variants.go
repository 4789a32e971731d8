package main

import (
	"fmt"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

// variants times a chance and kept delays beside the default, on the table's row 6.
func (b *bench) variants() {
	heading("Flags", "Seeds", "Mean reach", "Lower bound", "Seconds", "MB", "Runs", "Times the default")
	variants := []string{"--in-flight rescale", "--chance 0.9", "--in-flight keep"}
	var commands []command
	for _, flags := range variants {
		commands = append(commands, b.call(b.graph(slashdot), problem+flags, 2.0, 500, 10_000))
	}
	timings := b.race(commands...)
	for i, t := range timings {
		fmt.Printf("| `%s` | %s | %s | %s | %.1f |\n",
			variants[i], t.answer(), t, words.Count(decode[dip.Plan](t).Spread.Runs), t.seconds/timings[0].seconds)
	}
}

// bounds sets the lower bound for late trends, and for those that never come, beside that for r = 1.
func (b *bench) bounds() {
	heading("Graph", "Trend", "Goal", "Runs that trend", "Seeds", "Lower bound", "Bound for r = 1")
	for _, c := range []struct {
		network
		goal   int
		trends []int
	}{
		{network: facebook, goal: 1000, trends: []int{500, 1500, 2000, 3000}},
		{network: wikiVote, goal: 1000, trends: []int{500, 1500, 2000}},
		{network: slashdot, goal: 10_000, trends: []int{20_000}},
	} {
		solve := func(r float64, trend int) dip.Plan {
			return decode[dip.Plan](timeOnce(b.call(b.graph(c.network), problem, r, trend, c.goal)))
		}
		static := solve(1, c.trends[0])
		for _, trend := range c.trends {
			p := solve(4, trend)
			fmt.Printf("| %s | %s | %s | %s | %d | %d | %d |\n", c.name, words.Count(trend), words.Count(c.goal),
				words.Percent(p.Spread.Trended), len(p.Seeds), p.LowerBound, static.LowerBound)
		}
	}
}
