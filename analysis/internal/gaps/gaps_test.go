package gaps

import (
	"flag"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

var (
	dayAndNight = world{days: 6, posts: scaled(40, daylight), awake: daylight, medianDelay: 0.5, sigma: 2}
	deadNights  = world{days: 5, posts: scaled(15, steady), awake: officeHours, medianDelay: 0.5, sigma: 2}
	shortDelays = world{days: 6, posts: scaled(30, daylight), medianDelay: 0.05, sigma: 1}
	allHours    = world{days: 6, posts: scaled(5, steady), medianDelay: 0.3, sigma: 1.5}
)

func (w world) withResolution(resolution int64) world {
	w.resolution = resolution
	return w
}

func (w world) withDays(days int64) world {
	w.days = days
	return w
}

func (g Gap) covers(cut Span, tick int64) bool {
	return g.Start <= cut.Start+tick && cut.End-tick <= g.End
}

var trials = flag.Int("trials", 50, "synthetic topics of each kind")

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it makes hundreds of topics, on one goroutine")
	}
}

func TestQuietTimesAreNotGaps(t *testing.T) {
	skipIfShort(t)
	for name, w := range map[string]generator{
		"day and night":     dayAndNight,
		"one night":         dayAndNight.withDays(2),
		"dead nights":       deadNights,
		"short delays":      shortDelays,
		"times to an hour":  dayAndNight.withResolution(hour),
		"times to a day":    dayAndNight.withResolution(day),
		"all hours":         allHours,
		"a dying tail":      world{days: 30, posts: scaled(200, burst(3)), medianDelay: 0.3, sigma: 2.5},
		"bursts":            world{days: 6, starts: 6, posts: scaled(200, burst(1)), medianDelay: 0.2, sigma: 1.5},
		"sharp bursts":      world{days: 4, starts: 6, posts: scaled(200, burst(0.5)), medianDelay: 0.03, sigma: 0.7},
		"a rise and a fall": riseAndFall{},
		"one viral post":    viralPost{},
		"a sparse topic":    world{days: 60, posts: scaled(0.3, daylight), medianDelay: 1, sigma: 2},
	} {
		rng, wrong := rand.New(rand.NewPCG(1, 1)), 0
		for range *trials {
			if len(Find(w.topic(rng))) > 0 {
				wrong++
			}
		}
		t.Logf("%s: %d of %d topics have a false gap", name, wrong, *trials)
		allowed := *trials / 50
		if name == "one night" { // it is utterly silent, and no other night shows that this is usual
			allowed *= 4
		}
		if wrong > allowed {
			t.Errorf("%s: too many false gaps", name)
		}
	}
}

func TestCutsAreFound(t *testing.T) {
	skipIfShort(t)
	fromNoon := func(rng *rand.Rand) Span {
		from := 60 + 4*rng.Float64()
		return hours(from, from+6+18*rng.Float64())
	}
	fixed := func(cut Span) func(*rand.Rand) Span { return func(*rand.Rand) Span { return cut } }
	for name, c := range map[string]struct {
		world generator
		cut   func(*rand.Rand) Span
	}{
		"day and night":        {world: dayAndNight, cut: fromNoon},
		"dead nights":          {world: deadNights, cut: fromNoon},
		"short delays":         {world: shortDelays, cut: fromNoon},
		"all hours":            {world: allHours, cut: fromNoon},
		"times to an hour":     {world: dayAndNight.withResolution(hour), cut: fromNoon},
		"night to night":       {world: dayAndNight, cut: fixed(hours(51, 75))},
		"the same, short":      {world: shortDelays, cut: fixed(hours(51, 75))},
		"three days":           {world: dayAndNight, cut: fixed(hours(24, 96))},
		"three days, short":    {world: shortDelays.withDays(8), cut: fixed(hours(48, 120))},
		"two days, to the day": {world: allHours.withResolution(day), cut: fixed(hours(48, 96))},
		"a rise and a fall":    {world: riseAndFall{}, cut: fixed(hours(2, 10))},
		"one viral post":       {world: viralPost{}, cut: fixed(hours(2, 14))},
		"one busy hour":        {world: dayAndNight, cut: fixed(hours(63, 64))},
	} {
		rng := rand.New(rand.NewPCG(2, 2))
		var shares []float64 // of the retweets that were cut, those that were expected
		for range *trials {
			whole, cut := c.world.topic(rng), c.cut(rng)
			left := without(whole, cut)
			if gaps := Find(left); len(gaps) == 1 && gaps[0].covers(cut, left.Resolution) {
				shares = append(shares, gaps[0].Expected/float64(len(whole.Time)-len(left.Time)))
			}
		}
		t.Logf("%s: %d of %d cuts are found", name, len(shares), *trials)
		required := *trials * 9 / 10
		if name == "three days" { // both edges are at night, and one day before it is all that shows the habit
			required = *trials * 8 / 10
		}
		if len(shares) < required {
			t.Errorf("%s: too few are found", name)
			continue
		}
		slices.Sort(shares)
		if median := shares[len(shares)/2]; median < 1.0/3 || median > 3 {
			t.Errorf("%s: the expected retweets are %.2f times those that were cut", name, median)
		}
	}
}

func TestEveryOtherDayIsMissing(t *testing.T) {
	cuts := []Span{hours(24, 48), hours(72, 96), hours(120, 144)}
	gaps := Find(without(allHours.withDays(7).topic(rand.New(rand.NewPCG(3, 3))), cuts...))
	if !slices.EqualFunc(gaps, cuts, func(g Gap, cut Span) bool { return g.covers(cut, 0) }) {
		t.Errorf("got %v, want %v", gaps, cuts)
	}
}

// Without this the time up to the stray retweet would count as watched.
func TestAStrayRetweetLongAfterAnArchiveEnds(t *testing.T) {
	topic := allHours.topic(rand.New(rand.NewPCG(3, 3)))
	cut := hours(6*24, 13*24)
	topic.Time, topic.OriginalTime = append(topic.Time, cut.End), append(topic.OriginalTime, start)
	if gaps := Find(topic); len(gaps) != 1 || !gaps[0].covers(cut, 0) {
		t.Errorf("got %v", gaps)
	}
}

func TestKnownGapsAreNotFoundAgain(t *testing.T) {
	topic := without(dayAndNight.topic(rand.New(rand.NewPCG(4, 4))), hours(48, 96))
	topic.Known = []Span{hours(70, 96), hours(48, 71)}
	if gaps := Find(topic); len(gaps) > 0 {
		t.Errorf("with all of it known: %v", gaps)
	}
	topic.Known = []Span{hours(48, 72)}
	if gaps := Find(topic); len(gaps) != 1 || gaps[0].Start != topic.Known[0].End || !gaps[0].covers(hours(72, 96), 0) {
		t.Errorf("with its first day known: %v", gaps)
	}
}

func TestOrderDoesNotMatterAndIsKept(t *testing.T) {
	topic := without(dayAndNight.topic(rand.New(rand.NewPCG(5, 5))), hours(51, 75))
	given := without(topic)
	want := Find(topic)
	if !reflect.DeepEqual(topic, given) {
		t.Error("Find changed its argument")
	}
	slices.Reverse(topic.Time)
	slices.Reverse(topic.OriginalTime)
	if got := Find(topic); len(want) != 1 || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTinyTopicsHaveNoGaps(t *testing.T) {
	twoInstants := slices.Concat(slices.Repeat([]int64{0}, 500), slices.Repeat([]int64{day}, 500))
	for _, times := range [][]int64{nil, {1}, {1, 1}, {-day, 9000 * day}, twoInstants} {
		if gaps := Find(Topic{Time: times, OriginalTime: times}); len(gaps) > 0 {
			t.Errorf("%d retweets: %v", len(times), gaps)
		}
	}
}

// With a rate of exp(−t) an hour, scaled to leave that many retweets after the
// edge, the times are at whole values of its integral.
func TestExtrapolationContinuesAFade(t *testing.T) {
	for _, left := range []float64{5, 20, 200} {
		var times []int64
		for n := left + edgeRetweets - 1; n >= left; n-- {
			times = append(times, int64(-math.Log(n)*float64(hour)))
		}
		s := silence{record: newRecord(Topic{Time: times, OriginalTime: times}), whole: Span{End: day}, next: len(times)}
		if got := s.carriedIn(); math.Abs(math.Log(got/left)) > 0.15 {
			t.Errorf("got %.1f retweets, want %v", got, left)
		}
	}
}

// BenchmarkPaperScale searches 4,000 topics of about 2,500 retweets, one in ten with a gap.
func BenchmarkPaperScale(b *testing.B) {
	rng := rand.New(rand.NewPCG(6, 6))
	w := dayAndNight
	w.posts = scaled(44, daylight)
	topics, retweets := make([]Topic, 100), 0
	for i := range topics {
		topics[i] = w.topic(rng)
		if i%10 == 0 {
			topics[i] = without(topics[i], hours(48, 72))
		}
		retweets += 40 * len(topics[i].Time)
	}
	for b.Loop() {
		for i := range 40 * len(topics) {
			Find(topics[i%len(topics)])
		}
	}
	b.ReportMetric(float64(retweets), "retweets")
}
