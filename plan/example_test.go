package plan_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/plan"
)

func Example() {
	ctx := context.Background()
	g, err := dip.NewGraph(ctx, []dip.Arc{{From: "a", To: "b"}, {From: "b", To: "c"}}, dip.GraphOptions{})
	if err != nil {
		log.Fatal(err)
	}
	file, err := fit.ReadFile("testdata/synthetic-parents.json") // or the Fit of an analysis
	if err != nil {
		log.Fatal(err)
	}
	model, err := plan.NewModel(ctx, g, file, plan.Options{})
	if err != nil {
		log.Fatal(err)
	}
	problem := model.Problem(plan.Question{Goal: 3, Trend: 1, Deadline: 90 * time.Minute})
	found, err := model.Solve(ctx, problem, dip.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found.Seeds, "at r =", found.R)
	fmt.Println("delays:", found.Fit.DelaySource, "probabilities:", found.Fit.ProbSource)
	// Output:
	// [a] at r = 2
	// delays: measured probabilities: assumed
}
