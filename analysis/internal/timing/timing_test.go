package timing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tapdip/tapdip/fit"
	"github.com/tapdip/tapdip/internal/testkit/approx"
)

// Fisher's rule ranks outcomes by the product of their ranks, so counting the
// smaller products gives the exact answer.
func TestCombineAgreesWithEnumeration(t *testing.T) {
	chance := func(product int) float64 {
		count := 0
		for a := 1; a <= 40; a++ {
			for b := 1; b <= 25; b++ {
				count += min(product/(a*b), 7)
			}
		}
		return float64(count) / (40 * 25 * 7)
	}
	faster, slower := combine([]ranks{
		{faster: 3, slower: 38, of: 40}, {faster: 4, slower: 22, of: 25}, {faster: 2, slower: 6, of: 7},
	})
	approx.Near(t, "faster", faster, chance(3*4*2), 0.05) // scores are rounded
	approx.Near(t, "slower", slower, chance(38*22*6), 0.005)
}

func TestTheGammaLawIsCloseAndCautious(t *testing.T) {
	for _, of := range []int{5, 40} {
		topics := slices.Repeat([]ranks{{of: of}}, exactTopics)
		exact, gamma := exactTail(topics), gammaTail(topics)
		for _, level := range []float64{0.05, 0.01} {
			total := 0
			for exact(total) > level {
				total += 10
			}
			if ratio := gamma(total) / exact(total); ratio < 1 || ratio > 1.4 {
				t.Errorf("ranks of %d: the gamma law gives %v for %v", of, gamma(total), exact(total))
			}
		}
	}
}

// walk returns a profile that wanders about a shape, with the trend time at an index.
func walk(rng *rand.Rand, trend int, shape func(fromTrend float64) float64) Profile {
	profile := make(Profile, otherTimes+1)
	var noise float64
	for i := range profile {
		noise += rng.NormFloat64()
		profile[i] = fit.ProfilePoint{At: time.Duration(i - trend), Z: noise + shape(float64(i-trend))}
	}
	return profile
}

func TestHowOftenTheTrendTimeStandsOut(t *testing.T) {
	const studies = 400
	level := func(float64) float64 { return 0 }
	hump := func(x float64) float64 { return -x * x / 50 }
	cusp := func(x float64) float64 { return -math.Min(math.Abs(x), 3) }
	for name, c := range map[string]struct {
		topics      int
		early       bool
		shape       func(float64) float64
		least, most float64
	}{
		"one topic, any moment":    {topics: 1, shape: level, least: 0.025, most: 0.08},
		"five topics, any moment":  {topics: 5, shape: level, most: 0.07},
		"a drift that peaks early": {topics: 200, early: true, shape: hump, most: 0.05},
		"a step in that many, too": {topics: 200, early: true, shape: cusp, least: 1, most: 1},
	} {
		rng := rand.New(rand.NewPCG(1, 1))
		var firm float64
		for range studies {
			profiles := make([]Profile, c.topics)
			for i := range profiles {
				trend := 8
				if !c.early {
					trend = rng.IntN(otherTimes + 1)
				}
				profiles[i] = walk(rng, trend, c.shape)
			}
			if p, _ := Test(profiles); p <= 0.05 {
				firm++
			}
		}
		if share := firm / studies; share < c.least || share > c.most {
			t.Errorf("%s: stands out in %v of studies", name, share)
		}
	}
}

func TestCandidates(t *testing.T) {
	times := make([]int64, 200+78*10)
	for i := range times {
		times[i] = int64(i)
	}
	got := Candidates(times, 100)
	if len(got) != 39 || got[0] != 110 || got[1] != 130 || got[38] != 870 {
		t.Errorf("got %v", got)
	}
	for i := range times {
		times[i] /= 300 // coarse times
	}
	if got := Candidates(times, 100); !slices.Equal(got, []int64{1, 2}) {
		t.Errorf("got %v", got)
	}
	if got := Candidates(times[:15], 100); got != nil {
		t.Errorf("got %v", got)
	}
}

func TestThinningIsEven(t *testing.T) {
	topic := fit.Topic{Retweets: make([]fit.Retweet, 3*MostRetweets)}
	for i := range topic.Retweets {
		topic.Retweets[i].Time = time.Duration(i)
	}
	kept := Thin(topic).Retweets
	if len(kept) != MostRetweets || kept[1].Time != 3 || kept[MostRetweets-1].Time != 3*MostRetweets-3 {
		t.Errorf("kept %d, the last at %v", len(kept), kept[len(kept)-1].Time)
	}
}
