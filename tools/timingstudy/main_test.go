package main

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/tapdip/tapdip/internal/synth/cascades"
	"github.com/tapdip/tapdip/internal/testkit/testenv"
)

// Two of the study's real topics, with the limits that hold for all three together.
func TestRealTopicsAreFirmAtAStepAndSeldomElsewhere(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many retweets")
	}
	retweets, trends := testenv.Data(t, "retweets", "retweets.csv.gz"), testenv.Data(t, "retweets", "trends.csv")
	topics, err := readTopics(t.Context(), retweets, trends, regexp.MustCompile("SIBECOL|ELGL"))
	if err != nil {
		t.Fatal(err)
	}
	var asItIs, stepped tally
	for _, s := range topics {
		if err := tryMoments(t.Context(), s, 1, &asItIs); err != nil {
			t.Fatal(err)
		}
		if err := tryMoments(t.Context(), s, 4, &stepped); err != nil {
			t.Fatal(err)
		}
	}
	if firm := asItIs.supported + asItIs.contradicted; asItIs.verdicts < 50 || 10*firm > asItIs.verdicts {
		t.Errorf("as they are:%s", &asItIs)
	}
	if 2*stepped.supported < stepped.verdicts {
		t.Errorf("with a step:%s", &stepped)
	}
}

// randomGraph joins each node to a few of those before it.
func randomGraph(nodes int32) *cascades.Graph {
	rng := rand.New(rand.NewPCG(1, 1))
	out := make([][]int32, nodes)
	for v := int32(1); v < nodes; v++ {
		for range 4 {
			if w := rng.Int32N(v); !slices.Contains(out[v], w) {
				out[v], out[w] = append(out[v], w), append(out[w], v)
			}
		}
	}
	return cascades.NewGraph(out)
}

func TestCascadesAreSupportedOnlyIfTheySpeedUp(t *testing.T) {
	if testing.Short() {
		t.Skip("fits many retweets")
	}
	const topics, studies = 40, 3
	g := randomGraph(4000)
	for r, want := range map[float64]int{1: 0, 2.5: studies} {
		got, err := tryCascades(t.Context(), g, settings()[0], r, topics, studies)
		// Even at r = 1 the drift puts the interval above 1, so the other two tests decide.
		if err != nil || got.differs != studies || got.supported != want || got.standsOut != want {
			t.Errorf("r = %v:%s %v", r, got, err)
		}
	}
}
