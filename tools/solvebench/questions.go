package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/internal/words"
)

// slashdotNodes have the ids from 0 on.
const slashdotNodes = 82_168

// questions times thresholds, active nodes, values, free seeds and a budget beside the plain row 6.
func (b *bench) questions() {
	logNormal := func(rng *rand.Rand, median float64) float64 { return median * math.Exp(rng.NormFloat64()) }
	active := b.syntheticList("active", 1, func(rng *rand.Rand) (string, bool) { return "", rng.IntN(400) == 0 })
	values := b.syntheticList("values", 2, func(rng *rand.Rand) (string, bool) {
		return fmt.Sprintf(",%.2f", logNormal(rng, 10)), true
	})
	fees := b.syntheticList("fees", 3, func(rng *rand.Rand) (string, bool) {
		fee := math.Ceil(logNormal(rng, 100))
		if rng.IntN(1000) == 0 {
			fee = 0
		}
		return fmt.Sprintf(",%g", fee), true
	})

	const goal, share = " --goal 10000", " --goal 12.17%" // the same part of the graph
	rows := []struct{ name, flags string }{
		{"plain", goal},
		{"`--model lt`", "--model lt" + goal},
		{"`--active`", "--active " + active + goal},
		{"`--values`", "--values " + values + share},
		{"costs, some of 0", "--candidates " + fees + goal},
		{"`maximize --budget 1500`", "maximize --budget 1500 --candidates " + fees},
		{"`--model lt --active --values`", "--model lt --active " + active + " --values " + values + share},
	}
	var commands []command
	for _, row := range rows {
		commands = append(commands, b.call(b.graph(slashdot), "%s --delay %s --r 2 --trend 500", row.flags, slowDelay))
	}
	heading("Question", "Seeds", "Cost", "Mean reach", "Lower bound, or ratio", "Seconds", "MB", "Times the plain")
	timings := b.race(commands...)
	for i, t := range timings {
		p := decode[dip.Plan](t)
		cost, proof := "", words.Count(p.LowerBound)
		if p.Cost > 0 {
			cost, proof = words.Number(p.Cost), words.Number(p.CostLowerBound)
		}
		if p.Ratio > 0 {
			proof = words.Percent(p.Ratio)
		}
		fmt.Printf("| %s | %d | %s | %s | %s | %s | %.1f |\n",
			rows[i].name, len(p.Seeds), cost, words.Number(p.Spread.Mean), proof, t, t.seconds/timings[0].seconds)
	}
}

// syntheticList writes a list of Slashdot's nodes, and returns its path. For each node,
// draw gives the rest of its line, and whether it has one.
func (b *bench) syntheticList(name string, seed uint64, draw func(*rand.Rand) (string, bool)) string {
	var text bytes.Buffer
	rng := rand.New(rand.NewPCG(seed, 0))
	for id := range slashdotNodes {
		if rest, listed := draw(rng); listed {
			fmt.Fprintf(&text, "%d%s\n", id, rest)
		}
	}
	path := filepath.Join(b.work, "synthetic-"+name+".csv")
	if err := os.WriteFile(path, text.Bytes(), 0o644); err != nil {
		log.Fatal(err)
	}
	return path
}
