package analysis_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/tapdip/tapdip/analysis"
	"github.com/tapdip/tapdip/data/archive"
	"github.com/tapdip/tapdip/dip"
	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

func fitRealCascades(t *testing.T, name, graph string, read dip.GraphOptions, o analysis.Options) *fit.Network {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	var err error
	if o.Graph, err = dip.ReadGraph(t.Context(), testenv.Data(t, "cascades", graph), read); err != nil {
		t.Fatal(err)
	}
	in, err := analysis.Open(t.Context(), []string{testenv.Data(t, "cascades", name)}, archive.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	result, err := analysis.Run(t.Context(), in.Sources, o)
	if err != nil {
		t.Fatal(err)
	}
	return result.Fit.Network
}

func TestDoubanIsForecast(t *testing.T) {
	const day = 24 * time.Hour
	n := fitRealCascades(t, "douban.csv.gz", "douban-friends.txt.gz", dip.GraphOptions{Undirected: true},
		analysis.Options{CheckFrom: 90 * day, CheckTo: 455 * day})
	if c := n.Check; c == nil || c.Topics != 500 || math.Abs(c.Predicted/c.Observed-1) > 0.25 || c.MedianFactor > 1.6 {
		t.Errorf("got %+v", c)
	}
	// A separate implementation, on a quarter of the items, found a shape of 0.36, α = 0.04 and 47% from outside.
	if math.Abs(n.Delay.Shape-0.36) > 0.05 || math.Abs(n.Prob.InExponent) > 0.15 || math.Abs(n.OutsideShare-0.47) > 0.05 {
		t.Errorf("got %+v, %+v", n, n.Prob)
	}
}

func TestPHEMEGivesDelaysAndNoProbabilities(t *testing.T) {
	n := fitRealCascades(t, "pheme.csv.gz", "pheme-follows.csv.gz", dip.GraphOptions{Reverse: true}, analysis.Options{})
	median := n.Delay.Quantile(0.5)
	if n.Prob != nil || !strings.Contains(n.NoProb, "only users who took part") || median < 0.05 || median > 1 {
		t.Errorf("got %+v", n)
	}
}
