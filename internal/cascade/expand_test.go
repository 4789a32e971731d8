package cascade

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tapdip/tapdip/internal/testkit/approx"
	"github.com/tapdip/tapdip/internal/testkit/oracle"
)

// liveNeighbours calls visit with the arrivals by v's live arcs, without exact repeats, once for each run.
func liveNeighbours(n *Network, s *side, v uint32, runs int, visit func([]arrival)) {
	n.PrepareSimulation(2)
	e := expander{net: n}
	for run := range runs {
		e.origins = append(e.origins, origin{rng: keyOf(run).At(v), Hit: Hit{Node: v}})
		arrivals := e.expand(s, Never)
		slices.SortFunc(arrivals, func(a, b arrival) int { return cmp.Compare(a.Node, b.Node) })
		visit(slices.Compact(arrivals))
	}
}

// The arcs of a hub must be independent coins: each live with its own
// probability, and their number with the variance of such a sum.
func TestArcsOfAHubAreIndependentCoins(t *testing.T) {
	const runs = 20_000
	for name, rule := range rules {
		m := oracle.WithHubs(1, 100, 700)
		m.AddStar(0, 3, 1) // under weighted cascade, these arcs are sure
		n := rule(t, m, exponentialDelay(1))
		targets, sources := map[uint32]float64{}, map[uint32]float64{}
		for _, a := range m.Arcs {
			if a.From == 0 {
				targets[uint32(a.To)] = a.Prob
			}
			if a.To == 0 {
				sources[uint32(a.From)] = a.Prob
			}
		}
		checkCoins(t, name+", forwards", n, &n.out, targets, runs)
		checkCoins(t, name+", backwards", n, &n.in, sources, runs)
	}
}

func checkCoins(t *testing.T, name string, n *Network, s *side, want map[uint32]float64, runs int) {
	t.Helper()
	var mean, variance float64
	for _, p := range want {
		mean += p
		variance += p * (1 - p)
	}
	live := map[uint32]float64{}
	var counts, squares []float64
	liveNeighbours(n, s, 0, runs, func(arrivals []arrival) {
		for _, a := range arrivals {
			live[a.Node]++
		}
		count := float64(len(arrivals))
		counts, squares = append(counts, count), append(squares, (count-mean)*(count-mean))
	})
	for v, p := range want {
		expected := p * float64(runs)
		noise := math.Sqrt(expected*(1-p)) + 0.5 // a count is whole, however rare the arc
		approx.WithinNoise(t, fmt.Sprintf("%s: runs with the arc of %d", name, v), live[v], expected, noise)
	}
	checkMean(t, name+": live arcs", counts, mean, 0)
	checkMean(t, name+": their variance", squares, variance, 0)
}

func TestLiveCountsAreBinomial(t *testing.T) {
	for _, degree := range []uint32{2, 3, 7, 5000} {
		b, law := newBinomial(degree, float64(degree)), distuv.Binomial{N: float64(degree), P: 1 / float64(degree)}
		for p := 0.0005; p < 1; p += 0.001 {
			draw := uint32(p*(1<<32)) | 1
			count := b.head(draw)
			if count == headCounts {
				count = b.tail(degree, draw)
			}
			if law.CDF(float64(count)) < p-1e-9 || law.CDF(float64(count-1)) > p+1e-9 {
				t.Errorf("degree %d: the quantile %g is not %d", degree, p, count)
			}
		}
	}
}

func TestDartCountsArePoisson(t *testing.T) {
	for step := dartMean(1); step < tabledMeans; step++ {
		law := distuv.Poisson{Lambda: float64(dartMeans[step])}
		for p := 0.0005; p < 1; p += 0.001 {
			count := float64(poissons[step].draw(uint32(p * (1 << 32))))
			if law.CDF(count) < p-1e-8 || law.CDF(count-1) > p+1e-8 {
				t.Fatalf("mean %g: the quantile %g is not %g", law.Lambda, p, count)
			}
		}
		if last := poissons[step].draw(math.MaxUint32); last >= mostTabled {
			t.Errorf("mean %g: the last draw gives %d", law.Lambda, last)
		}
	}
	const large = tabledMeans + 20
	var counts, squares []float64
	mean := float64(dartMeans[large])
	for run := range 5000 {
		count := float64(dartMean(large).drawLarge(keyOf(run)))
		counts, squares = append(counts, count), append(squares, (count-mean)*(count-mean))
	}
	checkMean(t, "a large mean", counts, mean, 0)
	checkMean(t, "its variance", squares, mean, 0)
}

// No arc may have a hazard above its envelope, or it would be live too seldom.
func TestEnvelopesCoverEveryArc(t *testing.T) {
	n := rules["wc"](t, oracle.WithHubs(1, 1500, 12_000), unitDelay)
	n.PrepareSimulation(2)
	for v, e := range n.out.envelopes[:n.Graph.Nodes()] {
		targets, before := n.out.Of(uint32(v))[e.sure:], uint8(0)
		for k := range segments {
			end := uint8(e.packedEnds() >> (8 * k))
			segment := targets[segmentStart(k, uint32(len(targets))):segmentStart(k+1, uint32(len(targets)))]
			darts := float64(dartMeans[e.mean()]) * float64(end-before) / allShares
			if len(segment) == 0 && darts > 0 {
				t.Fatalf("node %d throws darts at its empty segment %d", v, k)
			}
			for _, u := range segment {
				if hazard := -math.Log1p(-1 / float64(n.in.Degree(u))); darts/float64(len(segment)) < hazard*(1-1e-6) {
					t.Fatalf("the arc from %d to %d has the hazard %g, and %g darts share %d", v, u, hazard, darts, len(segment))
				}
			}
			before = end
		}
	}
}

func TestAnotherDelayLawKeepsTheLiveArcs(t *testing.T) {
	for name, rule := range rules {
		quick := rule(t, oracle.WithHubs(1, 100, 700), exponentialDelay(1))
		slow := quick.WithDelay(exponentialDelay(4))
		want := quick.NewSimulator().LiveArcs(nil, keyOf(0), 0)
		for i := range want {
			want[i].Dist *= 4
		}
		if got := slow.NewSimulator().LiveArcs(nil, keyOf(0), 0); len(got) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}
