package fit_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"time"

	"github.com/tapdip/tapdip/fit"
)

// The delays of this synthetic topic become three times as short at the trend.
func ExampleClock() {
	topic := fit.Topic{Start: -24 * time.Hour, Watched: []fit.Span{{From: -24 * time.Hour, To: 24 * time.Hour}}}
	rng := rand.New(rand.NewPCG(1, 2))
	for posted := topic.Start; posted < 24*time.Hour; posted += 5 * time.Minute {
		for range 20 {
			delay := time.Duration(math.Exp(rng.NormFloat64()) * float64(time.Hour))
			unhurried := max(min(delay, -posted), 0) // the part that passes before the trend
			topic.Retweets = append(topic.Retweets, fit.Retweet{Posted: posted, Time: posted + unhurried + (delay-unhurried)/3})
		}
	}

	f, err := fit.Clock(context.Background(), topic)
	if err != nil {
		log.Fatal(err)
	}
	e := f.Interval(0.95)
	fmt.Printf("r = %.1f (%.1f to %.1f), %s delays\n", e.R, e.Low, e.High, f.Families[0].Delay.Family)
	// Output: r = 3.0 (2.9 to 3.1), lognormal delays
}

func ExamplePool() {
	var topics []fit.Measurement
	for _, r := range []float64{1.4, 1.9, 2.1, 2.6, 3.3} {
		topics = append(topics, fit.Measurement{LogR: math.Log(r), Variance: 0.02, DF: 20})
	}
	pooled, err := fit.Pool(topics)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("typical r: %.2f\n", pooled.Interval(0.95))
	fmt.Printf("three new topics in four exceed %.2f\n", pooled.Forecast().Quantile(0.25))
	// Output:
	// typical r: {2.17 1.45 3.24}
	// three new topics in four exceed 1.70
}

func ExampleReadFile() {
	f, err := fit.ReadFile("testdata/fit-v1.json")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Rate.Estimator, f.Rate.R, f.Delay)
	// Output: clock 2 lognormal:mu=-0.6931,sigma=1.8
}
