package analysis_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data/archive"
)

func Example() {
	ctx := context.Background()
	in, err := analysis.Open(ctx, []string{"retweets.csv"}, archive.Options{Trends: "trends.csv"})
	if err != nil {
		log.Fatal(err)
	}
	defer in.Close()

	result, err := analysis.Run(ctx, in.Sources, analysis.Options{})
	if err != nil {
		log.Print(err)
		return
	}
	fmt.Println(result.Verdict.Text)
	fmt.Println("r for the solver:", result.Fit.Rate.R)
}
