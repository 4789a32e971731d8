package commandtest

import (
	"encoding/json"
	"flag"
	"math"
	"math/rand/v2"
	"os/exec"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/bluesky"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/internal/synth/demoworld"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

var (
	seeds  = flag.Uint64("seeds", 1, "how many worlds of cascades to crawl")
	topics = flag.Int("topics", 10, "how many topics each of those has")
)

// The real client crawls the demo's cascades as Bluesky would serve them, and the
// real analyze gives back their process with no graph. Three reposts in ten lose
// their via, as if from other clients, and one more topic is first seen cooling.
func TestBlueskyGivesBackTheArcDelay(t *testing.T) {
	if testing.Short() {
		t.Skip("it simulates days of crawling")
	}
	t.Parallel()
	for seed := range *seeds {
		dir := crawlCascades(t, seed+1)
		out, err := exec.Command(build(t, "analyze"), dir, "--json").Output()
		if err != nil {
			t.Fatal(err)
		}
		var result struct {
			Network struct {
				R      float64
				Topics int
				Delay  struct {
					Family       string
					Shape, Scale float64
				} `json:"delay_hours"`
			}
		}
		if err := json.Unmarshal(out, &result); err != nil {
			t.Fatal(err)
		}
		n := result.Network
		t.Logf("seed %d: %+v", seed+1, n)
		isNear := func(got, truth float64) bool { return math.Abs(got/truth-1) <= 0.1 }
		delayIsNear := isNear(n.Delay.Shape, demoworld.DelayShape) && isNear(n.Delay.Scale, demoworld.DelayScale)
		if !isNear(n.R, demoworld.R) || n.Delay.Family != "weibull" || !delayIsNear || n.Topics != *topics {
			t.Errorf("seed %d is over 10%% off, or has the wrong topics", seed+1)
		}
	}
}

// crawlCascades returns the folder of a finished crawl, which ran on a fake clock.
func crawlCascades(t *testing.T, seed uint64) string {
	const length = 6 * time.Hour
	start := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	spec := standin.Spec{Start: start, Length: length, Topics: *topics + 1}
	world := standin.NewCascadeWorld(spec, demoworld.Topics(seed))
	world.Topics[2].Cooling = true
	rng := rand.New(rand.NewPCG(seed, 0))
	for _, topic := range world.Topics {
		for _, retweet := range topic.Retweets {
			if rng.Float64() < 0.3 {
				retweet.Via = nil
			}
		}
	}
	dir := testenv.QuickDir(t)
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(start))
		transport, stop := standin.Pipe(standin.NewBluesky(world, standin.Options{}))
		defer stop()
		source, err := bluesky.New(bluesky.Config{URL: standin.PipeURL, IndexURL: standin.PipeURL, Transport: transport})
		if err != nil {
			t.Fatal(err)
		}
		result, err := crawler.Run(t.Context(), crawler.Config{Source: source, Dir: dir, PollFor: length})
		if err != nil || len(result.Warnings) > 0 {
			t.Fatalf("%v, with the warnings %q", err, result.Warnings)
		}
	})
	return dir
}
