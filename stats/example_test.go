package stats_test

import (
	"fmt"
	"log"

	"github.com/tapdip/tapdip/stats"
)

func ExampleCompare() {
	before := []float64{310, 540, 620, 700, 880, 950, 1200} // delays in seconds
	after := []float64{40, 95, 130, 180, 260, 300, 395}
	c, err := stats.Compare(before, after, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: ratio %.2f, KS p %.4f, Welch p %.4f\n", c.Class, c.Ratio, c.KS.P, c.Welch.P)
	// Output: L,NKS,SL: ratio 3.71, KS p 0.0082, Welch p 0.0019
}

func ExampleAdjustFDR() {
	fmt.Printf("%.3f\n", stats.AdjustFDR([]float64{0.01, 0.04, 0.03, 0.6}))
	// Output: [0.040 0.053 0.053 0.600]
}
