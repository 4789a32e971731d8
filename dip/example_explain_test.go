package dip_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tapdip/tapdip/dip"
)

func ExampleExplain() {
	ctx := context.Background()
	g, err := dip.NewGraph(ctx, []dip.Arc{
		{From: "a", To: "x"}, {From: "a", To: "y"}, {From: "a", To: "z"}, {From: "b", To: "x"}, {From: "b", To: "y"},
	}, dip.GraphOptions{})
	if err != nil {
		log.Fatal(err)
	}
	problem := dip.Problem{Prob: dip.ConstantProbability(1), Delay: dip.ConstantDelay(1), Deadline: 2, Goal: 4}
	plan, err := dip.Solve(ctx, g, problem, dip.Options{})
	if err != nil {
		log.Fatal(err)
	}
	explanation, err := dip.Explain(ctx, g, problem, &plan.Score, dip.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, seed := range explanation.Seeds {
		fmt.Println(seed.ID, "gains", seed.Gain.Mean, "and", seed.StandIn.ID, "would reach", seed.StandIn.Reach.Mean)
	}
	for node := range explanation.Nodes() {
		fmt.Println(node.ID, node.Chance, node.Time)
	}
	// Output:
	// a gains 4 and b would reach 3
	// a 1 0
	// x 1 1
	// y 1 1
	// z 1 1
	// b 0 NaN
}
