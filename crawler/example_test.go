package crawler_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/demo"
)

// Watch the simulated service for 15 hours, and collect the topics that begin to
// trend. For X, use x.New as the source, leave Clock out, and set a Budget.
func ExampleRun() {
	source, err := demo.Start(1)
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()
	dir, _ := os.MkdirTemp("", "trends")
	defer os.RemoveAll(dir)

	result, err := crawler.Run(context.Background(), crawler.Config{
		Source: source, Clock: source, Dir: dir, PollFor: 15 * time.Hour,
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, t := range result.Topics {
		fmt.Println(t.TrendTime.Format("15:04"), t.State, t.Topic)
	}
	// Output:
	// 00:00 skipped Harbour Bridge
	// 00:00 skipped #SolarEclipse
	// 07:15 done #ReadingWeek
	// 14:35 done Salt AND Pepper
}

func ExampleDollars() {
	budget, _ := crawler.Dollars(49.995)
	fmt.Println(budget, 50*crawler.Dollar)
	// Output: $49.995 $50.00
}
