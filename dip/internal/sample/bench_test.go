package sample

import (
	"fmt"
	"math"
	"testing"

	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/graph"
	"github.com/tapdip/tapdip/internal/random"
	"github.com/tapdip/tapdip/internal/testkit/testgraph"
)

// BenchmarkGrow draws and indexes a million RR sets under weighted
// cascade, with exponential delays of mean 4. The horizon 20 is that of r = 2
// and the deadline 10. Without a cut, they are those of a sampler without distances.
func BenchmarkGrow(b *testing.B) {
	const samples = 1_000_000
	for _, name := range []string{"facebook_combined", "soc-Slashdot0902"} {
		g := testgraph.Real(b, name+".txt.gz", graph.Both)
		network := cascade.NewNetwork(g, cascade.WeightedCascade, 0, func(p float64) float64 { return -4 * math.Log1p(-p) })
		for _, horizon := range []float32{20, 1e9} {
			for _, threads := range []int{1, 2} {
				b.Run(fmt.Sprintf("%s/cut=%g/threads=%d", name, horizon, threads), func(b *testing.B) {
					source := Source{Network: network, Threads: threads}
					var pool *Pool
					for b.Loop() {
						pool = source.NewPool(random.Stream(1), Population{}, cascade.Cut{Horizon: horizon})
						if err := pool.Grow(b.Context(), samples); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(b.N)*samples/1e6/b.Elapsed().Seconds(), "Msamples/s")
					b.ReportMetric(pool.View(samples).MeanSize(), "nodes/sample")
				})
			}
		}
	}
}
