// Csvtoplan goes from a table of retweets to a seeding plan, through the libraries alone.
//
//	go run ./examples/csvtoplan retweets.csv trends.csv edges.csv
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/plan"
)

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: csvtoplan RETWEETS TRENDS GRAPH")
	}
	ctx := context.Background()
	graph := must(dip.ReadGraph(ctx, os.Args[3], dip.GraphOptions{}))
	input := must(analysis.Open(ctx, os.Args[1:2], archive.Options{Trends: os.Args[2]}))
	defer input.Close()

	study := must(analysis.Run(ctx, input.Sources, analysis.Options{Graph: graph}))
	fmt.Println(study.Verdict.Text)

	model := must(plan.NewModel(ctx, graph, study.Fit, plan.Options{}))
	question := plan.Question{Goal: graph.Info().Nodes / 4, Trend: 100, Deadline: 6 * time.Hour}
	answer := must(model.Solve(ctx, model.Problem(question), dip.Options{}))
	fmt.Printf("%d seeds reach %.0f nodes: %q\n", len(answer.Seeds), answer.Spread.Mean, answer.Seeds)

	for _, warning := range slices.Concat(graph.Warnings(), input.Warnings, study.Warnings, answer.Warnings) {
		log.Println("warning:", warning)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
