package dip_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/tapdip/tapdip/dip"
)

// Two chains of four people, in which every message arrives after one hour.
func chains(ctx context.Context) (*dip.Graph, dip.Problem) {
	const edges = "from,to\na1,a2\na2,a3\na3,a4\nb1,b2\nb2,b3\nb3,b4\n"
	g, err := dip.DecodeGraph(ctx, "chains", strings.NewReader(edges), dip.GraphOptions{})
	if err != nil {
		log.Fatal(err)
	}
	return g, dip.Problem{
		Delay:    dip.ConstantDelay(1),
		Stages:   []dip.Stage{{Active: 4, Rate: 2}},
		Goal:     8,
		Deadline: 2,
	}
}

func ExampleSolve() {
	ctx := context.Background()
	g, problem := chains(ctx)
	plan, err := dip.Solve(ctx, g, problem, dip.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.Seeds, "reach", plan.Spread.Mean)
	fmt.Println("at least", plan.LowerBound, "are needed, and", len(plan.StaticSeeds), "without the trend")
	// Output:
	// [a1 b1] reach 8
	// at least 2 are needed, and 4 without the trend
}

func ExampleSimulate() {
	ctx := context.Background()
	g, problem := chains(ctx)
	score, err := dip.Simulate(ctx, g, problem, []string{"a1"}, dip.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(score.Spread.Mean, "active; share of runs that trend:", score.Spread.Trended)
	// Output: 3 active; share of runs that trend: 0
}
