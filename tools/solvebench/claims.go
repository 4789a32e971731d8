package main

import (
	"cmp"
	"fmt"

	"github.com/tapdip/tapdip/internal/words"
)

// claims runs FAST at the corners of the paper's grid, and sums up what the
// paper's claims are about.
func (b *bench) claims() {
	heading("Graph", "Delay", "Seeds against r = 1", "Also for r = 1", "Lowest share of goal", "Most iterations",
		"Speed-up time: low trend", "High trend", "Later / same / earlier", "Seconds a setting")
	for _, n := range b.networks() {
		for _, delay := range []string{slowDelay, quickDelay} {
			t := timeOnce(b.call(b.graph(n), "sweep --method paper --delay %s --r 1.5,4 --trend %d,%d --goal %d,%d",
				delay, n.trends[0], n.trends[1], n.goals[0], n.goals[1]))
			rows := decode[sweepResult](t).Rows
			fmt.Printf("| %s | %s | %s | %s | %s |\n",
				n.name, delay, seedClaims(rows), timeClaims(rows), words.Number(t.seconds/float64(len(rows))))
		}
	}
}

func seedClaims(rows []sweepRow) string {
	var seeds, static, shared float64
	lowest, iterations := rows[0].ShareOfGoal, 0
	for _, row := range rows {
		seeds += float64(row.Seeds)
		static += float64(row.StaticSeeds)
		shared += float64(row.SharedSeeds)
		lowest = min(lowest, row.ShareOfGoal)
		iterations = max(iterations, row.TimesTried-2) // the two ends come first
	}
	return fmt.Sprintf("%s | %s | %s | %d",
		words.Percent(seeds/static), words.Percent(shared/seeds), words.Percent(lowest), iterations)
}

// timeClaims compares neighbouring rows, which have the low and the high trend.
func timeClaims(rows []sweepRow) string {
	var low, high float64
	var changes [3]int // later, same and earlier at the high trend
	for i := 0; i < len(rows); i += 2 {
		a, b := rows[i].SpeedupTime, rows[i+1].SpeedupTime
		low, high = low+a, high+b
		changes[1+cmp.Compare(a, b)]++
	}
	pairs := float64(len(rows) / 2)
	return fmt.Sprintf("%.1f | %.1f | %d / %d / %d", low/pairs, high/pairs, changes[0], changes[1], changes[2])
}
